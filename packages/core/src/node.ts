/**
 * The parts of the core that need Node.js.
 * @module core/node
 */

import { availableParallelism } from "node:os";
import { openPool } from "./pool.js";
import { checkWhole } from "./support/checks.js";
import type { Executor, OpenExecutor } from "./support/executor.js";

/**
 * An executor on worker threads, for the `executor` option of the asynchronous calls. Threads start only for work that
 * repays them and end with it, so there is nothing to close.
 *
 * @param count - The most threads to use. Default: one per processor.
 */
export function threads(count: number = availableParallelism()): Executor {
  checkWhole(count, "threads", 1, 1024);
  const opened: OpenExecutor = {
    concurrency: count,
    sharesMemory: true,
    async run(job, tasks, receive, signal) {
      const size = Math.min(count, tasks);
      const pool = await openPool(job, size);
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
  return { description: count === 1 ? "1 thread" : `${count} threads`, open: async () => opened };
}
