/**
 * The part of the core that needs Node.js: {@link threads}, which spreads any asynchronous call over the processors.
 *
 * @example
 * ```ts
 * import { contractAsync } from "melocoton/core";
 * import { threads } from "melocoton/core/node";
 *
 * await contractAsync(network, { executor: threads(4) });
 * ```
 * @module melocoton/core/node
 */
import { availableParallelism } from "node:os";
import { openPool, poolEntry, threadsThatFit } from "./pool.js";
import { checkWhole } from "./support/checks.js";
import type { Executor, OpenExecutor } from "./support/executor.js";

/**
 * An executor on worker threads, for the `executor` option of the asynchronous calls. Threads start only for work that
 * repays them and end with it, so there is nothing to close. Under a limit on address space, only as many start as fit.
 *
 * @param count - The most threads to use. Default: one per processor.
 * @throws MelocotonError in a bundle that has not left this package external, since threads load their code from it.
 */
export function threads(count: number = availableParallelism()): Executor {
  checkWhole(count, "threads", 1, 1024);
  // Otherwise a bundled program would fail only once a problem is large enough for threads.
  poolEntry();
  // With a concurrency of 1, the calling thread does all the work.
  const open = async (): Promise<OpenExecutor> => openThreads(Math.max(1, threadsThatFit(count)));
  return { description: count === 1 ? "1 thread" : `${count} threads`, open };
}

function openThreads(count: number): OpenExecutor {
  return {
    concurrency: count,
    sharesMemory: true,
    async run(job, tasks, receive, signal) {
      const size = Math.min(count, tasks);
      const pool = openPool(job, size);
      const stop = (): void => void pool.close();
      signal.addEventListener("abort", stop);
      let next = 0;
      const feed = async (): Promise<void> => {
        while (next < tasks && !signal.aborted) {
          const task = next++;
          receive(task, await pool.run(task));
        }
      };
      try {
        await Promise.all(Array.from({ length: size }, feed));
      } finally {
        signal.removeEventListener("abort", stop);
        await pool.close();
      }
    },
  };
}
