import { LimitError, MelocotonError } from "@melocoton/core";
import { ClusterError, messageOf } from "../errors.js";
import type { Offer, Refusal } from "../wire/messages.js";

/** A worker that fails this often in a row, by no fault of Redis, leaves the run to the others. */
const mostFailures = 3;

const longestRestSeconds = 16;

/** An offer that is still being repeated, and how this worker has fared with it. */
export class Standing {
  /** When the coordinator last called. */
  heard: number = performance.now();
  /** The last failure, until a batch is finished. */
  refusal: Refusal | undefined;
  private failures = 0;
  private restEnd = 0;

  constructor(
    readonly caller: string,
    readonly offer: Offer,
  ) {}

  /** Whether the worker may start on it now. */
  get isOpen(): boolean {
    return performance.now() >= this.restEnd;
  }

  /** Whether work on it is likely to end in a result, so that it is worth a coordinator's waiting. */
  get isPromising(): boolean {
    return this.failures < mostFailures;
  }

  /** Records a finished batch. */
  succeed(): void {
    [this.failures, this.refusal] = [0, undefined];
  }

  /** Records a failure, and returns a note on what follows: a rest that doubles each time, or the end. */
  fail(error: unknown): string {
    const message = messageOf(error);
    const run = `run ${this.offer.run.slice(0, 8)}`;
    this.failures++;
    // Redis may mend, and the coordinator decides how long to wait for that. Any other error of ours would come again.
    const passing = error instanceof ClusterError || (!(error instanceof MelocotonError) && this.isPromising);
    const seconds = passing ? Math.min(2 ** (this.failures - 1), longestRestSeconds) : Infinity;
    this.refusal = { message, limit: error instanceof LimitError, passing };
    this.restEnd = performance.now() + 1000 * seconds;
    return passing ? `failed in ${run}, and tries again in ${seconds} s: ${message}` : `refused ${run}: ${message}`;
  }
}
