// How far to slice: until a slice fits the memory, while that saves time, or until there are enough slices to share.

import { type Structure, sliceStructure } from "../packed/structure.js";
import { danglingIndices } from "../planning/dangling.js";
import { findPath } from "../planning/search.js";
import { sliceOnce } from "../planning/slicing.js";
import type { Work } from "../support/work.js";
import { cachedBytes } from "./costs.js";
import type { Program } from "./program.js";

/** Runs a search as the planning phase of some work. */
export function* planning<T>(search: Generator<undefined, T, unknown>): Work<T> {
  for (let step = search.next(); ; step = search.next()) {
    if (step.done) return step.value;
    yield { phase: "planning", fraction: 0 };
  }
}

/** A program's network, as the planner is to see it. */
function asPlanned({ network, costs }: Program): Structure {
  return { ...network.structure, inLanes: costs.elementBytes < 8 };
}

/** Slices once more: for threads, or on the way to a number of `halvings` of the memory. */
function* slicedFurther(
  program: Program,
  goal: "memory" | "parallel",
  seed = 0,
  halvings = 0,
): Work<Program | undefined> {
  const { settings } = program;
  const structure = asPlanned(program);
  const slice = sliceStructure(structure, settings.sliced);
  const next = yield* planning(
    sliceOnce(slice, settings.path, { seed, goal, allowOutput: true, slices: program.slices, halvings }),
  );
  if (!next || program.slices * structure.sizes[next.index] > 2 ** 52) return undefined;
  return program.with({ path: next.path, sliced: [...settings.sliced, next.index] });
}

function* slicedUntilFit(start: Program, gaveUp: (program: Program) => boolean, seed?: number): Work<Program> {
  let program = start;
  while (!program.fits && !gaveUp(program)) {
    const room = Math.min(program.settings.memory, program.costs.backend.largestWorkspace);
    const next = yield* slicedFurther(program, "memory", seed, Math.log2(program.threadBytes / room));
    if (!next) break;
    program = next;
  }
  return program;
}

/** Work shorter than these does not repay a second search, and each further one. */
const searchAgainSeconds = [2, 10, 30, 120];

/** Slices until a program fits. It returns one that does not if no index helps, or once `gaveUp` says so. */
export function* sliceToFit(start: Program, gaveUp: (program: Program) => boolean, seed = 0): Work<Program> {
  let best = yield* slicedUntilFit(start, gaveUp, seed);
  for (const [turn, leastSeconds] of searchAgainSeconds.entries()) {
    if (!best.fits || best.log2Cost < start.log2Cost + 1 || best.seconds() < leastSeconds) break;
    // Each index was chosen with the order only mended. If that has been dear, a new order may use the cuts better. And
    // of two trees that cost the same, one may have a cut that slices almost for free.
    const from = turn === 0 ? best : start;
    const structure = asPlanned(from);
    const held = sliceStructure(structure, [...from.settings.sliced, ...danglingIndices(structure)]);
    const path = yield* planning(findPath(held, { seed: (seed + turn) >>> 0, slices: from.slices }));
    const { log2Cost } = best;
    const other = yield* slicedUntilFit(from.with({ path }), (candidate) => candidate.log2Cost >= log2Cost, seed);
    if (other.fits && other.seconds() < best.seconds()) best = other;
  }
  return best;
}

/** A saving below this many seconds, or this share of the whole, does not repay the search for another index. */
const leastSavedSeconds = 0.5;
const leastSavedShare = 0.1;

/**
 * Slices a program that already fits for as long as that shortens the time on one thread. Small slices stay in the
 * caches, a backward pass through them recomputes less, and that for an assignment goes through one slice alone.
 */
export function* sliceToQuicken(start: Program, seed?: number): Work<Program> {
  if (start.settings.purpose === "value") return start;
  const mayPay = (program: Program): boolean =>
    best.seconds() - program.leastSeconds > Math.max(leastSavedSeconds, leastSavedShare * best.seconds());
  let best = start;
  // The first index often gains nothing, since it adds a forward pass over the slice that is chosen.
  for (let program = start, misses = 0; misses < 2 && mayPay(program); ) {
    const largest = 2 ** program.tree.log2Size * program.costs.elementBytes;
    const next = yield* slicedFurther(program, "memory", seed, Math.log2((2 * largest) / cachedBytes));
    if (!next) break;
    // A tree of another shape starts out wider and slower, and gains only after several indices that are nearly free.
    const isFree = next.leastSeconds < 1.1 * program.leastSeconds;
    program = next;
    if (program.fits && program.seconds() < best.seconds()) [best, misses] = [program, 0];
    else if (!isFree) misses++;
  }
  return best;
}

/** Slices for as long as that shortens the time on the given number of threads. */
export function* sliceToShare(start: Program, threads: number, seed?: number): Work<Program> {
  let best = start;
  for (let program: Program | undefined = start; program && program.slices < 16 * threads; ) {
    program = yield* slicedFurther(program, "parallel", seed);
    if (!program?.fits || program.seconds(threads) > 1.5 * best.seconds(threads)) break;
    // At about the same time, more slices even out the threads and the progress.
    if (program.seconds(threads) < 1.02 * best.seconds(threads)) best = program;
  }
  return best;
}

/** A slice this short spreads well over machines, and still outweighs its way through a queue. */
const spreadSeconds = 0.5;
const mostSpreadSlices = 2 ** 14;

/** Slices repeat some of each other's work. The first few are worth more of that than the later ones. */
function allowedGrowth(slices: number): number {
  return slices <= 16 ? 2 : 1.25;
}

/**
 * Slices as finely as is cheap, for any number of machines. The outcome does not depend on how many there are, so they
 * can come and go, and a run that is started again has the same slices.
 */
export function* sliceToSpread(start: Program, seed?: number): Work<Program> {
  let program = start;
  let least = start.seconds();
  while (
    program.slices === 1 ||
    (program.seconds() > spreadSeconds * program.slices && program.slices < mostSpreadSlices)
  ) {
    const next = yield* slicedFurther(program, "parallel", seed);
    if (!next?.fits || (program.slices > 1 && next.seconds() > allowedGrowth(next.slices) * least)) break;
    program = next;
    least = Math.min(least, next.seconds());
  }
  return program;
}
