// The three sequential methods, on a chain or a band whose variables stand in their own order.
import { LimitError, log, type Semiring } from "@melocoton/core";
import {
  type AnyChain,
  allocate,
  allocateChoices,
  asPartOf,
  ChainStepper,
  checkTime,
  choiceStarts,
  choiceWidth,
  chooseByRows,
  dimAt,
  type Elements,
  followChoices,
  formatBytes,
  isZero,
  largestDim,
  leastParallelSeconds,
  type OpenExecutor,
  recordChain,
  sweep,
  sweepSeconds,
  type Work,
  weightiest,
} from "@melocoton/core/internal";
import { atTau } from "@melocoton/networks";
import type { Arithmetic } from "./arithmetic.js";
import type { Trace, TraceValue } from "./result.js";
import type { SolveOptions } from "./settings.js";

/** Everything that a method runs on. */
export interface Run<T> {
  readonly chain: AnyChain;
  readonly arithmetic: Arithmetic<T>;
  /** After rescaling; 1 in the limit. */
  readonly tau: number;
  readonly options: SolveOptions & { readonly executor?: OpenExecutor };
  readonly memory: number;
  readonly timeLimit: number;
  readonly phases?: (site: number, value: number) => T;
}

/** The position of each variable's value, absent if the network is zero, and the trace if it was asked for. */
export interface Outcome {
  readonly values: Int32Array | undefined;
  readonly trace?: Trace;
}

/** A stepper at `tau`, whose + nodes are multiplied by exp(`logScale`). */
export function stepperOf<T>(
  { chain, arithmetic, options, phases }: Run<T>,
  tau: number,
  logScale = 0,
): ChainStepper<T> {
  const { semiring } = arithmetic;
  const scale = (semiring.fromCost as (cost: number) => T)(-logScale);
  const opening =
    logScale === 0
      ? phases
      : (site: number, value: number) => (phases ? semiring.multiply(scale, phases(site, value)) : scale);
  return new ChainStepper(chain, atTau(semiring, tau), { opening, normalizeMatrices: options.normalize });
}

/** Logarithms and costs are always normalised, for their precision, unless someone is to see their true values. */
export function normalizes<T>({ options }: Run<T>): boolean {
  const { normalize, trace, plusScaling, arithmetic = "log" } = options;
  return !!normalize || (arithmetic === "log" && !trace && !plusScaling);
}

function shown<T>({ arithmetic }: Run<T>, weights: Elements<T>, count: number): TraceValue[] {
  return Array.from({ length: count }, (_, at) => arithmetic.display(weights[at]));
}

/** Follows the peaks of the half partial traces P = V·L, one site at a time. */
class Peaks<T> {
  readonly values: Int32Array;
  readonly P: TraceValue[][] = [];
  readonly logSigma: number[] = [];
  /** Whether the first P was all zero. */
  vanished = false;
  private readonly weights: Elements<T>;
  private state = 0;

  constructor(private readonly run: Run<T>) {
    this.values = new Int32Array(run.chain.length);
    this.weights = allocate(run.arithmetic.semiring, largestDim(run.chain.dims));
  }

  take(stepper: ChainStepper<T>, site: number, right: Elements<T>): void {
    const { run, weights } = this;
    const { semiring, logOf } = run.arithmetic;
    const dim = dimAt(run.chain.dims, site);
    stepper.weigh(site, this.state, right, weights);
    const peak = weightiest(weights, dim, semiring.compare as (a: T, b: T) => number);
    if (site === 0) this.vanished = isZero(semiring, weights[peak]);
    this.values[site] = peak;
    this.state = stepper.successor(site, this.state) + peak;
    if (run.options.trace) this.P.push(shown(run, weights, dim));
    if (!run.options.trace && !run.options.plusScaling) return;
    this.logSigma.push(Array.from({ length: dim }, (_, value) => logOf(weights[value])).reduce(log.add));
  }

  outcome(L: TraceValue[][]): Outcome {
    const { arithmetic, options } = this.run;
    const { scale } = arithmetic;
    const trace = options.trace
      ? { scale, P: this.P, L, ...(scale !== "cost" && { logSigma: this.logSigma }) }
      : undefined;
    return { values: this.vanished && !options.humbucker ? undefined : this.values, trace };
  }
}

/** The L vectors for a trace, from a sweep of their own. */
function* traceVectors<T>(run: Run<T>, stepper: ChainStepper<T>): Work<TraceValue[][]> {
  const L: TraceValue[][] = [];
  const visit = (site: number, vector: Elements<T>): void =>
    void L.push(shown(run, vector, stepper.reader.states(site)));
  if (run.options.trace) yield* sweep(stepper, { normalize: normalizes(run), visit });
  return L.reverse();
}

