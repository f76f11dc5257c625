// Signals are compared by their contents, whatever the order of their sets and keys.
import { InputError } from "@melocoton/core";

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function mixed(hash: number, part: number): number {
  const product = Math.imul(hash ^ part, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) ^ (product >>> 19);
}

function isList(signal: unknown): signal is ArrayLike<unknown> {
  return Array.isArray(signal) || ArrayBuffer.isView(signal);
}

function hashOfPrimitive(signal: unknown): number {
  if (typeof signal === "number") {
    if ((signal | 0) === signal || Number.isNaN(signal)) return mixed(1, signal | 0);
    double[0] = signal;
    return mixed(mixed(2, halves[0]), halves[1]);
  }
  if (typeof signal === "bigint") return mixed(3, Number(signal % 4294967291n));
  if (typeof signal !== "string") return signal ? 4 : 5;
  let hash = 6;
  for (let at = 0; at < signal.length; at++) hash = Math.imul(hash ^ signal.charCodeAt(at), 0x01000193);
  return mixed(hash, 0);
}

/** A hash that is equal for signals with equal contents. It refuses those that cannot be compared. */
export function hashOf(signal: unknown, place: string, depth = 0): number {
  const kind = typeof signal;
  if (signal === null || (kind !== "object" && kind !== "function" && kind !== "symbol"))
    return hashOfPrimitive(signal);
  if (depth > 64)
    throw new InputError(`${place}: a signal is nested too deeply, or holds itself; give the layer a key`);
  let hash = 7;
  if (isList(signal)) {
    for (let at = 0; at < signal.length; at++) hash = mixed(hash, hashOf(signal[at], place, depth + 1));
    return hash;
  }
  if (signal instanceof Set || signal instanceof Map) {
    for (const member of signal) hash = (hash + hashOf(member, place, depth + 1)) | 0;
    return mixed(hash, 8);
  }
  const prototype = kind === "object" ? Object.getPrototypeOf(signal) : undefined;
  if (prototype !== Object.prototype && prototype !== null) {
    throw new InputError(
      `${place}: signals of the kind ${prototype?.constructor?.name ?? kind} cannot be compared; give the layer a key`,
    );
  }
  const fields = signal as Record<string, unknown>;
  for (const name in fields) hash = (hash + mixed(hashOfPrimitive(name), hashOf(fields[name], place, depth + 1))) | 0;
  return mixed(hash, 9);
}

/** Whether two sets or maps of one size have the same members, each as often. */
function sameMembers(a: Set<unknown> | Map<unknown, unknown>, b: typeof a): boolean {
  let isPlain = a instanceof Set;
  for (const member of isPlain ? a : []) isPlain &&= b.has(member);
  if (isPlain) return true;
  const others = [...b];
  return [...a].every((member) => {
    const at = others.findIndex((other) => sameContents(member, other));
    return at >= 0 && others.splice(at, 1);
  });
}

/** Whether two signals have equal contents. Objects of a class are equal only to themselves. */
export function sameContents(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return Object.is(a, b);
  if (isList(a)) {
    if (!isList(b) || a.length !== b.length) return false;
    for (let at = 0; at < a.length; at++) if (!sameContents(a[at], b[at])) return false;
    return true;
  }
  if (a instanceof Set) return b instanceof Set && a.size === b.size && sameMembers(a, b);
  if (a instanceof Map) return b instanceof Map && a.size === b.size && sameMembers(a, b);
  const isPlain = (object: object): boolean => (Object.getPrototypeOf(object) ?? Object.prototype) === Object.prototype;
  if (!isPlain(a) || !isPlain(b)) return false;
  const [first, second] = [a, b] as Record<string, unknown>[];
  let fields = 0;
  for (const name in first) {
    if (!(name in second && sameContents(first[name], second[name]))) return false;
    fields++;
  }
  for (const _ in second) fields--;
  return fields === 0;
}

/** The memory of a signal on the heap, roughly, as if it shared nothing with others. */
export function bytesOf(signal: unknown, depth = 0): number {
  if (typeof signal === "string") return 32 + signal.length;
  if (typeof signal !== "object" || signal === null) return typeof signal === "bigint" ? 40 : 12;
  if (ArrayBuffer.isView(signal)) return 200 + signal.byteLength;
  const isHashed = signal instanceof Set || signal instanceof Map;
  // What lies deeper is most likely shared, such as the rest of a linked list.
  const parts = depth > 2 ? [] : isHashed ? [...signal] : Object.values(signal);
  return parts.reduce((sum, part) => sum + bytesOf(part, depth + 1) + (isHashed ? 24 : 0), isHashed ? 160 : 48);
}
