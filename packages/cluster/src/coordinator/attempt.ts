import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { SearchJob, SlicesJob } from "@melocoton/core/internal";
import type { Queue } from "bullmq";
import { ClusterError, messageOf, printable } from "../errors.js";
import { addBatches, dropQueue, forgetBatches, openQueue } from "../queue.js";
import { runOf, StoredRun } from "../storage.js";
import { failureOf } from "../waiting.js";
import { encodeJob } from "../wire/job.js";
import { callMilliseconds, type Offer } from "../wire/messages.js";
import { resultReader } from "../wire/result.js";
import type { Caller } from "./caller.js";
import { Patience } from "./patience.js";

/** Batches go to the queue in groups, so that no command holds Redis for long. */
const batchesPerCommand = 500;

function* inGroups(tasks: readonly number[]): Generator<number[]> {
  for (let from = 0; from < tasks.length; from += batchesPerCommand) yield tasks.slice(from, from + batchesPerCommand);
}

/**
 * One try at finishing a run. The coordinator's own record of what it has received is the only authority: it takes each
 * batch once, however often it arrives, and queues again whatever is missing when the queue has run empty. So nothing
 * depends on a delivery being unique, or on Redis remembering its last writes.
 */
export class Attempt {
  readonly stored: StoredRun;
  private readonly encoded: string;
  private readonly offer: Offer;
  private readonly queue: Queue;
  private readonly missing: Set<number>;
  private readonly read: (json: string) => unknown;
  private readonly patience: Patience;
  private lastEntry = "0";

  constructor(
    private readonly caller: Caller,
    job: SlicesJob | SearchJob,
    private readonly tasks: number,
    private readonly receive: (task: number, result: unknown) => void,
    private readonly signal: AbortSignal,
  ) {
    const { client } = caller.link;
    this.encoded = encodeJob(job, tasks);
    this.stored = new StoredRun(client, runOf(this.encoded));
    const timeLimit = job.kind === "slices" && job.timeLimit < Infinity ? job.timeLimit : null;
    this.offer = { run: this.stored.name, queue: randomBytes(8).toString("hex"), timeLimit, ended: false };
    this.queue = openQueue(client, this.offer.queue);
    this.missing = new Set(Array.from({ length: tasks }, (_, task) => task));
    this.read = resultReader(job);
    this.patience = new Patience(caller);
  }

  /** Runs until every batch has been received. */
  async run(): Promise<void> {
    try {
      await this.catchUp();
      const done = this.tasks - this.missing.size;
      if (done > 0) this.caller.note(`resuming: ${done} of ${this.tasks} batches of slices were finished before`);
      while (this.missing.size > 0) {
        await this.tend();
        for (const next = performance.now() + callMilliseconds; this.missing.size > 0 && performance.now() < next; )
          await this.collect(callMilliseconds / 4);
        if (this.missing.size > 0) this.patience.check();
      }
      this.caller.roll.noteRefusals(this.caller.note);
    } finally {
      const { link, note } = this.caller;
      const failure = await failureOf(this.end(), link.isUp ? 5 * callMilliseconds : 0);
      if (failure && link.isUp) note(`the queue could not be removed from Redis: ${failure}`);
    }
  }

  private wait<T>(command: Promise<T>): Promise<T> {
    return this.caller.patiently(command, this.signal);
  }

  /** Takes the next results, and tells whether there were any. */
  private async collect(milliseconds?: number): Promise<boolean> {
    const entries = await this.wait(this.stored.resultsAfter(this.lastEntry, milliseconds));
    for (const { id, task, result } of entries) {
      this.lastEntry = id;
      if (!this.missing.has(Number(task))) continue;
      let sum: unknown;
      try {
        sum = this.read(result);
      } catch (error) {
        // The batch is still missing, so it will be queued again.
        this.caller.note(`a stored result of batch ${Number(task)} is damaged, and is not used: ${messageOf(error)}`);
        continue;
      }
      this.missing.delete(Number(task));
      this.patience.received();
      this.receive(Number(task), sum);
    }
    return entries.length > 0;
  }

  private async catchUp(): Promise<void> {
    while (await this.collect());
  }

  /** Makes sure that the job is stored, that the workers know of it, and that every missing batch is on its way. */
  private async tend(): Promise<void> {
    const { queue, offer } = this;
    await this.wait(this.stored.keep(this.encoded, offer.queue));
    await this.wait(this.caller.call(offer));
    const { waiting, active, failed } = await this.wait(queue.getJobCounts("waiting", "active", "failed"));
    if (failed > 0) await this.reportFailure();
    // A worker that takes the coordinator for gone pauses the queue to remove it, and could die in between.
    if (await this.wait(queue.isPaused())) await this.wait(queue.resume());
    if (waiting + active > 0) return;
    // A result is stored before its batch leaves the queue, so whatever is missing after this has been lost.
    await this.catchUp();
    this.patience.queued();
    for (const tasks of inGroups([...this.missing])) {
      await this.wait(forgetBatches(this.caller.link.client, queue, tasks));
      await this.wait(addBatches(queue, tasks));
      if (tasks.length === batchesPerCommand) await this.wait(this.caller.call(offer));
    }
  }

  private async reportFailure(): Promise<void> {
    const [batch] = await this.wait(this.queue.getFailed(0, 0));
    if (!batch) return;
    const cause = /stalled/.test(batch.failedReason)
      ? "every worker that took it was lost"
      : printable(batch.failedReason);
    throw new ClusterError(`a batch of slices failed on the workers: ${cause}`);
  }

  /** Sends the workers away and removes the queue. One that is still on it would bring some of its keys back. */
  private async end(): Promise<void> {
    const { caller, offer } = this;
    await this.queue.close();
    await caller.call({ ...offer, ended: true });
    for (const end = performance.now() + callMilliseconds; caller.roll.isOn(offer.queue) && performance.now() < end; )
      await sleep(5);
    const { client } = caller.link;
    await dropQueue(client, offer.queue);
    const all = Array.from({ length: this.tasks }, (_, task) => task);
    await Promise.all([...inGroups(all)].map((tasks) => forgetBatches(client, this.queue, tasks)));
  }
}
