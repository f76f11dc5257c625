// Makes ties exact. Weights become whole numbers of a common unit, small enough that no sum on the way to an optimum
// passes 2^53. Doubles then add without rounding, so the outcome does not depend on the order of contraction.

import { type Chain, LimitError, type Values } from "@melocoton/core";
import { cheapestAssignment, dimAt, type Subject, type Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import {
  costOfPositions,
  DecimalScale,
  forEachTerm,
  mapWeights,
  signOf,
  type TermVisitor,
  weightLists,
} from "@melocoton/networks/internal";
import { feasible, type Model } from "./model.js";

/** Sums are kept below this, which leaves room for their differences. */
const ceiling = 2 ** 52;

/** Bounds on the sums of a problem's terms, as costs to minimise. */
export interface Extent {
  /** No sum is larger than this in magnitude. */
  readonly total: number;
  /** No sum is lower than minus this. */
  readonly negative: number;
  /** The least magnitude of a weight that is not zero. */
  readonly finest: number;
  /** Whether a table over several variables forbids anything. */
  readonly forbids: boolean;
}

/** Measures a problem's terms. */
export function extentOf(problem: Problem): Extent {
  const sign = signOf(problem);
  const isTable = problem.type === "tensor-qudo";
  let [total, negative, finest, forbids] = [0, 0, Infinity, false];
  const measure: TermVisitor = (variables, weights, start, entries) => {
    let [low, high, reach] = [0, 0, 1];
    for (let at = 0; !isTable && at < variables.length; at++)
      reach *= Math.max(1, dimAt(problem.dims, variables[at]) - 1);
    for (let at = start; at < start + entries; at++) {
      if (weights[at] === Infinity) forbids ||= variables.length > 1;
      else if (weights[at] !== 0) {
        low = Math.min(low, sign * weights[at]);
        high = Math.max(high, Math.abs(weights[at]));
        finest = Math.min(finest, Math.abs(weights[at]));
      }
    }
    total += high * reach;
    negative += (problem.type === "ising" ? high : -low) * reach;
  };
  forEachTerm(problem, measure);
  for (const { indices, costs } of problem.layered?.tables ?? []) if (costs) measure(indices, costs, 0, costs.length);
  return { total, negative, finest, forbids };
}

/** The scale that makes every weight whole, if all are whole or decimals of at most 15 digits. */
function decimalScale(problem: Problem): DecimalScale | undefined {
  const scale = new DecimalScale();
  return weightLists(problem).every((list) => list.every((weight) => scale.include(weight))) ? scale : undefined;
}

/** A problem's network with whole-number costs. */
export interface Exact {
  readonly subject: Subject;
  /** The cost that 1 stands for. */
  readonly unit: number;
}

function inDecimalUnits(model: Model, scale: DecimalScale): Exact {
  const { problem } = model;
  const unit = scale.fromUnits(1);
  return {
    subject: model.subject(
      scale.places === 0 ? problem : mapWeights(problem, 1 / unit, (weight) => scale.toUnits(weight)),
    ),
    unit,
  };
}

/** A chain's running vectors are normalised, so unless forbidden pairs drive them apart they span a few sites' costs. */
function localBound(model: Model, { forbids }: Extent): number {
  if (forbids || model.arrangement.form === "network") return Infinity;
  return (40 + 4 * model.arrangement.reach) * (model.subject() as Chain).largest;
}

/** Penalties that no optimum pays do not count: sums that hold one stay far above those that matter. */
function boundThrough(model: Model, { negative }: Extent, optimum: Values): number {
  return 2 * negative + Math.abs(costOfPositions({ ...model.problem, offset: 0 }, model.positionsIn(optimum)));
}

/** Whether decimals that doubles cannot sum were meant exactly, and are not just measurements printed to some digits. */
function meantExactly(scale: DecimalScale, { finest }: Extent, bound: number): boolean {
  return scale.places <= 6 || finest < bound * 2 ** -48;
}

function tooWide(scale: DecimalScale, bound: number): string {
  return `the weights need sums as large as ${bound.toPrecision(2)} to be exact to ${scale.fromUnits(1)}, which is more than the 15 digits of a double`;
}

/** The network for questions about ties. It refuses decimal weights that doubles cannot sum exactly. */
export function* exactNetwork(model: Model): Work<Exact> {
  const { problem } = model;
  const extent = extentOf(problem);
  const scale = decimalScale(problem);
  const holds = (bound: number): boolean => !!scale && bound / scale.fromUnits(1) < ceiling;
  let bound = extent.total;
  if (!holds(bound)) bound = Math.min(bound, localBound(model, extent));
  if (!holds(bound) && bound > (scale ? 2 : 64) * extent.negative) {
    const subject = model.subject();
    bound = Math.min(bound, boundThrough(model, extent, feasible(yield* cheapestAssignment(subject, model.engine))));
  }
  if (scale && holds(bound)) return inDecimalUnits(model, scale);
  if (scale && meantExactly(scale, extent, bound))
    throw new LimitError(`ties cannot be told: ${tooWide(scale, bound)}`);
  // Any other weights are rounded to the finest binary grid that the sums allow. Equal weights stay equal.
  const unit = Math.max(2 ** -1022, 2 ** Math.ceil(Math.log2(Math.max(bound, extent.finest) / ceiling)));
  const onGrid = (weight: number): number => Math.min(2 ** 900, Math.round(weight / unit));
  return {
    subject: model.subject(
      mapWeights(problem, 1 / unit, (weight) => signOf(problem) * onGrid(signOf(problem) * weight)),
    ),
    unit,
  };
}

/** Below this, the rounding in a chain's normalised sums is too small to confuse short decimals. */
const modestCost = 1e6;

/** An assignment of least cost, and the reason if it is not proven to be one. */
export function* provenAssignment(model: Model): Work<{ assignment: Values; doubt?: string }> {
  const { problem } = model;
  const { storage } = problem;
  const scale = storage.kind !== "terms" && storage.largest <= modestCost ? undefined : decimalScale(problem);
  const extent = scale && extentOf(problem);
  const canScale = scale && extent && extent.total / scale.fromUnits(1) < 2 ** 900;
  const subject = canScale ? inDecimalUnits(model, scale).subject : model.subject();
  const assignment = feasible(yield* cheapestAssignment(subject, model.engine));
  if (!scale || !extent || extent.total / scale.fromUnits(1) < ceiling) return { assignment };
  const bound = Math.min(extent.total, localBound(model, extent), boundThrough(model, extent, assignment));
  if (bound / scale.fromUnits(1) < ceiling || !meantExactly(scale, extent, bound)) return { assignment };
  return { assignment, doubt: `the solution is optimal only up to rounding: ${tooWide(scale, bound)}` };
}
