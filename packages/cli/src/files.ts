import { closeSync, createReadStream, fstatSync, openSync, readFileSync, writeSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, MelocotonError } from "@melocoton/core";
import { checkFileSize } from "@melocoton/formats/internal";
import { destinationOf, writeFailure } from "./destination.js";
import { systemReason } from "./failure.js";
import { overwrite } from "./overwrite.js";

async function readStream(stream: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    checkFileSize(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function readBytes(path: string): Promise<Uint8Array> {
  if (path === "-") return readStream(process.stdin);
  const descriptor = openSync(path, "r");
  const stats = fstatSync(descriptor);
  // A pipe or a device has no size to check beforehand.
  if (!stats.isFile()) return readStream(createReadStream("", { fd: descriptor }));
  try {
    checkFileSize(stats.size);
    return readFileSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Reads a file, or standard input for `-`, and parses it. Errors name the file. */
export async function readWith<T>(path: string, parse: (content: Uint8Array) => T): Promise<T> {
  const name = path === "-" ? "standard input" : path;
  try {
    return parse(await readBytes(path));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall) throw new InputError(`cannot read ${name}: ${systemReason(error)}`);
    if (error instanceof MelocotonError) error.message = `${name}: ${error.message}`;
    throw error;
  }
}

async function writeBytes(descriptor: number, bytes: Buffer): Promise<void> {
  for (let at = 0; at < bytes.length; ) {
    try {
      at += writeSync(descriptor, bytes, at);
    } catch (error) {
      // A pipe that is also standard output does not block when it is full.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      await sleep(2);
    }
  }
}

/** Writes to an open descriptor, waiting whenever its reader lags. */
async function writeToDescriptor(descriptor: number, pieces: Iterable<string>): Promise<void> {
  // Node's own streams know terminals, and keep the order with other output.
  const stream = descriptor === 1 ? process.stdout : descriptor === 2 ? process.stderr : undefined;
  for (const piece of pieces) {
    if (!stream) await writeBytes(descriptor, Buffer.from(piece));
    else
      await new Promise<void>((resolve, reject) => stream.write(piece, (error) => (error ? reject(error) : resolve())));
  }
}

/** Writes to a file, a device or a descriptor, or without a path to standard output. */
export async function writeTo(path: string | undefined, pieces: Iterable<string>): Promise<void> {
  try {
    const destination = destinationOf(path ?? "-");
    if (destination.kind === "descriptor") return await writeToDescriptor(destination.descriptor, pieces);
    if (destination.kind !== "device") return await overwrite(destination.path, destination.kind === "new", pieces);
    const device = openSync(destination.path, "w");
    await writeToDescriptor(device, pieces).finally(() => closeSync(device));
  } catch (error) {
    // A reader such as `head` that has seen enough is no failure, and changes no exit code.
    if (!isReaderGone(error)) throw writeFailure(path ?? "-", error);
  }
}

/** Writes to standard output. */
export function print(pieces: Iterable<string>): Promise<void> {
  return writeTo(undefined, pieces);
}

/** Whether a write failed because the other end of its pipe or socket was closed. */
export function isReaderGone(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === "EPIPE" || code === "ECONNRESET";
}
