import type { Command } from "commander";
import { passwordVariable, redisHelp } from "../executor.js";
import { byteSize, wholeFrom } from "../values.js";

const signals = ["SIGINT", "SIGTERM"] as const;

/** Longer than a worker waits to hand its batches back. */
const leavingMilliseconds = 3000;

async function run({ redis, threads, memory }: { redis: string; threads: number; memory?: number }): Promise<void> {
  const stop = new AbortController();
  const obey = (): void => {
    // A second signal finds no listener, and ends the process at once.
    for (const name of signals) process.off(name, obey);
    // A connection to a server that hangs could keep the process alive after the worker has ended.
    setTimeout(() => process.exit(), leavingMilliseconds).unref();
    stop.abort();
  };
  for (const name of signals) process.on(name, obey);
  const { serve } = await import("@melocoton/cluster");
  const onNote = (note: string): boolean => process.stderr.write(`${new Date().toISOString()} ${note}\n`);
  await serve(redis, { threads, memory, password: process.env[passwordVariable], signal: stop.signal, onNote });
}

/** Adds `worker`. */
export function addWorker(program: Command): void {
  program
    .command("worker")
    .summary("contract slices for the commands that are run with the same --redis")
    .description("Contracts slices for the commands that are run with the same --redis, until it is stopped.")
    .requiredOption("--redis <url>", redisHelp)
    .option("--threads <count>", "the most threads to use", wholeFrom(1), 1)
    .option("--memory <size>", "the budget for tensors; jobs that need more are refused (default: 2G)", byteSize)
    .action(run);
}
