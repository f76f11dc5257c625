import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { formatSeconds } from "@melocoton/core/internal";
import type { Address } from "../address.js";
import { ClusterError } from "../errors.js";
import { Link } from "../link.js";
import { version } from "../version.generated.js";
import { unlessAborted } from "../waiting.js";
import { callChannel, callMilliseconds, type Offer, readReply, replyChannel } from "../wire/messages.js";
import { errorOf, Roll } from "./roll.js";

/** Calls go out for four seconds, which is long enough for a worker that was started together with the coordinator. */
const musterCalls = 40;

/** After the first reply, the others come within this time. */
const stragglerMilliseconds = 100;

/** A command that takes longer than this is worth a note. */
const slowMilliseconds = 3000;

const longestTimer = 2 ** 31 - 1;

/** A message, and then the last error that explains it, if there is one. */
export function withCause(message: string, cause: string | undefined): string {
  return cause ? `${message}. The last error: ${cause}` : message;
}

/** The error for a wait that has lasted too long. */
export function givingUp(state: string, seconds: number, cause: string | undefined): ClusterError {
  return new ClusterError(
    withCause(`${state} after ${formatSeconds(seconds)}; running again resumes from the finished slices`, cause),
  );
}

/** A coordinator's line to Redis and the workers: it calls them, and keeps the roll of their replies. */
export class Caller {
  readonly roll: Roll = new Roll();

  private constructor(
    readonly link: Link,
    private readonly name: string,
    readonly patience: number,
    readonly note: (note: string) => void,
  ) {
    link.listen((message) => {
      const reply = readReply(message);
      if (reply) this.roll.add(reply);
    });
  }

  /** Connects, or fails within seconds. */
  static async open(
    address: Address,
    patience: number,
    note: (note: string) => void,
    signal: AbortSignal | undefined,
  ): Promise<Caller> {
    const name = randomBytes(8).toString("hex");
    return new Caller(await Link.open(address, replyChannel(name), signal), name, patience, note);
  }

  /** Finds out how many threads the workers have, or fails within seconds. */
  async muster(signal: AbortSignal | undefined): Promise<number> {
    const { roll, link } = this;
    for (let calls = 0; roll.threads === 0 && calls < musterCalls; calls++) {
      await this.patiently(this.call(), signal);
      await sleep(stragglerMilliseconds);
    }
    if (roll.threads > 0) return roll.threads;
    const [refusal] = roll.refusals();
    const remedy = "start one on each machine with: melocoton worker --redis URL";
    throw refusal
      ? errorOf(refusal)
      : new ClusterError(withCause(`no worker answers at ${link.address.place}; ${remedy}`, link.trouble));
  }

  /** Calls all workers. */
  async call(offer?: Offer): Promise<void> {
    const { client, address } = this.link;
    await client.publish(callChannel(address.options.db), JSON.stringify({ version, caller: this.name, offer }));
  }

  /** Waits for a command. If Redis is lost, it says so, and gives up when its patience is over. */
  async patiently<T>(command: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
    const { link, patience } = this;
    const silent = `Redis at ${link.address.place} does not answer`;
    const late = new AbortController();
    const timers = [
      setTimeout(() => this.note(withCause(`${silent}; waiting for it`, link.trouble)), slowMilliseconds),
      setTimeout(
        () => late.abort(givingUp(silent, patience, link.trouble)),
        Math.min(longestTimer, 1000 * patience + callMilliseconds),
      ),
    ];
    const inTime = unlessAborted(
      command.catch((error) => Promise.reject(link.failure(error))),
      late.signal,
    );
    try {
      return await (signal ? unlessAborted(inTime, signal) : inTime);
    } finally {
      timers.forEach(clearTimeout);
    }
  }
}
