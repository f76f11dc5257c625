import { checkWhole } from "../checks.js";
import { InputError, LimitError } from "../errors.js";
import { formatBytes, formatSeconds, type Limits, resolveLimits } from "../limits.js";
import type { OpenExecutor } from "../parallel/executor.js";
import { danglingIndices } from "../planning/dangling.js";
import { findPath } from "../planning/search.js";
import { type Path, type Structure, sliceStructure } from "../planning/structure.js";
import { portableAlgebraOf } from "../semirings/algebra.js";
import { bytesPerElement, type Semiring } from "../semirings/semiring.js";
import type { Work } from "../work.js";
import { leastSecondsPerProduct } from "./costs.js";
import { Layout, type Strategy } from "./layout.js";
import type { Purpose } from "./schedule.js";
import { planning, sliceToFit, sliceToQuicken, sliceToShare, sliceToSpread } from "./slices.js";

/** How to search for a contraction order. */
export interface SearchOptions {
  /** Seeds the search. Default 0. */
  readonly seed?: number;
  /**
   * Searches for this long by the clock. By default the effort follows what the contraction will cost, and the same
   * seed gives the same plan.
   */
  readonly seconds?: number;
}

/** An order, and the indices that are sliced under it. */
export interface Route extends Pick<Strategy, "path" | "sliced"> {
  /** Whether it comes from the caller's plan, which is followed as closely as the limits allow. */
  readonly isGiven?: boolean;
}

/** What the engine is told about one contraction. */
export interface EngineOptions extends SearchOptions, Limits {
  /** A route to start from, in place of a search. More indices are sliced if the memory calls for it. */
  readonly route?: Route;
  readonly executor?: OpenExecutor;
  /** How many backward passes are expected. Default 1. */
  readonly passes?: number;
}

/** A layout, and whether its batches go to the executor. */
export interface Choice {
  readonly layout: Layout;
  readonly executor: OpenExecutor | undefined;
}

/** Work shorter than this does not repay starting threads. */
export const leastParallelSeconds: number = 0.4;

/** The time until a new thread is at work. */
export const threadStartSeconds: number = 0.15;

/** Searches for an order. */
export function* findRoute(structure: Structure, options: EngineOptions): Work<Route> {
  const { seed = 0, seconds, executor } = options;
  checkWhole(seed, "seed", 0, 0xffffffff);
  if (seconds !== undefined && !(seconds >= 0 && seconds < Infinity)) {
    throw new InputError(`seconds must be a finite number of at least 0, not ${seconds}`);
  }
  const log2Reach = Math.log2(
    (resolveLimits(options).timeLimit * (executor?.concurrency ?? 1)) / leastSecondsPerProduct,
  );
  const path: Path = yield* planning(
    findPath(sliceStructure(structure, danglingIndices(structure)), { seed, seconds, log2Reach }),
  );
  return { path, sliced: [] };
}

function refusal(whole: Layout, last: Layout, { memory, timeLimit }: Required<Limits>, threads = 1): LimitError {
  const width = `width ${Number(whole.program.tree.log2Size.toFixed(1))} (log2 of the largest tensor)`;
  const bytes = formatBytes(whole.threadBytes + whole.resultBytes);
  const need = `${width} and 2^${whole.log2Cost.toFixed(1)} operations: about ${formatSeconds(whole.seconds())} and ${bytes} of memory`;
  const shared = threads > 1 ? `, which ${threads} threads would pass too` : "";
  if (whole.seconds() / threads > timeLimit || (last.fits && whole.fits)) {
    return new LimitError(
      `the best order found has ${need}; the time limit is ${formatSeconds(timeLimit)}${shared}`,
      "timeLimit",
    );
  }
  const outcome =
    last.seconds(threads) > timeLimit
      ? `it would pass the time limit of ${formatSeconds(timeLimit)}`
      : "it still would not fit";
  return new LimitError(
    `the best order found has ${need}; sliced for the memory limit of ${formatBytes(memory)}, ${outcome}`,
    "memory",
  );
}

/** Refuses a result that alone is too large, before any time goes into planning. */
export function checkResultSize(entries: number, semiring: Semiring<unknown>, memory: number): number {
  const bytes = entries * bytesPerElement(semiring);
  if (bytes < memory && entries < 2 ** 31) return bytes;
  const need = `the result has ${entries} entries, which need ${formatBytes(bytes)}`;
  throw entries < 2 ** 31
    ? new LimitError(`${need}; the limit is ${formatBytes(memory)}`, "memory")
    : new LimitError(`${need}; an array holds fewer than 2^31`);
}

/** Plans a contraction within the limits, on the executor if that is quicker, or refuses it with its figures. */
export function* chooseLayout<T>(
  structure: Structure,
  typed: Semiring<T>,
  purpose: Purpose,
  options: EngineOptions,
): Work<Choice> {
  const semiring = typed as Semiring<unknown>;
  const limits = resolveLimits(options);
  const { timeLimit } = limits;
  const entries = structure.output.reduce((count, index) => count * structure.sizes[index], 1);
  const memory = limits.memory - checkResultSize(entries, semiring, limits.memory);
  const { path, sliced, isGiven } = options.route ?? (yield* findRoute(structure, options));
  const layoutFor = (bytes: number): Layout =>
    new Layout(structure, { path, sliced, purpose, memory: bytes, passes: options.passes ?? 1 }, semiring);
  const whole = layoutFor(memory);
  // The time for fresh memory falls with slicing, so only the arithmetic shows that slicing is in vain.
  const isHopeless = (layout: Layout, threads: number): boolean =>
    (layout.slices * layout.schedule.forwardSeconds) / threads > timeLimit;
  // Only data can be sent, so a semiring of the user's own runs on the calling thread.
  const executor = portableAlgebraOf(semiring) ? options.executor : undefined;
  const threads = executor?.concurrency ?? 1;
  if (executor && !executor.sharesMemory) {
    let spread = yield* sliceToFit(whole, semiring, (layout) => isHopeless(layout, threads), options.seed);
    if (spread.fits && !isHopeless(spread, threads)) spread = yield* sliceToSpread(spread, semiring, options.seed);
    if (spread.fits && spread.seconds(threads) <= timeLimit) return { layout: spread, executor };
    throw refusal(whole, spread, limits, threads);
  }

  let alone = yield* sliceToFit(whole, semiring, (layout) => isHopeless(layout, 1), options.seed);
  if (alone.fits && !isGiven && !isHopeless(alone, 1)) alone = yield* sliceToQuicken(alone, semiring, options.seed);
  const isAcceptable = alone.fits && alone.seconds() <= timeLimit;
  if (executor && threads > 1 && alone.seconds() > leastParallelSeconds) {
    const perThread = new Layout(structure, { ...alone.strategy, memory: memory / threads }, semiring);
    // Slices that already fit each thread spare a second search for them.
    const start = perThread.fits ? perThread : layoutFor(memory / threads);
    let shared = yield* sliceToFit(start, semiring, (layout) => isHopeless(layout, threads), options.seed);
    if (shared.fits && !isHopeless(shared, threads))
      shared = yield* sliceToShare(shared, semiring, threads, options.seed);
    const seconds = shared.seconds(threads) + threadStartSeconds;
    if (shared.fits && shared.slices > 1 && seconds <= timeLimit && (!isAcceptable || seconds < alone.seconds())) {
      return { layout: shared, executor };
    }
  }
  if (isAcceptable) return { layout: alone, executor: undefined };
  throw refusal(whole, alone, limits);
}
