import { InputError, type Values } from "@melocoton/core";
import { chainCost, checkList, dimAt, show, valuesType } from "@melocoton/core/internal";
import { meets } from "./constraints.js";
import { decimalSum } from "./decimals.js";
import { forEachLayerCost } from "./layered.js";
import { checkProblem, type Problem, signOf, valueAt } from "./problem.js";
import { forEachTerm } from "./terms.js";

/** A packed chain longer than this is summed in one quick pass, to rounding and not as decimals. */
const longChain = 100_000;

/** Calls `pick` with each weight that an assignment pays, and how many times it does. */
export function forEachPick(
  problem: Problem,
  positions: ArrayLike<number>,
  pick: (weight: number, times: number) => unknown,
): void {
  const isTable = problem.type === "tensor-qudo";
  if (pick(problem.offset, 1) === false) return;
  if (problem.layered) forEachLayerCost(problem.layered, positions, (cost) => pick(cost, 1));
  forEachTerm(problem, (variables, weights, start) => {
    let [entry, times] = [0, 1];
    for (const variable of variables) {
      if (isTable) entry = entry * dimAt(problem.dims, variable) + positions[variable];
      else times *= valueAt(problem, positions[variable]);
    }
    return times === 0 || pick(weights[start + entry], times);
  });
}

/** The cost of a list of products in one quick pass. `undefined` unless it is made of whole numbers that doubles add exactly. */
function wholeCost(problem: Problem, positions: ArrayLike<number>): number | undefined {
  const { storage, offset, layered } = problem;
  if (storage.kind !== "terms" || storage.weightStarts || layered || !Number.isInteger(offset)) return undefined;
  const { starts, variables, weights } = storage;
  const [factor, shift] = [valueAt(problem, 1) - valueAt(problem, 0), valueAt(problem, 0)];
  let [sum, magnitude] = [offset, Math.abs(offset)];
  for (let term = 0; term < starts.length - 1; term++) {
    let paid = weights[term];
    if (!Number.isInteger(paid)) return undefined;
    for (let at = starts[term]; at < starts[term + 1]; at++) paid *= factor * positions[variables[at]] + shift;
    sum += paid;
    magnitude += Math.abs(paid);
  }
  return magnitude <= Number.MAX_SAFE_INTEGER ? sum : undefined;
}

/** The cost of an assignment that is given as the position of each variable's value. */
export function costOfPositions(problem: Problem, positions: ArrayLike<number>): number {
  const { storage, constraints } = problem;
  const value = (variable: number): number => valueAt(problem, positions[variable]);
  if (constraints?.some((constraint) => !meets(constraint, value))) return signOf(problem) * Infinity;
  const isLong = storage.kind !== "terms" && problem.n > longChain;
  const cost = isLong
    ? problem.offset + chainCost(storage, positions)
    : (wholeCost(problem, positions) ?? decimalSum((add) => forEachPick(problem, positions, add)));
  // Adding 0 turns −0 into 0.
  return cost === Infinity ? signOf(problem) * Infinity : cost + 0;
}

/** The position of a value among those of its variable. */
export function positionOf(problem: Problem, variable: number, value: number, place: () => string): number {
  const lowest = problem.lowest?.[variable] ?? 0;
  const position = problem.type === "ising" ? (value + 1) / 2 : value - lowest;
  const dim = dimAt(problem.dims, variable);
  if (typeof value === "number" && Number.isInteger(position) && position >= 0 && position < dim) return position;
  const expected = problem.type === "ising" ? "-1 or 1" : `a whole number from ${lowest} to ${lowest + dim - 1}`;
  throw new InputError(`${place()}: expected ${expected}, found ${show(value)}`);
}

/** The values at some positions, whose array it takes over. */
export function valuesAt(problem: Problem, positions: Values): Values {
  const { lowest } = problem;
  if (lowest) return Int32Array.from(positions, (position, variable) => position + lowest[variable]);
  for (let at = 0; problem.type === "ising" && at < positions.length; at++) positions[at] = 2 * positions[at] - 1;
  const Type = valuesType(problem.dims);
  return positions instanceof Type ? positions : new Type(positions);
}

/** Checks a solution, and gives the position of each of its values. */
export function positionsOf(problem: Problem, solution: ArrayLike<number>): Int32Array {
  checkList(solution, "solution", checkProblem(problem).n);
  return Int32Array.from({ length: problem.n }, (_, at) =>
    positionOf(problem, at, solution[at], () => `solution[${at}]`),
  );
}

/**
 * The cost of an assignment, in the problem's own sense. Short decimal weights add up exactly, so 0.1 + 0.2 is 0.3.
 * A forbidden assignment costs `Infinity`, or `-Infinity` when maximising.
 */
export function evaluate(problem: Problem, solution: ArrayLike<number>): number {
  return costOfPositions(problem, positionsOf(problem, solution));
}
