import { show } from "./checks.js";
import { InputError } from "./errors.js";
import { type Progress, type RunOptions, runAsync, type Work } from "./work.js";

/**
 * A place to run the independent parts of a contraction: `threads` from `melocoton/core/node`, or `cluster` from
 * `melocoton/cluster`. It holds nothing between calls, so there is nothing to close.
 */
export interface Executor {
  /** Where the work runs, for people. */
  readonly description: string;
  /**
   * Gets ready for one call, which may run several jobs.
   * @internal
   */
  open(signal?: AbortSignal): Promise<OpenExecutor>;
}

/** Work for other threads or machines: plain data, never code. `parallel/job.ts` knows the kinds. */
export interface Job {
  readonly kind: string;
}

/** Work shorter than this does not repay starting threads. */
export const leastParallelSeconds: number = 0.4;

/** The time until a new thread is at work. */
export const threadStartSeconds: number = 0.15;

/** An executor while it serves one call. */
export interface OpenExecutor {
  /** How many tasks can run at once. */
  readonly concurrency: number;
  /** Whether tasks run in this process: they then share its memory budget, and see its `SharedArrayBuffer`s. */
  readonly sharesMemory: boolean;
  /** Runs tasks 0 to `tasks − 1` of a job, and passes each result to `receive` once, in any order. */
  run(job: Job, tasks: number, receive: (task: number, result: unknown) => void, signal: AbortSignal): Promise<void>;
  /** Ends the call. One that was not `answered` may be made again, and could then use what has been done. */
  close?(answered: boolean): Promise<void>;
}

/** What the asynchronous calls take in addition. */
export interface AsyncOptions extends RunOptions {
  /** Where to run independent parts, such as `threads(4)`. Without it, the calling thread does all the work. */
  readonly executor?: Executor;
}

/** Options whose executor has been opened. */
export type Opened<Options> = Omit<Options, "executor"> & { readonly executor?: OpenExecutor };

/** Runs work to its end, with the executor of its options open for that long. */
export async function runOnExecutor<Options extends AsyncOptions, T>(
  options: Options,
  start: (options: Opened<Options>) => Work<T>,
): Promise<T> {
  const { executor, signal } = options;
  if (executor !== undefined && typeof executor?.open !== "function") {
    throw new InputError(`executor: expected threads(count) or cluster(url), found ${show(executor)}`);
  }
  signal?.throwIfAborted();
  const opened = await executor?.open(signal);
  let answered = false;
  try {
    const answer = await runAsync(start({ ...options, executor: opened }), options);
    answered = true;
    return answer;
  } finally {
    await opened?.close?.(answered);
  }
}

/**
 * Runs a job on an executor, and passes the results on in the order of their tasks, so that sums do not depend on
 * timing. `fraction` tells the progress where finished tasks do not. The calling thread does `meanwhile` before it waits.
 */
export function* dispatch<Result, Kind extends Job>(
  opened: OpenExecutor,
  job: Kind,
  tasks: number,
  collect: (task: number, result: Result) => void,
  fraction?: () => number,
  meanwhile?: Work<void>,
): Work<void> {
  const stop = new AbortController();
  const early = new Map<number, Result>();
  let collected = 0;
  let finished = false;
  const receive = (task: number, result: unknown): void => {
    early.set(task, result as Result);
    for (; early.has(collected); early.delete(collected++)) collect(collected, early.get(collected) as Result);
  };
  const running = opened.run(job, tasks, receive, stop.signal).then(() => {
    finished = true;
  });
  // A failure is thrown by the race, which may come later or, after an abort, never.
  running.catch(() => undefined);
  const progress = (): Progress => ({
    phase: "contracting",
    fraction: fraction?.() ?? (collected + early.size) / tasks,
  });
  try {
    for (const _ of meanwhile ?? []) {
      // The executor needs turns of the event loop to get started.
      if (progress().fraction === 0) yield Promise.race([running, new Promise((resolve) => setTimeout(resolve))]);
      yield progress();
    }
    while (!finished) {
      let timer: ReturnType<typeof setTimeout> | undefined;
      const tick = new Promise((resolve) => {
        timer = setTimeout(resolve, 50);
      });
      yield Promise.race([running, tick]).finally(() => clearTimeout(timer));
      yield progress();
    }
  } finally {
    stop.abort();
  }
}
