// Worker threads for one job. The cluster's workers use them too; it is not part of the installed package's API.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Piscina } from "piscina";
import type { Outcome } from "./parallel/worker.js";
import { InputError, LimitError, MelocotonError } from "./support/errors.js";
import type { Job } from "./support/executor.js";
import { inSharedMemory } from "./support/shared.js";

/** Addresses for a thread's compiled code. V8 would reserve 512 MiB, which matters only under a limit on addresses. */
const codeRangeSizeMb = 64;

/** The addresses that an idle thread takes, for its code, its stack and an arena of `malloc`: 140 MiB were measured. */
const threadAddressBytes = 160 * 2 ** 20;

/** Threads that run the default export of one module. */
export interface Threads {
  /** Runs a request on a thread that is free. */
  run<Result>(request: unknown): Promise<Result>;
  /** Stops the threads at once. Requests that are running reject. */
  close(): Promise<void>;
}

/** Threads that have each been given a job. */
export interface Pool extends Pick<Threads, "close"> {
  /** Runs a task on a thread that is free. */
  run(task: number): Promise<unknown>;
}

/**
 * How many of some threads may start under the process's limit on addresses, as set by `ulimit -v`. One too many would
 * abort the whole process. They get half of what is left, so that tensors have the rest.
 */
export function threadsThatFit(count: number): number {
  if (!existsSync("/proc/self/limits")) return count;
  const limit = /^Max address space +(\d+)/m.exec(readFileSync("/proc/self/limits", "utf8"));
  const used = limit && /^VmSize:\s*(\d+)/m.exec(readFileSync("/proc/self/status", "utf8"));
  if (!limit || !used) return count;
  return Math.min(count, Math.floor((Number(limit[1]) - 1024 * Number(used[1])) / 2 / threadAddressBytes));
}

/**
 * The URL of a thread's module, by way of the folder that holds our packages. It is thus found from a module at the top
 * of any package's source or build, and from the command's bundle.
 * @param from - The caller's `import.meta.url`, which a CommonJS bundle leaves undefined.
 */
export function threadEntry(from: string | undefined, path: string): string {
  const url = from?.startsWith("file:") ? new URL(`../../${path}`, from) : undefined;
  if (url && existsSync(url)) return url.href;
  throw new MelocotonError(
    `threads load ${path} from the installed package, and it is not beside this code. If the program is bundled, mark the package as external; for esbuild: --external:melocoton, or --external:@melocoton/* for a library installed alone`,
  );
}

/** The module of a pool's threads. It throws where there can be none. */
export function poolEntry(): string {
  return threadEntry(import.meta.url, "core/dist/parallel/worker.js");
}

/** Starts `size` threads on a module. */
export function startThreads(
  filename: string,
  size: number,
  options: ConstructorParameters<typeof Piscina>[0],
): Threads {
  // Loaded late, and without `import`, which would wait for many turns of an event loop that may be busy.
  const piscina = createRequire(import.meta.url)("piscina") as typeof import("piscina");
  const threads = new piscina.Piscina({
    ...options,
    filename,
    minThreads: size,
    maxThreads: size,
    resourceLimits: { codeRangeSizeMb },
    // The caller's own flags, such as --input-type, may not be valid for a worker.
    execArgv: [],
  });
  // A thread that fails while it is idle has no request to reject, so the next one takes its error.
  let failure: unknown;
  threads.on("error", (error) => {
    failure = error;
  });
  return {
    run: (request) => (failure ? Promise.reject(failure) : threads.run(request)),
    close: () => threads.destroy(),
  };
}

/** Starts `size` threads for a job. */
export function openPool<Kind extends Job>(job: Kind, size: number): Pool {
  const threads = startThreads(poolEntry(), size, { workerData: inSharedMemory(job) });
  return {
    async run(task) {
      const outcome = await threads.run<Outcome>(task);
      if ("result" in outcome) return outcome.result;
      throw outcome.limit ? new LimitError(outcome.message, outcome.option) : new InputError(outcome.message);
    },
    close: threads.close,
  };
}
