// Coordinators and workers find each other by publishing, which leaves nothing in Redis. Every version has to
// understand `version` and `caller` in a call, and all of a reply, so that a mismatch can be reported.
import { z } from "zod";
import { printable } from "../errors.js";
import { prefix } from "../storage.js";

const name = z.string().regex(/^[0-9a-f]{16,64}$/);
const text = z.string().transform(printable);

/** How often a coordinator repeats its call. */
export const callMilliseconds = 1000;

/** A coordinator or a worker that has been silent for this long is taken to be gone. */
export const silenceMilliseconds = 5000;

/** The batch of a lost worker comes back once its lock has expired, and two checks, a second apart, have seen that. */
export const lockMilliseconds = 5000;

/** The contraction that a coordinator wants help with. */
export interface Offer {
  readonly run: string;
  readonly queue: string;
  /** `null` for none. */
  readonly timeLimit: number | null;
  /** Whether the workers are to leave its queue. */
  readonly ended: boolean;
}

/** What a coordinator tells all workers. Without an offer, it only asks who is there. */
export interface Call {
  readonly version: string;
  readonly caller: string;
  readonly offer?: Offer;
}

/** Why a worker will not help. */
export interface Refusal {
  readonly message: string;
  /** Whether it is over a limit. */
  readonly limit: boolean;
  /** Whether it comes from a failure after which the worker will try again. */
  readonly passing?: boolean;
}

/** What a worker answers to each call. */
export interface Reply {
  /** Its host and process. */
  readonly worker: string;
  readonly threads: number;
  /** The queue of the offer that it answers. */
  readonly queue?: string;
  readonly refusal?: Refusal;
  /** Whether it has left that queue for good. */
  readonly left?: boolean;
  /** Whether it is loading a job or contracting, for this coordinator or an earlier one. */
  readonly busy?: boolean;
}

const offer = z.object({ run: name, queue: name, timeLimit: z.number().positive().nullable(), ended: z.boolean() });
const call: z.ZodType<Call> = z.object({ version: text, caller: name, offer: offer.optional().catch(undefined) });
const refusal: z.ZodType<Refusal> = z.object({ message: text, limit: z.boolean(), passing: z.boolean().optional() });
const reply: z.ZodType<Reply> = z.object({
  worker: text,
  threads: z.int().min(1),
  queue: name.optional(),
  refusal: refusal.optional(),
  left: z.boolean().optional(),
  busy: z.boolean().optional(),
});

function read<Message>(schema: z.ZodType<Message>, json: string): Message | undefined {
  try {
    return schema.parse(JSON.parse(json));
  } catch {
    return undefined;
  }
}

/** A call, or `undefined` for any other text. */
export function readCall(json: string): Call | undefined {
  return read(call, json);
}

/** A reply, or `undefined` for any other text. */
export function readReply(json: string): Reply | undefined {
  return read(reply, json);
}

/** Where calls go. All databases of a server share their channels, so the name has to keep them apart. */
export function callChannel(database: number): string {
  return `${prefix}:${database}:calls`;
}

/** Where the replies to one coordinator go. */
export function replyChannel(caller: string): string {
  return `${prefix}:replies:${caller}`;
}
