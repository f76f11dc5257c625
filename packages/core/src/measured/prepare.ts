// The estimate of a sparse network's size takes its zeros to lie at independent places, which in a puzzle or a circuit
// they do not: it can be wrong by a factor of 1e15. So a long estimate is put to the test before it is believed.

import { type EngineOptions, prepare } from "../deciding/choose.js";
import type { Contraction } from "../deciding/program.js";
import type { Purpose } from "../deciding/schedule.js";
import { type PackedNetwork, storedKinds } from "../packed/network.js";
import type { Semiring } from "../semirings/semiring.js";
import { LimitError } from "../support/errors.js";
import { resolveLimits } from "../support/limits.js";
import type { Work } from "../support/work.js";
import { tightnessOf } from "./tightness.js";
import type { JoinTree } from "./tree.js";
import { Trial } from "./trial.js";

/** Joining supports makes about this many entries in a second, each of which holds this many bytes. */
const entriesPerSecond = 4e6;
const bytesPerEntry = 100;
const mostEntries = 2 ** 24;

/** A trial takes this share of the estimate or of the time limit at most: 4 s by default. */
const [shareOfEstimate, shareOfLimit] = [1 / 16, 1 / 150];

/** A shorter trial is not worth its setting up. */
const leastEntries = 1e5;

/** What a trial may take ahead of the planner, on a network that looks like a puzzle. */
const headStart = 1e6;

/** Dense tables are often narrow as they are. Unless they are this tight, the planner has its first pauses before. */
const [clearTightness, firstPauses] = [3, 2];

/** What a trial may take beside a planner that has paused so often: half its time at first, and later less. */
function budgetsOf(network: PackedNetwork, zero: unknown): (pauses: number) => number {
  const tightness = tightnessOf(network, zero);
  const delay = tightness < 1 ? Infinity : network.sparse.size > 0 || tightness >= clearTightness ? 0 : firstPauses;
  return (pauses) => Math.max(pauses >= delay ? headStart : 0, Math.min(3.5e4 * pauses, 1.5e5 * Math.sqrt(pauses)));
}

/** A question may contract one network several times. Only the zeros of bare elements depend on the semiring. */
const trees = new WeakMap<PackedNetwork, JoinTree>();

/** The result of some work, or the `LimitError` that refused it. */
export function* refusalOr<T>(work: Work<T>): Work<T | LimitError> {
  try {
    return yield* work;
  } catch (error) {
    if (error instanceof LimitError) return error;
    throw error;
  }
}

/** Plans and tries by turns. Gives the tree if the trial ends first, or in a small share of the plan's time. */
function* planOrTry<T>(
  planning: Work<Contraction<T> | LimitError>,
  network: PackedNetwork,
  zero: unknown,
  options: EngineOptions,
): Work<Contraction<T> | JoinTree> {
  const { memory, timeLimit } = resolveLimits(options);
  const longest = Math.min(timeLimit / 2, Math.max(4, timeLimit * shareOfLimit));
  const most = Math.min(longest * entriesPerSecond, memory / bytesPerEntry, mostEntries);
  // A caller's plan is followed as long as it can be.
  const isFree = options.plan === undefined && options.order === undefined;
  const trial = new Trial(network, zero);
  const budgetAfter = isFree ? budgetsOf(network, zero) : (): number => 0;
  const tryWithin = function* (budget: number): Work<JoinTree | undefined> {
    return isFree && budget > leastEntries ? yield* trial.within(Math.min(most, budget)) : undefined;
  };
  for (let pauses = 0; ; pauses++) {
    const early = yield* tryWithin(budgetAfter(pauses));
    if (early) return early;
    const { done, value } = planning.next();
    if (!done) yield value;
    else if (value instanceof LimitError) {
      const tree = yield* trial.within(most);
      if (tree) return tree;
      throw value;
    } else return (yield* tryWithin(value.program.seconds() * shareOfEstimate * entriesPerSecond)) ?? value;
  }
}

/** `prepare`, which judges a network by its real sizes where the estimate is long or past the limits. */
export function* prepareBySize<T>(
  network: PackedNetwork,
  semiring: Semiring<T>,
  purpose: Purpose,
  options: EngineOptions,
): Work<Contraction<T>> {
  const planning = refusalOr(prepare(network, semiring, purpose, options));
  const way = trees.get(network) ?? (yield* planOrTry(planning, network, semiring.zero, options));
  if (!("program" in way || network.kinds.includes(storedKinds.indexOf("elements")))) trees.set(network, way);
  const chosen =
    "program" in way
      ? way
      : yield* prepare(way.network, semiring, purpose, { ...options, order: way.order, executor: undefined });
  options.onPrepared?.(chosen.program.seconds(chosen.executor?.concurrency));
  if (options.onPrepared) yield { phase: "planning", fraction: 0 };
  return chosen;
}
