// Commands wait out a lost connection, so whoever must not wait for good bounds them with one of these.
import { formatSeconds } from "@melocoton/core/internal";
import { messageOf } from "./errors.js";

/** Waits for a promise, unless a signal comes first, whose reason is then thrown. */
export function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener("abort", abort);
    if (signal.aborted) abort();
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

/** Waits for some tidying up, but no longer than some milliseconds. It never throws, and returns why it failed, if so. */
export async function failureOf(tidying: Promise<unknown>, milliseconds: number): Promise<string | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<string>((resolve) => {
    timer = setTimeout(resolve, milliseconds, `no answer within ${formatSeconds(milliseconds / 1000)}`);
  });
  const failure = await Promise.race([tidying.then(() => undefined, messageOf), late]);
  clearTimeout(timer);
  return failure;
}
