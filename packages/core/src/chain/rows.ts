// The rows of each step of a chain, shared out among threads that wait for each other after every step.
import type { AnyChain, ChoiceTable } from "../packed/chain.js";
import { type Algebra, algebraOf, semiringOf } from "../semirings/algebra.js";
import type { Semiring } from "../semirings/semiring.js";
import { dispatch, type OpenExecutor } from "../support/executor.js";
import { sharedCounters } from "../support/shared.js";
import type { Work } from "../support/work.js";
import { choiceStarts } from "./choices.js";
import { ChainStepper } from "./stepper.js";

/** One task per thread; all must run at once. */
export interface RowsJob {
  readonly kind: "rows";
  readonly chain: AnyChain;
  readonly algebra: Algebra;
  readonly threads: number;
  /** Two vectors, written by turns, so that one wait per step is enough. */
  readonly vectors: readonly Float64Array[];
  readonly table: ChoiceTable;
  /** The number of times that any thread has finished a step. */
  readonly arrivals: Int32Array;
}

/** Steps last microseconds, so a thread looks this many times before it sleeps. */
const spins = 20_000;

function meet(arrivals: Int32Array, target: number): void {
  if (Atomics.add(arrivals, 0, 1) + 1 === target) Atomics.notify(arrivals, 0);
  for (let looks = 0, seen = Atomics.load(arrivals, 0); seen < target; seen = Atomics.load(arrivals, 0)) {
    if (++looks > spins) Atomics.wait(arrivals, 0, seen);
  }
}

/** Computes one thread's share of the rows of every step. */
export function runRows({ chain, algebra, threads, vectors, table, arrivals }: RowsJob, task: number): void {
  const stepper = new ChainStepper(chain, semiringOf(algebra) as Semiring<number>);
  const startOf = choiceStarts(chain, stepper.reader);
  const right = stepper.unit() as Float64Array;
  for (let site = chain.length - 1; site >= 0; site--) {
    const rows = stepper.reader.states(site);
    const [from, to] = [task, task + 1].map((share) => Math.floor((rows * share) / threads));
    stepper.pullBack(site, right, vectors[site % 2], { table, start: startOf(site) }, from, to);
    meet(arrivals, (chain.length - site) * threads);
    // Every thread normalises a copy of its own, exactly as a single thread would.
    right.set(vectors[site % 2]);
    stepper.normalize(site, right);
  }
}

/**
 * Fills a shared table with the choices of every site, in logarithms or min-plus, and returns the chain's value up to
 * a factor. The choices are those of a normalising sweep on one thread.
 */
export function* chooseByRows<T>(
  stepper: ChainStepper<T>,
  table: ChoiceTable,
  executor: OpenExecutor,
  threads: number,
): Work<T> {
  const { chain, semiring, width } = stepper;
  const vectors = [0, 1].map(() => new Float64Array(new SharedArrayBuffer(8 * width)));
  const arrivals = sharedCounters(1);
  const job: RowsJob = {
    kind: "rows",
    chain: { ...chain, rounding: undefined },
    algebra: algebraOf(semiring) as Algebra,
    threads,
    vectors,
    table,
    arrivals,
  };
  yield* dispatch(
    executor,
    job,
    threads,
    () => undefined,
    () => arrivals[0] / (threads * chain.length),
  );
  return vectors[0][0] as T;
}
