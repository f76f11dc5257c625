import { setImmediate as nextTurn } from "node:timers/promises";
import { type Job, WaitingError, Worker } from "bullmq";
import { ClusterError, messageOf } from "../errors.js";
import type { JobThread } from "../job-thread.js";
import { isOfNetwork, type Link } from "../link.js";
import { taskOf } from "../queue.js";
import { prefix, StoredRun } from "../storage.js";
import { failureOf } from "../waiting.js";
import { callMilliseconds, lockMilliseconds, type Offer } from "../wire/messages.js";
import type { Means } from "./examine.js";
import type { Holding } from "./holder.js";

const queueOptions = {
  prefix,
  // The main thread only waits, so it can renew short locks, and a lock that is lost all the same costs only repeated work.
  lockDuration: lockMilliseconds,
  lockRenewTime: 1500,
  stalledInterval: 1000,
  runRetryDelay: 500,
  // A batch that is lost more often than this is probably what kills its workers.
  maxStalledCount: 5,
  // Set here, since a batch whose key was deleted has no options of its own.
  removeOnComplete: { count: 0 },
};

const mostNetworkErrors = 3;

/** Whom a shift reports to. */
export interface Supervisor {
  note(note: string): void;
  /** It has read the job, and is on the queue. */
  joined(): void;
  /** It has stored a result. */
  finished(): void;
  /** It is ending by itself. A `ClusterError` is a failure of Redis, and any other one of this worker or of the job. */
  failed(error: unknown): void;
}

/** A worker's time on one queue, from reading the job until it is sent away or anything fails. */
export class Shift {
  /** How many threads contract, once the job has been read. */
  threads: number | undefined;
  private readonly stored: StoredRun;
  private readonly stop = new AbortController();
  private readonly batches = new Set<Promise<void>>();
  private worker: Worker | undefined;
  private ended: Promise<void> | undefined;
  private networkErrors = 0;
  private finished = 0;
  private lastFinished = -Infinity;

  constructor(
    private readonly link: Link,
    readonly offer: Offer,
    private readonly thread: JobThread,
    means: Means,
    private readonly supervisor: Supervisor,
  ) {
    this.stored = new StoredRun(link.client, offer.run);
    this.join(means).catch((error) => this.fail(error));
  }

  /** Whether it is contracting, or between two batches. */
  get isContracting(): boolean {
    return this.batches.size > 0 || performance.now() - this.lastFinished < callMilliseconds;
  }

  /** Stops in mid-batch, and hands the unfinished batches back. It takes a few seconds at most. */
  end(): Promise<void> {
    this.stop.abort();
    this.ended ??= this.leave();
    return this.ended;
  }

  private get run(): string {
    return `run ${this.offer.run.slice(0, 8)}`;
  }

  private fail(error: unknown): void {
    if (this.stop.signal.aborted) return;
    void this.end();
    this.supervisor.failed(error);
  }

  private fromRedis<T>(command: Promise<T>): Promise<T> {
    return command.catch((error) => Promise.reject(this.link.failure(error)));
  }

  private async join(means: Means): Promise<void> {
    const { offer, stop, supervisor } = this;
    const bytes = await this.fromRedis(this.stored.job(stop.signal));
    // The coordinator stores it again before its next call.
    if (!bytes) throw new ClusterError("Redis has lost the job");
    const holding = await this.thread.load({ offer, bytes, means });
    stop.signal.throwIfAborted();
    this.threads = holding.threads;
    const take = (batch: Job, token: string | undefined): Promise<void> => {
      const running = this.process(batch, token, holding).finally(() => this.batches.delete(running));
      this.batches.add(running);
      return running;
    };
    const options = { ...queueOptions, connection: this.link.client, concurrency: holding.threads };
    this.worker = new Worker(offer.queue, take, options).on("error", (error) => this.hear(error));
    supervisor.note(`joined ${this.run} of ${holding.tasks} batches`);
    supervisor.joined();
  }

  /** BullMQ repeats a refused command at once and for good, so any error that could come again has to end the shift. */
  private hear(error: NodeJS.ErrnoException): void {
    if (isOfNetwork(error)) {
      // A lost Redis is the link's to report, and the batch in hand is worth keeping. BullMQ's own connection may be the
      // first to notice the loss, but if it goes on failing beside the link's, then it alone is turned away.
      this.networkErrors = this.link.isUp ? this.networkErrors + 1 : 0;
      if (this.networkErrors < mostNetworkErrors) return;
    }
    // A batch's lock or key is gone, which BullMQ gives a numeric code. The coordinator sees to it that the batch is done.
    if (typeof error.code === "number" || error.message.startsWith("could not renew lock"))
      this.supervisor.note(`in ${this.run}: ${messageOf(error)}`);
    else this.fail(this.link.failure(error));
  }

  /** A failure here is the worker's until shown otherwise, so it uses up none of the batch's attempts. */
  private async process(batch: Job, token: string | undefined, { tasks }: Holding): Promise<void> {
    const task = taskOf(batch);
    if (!(Number.isInteger(task) && task >= 0 && task < tasks))
      return this.supervisor.note(`in ${this.run}: dropped an entry of the queue that is no batch`);
    try {
      this.stop.signal.throwIfAborted();
      await this.fromRedis(this.stored.addResult(task, await this.thread.contract(task)));
      this.finished++;
      this.lastFinished = performance.now();
      this.supervisor.finished();
    } catch (error) {
      this.fail(error);
      await batch.moveToWait(token).catch((cause) => this.noteKept(messageOf(cause)));
      throw new WaitingError();
    }
  }

  private noteKept(cause: string): void {
    this.supervisor.note(`in ${this.run}: a batch that was not handed back returns when its lock expires: ${cause}`);
  }

  private async leave(): Promise<void> {
    const { worker, link } = this;
    const handBack = async (): Promise<void> => {
      await Promise.all([worker?.close(true), this.thread.close()]);
      if (!worker) return;
      // Replies come in order, so after this one no batch is still on its way here.
      await link.client.exists(`${prefix}:`);
      await nextTurn();
      await Promise.allSettled(this.batches);
    };
    const failure = await failureOf(handBack(), 2 * callMilliseconds);
    if (!worker) return;
    if (failure && this.batches.size > 0) this.noteKept(failure);
    this.supervisor.note(`left ${this.run}, having finished ${this.finished} of its batches`);
  }
}
