// A file is written in place, as by a shell, so that it keeps its links, owner and rights. Unlike a shell, we touch it
// only once all of its contents exist, in a draft.
import { randomBytes } from "node:crypto";
import {
  closeSync,
  constants,
  fstatSync,
  ftruncateSync,
  openSync,
  readSync,
  unlinkSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, sep } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";

const copyBytes = 2 ** 20;

/** A file without a name, of which nothing is left however the process ends. */
function openDraft(folder: string): number {
  const path = `${folder}${sep}.melocoton-${randomBytes(6).toString("hex")}`;
  const draft = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return draft;
}

/** The temporary folder may be small or in memory, so it serves only where the file's own takes no new file. */
function openDraftFor(path: string): number {
  try {
    return openDraft(dirname(path));
  } catch {
    return openDraft(tmpdir());
  }
}

function copyRange(draft: number, file: number, from: number, to: number): void {
  const buffer = Buffer.allocUnsafe(copyBytes);
  for (let at = from; at < to; )
    at += writeSync(file, buffer, 0, readSync(draft, buffer, 0, Math.min(copyBytes, to - at), at), at);
}

function copyOver(draft: number, path: string, isNew: boolean): void {
  const file = openSync(path, constants.O_WRONLY | constants.O_CREAT);
  try {
    const [before, after] = [file, draft].map((descriptor) => fstatSync(descriptor).size);
    try {
      // What needs more room goes first, so that a full disk shows while the old contents are whole.
      copyRange(draft, file, before, after);
    } catch (error) {
      if (isNew) unlinkSync(path);
      else ftruncateSync(file, before);
      throw error;
    }
    copyRange(draft, file, 0, Math.min(before, after));
    ftruncateSync(file, after);
  } finally {
    closeSync(file);
  }
}

/** Runs an action to its end. A signal that comes meanwhile ends the process afterwards. */
async function uninterrupted(action: () => void): Promise<void> {
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  let caught: NodeJS.Signals | undefined;
  const hold = (signal: NodeJS.Signals): void => {
    caught = signal;
  };
  for (const signal of signals) process.on(signal, hold);
  try {
    action();
  } finally {
    // Signals are delivered when the event loop polls, and one turn may end before that.
    await nextTurn();
    await nextTurn();
    for (const signal of signals) process.off(signal, hold);
    if (caught) process.kill(process.pid, caught);
  }
}

/** Gives a file new contents. After an error in making them, a full disk or Ctrl-C, it is either as it was or complete. */
export async function overwrite(path: string, isNew: boolean, pieces: Iterable<string>): Promise<void> {
  const draft = openDraftFor(path);
  try {
    for (const piece of pieces) writeFileSync(draft, piece);
    await uninterrupted(() => copyOver(draft, path, isNew));
  } finally {
    closeSync(draft);
  }
}
