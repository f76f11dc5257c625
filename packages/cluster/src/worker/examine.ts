import { formatBytes, Program, semiringOf } from "@melocoton/core/internal";
import { messageOf } from "../errors.js";
import { runOf } from "../storage.js";
import { decodeJob, type StoredJob } from "../wire/job.js";
import type { Refusal } from "../wire/messages.js";

/** What a worker may use. */
export interface Means {
  readonly threads: number;
  readonly memory: number;
}

/** A job that a worker takes, and the threads that its memory allows. */
export interface Accepted {
  readonly job: StoredJob;
  readonly threads: number;
}

/** Decides on the stored job of a run. The worker works out for itself what the job needs. */
export function examine(run: string, encoded: string, { threads, memory }: Means): Accepted | Refusal {
  try {
    const job = decodeJob(encoded);
    if (runOf(encoded) !== run) return { message: "it is not the job that was stored", limit: false };
    if (job.kind === "search") {
      const used = Math.min(threads, job.tasks);
      return { job: { ...job, memory: Math.min(job.memory, memory / used) }, threads: used };
    }
    const { network, settings, algebra, tasks } = job;
    const program = new Program(network, settings, semiringOf(algebra));
    // Sparse tensors fill in as they go, and are only stopped at the budget.
    const need = network.sparse.size > 0 ? settings.memory : program.batchBytes;
    if (!(need <= memory)) {
      const remedy = "give the worker more memory, or the question less, so that it is sliced finer";
      return {
        message: `a slice needs ${formatBytes(need)}, and its memory limit is ${formatBytes(memory)}; ${remedy}`,
        limit: true,
      };
    }
    if (!program.fits || program.batches !== tasks)
      return { message: "its slices come out differently on this machine", limit: false };
    return { job, threads: Math.min(threads, tasks, Math.floor(memory / need)) };
  } catch (error) {
    return { message: `it is not valid: ${messageOf(error)}`, limit: false };
  }
}
