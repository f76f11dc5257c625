import { LimitError, MelocotonError } from "@melocoton/core";
import { InfeasibleError } from "@melocoton/solver";

const remedies: Record<string, string> = {
  memory: "Raise the limit with --memory, such as --memory 8G.",
  within: "Give the search longer with --within.",
  timeLimit: "Lift the limit with --time-limit SECONDS, or --time-limit none.",
};

const systemReasons: Record<string, string> = {
  ENOENT: "no such file or folder",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  EACCES: "permission denied",
  ENOSPC: "the disk is full",
};

/** Why the system refused a file, in plain words. */
export function systemReason(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return systemReasons[code] ?? message;
}

/** Hides the passwords of Redis URLs. One that was typed in the wrong place would otherwise be quoted in the error. */
export function withoutPasswords(message: string): string {
  return message.replace(/(rediss?:\/*).*@/gi, "$1***@");
}

/** Prints an error for people, and returns its exit code. Only a fault of ours shows a stack. */
export function reportFailure(error: unknown): number {
  const say = (message: string): boolean => process.stderr.write(`melocoton: ${withoutPasswords(message)}\n`);
  if (error instanceof LimitError) {
    say(error.option && remedies[error.option] ? `${error.message}.\n${remedies[error.option]}` : error.message);
    return 3;
  }
  if (error instanceof MelocotonError) {
    say(error.message);
    return error instanceof InfeasibleError ? 4 : 2;
  }
  if (error instanceof RangeError && error.message.includes("allocation failed")) {
    say("the machine ran out of memory; set a lower budget with --memory");
    return 3;
  }
  const isSystem = typeof (error as NodeJS.ErrnoException)?.syscall === "string";
  say(isSystem ? systemReason(error) : `internal error\n${(error as Error)?.stack ?? error}`);
  return isSystem ? 2 : 1;
}
