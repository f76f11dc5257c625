// Turns a problem with onDemand layers or heavy constraints into an ordinary one that has the same answer to a question.
import { LimitError } from "@melocoton/core";
import { resolveLimits, type Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import {
  bitsSideBySide,
  deferredOf,
  type OnDemand,
  onDemand,
  positionsOf,
  unrolledWhole,
  withShortTables,
} from "@melocoton/networks/internal";
import { feasible, type Solution } from "../model.js";
import { fixedPositions, type WorkOptions } from "../options.js";
import { type Budget, type Keep, Passes } from "./passes.js";

/** Tensors that send more bits than this across a cut are better left to the planner and the search than to a sweep. */
const narrow = 12;

/** Layers that send more bits than this side by side are swept, which drops most of their combinations by bounds. */
const crowded = 24;

/** Layers that unroll in this many steps are done in a fraction of a second. */
const quickSteps = 1e6;

/** How fast steps are unrolled and contracted, and what each takes of memory, on the safe side. */
const stepsPerSecond = 2e6;
const bytesPerStep = 40;

/** A sweep of constraints alone gives up after some seconds' worth of moves, or as many times more as the time limit is raised. */
const usualMoves = 1.2e7;

/** The problem with everything unrolled, or `undefined` if some layer takes more than `mostSteps`. */
export function* tryUnrolling(problem: Problem, mostSteps: number): Work<Problem | undefined> {
  try {
    return yield* unrolledWhole(problem, mostSteps);
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}

/** A sweep that is ready to run, and what may follow if it fails. */
export interface Sweep {
  readonly demand: OnDemand;
  readonly budget: Budget;
  /** Whether `fallback` is sure to succeed. */
  readonly canUnroll: boolean;
  /** Unrolls everything after all, if that is within the limits. */
  fallback(): Work<Problem | undefined>;
}

/** Decides how to treat a problem's deferred layers: it gives an ordinary problem, or a sweep. */
export function* approach(
  given: Problem,
  options: WorkOptions,
  keep: Keep,
  within?: number,
): Work<{ readonly plain: Problem } | Sweep> {
  const problem = options.plan === undefined ? withShortTables(given) : given;
  const { rows, sums } = deferredOf(problem);
  const sideBySide = keep === "all" ? 0 : bitsSideBySide(problem);
  if (rows.length + sums.length === 0 && sideBySide <= crowded) return { plain: problem };
  // A plan is one for the whole network.
  if (options.plan !== undefined) return { plain: yield* unrolledWhole(problem) };
  const { memory, timeLimit } = resolveLimits(options);
  const seconds = Math.min(timeLimit, within ?? Infinity);
  const affordable = Math.min(5e7, seconds * stepsPerSecond, memory / bytesPerStep);
  const steps = sums.reduce((total, sum) => total + sum.steps, 0);
  const isListable = rows.length === 0 && steps <= affordable;
  if (isListable && keep === "all") return { plain: yield* unrolledWhole(problem) };
  const demand = yield* onDemand(problem, fixedPositions(problem, options.fix), memory, keep !== "all");
  const isWide = demand.sweeper.log2Width > narrow + (sideBySide > crowded ? sideBySide : 0);
  if (isWide || rows.length > 1) {
    const share = Math.min(quickSteps, affordable) / (rows.length + sums.length);
    const plain = yield* tryUnrolling(problem, isListable ? Infinity : share);
    if (plain) return { plain };
  }
  const patience = usualMoves * Math.max(1, timeLimit / resolveLimits({}).timeLimit);
  const moves = isListable ? 0.75 * usualMoves + 2 * steps : rows.length > 0 ? Infinity : patience;
  // A lone layer that is too large for a sweep is too large to unroll.
  const mayUnroll = isListable || (rows.length > 0 && (isWide || rows.length + sums.length > 1));
  return {
    demand,
    budget: { memory, moves, seconds },
    canUnroll: isListable,
    *fallback() {
      return mayUnroll ? yield* tryUnrolling(problem, isListable ? Infinity : affordable) : undefined;
    },
  };
}

/**
 * A problem with nothing deferred, that has at least the assignments to `keep` of the given one, at the same costs.
 * @throws LimitError if those are too many.
 */
export function* unfold(problem: Problem, options: WorkOptions, keep: Exclude<Keep, "one">): Work<Problem> {
  const way = yield* approach(problem, options, keep);
  if ("plain" in way) return way.plain;
  const passes = new Passes(way.demand, keep, way.budget);
  yield* passes.toProof();
  if (passes.kept) return way.demand.problemOf(feasible(passes.kept.diagram));
  const plain = passes.stopped === "deadline" ? undefined : yield* way.fallback();
  if (!plain) throw passes.refusal();
  return plain;
}

/** {@link unfold} for the k best assignments. `top` lists those of a problem that has nothing deferred. */
export function unfoldBest<Options extends WorkOptions>(
  problem: Problem,
  options: Options,
  k: number,
  top: (problem: Problem, options: Options) => Work<Solution[]>,
): Work<Problem> {
  function* last(part: Problem): Work<Int32Array | undefined> {
    const found = (yield* top(part, options))[k - 1];
    return found && positionsOf(part, found.solution);
  }
  return unfold(problem, options, { k, last });
}
