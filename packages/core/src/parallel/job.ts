import { type EndsJob, runEnd } from "../chain/both-ends.js";
import { type RowsJob, runRows } from "../chain/rows.js";
import { Program } from "../deciding/program.js";
import { BatchRunner, type SlicesJob } from "../running/batches.js";
import { runSearch, type SearchJob } from "../search/sharing.js";
import { semiringOf } from "../semirings/algebra.js";
import type { Job } from "../support/executor.js";
import { runSync } from "../support/work.js";

/** Sets a job up once, and returns the function that runs its tasks. */
export function openJob(given: Job): (task: number) => unknown {
  const job = given as SlicesJob | EndsJob | RowsJob | SearchJob;
  if (job.kind === "ends") return () => runEnd(job);
  if (job.kind === "rows") return (task) => runRows(job, task);
  if (job.kind === "search") return (task) => runSearch(job, task);
  const { network, settings, timeLimit, marginals } = job;
  const semiring = semiringOf(job.algebra);
  const program = new Program(network, settings, semiring);
  const runner = new BatchRunner({ network, program, semiring, timeLimit }, marginals);
  return (task) => runSync(runner.batch(task));
}
