// A problem as the binary quadratic model that D-Wave's formats hold, with one weight for each variable and pair.
import { dimAt, IntList } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { forEachTerm, isNil, signOf } from "@melocoton/networks/internal";
import { sumOfWeights } from "../sums.js";
import { cannotHold, noteAdaptation, requireAdapting, type Writing } from "./writing.js";

/** A model to minimise. Pairs are in rising order, with the lower variable as the head. */
export interface QuadraticModel {
  readonly isSpin: boolean;
  readonly offset: number;
  readonly linear: Float64Array;
  readonly heads: Int32Array;
  readonly tails: Int32Array;
  readonly weights: readonly number[];
}

/** Takes weight·xᵢ·xⱼ, where −1 stands for no variable. */
type Add = (i: number, j: number, weight: number) => void;

/** A table over at most two bits as a polynomial. The differences are left to the exact sum. */
function addTable(i: number, j: number, costs: Float64Array, add: Add): void {
  add(-1, -1, costs[0]);
  if (costs.length === 1) return;
  add(costs.length === 2 ? i : j, -1, costs[1]);
  add(costs.length === 2 ? i : j, -1, -costs[0]);
  if (costs.length === 2) return;
  add(i, -1, costs[2]);
  add(i, -1, -costs[0]);
  for (const weight of [costs[0], -costs[1], -costs[2], costs[3]]) add(i, j, weight);
}

/** A product of one or two spins in bits, with s = 2x − 1. */
function addSpinsAsBits(i: number, j: number, weight: number, add: Add): void {
  add(-1, -1, j < 0 ? -weight : weight);
  add(i, -1, j < 0 ? 2 * weight : -2 * weight);
  if (j < 0) return;
  add(j, -1, -2 * weight);
  add(i, j, 4 * weight);
}

function forEachProduct(problem: Problem, spinsBecomeBits: boolean, writing: Writing, add: Add): void {
  for (let variable = 0; variable < problem.n; variable++) {
    const dim = dimAt(problem.dims, variable);
    if (dim !== 2) throw cannotHold(`variable ${variable}, whose number of values is ${dim} and not 2`, writing);
  }
  forEachTerm(problem, (variables, weights, start, entries) => {
    if (isNil(weights, start, entries)) return;
    if (variables.length > 2) throw cannotHold(`a term of ${variables.length} variables`, writing);
    const [i = -1, j = -1] = variables;
    if (problem.type === "tensor-qudo") {
      const costs = weights.subarray(start, start + entries);
      if (costs.includes(Infinity)) throw cannotHold("forbidden values", writing);
      addTable(i, j, costs, add);
    } else if (spinsBecomeBits) addSpinsAsBits(i, j, weights[start], add);
    else add(i, i === j ? -1 : j, weights[start]);
  });
}

function merge(problem: Problem, spinsBecomeBits: boolean, writing: Writing): QuadraticModel {
  const sign = signOf(problem);
  const [lows, highs] = [new IntList(), new IntList()];
  const addends: number[] = [];
  const add: Add = (i, j, weight) => {
    lows.push(Math.min(i, j));
    highs.push(Math.max(i, j));
    addends.push(sign * weight);
  };
  add(-1, -1, problem.offset);
  forEachProduct(problem, spinsBecomeBits, writing, add);
  const [low, high] = [lows.view(), highs.view()];
  const compare = (a: number, b: number): number => low[a] - low[b] || high[a] - high[b];
  const order = Array.from(addends.keys()).sort(compare);

  const [linear, heads, tails] = [new Float64Array(problem.n), new IntList(), new IntList()];
  const weights: number[] = [];
  let offset = 0;
  for (let from = 0, to = 0; from < order.length; from = to) {
    const first = order[from];
    while (to < order.length && compare(first, order[to]) === 0) to++;
    const weight = sumOfWeights(order.slice(from, to).map((at) => addends[at])) + 0;
    if (high[first] < 0) offset = weight;
    else if (low[first] < 0) linear[high[first]] = weight;
    else if (weight !== 0) {
      heads.push(low[first]);
      tails.push(high[first]);
      weights.push(weight);
    }
  }
  const isSpin = problem.type === "ising" && !spinsBecomeBits;
  return { isSpin, offset, linear, heads: heads.view(), tails: tails.view(), weights };
}

/** The model of a problem for a format that minimises, and that may or may not hold spins and an offset. */
export function quadraticModel(
  problem: Problem,
  holds: { readonly spins: boolean; readonly offset: boolean },
  writing: Writing,
): QuadraticModel {
  const spinsBecomeBits = problem.type === "ising" && !holds.spins;
  const model = merge(problem, spinsBecomeBits, writing);
  const lost = holds.offset ? 0 : signOf(problem) * model.offset;
  requireAdapting(
    [spinsBecomeBits && "spins", problem.sense === "max" && "a maximisation", lost !== 0 && "a constant term"],
    writing,
  );
  noteAdaptation(signOf(problem), lost, spinsBecomeBits, writing);
  return model;
}
