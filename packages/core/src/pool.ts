// Worker threads for one job. The cluster's workers use them too; it is not part of the installed package's API.

import { createRequire } from "node:module";
import type { Outcome } from "./parallel/worker.js";
import { InputError, LimitError } from "./support/errors.js";
import type { Job } from "./support/executor.js";
import { inSharedMemory } from "./support/shared.js";

/** Threads that have each been given a job. */
export interface Pool {
  /** Runs a task on a thread that is free. */
  run(task: number): Promise<unknown>;
  /** Stops the threads at once. Tasks that are running reject. */
  close(): Promise<void>;
}

/** Starts `size` threads for a job. */
export async function openPool<Kind extends Job>(job: Kind, size: number): Promise<Pool> {
  // Loaded late, and without `import`, which would wait for many turns of an event loop that may be busy.
  const { Piscina } = createRequire(import.meta.url)("piscina") as typeof import("piscina");
  const pool = new Piscina<number, Outcome>({
    // By way of packages/, so that it is also found from the source and from the command's bundle.
    filename: new URL("../../core/dist/parallel/worker.js", import.meta.url).href,
    workerData: inSharedMemory(job),
    minThreads: size,
    maxThreads: size,
    // The caller's own flags, such as --input-type, may not be valid for a worker.
    execArgv: [],
  });
  return {
    async run(task) {
      const outcome = await pool.run(task);
      if ("result" in outcome) return outcome.result;
      throw outcome.limit ? new LimitError(outcome.message, outcome.option) : new InputError(outcome.message);
    },
    close: () => pool.destroy(),
  };
}
