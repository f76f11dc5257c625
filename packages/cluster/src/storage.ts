// What lies in Redis. A run is one contraction, named by the hash of its job, so that whoever asks for the same one
// again finds its results. Each attempt at a run has a queue of its own, which can be dropped whole.
import { createHash } from "node:crypto";
import type { Redis } from "ioredis";
import { version } from "./version.generated.js";

/** The start of every key. */
export const prefix = "melocoton";

/** How long an unfinished run can be resumed. */
const keptSeconds = 7 * 24 * 3600;

/** A job is read in pieces of this size, so that a worker's replies need not wait behind all of it. */
const pieceBytes = 2 ** 20;

/** A result that comes after its run was removed must not bring the key back. */
const addResultScript = `
if redis.call("EXISTS", KEYS[1]) == 0 then return end
redis.call("XADD", KEYS[2], "*", "task", ARGV[1], "result", ARGV[2])
redis.call("EXPIRE", KEYS[2], ARGV[3])`;

/** A stored result, as text, and its place in the stream. */
export interface Entry {
  readonly id: string;
  readonly task: string;
  readonly result: string;
}

/** The name of the run of an encoded job. */
export function runOf(job: string): string {
  return createHash("sha256").update(version).update(job).digest("hex").slice(0, 32);
}

/** The keys of one run. */
export class StoredRun {
  private readonly jobKey: string;
  private readonly resultsKey: string;
  private readonly queuesKey: string;

  constructor(
    private readonly client: Redis,
    readonly name: string,
  ) {
    this.jobKey = `${prefix}:run:${name}:job`;
    this.resultsKey = `${prefix}:run:${name}:results`;
    this.queuesKey = `${prefix}:run:${name}:queues`;
  }

  /** Stores the job unless it is there, notes the queue of this attempt, and puts off the expiry of everything. */
  async keep(job: string, queue: string): Promise<void> {
    const { client } = this;
    if (!(await client.expire(this.jobKey, keptSeconds))) await client.set(this.jobKey, job, "EX", keptSeconds);
    await Promise.all([
      client.sadd(this.queuesKey, queue),
      client.expire(this.queuesKey, keptSeconds),
      client.expire(this.resultsKey, keptSeconds),
    ]);
  }

  /** The bytes of the encoded job, if it is there, in memory that another thread can read. */
  async job(signal: AbortSignal): Promise<Uint8Array | undefined> {
    const bytes = new Uint8Array(new SharedArrayBuffer(await this.client.strlen(this.jobKey)));
    for (let at = 0; at < bytes.length; at += pieceBytes) {
      signal.throwIfAborted();
      const end = Math.min(at + pieceBytes, bytes.length);
      const piece = await this.client.getrangeBuffer(this.jobKey, at, end - 1);
      if (piece.length < end - at) return undefined;
      bytes.set(piece, at);
    }
    return bytes.length > 0 ? bytes : undefined;
  }

  /** Appends a result. A task that ran twice is there twice. */
  async addResult(task: number, result: string): Promise<void> {
    await this.client.eval(addResultScript, 2, this.jobKey, this.resultsKey, task, result, keptSeconds);
  }

  /** Some of the results after an entry. If there are none, it waits for up to the given milliseconds. */
  async resultsAfter(id: string, milliseconds = 0): Promise<Entry[]> {
    const streams = await (milliseconds > 0
      ? this.client.xread("COUNT", 256, "BLOCK", milliseconds, "STREAMS", this.resultsKey, id)
      : this.client.xread("COUNT", 256, "STREAMS", this.resultsKey, id));
    return (streams?.[0][1] ?? []).map(([id, fields]) => ({ id, task: fields[1], result: fields[3] }));
  }

  /** The queues of all attempts. Some may have ended with nobody there to tidy up. */
  queues(): Promise<string[]> {
    return this.client.smembers(this.queuesKey);
  }

  /** Removes the job, its results and the list of its queues. */
  async remove(): Promise<void> {
    await this.client.unlink(this.jobKey, this.resultsKey, this.queuesKey);
  }
}
