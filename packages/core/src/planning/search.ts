import { type Path, type Structure, tensorCount } from "../packed/structure.js";
import { InputError } from "../support/errors.js";
import { seededRandom } from "../support/random.js";
import { absorbTrivial } from "./absorption.js";
import { Effort, type Pausable } from "./effort.js";
import { LOG2_HOPELESS } from "./elimination.js";
import { tryFirstOrders } from "./first-orders.js";
import { Incumbent, mostWorkFor } from "./incumbent.js";
import { entryCostOf, workToJudge } from "./objective.js";
import { optimalPath, workForOptimal } from "./optimal.js";
import { runTournament } from "./tournament.js";
import type { Tree } from "./tree.js";

/** Up to this many tensors, the exact search is quicker than the others. */
const ALWAYS_OPTIMAL = 9;

/** The exact search keeps 44 bytes for each subset of the tensors. */
const LARGEST_OPTIMAL = 20;

/** Days of work for one thread. */
const LOG2_OUT_OF_REACH = 50;

/** Above this cost, rounds stay short, so that a search can be given up in good time. */
const LOG2_NEAR_REFUSAL = 41;

const WORK_BEFORE_GIVING_UP = 3e8;

/**
 * Finds a contraction order. It yields every few hundredths of a second, so that the caller can cancel.
 *
 * Without `seconds`, the result depends on the structure and the seed alone, and the search takes about as long as the
 * contraction will, but a few seconds at most. With `seconds` it goes on that long, unless it has proved a path
 * optimal. A cost above `log2Reach` will be refused, which ends a search that makes no headway. A structure
 * that is one of several `slices` gets the effort that they deserve together.
 *
 * @throws LimitError if the network is so large and wide that the tree of no path found would fit in memory.
 */
export function* findPath(
  structure: Structure,
  options: { seed?: number; seconds?: number; log2Reach?: number; slices?: number } = {},
): Generator<undefined, Path, unknown> {
  const { seed = 0, seconds, log2Reach = Infinity } = options;
  if (seconds !== undefined && !(seconds >= 0 && seconds < Infinity)) {
    throw new InputError(`seconds must be a finite number of at least 0, not ${seconds}`);
  }
  const inputs = tensorCount(structure);
  if (inputs <= 2) return inputs === 2 ? Int32Array.of(0, 1) : new Int32Array(0);
  if (inputs <= ALWAYS_OPTIMAL)
    return (yield* optimalPath(structure, entryCostOf(structure), new Effort(Infinity))) as Path;

  const random = seededRandom(seed);
  const effort = new Effort(mostWorkFor(structure), seconds);
  const incumbent = new Incumbent(structure, random, effort, options.slices);
  const first = yield* tryFirstOrders(incumbent, effort);
  // No search brings such a width within reach, so the refusal should not be kept waiting.
  if (!incumbent.tree || (!effort.isTimed() && incumbent.tree.log2Size > 2 * LOG2_HOPELESS)) return first;

  if (inputs <= LARGEST_OPTIMAL && workForOptimal(inputs) < effort.remaining()) {
    yield* incumbent.offer(yield* optimalPath(structure, incumbent.entryCost, effort));
    if (!structure.log2Density) return incumbent.tree.path;
  }
  yield* improve(incumbent, random, effort, Math.min(log2Reach, LOG2_OUT_OF_REACH));
  return incumbent.tree.path;
}

/** Searches in rounds of growing length, since each gain shortens the time that the search deserves. */
function* improve(incumbent: Incumbent, random: () => number, effort: Effort, log2Reach: number): Pausable<void> {
  const { structure } = incumbent;
  const best = (): Tree => incumbent.tree as Tree;
  const leastRound = (): number => 4 * workToJudge(best());
  if (effort.remaining() > leastRound()) yield* incumbent.polish(effort.remaining() / 2, 30);
  let lastCost = Infinity;
  while (effort.remaining() > leastRound()) {
    // A refusal should not be kept waiting by a search that has stopped gaining on what could be contracted.
    const gap = best().log2Cost - log2Reach;
    if (!effort.isTimed() && effort.spent > WORK_BEFORE_GIVING_UP && gap > 8 * (lastCost - best().log2Cost) && gap > 0)
      return;
    lastCost = best().log2Cost;
    // The rounds do not depend on `log2Reach`, so that every limit that accepts a plan gets the same one.
    const growth = !effort.isTimed() && lastCost > LOG2_NEAR_REFUSAL ? 1 : 4;
    const longest = Math.max(growth * effort.spent, 10 * leastRound());
    const work = effort.remaining() < 1.5 * longest ? effort.remaining() : longest;
    // A start from scratch has to be annealed for a good while before it can catch up.
    if (work < 50 * leastRound()) {
      yield* incumbent.polish(work);
      continue;
    }
    const log2CheapStep = best().log2Cost - Math.log2(4 * tensorCount(structure));
    const remainder = yield* absorbTrivial(structure, log2CheapStep, effort);
    const terms = { work: 0.75 * work, entryCost: incumbent.entryCost, bestScore: incumbent.score };
    const path = yield* runTournament(remainder.structure, terms, random, effort);
    yield* incumbent.offer(path && remainder.complete(path));
    yield* incumbent.polish(Math.min(work / 4, effort.remaining()));
  }
}
