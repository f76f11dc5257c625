import type { Pausable } from "../../planning/effort.js";
import { Best } from "../best.js";
import { contractIfCheap } from "../branch/contraction.js";
import type { Context } from "../context.js";
import { reduce } from "../reduce/reduce.js";
import { restrict } from "../restrict.js";
import { expand, type Restriction } from "../restriction.js";
import { survey, treeFor } from "../survey.js";
import { shapeOf, type Tables, workToRead } from "../tables.js";

/** The outcome of a short search. */
export interface Attempt {
  /** The best assignment that it found, if it was good enough. */
  readonly values?: Int32Array;
  /** Whether it saw everything. */
  readonly isComplete: boolean;
}

/** Looks within a restriction for an assignment that costs at most `cutoff`, with about `work` beyond setting it up. */
export function* bestWithin(
  whole: Tables,
  restriction: Restriction,
  cutoff: number,
  work: number,
  context: Context,
): Pausable<Attempt> {
  const { effort } = context;
  const reduction = yield* reduce(yield* restrict(whole, restriction, effort), -1, effort);
  if (!reduction) return { isComplete: true };
  const { network } = reduction;
  const lifted = (values: Int32Array | undefined): Int32Array | undefined =>
    values && expand(restriction, reduction.assignment(values));
  const optimum = yield* contractIfCheap(network, shapeOf(network), work + 100 * workToRead(network), context);
  if (optimum) return { values: lifted(optimum.cost <= cutoff ? optimum.values : undefined), isComplete: true };

  const surveyed = survey(network);
  const best = new Best(Math.min(cutoff, surveyed.ceiling), -surveyed.grain);
  const tree = treeFor(surveyed, best, { ...context, cheapWork: work / 2 });
  const isComplete = yield* tree.run(work);
  return { values: lifted(best.cost <= cutoff ? best.values : undefined), isComplete };
}
