// What the path of `-o` leads to, and whether it may be written.
import {
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  openSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  statSync,
  unlinkSync,
} from "node:fs";
import { basename, dirname, isAbsolute, sep } from "node:path";
import { InputError } from "@melocoton/core";
import { systemReason } from "./failure.js";

/** A descriptor of this process, a pipe or device, or a file that may not exist yet. */
export type Destination =
  | { readonly kind: "descriptor"; readonly descriptor: number }
  | { readonly kind: "device" | "file" | "new"; readonly path: string };

/** `/dev/stdout` is a link into one of these. Opening it anew would lose the descriptor's position and its appending. */
const descriptorFolder = new RegExp(`^(/dev|/proc/${process.pid}(/task/\\d+)?)/fd$`);

/** Follows the links of a path one by one, since the last may name a descriptor, or a file that is yet to be made. */
export function destinationOf(given: string): Destination {
  // As in bash, these names hold even on a system that lacks their links, where writing would make a stray file.
  if (given === "-" || given === "/dev/stdout") return { kind: "descriptor", descriptor: 1 };
  if (given === "/dev/stderr") return { kind: "descriptor", descriptor: 2 };
  // This also throws for a circle of links.
  const stats = statSync(given, { throwIfNoEntry: false });
  for (let path = given; ; ) {
    const folder = realpathSync.native(dirname(path));
    if (stats && descriptorFolder.test(folder)) return { kind: "descriptor", descriptor: Number(basename(path)) };
    const next = linkTarget(path);
    if (next === undefined) break;
    // Not `resolve`, which takes ".." for a step back in the text, also after a link.
    path = isAbsolute(next) ? next : `${folder}${sep}${next}`;
    if (!stats && linkTarget(path) === undefined) return { kind: "new", path };
  }
  return { kind: !stats ? "new" : stats.isFile() || stats.isDirectory() ? "file" : "device", path: given };
}

function linkTarget(path: string): string | undefined {
  try {
    return readlinkSync(path);
  } catch {
    return undefined;
  }
}

/**
 * Whether a descriptor is not one that the caller gave for writing. Node.js has a dozen of its own, and writing to them
 * would lose the answer or crash. Linux shows them: no file at all, or a pipe whose reading end is here too.
 */
function isNotForWriting(descriptor: number): boolean {
  const folder = "/proc/self/fd";
  const target = linkTarget(`${folder}/${descriptor}`);
  if (target === undefined) return false;
  const sharing = target.startsWith("pipe:") ? readdirSync(folder) : [descriptor];
  const isReadOnly = (path: string): boolean => linkTarget(path) === target && !(lstatSync(path).mode & 0o200);
  return target.startsWith("anon_inode:") || sharing.some((name) => isReadOnly(`${folder}/${name}`));
}

/** The error to throw for one that came up while writing to a path. */
export function writeFailure(path: string, error: unknown): unknown {
  if (!(error as NodeJS.ErrnoException).syscall) return error;
  return new InputError(`cannot write ${path === "-" ? "standard output" : path}: ${systemReason(error)}`);
}

/** The same for every name of one regular file, and `undefined` for anything else. */
function identityOf(file: string | number): string | undefined {
  try {
    const stats = typeof file === "number" ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
    return stats.isFile() ? `${stats.dev}/${stats.ino}` : undefined;
  } catch {
    // Reading or writing it will say what is wrong.
    return undefined;
  }
}

/** Refuses, before any work is done, an output that cannot be written or that is one of the inputs. It changes nothing. */
export function checkDestination(output: string, inputs: readonly string[]): void {
  if (output === "-") return;
  const identity = identityOf(output);
  const input = identity && inputs.find((path) => identityOf(path === "-" ? 0 : path) === identity);
  if (input) {
    const name = input === "-" ? "the file on standard input" : `the input ${input}`;
    throw new InputError(`-o ${output} would overwrite ${name}; give the output another name`);
  }
  try {
    const destination = destinationOf(output);
    if (destination.kind === "descriptor" && destination.descriptor > 2 && isNotForWriting(destination.descriptor))
      throw new InputError(`cannot write ${output}: the command was given no such descriptor to write to`);
    // A named pipe is left alone: its reader would take the closing for the end.
    if (destination.kind === "file") closeSync(openSync(destination.path, constants.O_WRONLY));
    if (destination.kind === "new") {
      closeSync(openSync(destination.path, "wx"));
      unlinkSync(destination.path);
    }
  } catch (error) {
    throw writeFailure(output, error);
  }
}
