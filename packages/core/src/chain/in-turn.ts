// Three ways to give each site of a chain in turn its weightiest value, with the earlier ones fixed and the later ones
// summed. They agree, at different costs.

import type { EngineOptions } from "../deciding/choose.js";
import { type AnyChain, choiceWidth, dimAt, largestDim } from "../packed/chain.js";
import { ascending, minPlus } from "../semirings/numbers.js";
import { allocate, capability, type Elements, isZero, type Semiring, weightiest } from "../semirings/semiring.js";
import { LimitError } from "../support/errors.js";
import { leastParallelSeconds } from "../support/executor.js";
import { checkTime, formatBytes, type Limits, resolveLimits } from "../support/limits.js";
import { asPartOf, type Work } from "../support/work.js";
import { recordChain } from "./chain-tape.js";
import { allocateChoices, choiceStarts, followChoices } from "./choices.js";
import { chooseByRows } from "./rows.js";
import { ChainStepper, type StepperOptions } from "./stepper.js";
import { sweep, sweepSeconds } from "./sweep.js";

/** How a chain is swept for its values in turn, and what is seen of that. */
export interface InTurnOptions<T> extends StepperOptions<T> {
  /** Default: `"backtrack"`, or `"reuse"` if its tables do not fit. */
  readonly method?: "recompute" | "reuse" | "backtrack";
  /** Whether each vector is divided by its weightiest entry. */
  readonly normalize?: boolean;
  /** Whether weights can cancel, so that a sum of zero does not mean that nothing is allowed. */
  readonly cancels?: boolean;
  /** For `"recompute"`: the semiring and the opening in which one site is decided. */
  readonly dress?: (site: number) => { semiring: Semiring<T>; opening: StepperOptions<T>["opening"] };
  /** Sees the weights of each site's values, but for `"backtrack"`. */
  readonly onWeights?: (site: number, weights: T[]) => void;
  /** Sees the vector before each site, from a sweep of its own. */
  readonly onVector?: (site: number, vector: T[]) => void;
  /** For `"backtrack"`: sees the value that each state before a site chooses. */
  readonly onChoices?: (site: number, choices: number[]) => void;
}

type Options<T> = InTurnOptions<T> & EngineOptions & Required<Limits>;

function listOf<T>(elements: Elements<T>, length: number): T[] {
  return Array.from({ length }, (_, at) => elements[at]);
}

function* showVectors<T>(stepper: ChainStepper<T>, { onVector, normalize }: Options<T>): Work<void> {
  if (!onVector) return;
  yield* sweep(stepper, {
    normalize,
    visit: (site, vector) => onVector(site, listOf(vector, stepper.reader.states(site))),
  });
}

/** Follows the peaks of the half partial traces into `values`. Each call tells whether the chain may still be non-zero. */
function peaks<T>(
  { chain, semiring }: ChainStepper<T>,
  values: Int32Array,
  options: Options<T>,
): (stepper: ChainStepper<T>, site: number, right: Elements<T>) => boolean {
  const compare = capability(semiring, "compare", "to choose an assignment");
  const weights = allocate(semiring, largestDim(chain.dims));
  let [state, vanished] = [0, false];
  return (stepper, site, right) => {
    stepper.weigh(site, state, right, weights);
    values[site] = weightiest(weights, dimAt(chain.dims, site), compare);
    if (site === 0) vanished = isZero(semiring, weights[values[0]]);
    state = stepper.successor(site, state) + values[site];
    options.onWeights?.(site, listOf(weights, dimAt(chain.dims, site)));
    return !vanished || !!options.cancels;
  };
}

/** Contracts the rest of the chain again for each site: O(N²D²) time, O(N + D²) memory. */
function* recompute<T>(plain: ChainStepper<T>, values: Int32Array, options: Options<T>): Work<boolean> {
  const { chain } = plain;
  checkTime("the method recompute", (chain.length / 2) * sweepSeconds(plain), options.timeLimit);
  const take = peaks(plain, values, options);
  for (let site = 0; site < chain.length; site++) {
    const dressed = options.dress?.(site);
    const stepper = dressed
      ? new ChainStepper(chain, dressed.semiring, { ...options, opening: dressed.opening })
      : plain;
    const fraction = 1 - (1 - site / chain.length) ** 2;
    if (site === 0) yield* showVectors(stepper, options);
    const rest = sweep(stepper, { from: site + 1, normalize: options.normalize });
    if (!take(stepper, site, yield* asPartOf(rest, "contracting", fraction, fraction))) return false;
    yield { phase: "contracting", fraction };
  }
  return true;
}

