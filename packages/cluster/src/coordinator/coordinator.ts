import type { Job, OpenExecutor, SearchJob, SlicesJob } from "@melocoton/core/internal";
import { dropQueue } from "../queue.js";
import type { StoredRun } from "../storage.js";
import { failureOf } from "../waiting.js";
import { callMilliseconds } from "../wire/messages.js";
import { Attempt } from "./attempt.js";
import type { Caller } from "./caller.js";

/** The side of the cluster that asks, for the length of one call. */
export class Coordinator implements OpenExecutor {
  readonly sharesMemory = false;
  /** A question may take several runs. All are kept until it is answered, so that it resumes from any of them. */
  private readonly runs: StoredRun[] = [];
  private readonly attempts: Promise<void>[] = [];

  constructor(
    private readonly caller: Caller,
    readonly concurrency: number,
  ) {}

  run(job: Job, tasks: number, receive: (task: number, result: unknown) => void, signal: AbortSignal): Promise<void> {
    // The other kinds of job need shared memory, and are not given to an executor without it.
    const attempt = new Attempt(this.caller, job as SlicesJob | SearchJob, tasks, receive, signal);
    this.runs.push(attempt.stored);
    const running = attempt.run();
    this.attempts.push(running);
    return running;
  }

  async close(answered: boolean): Promise<void> {
    const { link, note } = this.caller;
    try {
      await Promise.allSettled(this.attempts);
      if (!answered) return;
      if (this.runs.length === 0)
        note(
          "the workers had nothing to do: chains, narrow bands, tiny networks and short searches have no slices to share",
        );
      const removing = this.runs.map(async (run) => {
        for (const queue of await run.queues()) await dropQueue(link.client, queue);
        await run.remove();
      });
      const failure = await failureOf(Promise.all(removing), 5 * callMilliseconds);
      if (failure) note(`the run's data could not be removed from Redis, and expires in a week: ${failure}`);
    } finally {
      link.close();
    }
  }
}
