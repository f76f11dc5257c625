// Layers that need no signal: costs and relations over a few variables at once.
import { InputError, LimitError, type LogicalTensor, logical } from "@melocoton/core";
import { checkList, checkSize, forEachEntry, freePositions, IntList, show, type Work } from "@melocoton/core/internal";
import type { SparseTable } from "../problem/layered.js";
import type { Layer, LayerBuilder } from "./builder.js";
import { checkCost } from "./row.js";
import type { ValuesOf, Variable } from "./variables.js";

const entriesPerPause = 2 ** 15;

/** `done` turns the share of this table that is done into that of its layer. */
function* addCosts(
  builder: LayerBuilder,
  name: string,
  scope: readonly Variable[],
  cost: (values: unknown[]) => number,
  done: (share: number) => number,
): Work<void> {
  const place = `${name} over ${scope.map((variable) => show(variable?.name)).join(", ")}`;
  const indices = builder.indicesOf(scope, place, true);
  const costs = new Float64Array(
    checkSize(
      scope.reduce((entries, { values }) => entries * values.length, 1),
      "entries",
      place,
    ),
  );
  for (let entry = 0; entry < costs.length; entry++) {
    const values = new Array<unknown>(scope.length);
    for (let axis = scope.length - 1, rest = entry; axis >= 0; rest = Math.floor(rest / scope[axis--].values.length)) {
      values[axis] = scope[axis].values[rest % scope[axis].values.length];
    }
    costs[entry] = checkCost(cost(values), () => `${place} at ${values.map(show).join(", ")}`);
    if (entry % entriesPerPause === 0) yield { phase: "planning", fraction: done(entry / costs.length) };
  }
  builder.addTable(place, indices, costs);
}

/** A layer of full tables, one for each scope. */
export function overScopes(
  name: string,
  scopes: readonly (readonly Variable[])[],
  cost: (values: unknown[], position: number) => number,
): Layer {
  return {
    name,
    *build(builder): Work<void> {
      for (const [position, scope] of scopes.entries()) {
        const done = (share: number): number => (position + share) / scopes.length;
        yield* addCosts(builder, name, scope, (values) => cost(values, position), done);
      }
    },
  };
}

/** A cost for each variable's own value. Here and in every layer, a cost of `Infinity` forbids, in either sense. */
export function ownCosts<Value>(
  over: readonly Variable<Value>[],
  cost: (value: Value, position: number) => number,
): Layer {
  const scopes = Array.from(checkList(over, "ownCosts"), (variable) => [variable]);
  return overScopes("ownCosts", scopes, ([value], position) => cost(value as Value, position));
}

/**
 * A cost for each pair of neighbours: the S layer with its copy rules already turned into shared indices.
 * @param cost - `position` is that of the later variable, from 1.
 */
export function neighborCosts<Value>(
  over: readonly Variable<Value>[],
  cost: (previous: Value, value: Value, position: number) => number,
): Layer {
  const scopes = Array.from(checkList(over, "neighborCosts"))
    .slice(1)
    .map((variable, at) => [over[at], variable]);
  return overScopes("neighborCosts", scopes, ([previous, value], at) =>
    cost(previous as Value, value as Value, at + 1),
  );
}

/** A cost for each combination of the values of a few variables. */
export function jointCosts<const Scope extends readonly Variable[]>(
  scope: Scope,
  cost: (...values: ValuesOf<Scope>) => number,
): Layer {
  return overScopes("jointCosts", [Array.from(checkList(scope, "jointCosts"))], (values) =>
    cost(...(values as ValuesOf<Scope>)),
  );
}

/** Adds a table from distinct entries in any order. */
export function addEntries(builder: LayerBuilder, table: Omit<SparseTable, "sends">): void {
  const { columns, count, costs } = table;
  const order = Int32Array.from({ length: count }, (_, entry) => entry).sort((a, b) =>
    columns.reduce((sign, column) => sign || column[a] - column[b], 0),
  );
  builder.addSparse({
    ...table,
    columns: columns.map((column) => order.map((entry) => column[entry])),
    costs: costs && Float64Array.from(order, (entry) => costs[entry]),
    sends: false,
  });
}

