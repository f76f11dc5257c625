// `solve --within`: the clock of the whole command, and Ctrl-C.
import type { SolveOptions } from "@melocoton/solver";

/** Kept back for printing the answer and leaving. */
const closingSeconds = 0.05;

/** However long starting and reading took, the search gets this much, unless less was asked for. */
const leastSeconds = 0.1;

/** Runs a search for what is left of `seconds` since the command began. A first Ctrl-C ends it, and a second the command. */
export async function byTheClock<T>(
  seconds: number | undefined,
  search: (options: Pick<SolveOptions, "within" | "finish">) => Promise<T>,
): Promise<T> {
  if (seconds === undefined) return search({});
  const within = Math.max(seconds - process.uptime() - closingSeconds, Math.min(seconds, leastSeconds));
  const finishing = new AbortController();
  const interrupt = (): void => finishing.abort();
  process.once("SIGINT", interrupt);
  try {
    return await search({ within, finish: finishing.signal });
  } finally {
    process.off("SIGINT", interrupt);
  }
}
