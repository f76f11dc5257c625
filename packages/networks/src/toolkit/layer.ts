import { InputError } from "@melocoton/core";
import { checkChoice, checkKeys, checkList, checkWhole, runSync, show, type Work } from "@melocoton/core/internal";
import { type Layer, type LayerBuilder, signalSizesOf } from "./builder.js";
import type { LayerDefinition } from "./layer-definition.js";
import { LayerRow } from "./row.js";
import { signalsAt, type Unrolled, unroll } from "./unroll.js";
import { type Variable, variable } from "./variables.js";

/** A layer of your own, whose signal can be opened. */
export interface SignalLayer<Signal> extends Layer {
  /**
   * Opens the signal as an output: a variable whose values are the signals that can pass there. List it among the
   * formulation's variables. It can then be read, fixed, left open or used by other layers, like any other.
   *
   * @param steps - How many of the layer's variables the signal has met. Default: all, which gives the last signal.
   */
  open(name: string, steps?: number): Variable<Signal>;
}

/** Where the variable of an opened signal comes from. */
export interface Opening {
  readonly layer: Layer;
  readonly over: readonly Variable[];
  readonly steps: NonNullable<Unrolled["steps"]>;
}

const openings = new WeakMap<Variable, Opening>();

/** The layer and the steps that send a variable, if it is an opened signal. */
export function openingOf(variable: Variable): Opening | undefined {
  return openings.get(variable);
}

const functions = ["step", "end", "key", "values", "bound"] as const;

function checkDefinition<Signal, Value>(definition: LayerDefinition<Signal, Value>): string {
  checkKeys(definition, ["name", "over", "start", ...functions, "maxSignals", "onDemand"], "layer");
  const { name, over, maxSignals = 1, onDemand = false } = definition;
  if (typeof name !== "string") throw new InputError(`layer: its name must be a string, not ${show(name)}`);
  const place = `the layer ${show(name)}`;
  checkList(over, `${place}: over`);
  checkWhole(maxSignals, `${place}: maxSignals`, 1);
  checkChoice(onDemand, `${place}: onDemand`, [true, false]);
  for (const member of functions) {
    if (typeof definition[member] === "function" || (member !== "step" && definition[member] === undefined)) continue;
    throw new InputError(`${place}: ${member} must be a function, not ${show(definition[member])}`);
  }
  return place;
}

/**
 * Defines a layer. `formulate` finds the signals that can be reached, prunes those that lead nowhere, and builds a
 * sparse tensor for each step, unless the layer is `onDemand`.
 *
 * @example No three ones in a row.
 * ```ts
 * const bits = variables("bit", 8, 2);
 * layer({
 *   name: "run",
 *   over: bits,
 *   start: 0,
 *   step: (run, bit) => (bit === 0 ? { signal: 0 } : run < 2 ? { signal: run + 1 } : undefined),
 * });
 * ```
 */
export function layer<Signal, Value>(definition: LayerDefinition<Signal, Value>): SignalLayer<Signal> {
  const place = checkDefinition(definition);
  const { name, over, onDemand } = definition;
  const rowOver = (numbers: readonly number[]): LayerRow => new LayerRow(definition, numbers) as LayerRow;
  /** Opening a signal unrolls the layer, and the numbers of its signals must then stay as they are. */
  let early: { row: LayerRow; unrolled: Unrolled } | undefined;
  const outputs = new Map<number, Variable>();

  function* build(builder: LayerBuilder): Work<void> {
    const row = rowOver(builder.indicesOf(over, place));
    row.note = early?.row.note;
    builder.written.push(row);
    if (onDemand && over.length > 0) {
      builder.rows.push(row);
      builder.reports.push({ name, signalSizes: [] });
      return;
    }
    const unrolled = early?.unrolled ?? (yield* unroll(row));
    const listed = [...outputs].filter(([, output]) => builder.numbers.has(output));
    const opened = new Map(listed.map(([steps, output]) => [steps, builder.numbers.get(output) as number]));
    builder.reports.push({ name, signalSizes: signalSizesOf(unrolled) });
    builder.addPath(name, row.over, unrolled, opened);
  }

  function open(outputName: string, count = over.length): Variable<Signal> {
    checkWhole(count, `${place}: the steps before an opened signal`, 1, over.length);
    if (onDemand) throw new InputError(`${place} is onDemand, so it has no list of signals to open`);
    const taken = outputs.get(count);
    if (taken) throw new InputError(`${place}: that signal is already open, as ${show(taken.name)}`);
    const row = early?.row ?? rowOver([]);
    early ??= { row, unrolled: runSync(unroll(row)) };
    const { steps } = early.unrolled;
    if (!steps) throw new InputError(`${place} rejects everything, so it has no signal to open`);
    const output = variable(outputName, signalsAt(row, steps, count) as Signal[]);
    outputs.set(count, output);
    openings.set(output, { layer: made, over: over.slice(0, count), steps: steps.slice(0, count) });
    return output;
  }

  const made = { name, build, open };
  return made;
}
