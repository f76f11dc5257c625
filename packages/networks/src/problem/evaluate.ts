import { InputError, type Values } from "@melocoton/core";
import { chainCost, checkList, dimAt, show, valuesType } from "@melocoton/core/internal";
import { type Addends, sumIn, unitsAmong } from "../numbers/sums.js";
import { coarsened, readUnits, type Units, wholeUnits } from "../numbers/units.js";
import { meets } from "./constraints.js";
import { forEachLayerCost } from "./layered.js";
import { checkProblem, type Problem, signOf, valueAt } from "./problem.js";
import { forEachTerm, type TermVisitor, weightLists } from "./terms.js";

/** A packed chain longer than this is summed in one quick pass, to rounding, unless its costs nearly cancel. */
const longChain = 100_000;

/** Problems share their storage, with the same layers or with others. */
const readings = new WeakMap<Problem["storage"], { layered: Problem["layered"]; units: Units }>();

/** The reading of a problem's weights. Its offset has no part in it, since that decides no tie. */
export function unitsOf(problem: Problem): Units {
  const { storage, layered } = problem;
  if (storage.kind !== "terms" && storage.checked?.isWhole && storage.largest < 2 ** 53) return wholeUnits;
  const known = readings.get(storage);
  if (known && known.layered === layered) return known.units;
  const lists = weightLists(problem);
  const units = storage.kind === "terms" ? coarsened(readUnits(lists), lists) : readUnits(lists);
  readings.set(storage, { layered, units });
  return units;
}

/** Shows a term to `pick`: the weight that it charges at some positions, and how many times. */
export function picker(
  problem: Problem,
  positionAt: (variable: number) => number,
  pick: (weight: number, times: number) => unknown,
): TermVisitor {
  const isTable = problem.type === "tensor-qudo";
  return (variables, weights, start) => {
    let [entry, times] = [0, 1];
    for (const variable of variables) {
      if (isTable) entry = entry * dimAt(problem.dims, variable) + positionAt(variable);
      else times *= valueAt(problem, positionAt(variable));
    }
    return times === 0 || pick(weights[start + entry], times);
  };
}

/** Calls `pick` with each weight that an assignment pays, the offset aside, and how many times it does. */
export function forEachPick(
  problem: Problem,
  positions: ArrayLike<number>,
  pick: (weight: number, times: number) => unknown,
): void {
  if (problem.layered) forEachLayerCost(problem.layered, positions, (cost) => pick(cost, 1));
  forEachTerm(
    problem,
    picker(problem, (variable) => positions[variable], pick),
  );
}

/** The cost in one quick pass: of a long chain, or of products of whole numbers that doubles add exactly. */
function quickCost(problem: Problem, positions: ArrayLike<number>): number | undefined {
  const { storage, offset, layered, n } = problem;
  if (storage.kind !== "terms") {
    const magnitude = n * storage.largest + Math.abs(offset);
    const isExact = storage.checked?.isWhole && Number.isInteger(offset) && magnitude < 2 ** 53;
    const cost = isExact || n > longChain ? offset + chainCost(storage, positions) : Number.NaN;
    return isExact || Math.abs(cost) >= magnitude / 1024 ? cost : undefined;
  }
  if (storage.weightStarts || layered || !Number.isInteger(offset)) return undefined;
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
  const { constraints, layered, offset } = problem;
  const value = (variable: number): number => valueAt(problem, positions[variable]);
  if (constraints?.some((constraint) => !meets(constraint, value))) return signOf(problem) * Infinity;
  const picks: Addends = (add) => forEachPick(problem, positions, add);
  // The costs of `onDemand` layers are known only as they are paid.
  const cost =
    quickCost(problem, positions) ?? sumIn(layered?.rows?.length ? unitsAmong(picks) : unitsOf(problem), picks, offset);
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
 * The cost of an assignment, in the problem's own sense. Weights add up exactly, so 0.1 + 0.2 is 0.3.
 * A forbidden assignment costs `Infinity`, or `-Infinity` when maximising.
 */
export function evaluate(problem: Problem, solution: ArrayLike<number>): number {
  return costOfPositions(problem, positionsOf(problem, solution));
}