/** Contracts once and keeps every partial vector: O(ND²) time, O(ND) memory. */
function* reuse<T>(stepper: ChainStepper<T>, values: Int32Array, options: Options<T>): Work<boolean> {
  checkTime("the method reuse", sweepSeconds(stepper), options.timeLimit);
  const tape = yield* recordChain(stepper, !!options.normalize && "relative", options.memory);
  const take = peaks(stepper, values, options);
  let isAllowed = true;
  yield* tape.forEachSite(16 * largestDim(stepper.chain.dims), (site, right) => {
    isAllowed = take(stepper, site, right);
  });
  yield* showVectors(stepper, options);
  return isAllowed;
}

/** A thread's share of a step must outweigh waiting for the others. */
const leastEntriesPerThread = 1024;

function threadsFor<T>(stepper: ChainStepper<T>, { executor, normalize }: Options<T>): number {
  if (
    !executor?.sharesMemory ||
    stepper.numeric !== "log" ||
    !normalize ||
    sweepSeconds(stepper) < leastParallelSeconds
  )
    return 1;
  return Math.max(
    1,
    Math.min(executor.concurrency, Math.floor(stepper.entries / stepper.chain.length / leastEntriesPerThread)),
  );
}

/** Contracts once and keeps only the best value after each state: O(ND²) time, ND small integers. */
function* backtrack<T>(stepper: ChainStepper<T>, values: Int32Array, options: Options<T>): Work<boolean> {
  const { chain, reader, semiring } = stepper;
  const { memory, normalize, onChoices, executor } = options;
  const startOf = choiceStarts(chain, reader);
  const bytes = startOf(chain.length) * choiceWidth(chain);
  if (bytes > memory) {
    // Reuse can drop vectors and compute them again.
    if (options.method === undefined) return yield* reuse(stepper, values, options);
    throw new LimitError(
      `the tables of backtrack need ${formatBytes(bytes)}; the limit is ${formatBytes(memory)}, which reuse can keep to`,
      "memory",
    );
  }
  const threads = threadsFor(stepper, options);
  checkTime("the method backtrack", sweepSeconds(stepper) / threads, options.timeLimit);
  const table = allocateChoices(chain, startOf(chain.length), threads > 1);
  const total =
    executor && threads > 1
      ? yield* chooseByRows(stepper, table, executor, threads)
      : (yield* sweep(stepper, { normalize, choices: (site) => ({ table, start: startOf(site) }) }))[0];
  if (isZero(semiring, total) && !options.cancels) return false;
  followChoices(chain, reader, [0, chain.length], table, 0, values);
  for (let site = 0; onChoices && site < chain.length; site++)
    onChoices(site, Array.from(table.subarray(startOf(site), startOf(site + 1))));
  yield* showVectors(stepper, options);
  return true;
}

/** The last site has nothing after it, so its costs are compared directly (equation 19 of the paper). */
function settleLast(chain: AnyChain, values: Int32Array): void {
  const stepper = new ChainStepper(chain, minPlus);
  const last = chain.length - 1;
  const state = values.subarray(0, last).reduce((before, value, site) => stepper.successor(site, before) + value, 0);
  const costs = new Float64Array(dimAt(chain.dims, last));
  stepper.weigh(last, state, stepper.unit(), costs);
  values[last] = weightiest(costs, costs.length, ascending);
}

/** The values of a chain in turn, or `undefined` if it is zero. */
export function* chainInTurn<T>(
  chain: AnyChain,
  semiring: Semiring<T>,
  options: InTurnOptions<T> & EngineOptions,
): Work<Int32Array | undefined> {
  const values = new Int32Array(chain.length);
  const method = { recompute, reuse, backtrack }[options.method ?? "backtrack"];
  if (!(yield* method(new ChainStepper(chain, semiring, options), values, { ...options, ...resolveLimits(options) })))
    return undefined;
  settleLast(chain, values);
  return values;
}
