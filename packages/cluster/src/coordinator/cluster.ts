import { type Executor, InputError } from "@melocoton/core";
import { checkKeys, show } from "@melocoton/core/internal";
import { addressOf } from "../address.js";
import { Caller } from "./caller.js";
import { Coordinator } from "./coordinator.js";

/** The options of `cluster`. */
export interface ClusterOptions {
  /** The password, if the URL has none. */
  readonly password?: string;
  /** The seconds to wait while no worker is getting on with the run. Default 30; `Infinity` waits for good. */
  readonly patience?: number;
  /** Receives remarks for people: a run that is resumed, a worker that refuses, a connection that is lost. */
  readonly onNote?: (note: string) => void;
}

/**
 * An executor that sends the slices of networks to the workers of a Redis server; see {@link serve}. Each call
 * connects, and removes its data when it has the answer. A call that was cut short resumes when it is made again.
 * The `memory` of a call is then the budget of each worker thread.
 *
 * Calls throw a {@link ClusterError} within seconds if Redis cannot be reached, its user lacks a right, or no worker
 * answers.
 *
 * @param url - `redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE]`, or `rediss://` for TLS.
 * @example
 * ```ts
 * await countAsync(problem, { executor: cluster("redis://localhost:6379") });
 * ```
 */
export function cluster(url: string, options: ClusterOptions = {}): Executor {
  checkKeys(options, ["password", "patience", "onNote"], "options");
  const { password, patience = 30, onNote = () => undefined } = options;
  if (!(typeof patience === "number" && patience > 0))
    throw new InputError(`patience must be a positive number of seconds, not ${show(patience)}`);
  const address = addressOf(url, password);
  return {
    description: `the workers of ${address.place}`,
    async open(signal) {
      const caller = await Caller.open(address, patience, onNote, signal);
      try {
        return new Coordinator(caller, await caller.muster(signal));
      } catch (error) {
        caller.link.close();
        throw error;
      }
    },
  };
}