/** Contracts the rest of the chain again for each variable: O(N²D²) time, O(N + D²) memory. */
export function* recompute<T>(run: Run<T>): Work<Outcome> {
  const { chain, options } = run;
  const N = chain.length;
  const plain = stepperOf(run, run.tau);
  checkTime("the method recompute", (N / 2) * sweepSeconds(plain), run.timeLimit);
  const peaks = new Peaks(run);
  let L: TraceValue[][] = [];
  for (let n = 0, logXi = 0; n < N && !(peaks.vanished && !options.humbucker); n++) {
    if (options.plusScaling && n > 0 && peaks.logSigma[n - 1] > -Infinity)
      logXi = (logXi * (N - n + 1) - peaks.logSigma[n - 1]) / (N - n);
    const logScale = options.plusScaling ? logXi - Math.log(dimAt(chain.dims, n)) / (N - n) : 0;
    const stepper =
      options.schedule || options.plusScaling
        ? stepperOf(run, options.schedule ? (run.tau * N) / (N - n) : run.tau, logScale)
        : plain;
    const fraction = 1 - ((N - n) / N) ** 2;
    if (n === 0) L = yield* traceVectors(run, stepper);
    peaks.take(
      stepper,
      n,
      yield* asPartOf(sweep(stepper, { from: n + 1, normalize: normalizes(run) }), "contracting", fraction, fraction),
    );
    yield { phase: "contracting", fraction };
  }
  return peaks.outcome(L);
}

/** Contracts once and keeps every partial vector: O(ND²) time, O(ND) memory. */
export function* reuse<T>(run: Run<T>): Work<Outcome> {
  const stepper = stepperOf(run, run.tau);
  checkTime("the method reuse", sweepSeconds(stepper), run.timeLimit);
  const tape = yield* recordChain(stepper, normalizes(run) && "relative", run.memory);
  const peaks = new Peaks(run);
  yield* tape.forEachSite(16 * largestDim(run.chain.dims), (site, right) => peaks.take(stepper, site, right));
  return peaks.outcome(yield* traceVectors(run, stepper));
}

/** A thread's share of a step must outweigh waiting for the others. */
const leastEntriesPerThread = 1024;

function threadsFor<T>(run: Run<T>, stepper: ChainStepper<T>): number {
  const { executor, normalize, trace } = run.options;
  const isPlainLog = (run.arithmetic.semiring as Semiring<unknown>) === log && !normalize && !trace;
  if (!executor?.sharesMemory || !isPlainLog || sweepSeconds(stepper) < leastParallelSeconds) return 1;
  return Math.min(executor.concurrency, Math.floor(stepper.entries / run.chain.length / leastEntriesPerThread));
}

/** Contracts once and keeps only the best value after each previous one: O(ND²) time, ND small integers. */
export function* backtrack<T>(run: Run<T>): Work<Outcome> {
  const { chain, arithmetic, options, memory } = run;
  const stepper = stepperOf(run, run.tau);
  const { reader } = stepper;
  const startOf = choiceStarts(chain, reader);
  const bytes = startOf(chain.length) * choiceWidth(chain);
  if (bytes > memory) {
    // Reuse gives the same answer, and can drop vectors and compute them again.
    if (options.method === undefined) return yield* reuse(run);
    throw new LimitError(
      `the tables of backtrack need ${formatBytes(bytes)}; the limit is ${formatBytes(memory)}, which reuse can keep to`,
      "memory",
    );
  }
  const threads = threadsFor(run, stepper);
  checkTime("the method backtrack", sweepSeconds(stepper) / Math.max(1, threads), run.timeLimit);
  const table = allocateChoices(chain, startOf(chain.length), threads > 1);
  const total =
    threads > 1
      ? ((yield* chooseByRows(
          stepper as unknown as ChainStepper<number>,
          table,
          options.executor as OpenExecutor,
          threads,
        )) as T)
      : (yield* sweep(stepper, {
          normalize: normalizes(run),
          choices: (site) => ({ table, start: startOf(site) }),
        }))[0];
  if (isZero(arithmetic.semiring, total) && !options.humbucker) return { values: undefined };
  const values = new Int32Array(chain.length);
  followChoices(chain, reader, [0, chain.length], table, 0, values);
  if (!options.trace) return { values };
  const X = Array.from(values, (_, site) => Array.from(table.subarray(startOf(site), startOf(site + 1))));
  return { values, trace: { scale: arithmetic.scale, X, L: yield* traceVectors(run, stepper) } };
}
