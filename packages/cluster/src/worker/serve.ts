import { once } from "node:events";
import { LimitError } from "@melocoton/core";
import { checkKeys, checkWhole, formatBytes, resolveLimits } from "@melocoton/core/internal";
import { threadsThatFit } from "@melocoton/core/pool";
import { addressOf } from "../address.js";
import { JobThread } from "../job-thread.js";
import { Link } from "../link.js";
import { callChannel } from "../wire/messages.js";
import { Dispatcher } from "./dispatcher.js";

/** The options of `serve`. */
export interface ServeOptions {
  /** The most threads to contract on. Default 1. */
  readonly threads?: number;
  /** Bytes for tensors, shared among the threads. A job whose slices need more is refused. Default 2 GiB. */
  readonly memory?: number;
  /** The password, if the URL has none. */
  readonly password?: string;
  /** Stops the worker, which hands its unfinished batches back. */
  readonly signal?: AbortSignal;
  /** Receives remarks for people: that the worker is ready, and each run that it joins, leaves or refuses. */
  readonly onNote?: (note: string) => void;
}

/**
 * Works for the calls that use {@link cluster} with the same Redis, until `signal` is aborted. It outlasts a restart of
 * Redis.
 *
 * @param url - As for {@link cluster}.
 * @throws ClusterError within seconds, if Redis cannot be reached at the start, or its user lacks a right.
 * @throws LimitError if the process has no room for threads.
 */
export async function serve(url: string, options: ServeOptions = {}): Promise<void> {
  checkKeys(options, ["threads", "memory", "password", "signal", "onNote"], "options");
  const { threads: most = 1, password, signal = new AbortController().signal, onNote = () => undefined } = options;
  checkWhole(most, "threads", 1, 1024);
  const { memory } = resolveLimits(options);
  const address = addressOf(url, password);
  JobThread.check();
  // One more thread holds the job.
  const threads = threadsThatFit(most + 1) - 1;
  const cramped = "the limit on this process's address space (ulimit -v) leaves";
  if (threads < 1) throw new LimitError(`${cramped} no room for a worker's threads`);
  if (threads < most) onNote(`${cramped} room for ${threads} of the ${most} threads`);
  let link: Link;
  try {
    link = await Link.open(address, callChannel(address.options.db), signal);
  } catch (error) {
    if (signal.aborted) return;
    throw error;
  }
  const dispatcher = new Dispatcher(link, { threads, memory }, onNote);
  try {
    dispatcher.start();
    onNote(
      `the worker ${dispatcher.name} is ready at ${address.place}, with ${threads === 1 ? "1 thread" : `${threads} threads`} and ${formatBytes(memory)}`,
    );
    if (!signal.aborted) await once(signal, "abort");
  } finally {
    await dispatcher.stop();
    link.close();
  }
}
