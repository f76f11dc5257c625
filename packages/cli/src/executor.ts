import { type Executor, InputError } from "@melocoton/core";
import type { Command } from "commander";
import { note } from "./output.js";
import { timeLimit, wholeFrom } from "./values.js";

/** The flags that say where the work runs. */
export interface ExecutorFlags {
  readonly threads?: number;
  readonly redis?: string;
  readonly patience?: number;
}

/** Other users of a machine can see a command's arguments, but not its environment. */
export const passwordVariable = "MELOCOTON_REDIS_PASSWORD";

/** The help for a Redis URL. */
export const redisHelp: string = `such as redis://host:6379; a password can be in the URL or in ${passwordVariable}`;

/** Adds `--threads`, `--redis` and `--patience`. */
export function withExecutor(command: Command): Command {
  return command
    .option("--threads <count>", "the most threads to use (default: 1)", wholeFrom(1))
    .option("--redis <url>", `send the slices to the workers of this Redis, ${redisHelp}`)
    .option(
      "--patience <seconds>",
      'give up on a cluster after this long without progress, or "none" for no limit (default: 30)',
      timeLimit,
    );
}

/** The executor that the flags ask for. Its code is loaded only now. */
export async function executorOf({ threads = 1, redis, patience }: ExecutorFlags): Promise<Executor | undefined> {
  if (redis === undefined) {
    if (patience !== undefined) throw new InputError("--patience is for a cluster, so it needs --redis");
    return threads > 1 ? (await import("@melocoton/core/node")).threads(threads) : undefined;
  }
  if (threads > 1)
    throw new InputError("with --redis the workers contract, so give --threads to them: melocoton worker --threads N");
  const { cluster } = await import("@melocoton/cluster");
  return cluster(redis, { patience, password: process.env[passwordVariable], onNote: note });
}
