// The entry point of a worker thread. It serves one job.

import { workerData } from "piscina";
import { InputError, LimitError } from "../support/errors.js";
import type { Job } from "../support/executor.js";
import { openJob } from "./job.js";

/** A task's result, or an error of ours, whose class would be lost between threads. */
export type Outcome = { result: unknown } | { message: string; limit: boolean; option?: string };

let runTask: ((task: number) => unknown) | undefined;

/** Runs one task of the thread's job. */
export default function serve(task: number): Outcome {
  try {
    runTask ??= openJob(workerData as Job);
    return { result: runTask(task) };
  } catch (error) {
    if (error instanceof LimitError) return { message: error.message, limit: true, option: error.option };
    if (error instanceof InputError) return { message: error.message, limit: false };
    throw error;
  }
}
