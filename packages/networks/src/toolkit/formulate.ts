import { InputError, type Progress } from "@melocoton/core";
import { checkKeys, checkList, packDims, runOnExecutor, runSync, show, type Work } from "@melocoton/core/internal";
import { positionOf } from "../problem/evaluate.js";
import { assemble, type Problem, type ProblemOptions } from "../problem/problem.js";
import { TermBuilder } from "../problem/term-builder.js";
import { type Layer, LayerBuilder, type LayerReport } from "./builder.js";
import { openingOf } from "./layer.js";
import { sameContents } from "./signal-contents.js";
import { heavyAmong } from "./sums.js";
import { positionsByValue, type Variable } from "./variables.js";

/** Named variables, and the stack of layers between their + nodes. */
export interface FormulationDefinition extends Pick<ProblemOptions, "offset" | "sense"> {
  /** Every variable, in the order of the solution. */
  readonly variables: readonly Variable[];
  /** The layers. Their costs add up, and any of them can reject. */
  readonly layers: readonly Layer[];
}

/** Gives the value of a variable, or the values of several. */
export interface Reader {
  /** The value of one variable. */
  <Value>(variable: Variable<Value>): Value;
  /** The values of a list of variables. */
  <Value>(variables: readonly Variable<Value>[]): Value[];
}

/** Turns your own values into the `fix` option of a question, which takes positions. Join several with `...`. */
export interface Fixer {
  /** Holds one variable at a value. */
  <Value>(variable: Variable<Value>, value: NoInfer<Value>): Record<string, number>;
  /** Holds each of a list of variables at its value, and leaves free those whose value is `undefined`. */
  <Value>(
    variables: readonly Variable<Value>[],
    values: readonly (NoInfer<Value> | undefined)[],
  ): Record<string, number>;
}

/** A problem made of layers. Every question of the solver takes it. */
export interface Formulation extends Problem {
  /** The variables, in the order of the solution. */
  readonly variables: readonly Variable[];
  /** The signal sizes of each layer that has a signal. */
  readonly signals: readonly LayerReport[];
  /** Warnings for people, about what the layers' functions gave while they were unrolled. */
  readonly notes: readonly string[];
  /** Reads a solution in the formulation's own terms: `read(solution)(cities)`. */
  read(solution: ArrayLike<number>): Reader;
  /** Fixes variables by their own values: `solve(formulation, { fix: formulation.fixing(digit, 5) })`. */
  readonly fixing: Fixer;
}

/** How far building a formulation has come. */
export interface BuildProgress {
  /** Tells it from the progress of a question. */
  readonly phase: "building";
  /** The name of the layer that is being built. */
  readonly layer: string;
  /** The share that is done, from 0 to 1, each layer counting alike. */
  readonly fraction: number;
}

/** Ways to watch and stop the building of a formulation. */
export interface FormulateOptions {
  /** Called for each layer, and many times a second within a large one. */
  readonly onProgress?: (progress: BuildProgress) => void;
  /** Stops the building, which then throws the signal's reason. `formulate` sees only an abort from its callbacks. */
  readonly signal?: AbortSignal;
}

function checkVariables({ variables, layers }: FormulationDefinition): Variable[] {
  const names = new Set<string>();
  return Array.from(checkList(variables, "variables"), (variable, at) => {
    if (typeof variable?.name !== "string" || !Array.isArray(variable.values)) {
      throw new InputError(
        `variables[${at}]: expected a variable, found ${show(variable)}; spread lists, as in [...a, ...b]`,
      );
    }
    if (names.has(variable.name)) throw new InputError(`variables: two are named ${show(variable.name)}`);
    names.add(variable.name);
    const sender = openingOf(variable)?.layer;
    if (sender && !layers.includes(sender))
      throw new InputError(`${show(variable.name)} is a signal of ${show(sender.name)}, which is not among the layers`);
    return variable;
  });
}

function readerOf(problem: Problem, numberOf: (variable: Variable) => number, solution: ArrayLike<number>): Reader {
  checkList(solution, "solution", problem.n);
  const one = (variable: Variable): unknown => {
    const at = numberOf(variable);
    return variable.values[positionOf(problem, at, solution[at], () => `solution[${at}]`)];
  };
  return ((wanted: Variable | Variable[]) => (Array.isArray(wanted) ? wanted.map(one) : one(wanted))) as Reader;
}

