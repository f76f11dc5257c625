import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { formatSeconds, type Job, type OpenExecutor, type SlicesJob } from "@melocoton/core/internal";
import { ClusterError } from "../errors.js";
import { atMost, type Link } from "../link.js";
import type { StoredRun } from "../storage.js";
import { version } from "../version.generated.js";
import { callChannel, callMilliseconds, type Offer, readReply, replyChannel } from "../wire/messages.js";
import { Attempt } from "./attempt.js";
import { errorOf, Roll } from "./roll.js";

/** Long enough for a worker that was started together with the coordinator. */
const musterMilliseconds = 4000;

/** After the first reply, the others come within this time. */
const stragglerMilliseconds = 100;

/** A command that takes longer than this is worth a note. */
const slowMilliseconds = 3000;

const longestTimer = 2 ** 31 - 1;

/** The side of the cluster that asks, for the length of one call. */
export class Coordinator implements OpenExecutor {
  readonly sharesMemory = false;
  readonly roll: Roll = new Roll();
  concurrency = 0;
  private readonly caller = randomBytes(8).toString("hex");
  /** A question may take several runs. All are kept until it is answered, so that it resumes from any of them. */
  private readonly runs: StoredRun[] = [];
  private readonly attempts: Promise<void>[] = [];

  constructor(
    readonly link: Link,
    readonly patience: number,
    readonly note: (note: string) => void,
  ) {}

  /** Finds out who is there, or fails within seconds. */
  async muster(signal: AbortSignal | undefined): Promise<void> {
    const { roll, link } = this;
    const hear = (message: string): void => {
      const reply = readReply(message);
      if (reply) roll.add(reply);
    };
    await this.patiently(link.listen(replyChannel(this.caller), hear), signal);
    for (const end = performance.now() + musterMilliseconds; roll.threads === 0 && performance.now() < end; ) {
      await this.patiently(this.call(), signal);
      await sleep(stragglerMilliseconds);
    }
    this.concurrency = roll.threads;
    if (this.concurrency > 0) return;
    const { place } = link.address;
    const [refusal] = roll.refusals();
    throw refusal
      ? errorOf(refusal)
      : new ClusterError(`no worker answers at ${place}; start one on each machine with: melocoton worker --redis URL`);
  }

  run(job: Job, tasks: number, receive: (task: number, result: unknown) => void, signal: AbortSignal): Promise<void> {
    // The other kinds of job need shared memory, and are not given to an executor without it.
    const attempt = new Attempt(this, job as SlicesJob, tasks, receive, signal);
    this.runs.push(attempt.stored);
    const running = attempt.run();
    this.attempts.push(running);
    return running;
  }

  async close(answered: boolean): Promise<void> {
    try {
      await Promise.allSettled(this.attempts);
      if (!answered) return;
      if (this.runs.length === 0)
        this.note("the workers had nothing to do: chains, narrow bands and tiny networks have no slices to share");
      const removing = this.runs.map((run) => run.remove());
      let removed = false;
      await atMost(
        5 * callMilliseconds,
        Promise.all(removing).then(() => (removed = true)),
      );
      if (!removed) this.note("the run's data could not be removed from Redis; it expires in a week");
    } finally {
      this.link.close();
    }
  }

  /** Calls all workers. */
  async call(offer?: Offer): Promise<void> {
    const { client, address } = this.link;
    await client.publish(callChannel(address.options.db), JSON.stringify({ version, caller: this.caller, offer }));
  }

  /** Waits for a command. If Redis is lost, it says so, and gives up when its patience is over. */
  async patiently<T>(command: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
    const { link, patience } = this;
    const silent = `Redis at ${link.address.place} does not answer`;
    const { promise: stopped, stop } = stoppable();
    const abort = (): void => stop(signal?.reason);
    const timers = [
      setTimeout(() => this.note(`${silent}; waiting for it`), slowMilliseconds),
      setTimeout(
        () =>
          stop(
            new ClusterError(
              `${silent} after ${formatSeconds(patience)}; running again resumes from the finished slices`,
            ),
          ),
        Math.min(longestTimer, 1000 * patience + callMilliseconds),
      ),
    ];
    signal?.addEventListener("abort", abort);
    if (signal?.aborted) abort();
    try {
      return await Promise.race([stopped, command.catch((error) => Promise.reject(link.failure(error)))]);
    } finally {
      timers.forEach(clearTimeout);
      signal?.removeEventListener("abort", abort);
    }
  }
}

function stoppable(): { promise: Promise<never>; stop: (reason: unknown) => void } {
  let stop: (reason: unknown) => void = () => undefined;
  const promise = new Promise<never>((_resolve, reject) => {
    stop = reject;
  });
  return { promise, stop };
}
