// The one place that decides which numbers stand for a problem's weights.

import { type Extent, exactSums, type Subject, siteError, type Whole } from "@melocoton/core/internal";
import { leastNormalDouble } from "../numbers/decimals.js";
import { addRatios, ratioOf } from "../numbers/ratio.js";
import { inOwnScale, readBeside, unitsIn } from "../numbers/sums.js";
import { unitsOf } from "../problem/evaluate.js";
import { extentOf } from "../problem/extent.js";
import { type Problem, signOf } from "../problem/problem.js";
import { forEachConstant, mapWeights } from "../problem/terms.js";
import type { Arrangement } from "./arrangement.js";
import { trueCosts } from "./true-costs.js";

/** A problem's network for the questions that must be exact, and the way back to the problem's own numbers. */
export interface Exact {
  /** Either its costs are whole and every sum of them is exact in doubles, or it has a `rounding`. */
  readonly subject: Subject;
  /** Of the subject's costs. */
  readonly extent: Extent;
  /** What 1 in the subject stands for. */
  readonly unit: number;
  /** A cost of the subject, or a difference of two, on the problem's scale. */
  scaled(cost: number): number;
  /**
   * The problem's cost, in its own sense and with its constants, for a cost of the subject or a true one of its `rounding`.
   * It keeps their order, so it turns a lower bound on the subject into a bound that no assignment's cost beats.
   */
  costOf(cost: Whole): number;
}

/** Whole numbers up to here leave room for all that the passes do with them. */
const largestWhole = 2 ** 900;

/**
 * Reads a problem's weights as whole numbers of a unit, and has `pack` make the network of a twin that has those numbers
 * as its weights. Below `exactSums`, which bounds the magnitudes of all terms together, every sum in any order is exact.
 * Beyond it, or where the weights have no unit, doubles only narrow the choice, and the true costs decide it.
 *
 * For `oneOptimum`, a packed chain is not copied if the rounding along all of it stays well below one unit.
 */
export function exactNetwork(
  problem: Problem,
  arrangement: Arrangement,
  pack: (twin: Problem) => Subject,
  oneOptimum = false,
): Exact {
  const units = unitsOf(problem);
  const quantum = inOwnScale(units, 1);
  const own = extentOf(problem);
  const isUnit = units.unit[0] === units.unit[1];
  const sparesCopy =
    oneOptimum &&
    problem.storage.kind !== "terms" &&
    arrangement.form === "chain" &&
    8 * problem.n * siteError({ ...own, isWhole: false }, problem.n, 1) < quantum;
  const isWhole =
    units.kind !== "binary" &&
    quantum >= leastNormalDouble &&
    own.total / quantum < largestWhole &&
    (isUnit || !sparesCopy);
  const unit = isWhole ? quantum : 1;
  // The margin covers the rounding of the weights, and of their sums in the extent.
  const growth = isWhole && !isUnit ? (1 + 2 ** -20) / unit : 1;
  const extent = { ...own, total: own.total * growth, negative: own.negative * growth, local: own.local * growth };
  const packed = pack(isWhole && !isUnit ? mapWeights(problem, 1 / unit, units.rounded) : problem);
  const subject =
    isWhole && extent.total < exactSums
      ? packed
      : {
          ...packed,
          rounding: {
            ...extent,
            isWhole,
            quantum: quantum / unit,
            exactCost: trueCosts(problem, units, arrangement, packed, () => pack(problem)),
            toNumber: (exact: bigint) => (isWhole ? Number(exact) : inOwnScale(units, exact)),
          },
        };
  const scaled = (cost: number): number =>
    isWhole && Number.isInteger(cost) ? inOwnScale(units, cost) : cost * unit || cost;
  // Finding it takes a pass over the terms, and a search asks again for each new bound.
  let constant: bigint | undefined;
  const costOf = (cost: Whole): number => {
    const sign = BigInt(signOf(problem));
    constant ??= unitsIn(units, (add) => forEachConstant(problem, (weight) => add(weight, 1)));
    const offset = readBeside(units, problem.offset);
    if (typeof cost === "bigint") return inOwnScale(units, sign * cost + constant, offset);
    if (!Number.isFinite(cost)) return signOf(problem) * cost;
    if (isWhole) return inOwnScale(units, sign * BigInt(Math.ceil(cost)) + constant, offset);
    return inOwnScale(units, constant, addRatios(offset, ratioOf(signOf(problem) * cost)));
  };
  return { subject, extent, unit, scaled, costOf };
}