function fixerOf(numberOf: (variable: Variable) => number): Fixer {
  const one = (variable: Variable, value: unknown): [string, number] => {
    numberOf(variable);
    const { name, values } = variable;
    const positions =
      positionsByValue(variable).get(value) ?? values.flatMap((own, at) => (sameContents(own, value) ? [at] : []));
    if (positions.length === 1) return [name, positions[0]];
    throw new InputError(
      positions.length === 0
        ? `fixing: ${show(value)} is not a value of ${show(name)}`
        : `fixing: ${show(name)} has the value ${show(value)} more than once; fix it by position`,
    );
  };
  return (wanted: Variable | readonly Variable[], given: unknown): Record<string, number> => {
    if (!Array.isArray(wanted)) return Object.fromEntries([one(wanted as Variable, given)]);
    const values = checkList(given as unknown[], "fixing: the values", wanted.length);
    return Object.fromEntries(
      wanted.flatMap((variable, at) => (values[at] === undefined ? [] : [one(variable, values[at])])),
    );
  };
}

function* building(definition: FormulationDefinition, options: FormulateOptions): Work<Formulation> {
  checkKeys(definition, ["variables", "layers", "offset", "sense"], "formulate");
  const { offset, sense } = definition;
  const layers = Array.from(checkList(definition.layers, "layers"));
  const variables = checkVariables({ ...definition, layers });
  const dims = packDims(
    variables.map(({ values }) => values.length),
    "variables",
  );
  let current = "";
  const terms = new TermBuilder(dims, () => current);
  const heavySums = heavyAmong(
    layers.flatMap((layer) => layer?.sum ?? []),
    variables.length,
  );
  const numbers = new Map(variables.map((variable, at) => [variable, at]));
  const builder = new LayerBuilder(numbers, heavySums, (place, scope, costs) => {
    current = place;
    terms.addTable(scope, costs);
  });
  for (const [at, layer] of layers.entries()) {
    if (typeof layer?.build !== "function")
      throw new InputError(`layers[${at}]: expected a layer, found ${show(layer)}`);
    let done = 0;
    const pause = (share: number): Progress => {
      // A ready-made layer may be several, each of which starts again.
      done = Math.max(done, share);
      options.onProgress?.({ phase: "building", layer: layer.name, fraction: (at + done) / layers.length });
      return { phase: "planning", fraction: 0 };
    };
    yield pause(0);
    for (const progress of layer.build(builder) ?? []) yield pause((progress as Progress).fraction);
    yield pause(1);
  }

  const { signalSizes, tables, rows, sums, reports, written } = builder;
  const labels = variables.map(({ name }) => name);
  const problem = assemble("tensor-qudo", variables.length, dims, terms.finish(true), { offset, sense, labels });
  const hasLayers = tables.length + rows.length + sums.length > 0;
  return {
    ...problem,
    ...(hasLayers && { layered: { signalSizes, tables, rows, sums, written } }),
    variables,
    signals: reports,
    notes: written.flatMap(({ note }) => note ?? []),
    read: (solution) => readerOf(problem, (variable) => builder.indicesOf([variable], "read")[0], solution),
    fixing: fixerOf((variable) => builder.indicesOf([variable], "fixing")[0]),
  };
}

/**
 * Builds a formulation's tensors.
 *
 * @example
 * ```ts
 * const take = variables("take", 3, 2);
 * const knapsack = formulate({
 *   sense: "max",
 *   variables: take,
 *   layers: [ownCosts(take, (x, at) => x * [6, 10, 12][at]), linearConstraint(take, [1, 2, 3], { max: 5 })],
 * });
 * ```
 * @throws LimitError naming a layer whose signals run away.
 */
export function formulate(definition: FormulationDefinition, options: FormulateOptions = {}): Formulation {
  // `definitions.map(formulate)` passes an index.
  const given = typeof options === "number" ? {} : options;
  checkKeys(given, ["onProgress", "signal"], "options");
  return runSync(building(definition, given), { signal: given.signal });
}

/** {@link formulate} that leaves the event loop turning, and can be aborted at any time. */
export async function formulateAsync(
  definition: FormulationDefinition,
  options: FormulateOptions = {},
): Promise<Formulation> {
  checkKeys(options, ["onProgress", "signal"], "options");
  return runOnExecutor({ signal: options.signal }, () => building(definition, options));
}
