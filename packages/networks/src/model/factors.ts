import { LimitError } from "@melocoton/core";
import { checkSize, dimAt, type Factors, formatBytes, IntList, unaryStarts } from "@melocoton/core/internal";
import { type Problem, signOf, valueAt } from "../problem/problem.js";
import { forEachTerm, isNil, weightLists } from "../problem/terms.js";
import { longestProduct } from "./arrangement.js";
import { signed } from "./chain.js";

/** A product of many bits, which is not tabulated. */
export interface LongProduct {
  readonly variables: readonly number[];
  readonly cost: number;
}

/** Over (all earlier bits set, this bit, all set so far): an AND gate as costs. */
const andGate = Float64Array.of(0, Infinity, 0, Infinity, 0, Infinity, Infinity, 0);

/** The tables of a long product: a signal passes along the bits and tells whether all are set, and then the last pays. */
export function productGates(
  { variables, cost }: LongProduct,
  newSignal: () => number,
): [indices: number[], costs: Float64Array][] {
  const signals = [variables[0], ...variables.slice(1, -1).map(newSignal)];
  return signals.map((signal, at) =>
    at + 1 < signals.length
      ? [[signal, variables[at + 1], signals[at + 1]], andGate]
      : [[signal, variables[at + 1]], Float64Array.of(0, 0, 0, cost)],
  );
}

/** Where a term goes: nowhere, into the table of its one variable, into gates, or into a table of its own. */
export function placeOf(
  problem: Problem,
  variables: readonly number[],
  weights: Float64Array,
  start: number,
  entries: number,
): "none" | "own" | "long" | "joint" {
  if (variables.length === 0 || isNil(weights, start, entries)) return "none";
  if (variables[0] === variables[variables.length - 1]) return "own";
  return problem.type !== "tensor-qudo" && variables.length > longestProduct ? "long" : "joint";
}

/**
 * The costs to minimise as tables, without the constant. Table v, for each variable v, has all terms of v alone.
 * With `ownOnly`, the tables of several variables are listed, but get no entries.
 */
export function tabulate(
  problem: Problem,
  memory: number,
  ownOnly = false,
): { factors: Factors; longProducts: LongProduct[] } {
  const { n, dims } = problem;
  const sign = signOf(problem);
  const isTable = problem.type === "tensor-qudo";
  const sizeOf = (variables: readonly number[]): number =>
    ownOnly ? 0 : variables.reduce((product, variable) => product * dimAt(dims, variable), 1);

  const ownStart = unaryStarts(n, dims);
  let total = ownStart(n);
  forEachTerm(problem, (variables, weights, start, entries) => {
    if (placeOf(problem, variables, weights, start, entries) === "joint") total += sizeOf(variables);
  });
  // Tables in proportion to the input count as input.
  const given = weightLists(problem).reduce((sum, list) => sum + list.length, n);
  if (total > 16 * given && 8 * total > memory) {
    throw new LimitError(
      `the tables of the terms need ${formatBytes(8 * total)} of memory; the limit is ${formatBytes(memory)}`,
      "memory",
    );
  }
  const costs = new Float64Array(checkSize(total, "entries", "the tables of the terms"));

  const [starts, sites, costStarts] = [new IntList(), new IntList(), new IntList()];
  const begin = (variables: readonly number[], start: number): void => {
    starts.push(sites.length);
    for (const variable of variables) sites.push(variable);
    costStarts.push(start);
  };
  for (let variable = 0; variable < n; variable++) begin([variable], ownStart(variable));
  const longProducts: LongProduct[] = [];
  let next = ownStart(n);
  forEachTerm(problem, (variables, weights, start, entries) => {
    const kind = placeOf(problem, variables, weights, start, entries);
    if (kind === "long") longProducts.push({ variables: [...variables], cost: sign * weights[start] });
    if (kind === "none" || kind === "long") return;
    const from = kind === "own" ? ownStart(variables[0]) : next;
    const size = kind === "own" ? dimAt(dims, variables[0]) : sizeOf(variables);
    if (kind === "joint") {
      begin(variables, from);
      next += size;
    }
    for (let entry = 0; entry < size; entry++) {
      let cost = signed(sign, weights[isTable ? start + entry : start]);
      for (let at = variables.length - 1, rest = entry; !isTable && at >= 0; at--) {
        const dim = dimAt(dims, variables[at]);
        cost *= valueAt(problem, rest % dim);
        if (kind === "joint") rest = (rest / dim) | 0;
      }
      costs[from + entry] += cost;
    }
  });
  starts.push(sites.length);
  return {
    factors: { starts: starts.view(), sites: sites.view(), costStarts: costStarts.view(), costs },
    longProducts,
  };
}
