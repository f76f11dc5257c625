import type { PackedNetwork } from "../packed/network.js";
import { type Order, type Path, type Structure, sliceStructure } from "../packed/structure.js";
import { danglingIndices } from "../planning/dangling.js";
import { LANE_SPEED } from "../planning/objective.js";
import { findPath } from "../planning/search.js";
import { algebraOf, portableAlgebraOf } from "../semirings/algebra.js";
import { bytesPerElement, type Semiring } from "../semirings/semiring.js";
import { checkWhole } from "../support/checks.js";
import { InputError, LimitError } from "../support/errors.js";
import { leastParallelSeconds, type OpenExecutor, threadStartSeconds } from "../support/executor.js";
import { formatBytes, formatSeconds, type Limits, resolveLimits } from "../support/limits.js";
import type { Work } from "../support/work.js";
import { leastSecondsPerProduct } from "./costs.js";
import { spreadsOf } from "./lanes.js";
import { Fitter } from "./least-memory.js";
import { orderOf, type Planned, type SavedOrder } from "./plan.js";
import { type Contraction, Program } from "./program.js";
import type { Purpose } from "./schedule.js";
import { planning, sliceToQuicken, sliceToShare, sliceToSpread } from "./slices.js";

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

/** What the engine is told about one contraction. */
export interface EngineOptions extends SearchOptions, Limits {
  /** A plan to follow as closely as the limits allow, in place of a search. A chain has no use for one. */
  readonly plan?: SavedOrder;
  /** The same, already checked. */
  readonly order?: Order;
  readonly executor?: OpenExecutor;
  /** Is told the estimate of each contraction, at a pause before that starts. */
  readonly onPrepared?: (seconds: number) => void;
  /** How many backward passes are expected. Default 1. */
  readonly passes?: number;
  /** The bytes of `memory` that the caller needs for itself. */
  readonly reserved?: number;
}

/** A question may contract one network several times, in different semirings. */
const found = new WeakMap<Structure, Order>();

/** Has `findOrder` give an order for a structure. */
export function rememberOrder(structure: Structure, order: Order): void {
  found.set(structure, order);
}

/** The order that the caller has asked for, if any. */
export function givenOrder(network: Planned, { order, plan }: EngineOptions): Order | undefined {
  return order ?? (plan === undefined ? undefined : orderOf(plan, network));
}

/**
 * Searches for an order, with an effort that follows the time of the contraction. That is `share` of what the tree
 * alone suggests, and less again for a `network` that has whole costs, if it is given with them.
 */
export function* findOrder(
  network: Planned | PackedNetwork,
  options: EngineOptions,
  share = 1,
  inMinPlus = true,
): Work<Order> {
  const { structure } = network;
  const { seed = 0, seconds, executor } = options;
  checkWhole(seed, "seed", 0, 0xffffffff);
  if (seconds !== undefined && !(seconds >= 0 && seconds < Infinity)) {
    throw new InputError(`seconds must be a finite number of at least 0, not ${seconds}`);
  }
  if (found.has(structure)) return found.get(structure) as Order;
  const inLanes = inMinPlus && "buffers" in network && !!spreadsOf(network);
  const weight = inLanes ? share / LANE_SPEED : share;
  const log2Reach = Math.log2(
    (resolveLimits(options).timeLimit * (executor?.concurrency ?? 1)) / leastSecondsPerProduct / weight,
  );
  const path: Path = yield* planning(
    findPath(sliceStructure({ ...structure, inLanes }, danglingIndices(structure)), {
      seed,
      seconds,
      log2Reach,
      slices: share,
    }),
  );
  const order = { path, sliced: [] };
  found.set(structure, order);
  return order;
}

function* refusal(
  whole: Program,
  last: Program,
  fitter: Fitter,
  { memory, timeLimit }: Required<Limits>,
  threads = 1,
): Work<LimitError> {
  const width = `width ${Number(whole.tree.log2Size.toFixed(1))} (log2 of the largest tensor)`;
  // Its time and memory are past the range of doubles, and of any limit that could be raised.
  if (!Number.isFinite(whole.seconds()))
    return new LimitError(`the best order found has ${width}, which is far beyond any machine`);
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
  const enough = yield* fitter.enoughFor(whole, memory - whole.settings.memory);
  const offer = enough && enough > memory ? `; ${formatBytes(enough)} would do` : "";
  return new LimitError(
    `the best order found has ${need}; sliced for the memory limit of ${formatBytes(memory)}, ${outcome}${offer}`,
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
export function* prepare<T>(
  network: PackedNetwork,
  semiring: Semiring<T>,
  purpose: Purpose,
  options: EngineOptions,
): Work<Contraction<T>> {
  const { structure } = network;
  const limits = resolveLimits(options);
  const { timeLimit } = limits;
  const entries = structure.output.reduce((count, index) => count * structure.sizes[index], 1);
  const memory = limits.memory - checkResultSize(entries, semiring, limits.memory) - (options.reserved ?? 0);
  const given = givenOrder(network, options);
  const inMinPlus = purpose !== "marginals" && algebraOf(semiring)?.name === "minPlus";
  const { path, sliced } = given ?? (yield* findOrder(network, options, 1, inMinPlus));
  const programFor = (bytes: number): Program =>
    new Program(network, { path, sliced, purpose, memory: bytes, passes: options.passes ?? 1 }, semiring);
  const whole = programFor(memory);
  // Only data can be sent, so a semiring of the user's own runs on the calling thread.
  const executor = portableAlgebraOf(semiring) ? options.executor : undefined;
  const threads = executor?.concurrency ?? 1;
  const [forOne, forAll] = [1, threads].map((count) => new Fitter(timeLimit, count, options.seed));
  if (executor && !executor.sharesMemory) {
    let spread = yield* forAll.fit(whole);
    if (spread.fits && !forAll.isHopeless(spread)) spread = yield* sliceToSpread(spread, options.seed);
    if (spread.fits && spread.seconds(threads) <= timeLimit)
      return { network, program: spread, semiring, timeLimit, executor };
    throw yield* refusal(whole, spread, forAll, limits, threads);
  }

  let alone = yield* forOne.fit(whole);
  if (alone.fits && !given && !forOne.isHopeless(alone)) alone = yield* sliceToQuicken(alone, options.seed);
  const isAcceptable = alone.fits && alone.seconds() <= timeLimit;
  if (executor && threads > 1 && alone.seconds() > leastParallelSeconds) {
    const perThread = alone.with({ memory: memory / threads });
    // Slices that already fit each thread spare a second search for them.
    const start = perThread.fits ? perThread : programFor(memory / threads);
    let shared = yield* forAll.fit(start);
    if (shared.fits && !forAll.isHopeless(shared)) shared = yield* sliceToShare(shared, threads, options.seed);
    const seconds = shared.seconds(threads) + threadStartSeconds;
    if (shared.fits && shared.slices > 1 && seconds <= timeLimit && (!isAcceptable || seconds < alone.seconds())) {
      return { network, program: shared, semiring, timeLimit, executor };
    }
  }
  if (isAcceptable) return { network, program: alone, semiring, timeLimit };
  throw yield* refusal(whole, alone, forOne, limits);
}
