// Ready-made layers that say which combinations of values may occur.
import { InputError } from "@melocoton/core";
import { checkList, show, type Work } from "@melocoton/core/internal";
import type { Layer, LayerBuilder } from "./builder.js";
import { layer } from "./layer.js";
import { addEntries, overScopes } from "./tables.js";
import { positionsByValue, type ValuesOf, type Variable } from "./variables.js";

/** A set of the values seen so far gives the strongest pruning, and is used while it has no more steps than this. */
const mostSetSteps = 2e5;

function setSteps(variables: number, values: number): number {
  let steps = 0;
  for (let seen = 0, sets = 1; seen < Math.min(variables, values); sets *= (values - seen) / ++seen)
    steps += sets * (values - seen);
  return steps;
}

function differentParts<Value>(over: readonly Variable<Value>[]): Layer[] {
  const name = "allDifferent";
  const values = [...new Set(over.flatMap((variable) => variable.values))];
  if (over.length > values.length)
    return [layer({ name, over: [], start: 0, step: () => undefined, end: () => false })];
  if (values.length <= 31 && setSteps(over.length, values.length) <= mostSetSteps) {
    const bits = new Map(values.map((value, at) => [value, 1 << at]));
    const step = (seen: number, value: Value): { signal: number } | undefined =>
      seen & (bits.get(value) as number) ? undefined : { signal: seen | (bits.get(value) as number) };
    return [layer({ name, over, start: 0, step })];
  }
  // Pairs make a tensor as wide as all the variables, and a layer for each value one of a bit for each.
  if (over.length * Math.log2(values.length) <= values.length) {
    const pairs = over.flatMap((later, at) => over.slice(0, at).map((earlier) => [earlier, later]));
    return [overScopes(name, pairs, ([a, b]) => ([a].includes(b) ? Infinity : 0))];
  }
  return values.map((value) =>
    layer({
      name: `${name} of ${show(value)}`,
      over: over.filter((variable) => positionsByValue(variable).has(value)),
      start: false,
      step: (isSeen, taken) => (![value].includes(taken) ? { signal: isSeen } : isSeen ? undefined : { signal: true }),
      end: (isSeen) => isSeen || values.length > over.length,
    }),
  );
}

/** Allows only assignments in which no two of the variables take the same value. */
export function allDifferent<Value>(over: readonly Variable<Value>[]): Layer {
  const variables = Array.from(checkList(over, "allDifferent"));
  return {
    name: "allDifferent",
    *build(builder): Work<void> {
      builder.indicesOf(variables, "allDifferent", true);
      for (const part of differentParts(variables)) yield* part.build(builder) ?? [];
    },
  };
}

/** The tuples as positions of values. A variable that has a value twice makes two of one. */
function positionsOfTuples(name: string, scope: readonly Variable[], tuples: readonly unknown[]): number[][] {
  return Array.from(tuples).flatMap((given, at) => {
    const tuple = checkList(given as unknown[], `${name}: tuples[${at}]`, scope.length);
    return scope.reduce<number[][]>(
      (starts, variable, axis) => {
        const positions = positionsByValue(variable).get(tuple[axis]);
        if (positions) return starts.flatMap((start) => positions.map((position) => [...start, position]));
        throw new InputError(`${name}: tuples[${at}]: ${show(tuple[axis])} is not a value of ${show(variable.name)}`);
      },
      [[]],
    );
  });
}

/** Allows only the listed combinations of the variables' values. It takes room only for those. */
export function allowedTuples<const Scope extends readonly Variable[]>(
  scope: Scope,
  tuples: readonly Readonly<NoInfer<ValuesOf<Scope>>>[],
): Layer {
  const name = "allowedTuples";
  const variables = Array.from(checkList(scope, name));
  checkList(tuples, `${name}: tuples`);
  const build = (builder: LayerBuilder): undefined => {
    const indices = builder.indicesOf(variables, name, true);
    const entries = [...new Map(positionsOfTuples(name, variables, tuples).map((one) => [String(one), one])).values()];
    const columns = indices.map((_, axis) => Int32Array.from(entries, (entry) => entry[axis]));
    addEntries(builder, { name, indices, columns, count: entries.length, costs: undefined });
  };
  return { name, build };
}

/** A table this small is quicker than a row of steps. */
const smallTable = 1024;

/** Forbids the listed combinations of the variables' values. Over many variables, it takes room only for those. */
export function forbiddenTuples<const Scope extends readonly Variable[]>(
  scope: Scope,
  tuples: readonly Readonly<NoInfer<ValuesOf<Scope>>>[],
): Layer {
  const name = "forbiddenTuples";
  const variables = Array.from(checkList(scope, name));
  checkList(tuples, `${name}: tuples`);
  function* build(builder: LayerBuilder): Work<void> {
    builder.indicesOf(variables, name, true);
    positionsOfTuples(name, variables, tuples);
    // The signal is the node of a tree of the tuples' beginnings, or −1 once the values so far begin none.
    const tree = [new Map<unknown, number>()];
    for (const tuple of tuples as readonly (readonly unknown[])[]) {
      let node = 0;
      for (const value of tuple) {
        if (!tree[node].has(value)) tree[node].set(value, tree.push(new Map()) - 1);
        node = tree[node].get(value) as number;
      }
    }
    const next = (node: number, value: unknown): number => (node < 0 ? -1 : (tree[node].get(value) ?? -1));
    const start = tuples.length > 0 ? 0 : -1;
    const part =
      variables.reduce((entries, { values }) => entries * values.length, 1) <= smallTable
        ? overScopes(name, [variables], (values) => (values.reduce(next, start) < 0 ? 0 : Infinity))
        : layer({
            name,
            over: variables,
            start,
            step: (node: number, value) => ({ signal: next(node, value) }),
            end: (node) => node < 0,
          });
    yield* part.build(builder) ?? [];
  }
  return { name, build };
}
