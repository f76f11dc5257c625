import { magnitudes } from "../backends/backends.js";
import { entryCount, rowMajorStrides } from "../packed/loops.js";
import { algebraOf } from "../semirings/algebra.js";
import { type Holds, holdsNumbers, lifter, type Semiring } from "../semirings/semiring.js";
import { show } from "../support/checks.js";
import { InputError } from "../support/errors.js";
import type { Strided } from "./dense.js";

/** Checks the entries that users give, and brings them into the form that a semiring computes with. */
export interface EntryRule {
  /** Whether entries come out as numbers. */
  readonly numeric: boolean;
  /** The entry as it is stored, or `undefined` if it is not valid. */
  readonly convert: (entry: unknown) => unknown;
  /** What a valid entry is, for error messages. */
  readonly expected: string;
  /** The stored entry that stands for the semiring's zero. */
  readonly zero: unknown;
}

function toNumber(entry: unknown): number | undefined {
  if (typeof entry === "number") return entry;
  if (typeof entry === "boolean") return Number(entry);
  return typeof entry === "bigint" && BigInt(Number(entry)) === entry ? Number(entry) : undefined;
}

function numberRule(expected: string, zero: unknown, accepts: (value: number) => boolean): EntryRule {
  const convert = (entry: unknown): number | undefined => {
    const value = toNumber(entry);
    return value !== undefined && accepts(value) ? value : undefined;
  };
  return { numeric: true, convert, expected, zero };
}

// A minimum would drop NaN without a trace, and the wrong infinity makes NaN when it meets a zero.
const costRule = numberRule("a finite number or Infinity", Infinity, (value) => value > -Infinity);
const logRule = numberRule("a finite number or -Infinity", -Infinity, (value) => value < Infinity);

/** The rule for the entries of a tensor. Without a semiring, any element passes. */
export function entryRule<T>(semiring: Semiring<T> | undefined, holds: Holds): EntryRule {
  if (semiring) lifter(semiring, holds);
  const algebra = semiring && algebraOf(semiring)?.name;
  if (holds === "costs") return costRule;
  if (holds === "weights") return numberRule("a finite number", 0, Number.isFinite);
  if (algebra === "minPlus") return costRule;
  if (algebra === "log") return logRule;
  if (semiring && holdsNumbers(semiring)) return numberRule("a number that a double holds", semiring.zero, () => true);
  const convert = (entry: unknown): unknown => {
    if (!semiring) return entry;
    const isElementType = typeof entry === typeof semiring.one || typeof entry === typeof semiring.zero;
    if (!isElementType) return typeof entry === "number" ? semiring.fromWeight?.(entry) : undefined;
    const { re, im } = Object(entry);
    return algebra !== "complex" || (typeof re === "number" && typeof im === "number") ? entry : undefined;
  };
  const hint = semiring?.fromCost ? ` (for costs, use a node that holds "costs")` : "";
  return {
    numeric: false,
    convert,
    expected: `an element of the semiring "${semiring?.name}"${hint}`,
    zero: semiring?.zero,
  };
}

/** The error for an entry that breaks its rule. */
export function entryError(rule: EntryRule, place: string, position: ArrayLike<number>, entry: unknown): InputError {
  return new InputError(
    `${place} at [${Array.from(position).join(", ")}]: expected ${rule.expected}, found ${show(entry)}`,
  );
}

/** Checks every entry of a dense tensor. Typed arrays of numbers stay where they are, and the rest is copied. */
export function checkedView(view: Strided, rule: EntryRule, place: string): Strided {
  const { data, shape, stride } = view;
  const entries = entryCount(shape);
  const inPlace = rule.numeric && ArrayBuffer.isView(data) && typeof data[0] === "number";
  if (inPlace && rule.convert(Number.NaN) !== undefined) return view;
  // Most data is finite throughout, which one quick pass shows; the slow one finds the entry that is not.
  if (
    data instanceof Float64Array &&
    rule.numeric &&
    data.length <= 2 * entries &&
    magnitudes(data, rule.zero === Infinity).sum < Infinity
  )
    return view;
  const copy = inPlace ? undefined : rule.numeric ? new Float64Array(entries) : new Array<unknown>(entries);
  const position = new Int32Array(shape.length);
  for (let done = 0, at = view.offset; done < entries; done++) {
    const raw = data[at];
    const entry = inPlace && Number.isFinite(raw) ? raw : rule.convert(raw);
    if (entry === undefined) throw entryError(rule, place, position, raw);
    if (copy) copy[done] = entry as number;
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      at += stride[axis];
      if (++position[axis] < shape[axis]) break;
      at -= stride[axis] * shape[axis];
      position[axis] = 0;
    }
  }
  return copy ? { data: copy, shape, stride: rowMajorStrides(shape), offset: 0 } : view;
}