/** Positions of the free axes that one raw tensor may have. */
const mostEntries = 5e7;

/**
 * A raw logical tensor, with one variable on each axis. The axes run over the positions of the variables' values, the
 * tensor's value is a cost (0 if it has none), and what its rules leave out is forbidden.
 */
export function tensorLayer(tensor: LogicalTensor, over: readonly Variable[], name = "tensorLayer"): Layer {
  const place = `the layer ${show(name)}`;
  if (tensor?.kind !== "logical")
    throw new InputError(`${place}: expected a tensor from logical(), found ${show(tensor)}`);
  checkList(over, `${place}: its variables`, tensor.axes.length);
  const build = (builder: LayerBuilder): undefined => {
    const indices = builder.indicesOf(over, place, true);
    over.forEach(({ name: variable, values }, axis) => {
      if (values.length === tensor.shape[axis]) return;
      throw new InputError(
        `${place}: the axis ${tensor.axes[axis]} has size ${tensor.shape[axis]}, but ${show(variable)} has ${values.length} values`,
      );
    });
    if (freePositions(tensor) > mostEntries)
      throw new LimitError(`${place}: its free axes have more than ${mostEntries} positions`);
    const lists = indices.map(() => new IntList());
    const costs: number[] = [];
    forEachEntry(tensor, place, (coordinates, value) => {
      const cost = tensor.value ? checkCost(value, () => `${place} at [${coordinates.join(", ")}]`) : 0;
      if (cost === Infinity) return;
      costs.push(cost);
      for (let axis = 0; axis < lists.length; axis++) lists[axis].push(coordinates[axis]);
    });
    addEntries(builder, {
      name,
      indices,
      columns: lists.map((list) => list.view()),
      count: costs.length,
      costs: tensor.value && Float64Array.from(costs),
      source: tensor,
    });
  };
  return { name, build };
}

/**
 * A logical gate: the outputs must be what `apply` makes of the inputs. Where it returns `undefined`, the inputs are
 * forbidden. Wires between gates are variables like any other, so fixing an output runs the circuit backwards.
 *
 * @example A half adder.
 * ```ts
 * const [a, b, sum, carry] = variables("wire", 4, 2);
 * gate([a, b], [sum, carry], (x, y) => [x ^ y, x & y]);
 * ```
 */
export function gate<const Inputs extends readonly Variable[], const Outputs extends readonly Variable[]>(
  inputs: Inputs,
  outputs: Outputs,
  apply: (...values: ValuesOf<Inputs>) => Readonly<ValuesOf<Outputs>> | undefined,
): Layer {
  const wires = [...Array.from(checkList(inputs, "gate: inputs")), ...Array.from(checkList(outputs, "gate: outputs"))];
  const name = `gate to ${outputs.map((output) => output?.name).join(", ")}`;
  const rule =
    (output: Variable, at: number) =>
    (position: Readonly<Record<string, number>>): number | undefined => {
      const results = apply(...(inputs.map(({ values }, axis) => values[position[`wire${axis}`]]) as ValuesOf<Inputs>));
      if (results === undefined) return undefined;
      const result = checkList(results as unknown[], `the result of the ${name}`, outputs.length)[at];
      if (output.values.includes(result)) return output.values.indexOf(result);
      throw new InputError(`the ${name}: ${show(result)} is not a value of ${show(output.name)}`);
    };
  if (outputs.length === 0) throw new InputError("gate: it has no outputs; use jointCosts to forbid combinations");
  const shape = Object.fromEntries(wires.map((wire, axis) => [`wire${axis}`, wire?.values?.length]));
  const rules = Object.fromEntries(outputs.map((output, at) => [`wire${inputs.length + at}`, rule(output, at)]));
  return tensorLayer(logical({ shape, rules }), wires, name);
}
