// The entry point of a `JobThread`.
import { LimitError, MelocotonError } from "@melocoton/core";
import type { PartialSum, SearchResult } from "@melocoton/core/internal";
import { openPool, type Pool } from "@melocoton/core/pool";
import { messageOf } from "../errors.js";
import type { Offer, Refusal } from "../wire/messages.js";
import { encodeResult } from "../wire/result.js";
import { examine, type Means } from "./examine.js";

/** A job to read. */
export interface Load {
  readonly offer: Offer;
  readonly bytes: Uint8Array;
  readonly means: Means;
}

/** The batches of a job that was accepted, and the threads that work on them. */
export interface Holding {
  readonly tasks: number;
  readonly threads: number;
}

let pool: Pool | undefined;

function load({ offer, bytes, means }: Load): { value: Holding } | Refusal {
  const verdict = examine(offer.run, Buffer.from(bytes.buffer).toString(), means);
  if (!("job" in verdict)) return verdict;
  const { job, threads } = verdict;
  pool = openPool({ ...job, timeLimit: offer.timeLimit ?? Infinity }, threads);
  return { value: { tasks: job.tasks, threads } };
}

/** Loads the job, or contracts the batch of a number. Our errors go back as data, since their class would be lost. */
export default async function hold(request: Load | number): Promise<{ value: Holding | string } | Refusal> {
  try {
    if (typeof request !== "number") return load(request);
    if (!pool) throw new Error("the thread that held the job was lost");
    return { value: encodeResult((await pool.run(request)) as PartialSum<unknown> | SearchResult) };
  } catch (error) {
    if (error instanceof MelocotonError) return { message: error.message, limit: error instanceof LimitError };
    // The error of a thread that died only looks like one, and would arrive empty.
    throw new Error(messageOf(error));
  }
}
