// Other threads or machines help in rounds. Each gets the best assignment, a seed of its own and a hand of the open slices, and
// returns what it has found and what is left. A round is a fixed amount of work, so its outcome is repeatable.
import { type OpenExecutor, threadStartSeconds } from "../support/executor.js";
import type { Work } from "../support/work.js";
import type { Leaf } from "./best.js";
import type { OpenSlice } from "./branch/slice.js";
import { Contest } from "./contest.js";
import { type Budgets, type Context, contextOf } from "./context.js";
import { costOf, type Tables } from "./tables.js";

/** One round on one component. Task t searches `hands[t]`. */
export interface SearchJob extends Budgets {
  readonly kind: "search";
  readonly network: Tables;
  readonly margin: number;
  readonly values?: Int32Array;
  readonly hands: readonly (readonly OpenSlice[])[];
  readonly seed: number;
  readonly memory: number;
  /** The share of a task's work that goes into its slices, and how many sweeps annealing has come to. */
  readonly provingShare: number;
  readonly sweeps: number;
  readonly work: number;
  /** A task ends early after this long. */
  readonly seconds: number;
}

/** What a task returns. */
export interface SearchResult {
  readonly values?: Int32Array;
  readonly leaves: readonly Leaf[];
  readonly unfinished: readonly OpenSlice[];
}

/** Runs one task. */
export function runSearch(job: SearchJob, task: number): SearchResult {
  const until = performance.now() + 1000 * job.seconds;
  const context = contextOf((job.seed + task) % 2 ** 32, job.memory, job);
  const contest = new Contest(job.network, job.margin, context);
  const { best, tree, finder } = contest;
  const hand = job.hands[task];
  if (job.values) best.offer(costOf(job.network, job.values), job.values);
  tree.borrow(hand);
  finder.sweeps = job.sweeps;
  try {
    while (
      !contest.isDone &&
      context.effort.spent < job.work &&
      performance.now() < until &&
      best.leafBytes < job.memory
    )
      contest.step(hand.length > 0 ? job.provingShare : 0);
  } finally {
    contest.stop();
  }
  return { values: best.values, leaves: best.leaves, unfinished: tree.unfinished() };
}

/** The calling thread goes on searching, and so takes one place among threads. */
function helpersOf({ concurrency, sharesMemory }: OpenExecutor): number {
  return sharesMemory ? concurrency - 1 : concurrency;
}

/** The time that a round takes to reach other machines and to come back. */
const clusterSeconds = 1.5;

/** A round lasts as long as the search has, within these bounds. */
const [shortestRound, longestRound] = [1.5e9, 8e9];

/** A round in progress. */
export class Round {
  private readonly running: Promise<void>;
  private readonly stopping = new AbortController();
  private readonly results: SearchResult[] = [];
  private lent: readonly OpenSlice[];
  private hasEnded = false;
  private readonly end: number;

  /** Starts a round on the largest of some searches, if there are helpers and time to hear back from them. */
  static start(
    running: readonly Contest[],
    executor: OpenExecutor,
    context: Context,
    searched: number,
    secondsLeft: number,
  ): Round | undefined {
    const seconds = secondsLeft - (executor.sharesMemory ? 3 * threadStartSeconds : clusterSeconds);
    if (helpersOf(executor) === 0 || running.length === 0 || seconds < 0.4) return undefined;
    const largest = running.reduce((a, b) => (a.network.own.length >= b.network.own.length ? a : b));
    const work = Math.max(shortestRound, Math.min(longestRound, searched));
    return new Round(largest, executor, context, work, seconds);
  }

  /** Starts a round of so much work, which ends by the clock after `seconds`. */
  private constructor(
    private readonly contest: Contest,
    executor: OpenExecutor,
    private readonly context: Context,
    work: number,
    private readonly seconds: number,
  ) {
    const { best, tree, finder, provingShare } = contest;
    const tasks = helpersOf(executor);
    const job: SearchJob = {
      kind: "search",
      network: contest.network,
      margin: best.margin,
      values: best.values,
      hands: provingShare > 0.2 ? tree.lend(tasks) : Array.from({ length: tasks }, () => []),
      seed: Math.floor(context.random() * 2 ** 32),
      memory: context.memory / (executor.sharesMemory ? executor.concurrency : 1),
      cheapWork: context.cheapWork,
      pauseWork: context.pauseWork,
      provingShare,
      sweeps: finder.sweeps,
      work,
      seconds,
    };
    this.lent = job.hands.flat();
    this.end = context.effort.spent + work;
    const receive = (task: number, result: unknown): void => {
      this.results[task] = result as SearchResult;
    };
    this.running = executor.run(job, tasks, receive, this.stopping.signal).finally(() => {
      this.hasEnded = true;
    });
    // A failure is thrown by `collect`, which may come later or, after an abort, never.
    this.running.catch(() => undefined);
  }

  /** Whether the calling thread has done its share. Under a deadline it need not wait, since nothing repeats anyway. */
  get isDue(): boolean {
    const { contest, context, seconds } = this;
    return (
      contest.isDone || (seconds < Infinity ? this.hasEnded : contest.tree.isIdle || context.effort.spent >= this.end)
    );
  }

  /** Waits a little for the tasks, and takes their results in once all have ended. Tells whether it has. */
  *collect(): Work<boolean> {
    const { best, network, isDone } = this.contest;
    if (isDone) return true;
    const { hasEnded } = this;
    yield Promise.race([this.running, new Promise((resolve) => setTimeout(resolve, 20))]);
    if (!hasEnded) return false;
    for (const { values } of this.results) if (values) best.offer(costOf(network, values), values);
    for (const { cost, restriction } of this.results.flatMap(({ leaves }) => leaves))
      best.keep(cost, () => restriction);
    this.lent = this.results.flatMap(({ unfinished }) => unfinished);
    return true;
  }

  /** Ends the round. Unless it has been collected, its slices are open again as they were. */
  stop(): void {
    this.contest.tree.takeBack(this.lent);
    this.stopping.abort();
  }
}
