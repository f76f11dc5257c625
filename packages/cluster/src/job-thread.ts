// Reading a large job takes many seconds, in which a worker must go on answering calls and signals. So its main thread
// only fetches the bytes, and another reads them and owns the threads that contract.
import { InputError, LimitError } from "@melocoton/core";
import { startThreads, type Threads, threadEntry } from "@melocoton/core/pool";
import type { Refusal } from "./wire/messages.js";
import type { Holding, Load } from "./worker/holder.js";

const entry = (): string => threadEntry(import.meta.url, "cluster/dist/worker/holder.js");

function unlessRefused<Value>(outcome: { value: Value } | Refusal): Value {
  if ("value" in outcome) return outcome.value;
  throw outcome.limit ? new LimitError(outcome.message) : new InputError(outcome.message);
}

/** The thread that holds one job. It is started ahead of need. A call throws one of our errors if the job is refused. */
export class JobThread {
  private readonly thread: Threads = startThreads(entry(), 1, {
    // Its tasks wait side by side for the threads that it owns, which needs its event loop.
    concurrentTasksPerWorker: 1024,
    atomics: "disabled",
  });

  /** Throws if the thread's code cannot be found. */
  static check(): void {
    entry();
  }

  /** Reads and checks the job, and starts its threads. */
  async load(load: Load): Promise<Holding> {
    return unlessRefused(await this.thread.run<{ value: Holding } | Refusal>(load));
  }

  /** The encoded result of a batch. */
  async contract(task: number): Promise<string> {
    return unlessRefused(await this.thread.run<{ value: string } | Refusal>(task));
  }

  /** Stops it and its threads at once. Calls that are running reject. */
  close(): Promise<void> {
    return this.thread.close();
  }
}
