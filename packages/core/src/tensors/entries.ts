import { magnitudes } from "../backends/backends.js";
import { entryCount, rowMajorStrides } from "../packed/loops.js";
import { algebraOf } from "../semirings/algebra.js";
import type { Complex } from "../semirings/complex.js";
import { isCounting } from "../semirings/counting.js";
import { type Holds, holdsNumbers, lifter, type Semiring } from "../semirings/semiring.js";
import { show } from "../support/checks.js";
import { InputError } from "../support/errors.js";
import { copyEntries } from "./copy.js";
import type { Strided } from "./dense.js";

/** Checks the entries that users give, and brings them into the form that a semiring computes with. */
export interface EntryRule {
  /** Whether entries come out as numbers. */
  readonly numeric: boolean;
  /** Whether they are complex, and so stored as two planes of numbers where they are dense. */
  readonly isComplex?: boolean;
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

const realRule = numberRule("a number that a double holds", 0, () => true);

/** Whether an object is an element of a built-in semiring. What a user's semiring takes is its own affair. */
function objectCheck<T>(semiring: Semiring<T>): (entry: Record<string, unknown>) => boolean {
  if (isCounting(semiring))
    return ({ cost, count }) => typeof cost === "number" && cost > -Infinity && typeof count === "bigint";
  if (algebraOf(semiring)?.name === "complex") return ({ re, im }) => typeof re === "number" && typeof im === "number";
  return () => true;
}

/** The rule for the entries of a tensor. Without a semiring, any element passes. */
export function entryRule<T>(semiring: Semiring<T> | undefined, holds: Holds): EntryRule {
  if (semiring) lifter(semiring, holds);
  if (holds === "costs") return costRule;
  if (holds === "weights") return numberRule("a finite number", 0, Number.isFinite);
  if (!semiring) return { numeric: false, convert: (entry) => entry, expected: "an entry", zero: undefined };
  const algebra = algebraOf(semiring)?.name;
  if (algebra === "minPlus") return costRule;
  if (algebra === "log") return logRule;
  if (holdsNumbers(semiring)) return { ...realRule, zero: semiring.zero };
  const isElement = objectCheck(semiring);
  const convert = (entry: unknown): unknown => {
    const isElementType = typeof entry === typeof semiring.one || typeof entry === typeof semiring.zero;
    if (!isElementType) return typeof entry === "number" ? semiring.fromWeight?.(entry) : undefined;
    return isElement(Object(entry)) ? entry : undefined;
  };
  const hint = semiring.fromCost ? ` (for costs, use a node that holds "costs")` : "";
  const expected = `an element of the semiring "${semiring.name}"${hint}`;
  return { numeric: false, isComplex: algebra === "complex", convert, expected, zero: semiring.zero };
}

/** The error for an entry that breaks its rule. */
export function entryError(
  rule: Pick<EntryRule, "expected">,
  place: string,
  position: ArrayLike<number>,
  entry: unknown,
): InputError {
  return new InputError(
    `${place} at [${Array.from(position).join(", ")}]: expected ${rule.expected}, found ${show(entry)}`,
  );
}

/** Whether data is a typed array of numbers, and not of `bigint`s. */
function isNumeric(data: ArrayLike<unknown>): boolean {
  return ArrayBuffer.isView(data) && typeof data[0] === "number";
}

/** Checks the entries of a dense tensor, and passes each on with its row-major position. */
function forEachChecked(
  { data, shape, stride, offset }: Strided,
  rule: EntryRule,
  place: string,
  visit?: (entry: unknown, at: number) => void,
): void {
  const position = shape.map(() => 0);
  for (let done = 0, at = offset, entries = entryCount(shape); done < entries; done++) {
    const raw = data[at];
    const entry = rule.numeric && Number.isFinite(raw) ? raw : rule.convert(raw);
    if (entry === undefined) throw entryError(rule, place, position, raw);
    visit?.(entry, done);
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      at += stride[axis];
      if (++position[axis] < shape[axis]) break;
      at -= stride[axis] * shape[axis];
      position[axis] = 0;
    }
  }
}

/** The row-major view of some data. */
export function rowMajorView(data: ArrayLike<unknown>, shape: readonly number[]): Strided {
  return { data, shape, stride: rowMajorStrides(shape), offset: 0 };
}

function checkedParts(view: Strided, rule: EntryRule, place: string): Strided {
  const { imaginary, ...re } = view;
  if (imaginary)
    return { ...checkedView(re, realRule, `${place}.re`), imaginary: checkedView(imaginary, realRule, `${place}.im`) };
  if (isNumeric(view.data)) return view;
  const [reals, imaginaries] = [0, 1].map(() => new Float64Array(entryCount(view.shape)));
  forEachChecked(view, rule, place, (entry, at) => {
    reals[at] = (entry as Complex).re;
    imaginaries[at] = (entry as Complex).im;
  });
  return { ...rowMajorView(reals, view.shape), imaginary: rowMajorView(imaginaries, view.shape) };
}

/**
 * Checks every entry of a dense tensor. Typed arrays of numbers stay where they are, and the rest is copied. Complex
 * entries come out as numbers too, with `imaginary` unless all were plain numbers in a typed array.
 */
export function checkedView(view: Strided, rule: EntryRule, place: string): Strided {
  if (rule.isComplex) return checkedParts(view, rule, place);
  if (view.imaginary)
    throw new InputError(`${place}: { re, im } needs the semiring complex, and a node that holds elements`);
  const { data, shape } = view;
  const entries = entryCount(shape);
  if (rule.numeric && isNumeric(data)) {
    if (rule.convert(Number.NaN) !== undefined) return view;
    // Most data is finite throughout, which one quick pass shows; the slow one finds the entry that is not.
    const isCompact = data instanceof Float64Array && data.length <= 2 * entries;
    if (!(isCompact && magnitudes(data, rule.zero === Infinity).sum < Infinity)) forEachChecked(view, rule, place);
    return view;
  }
  const copy = rule.numeric ? new Float64Array(entries) : new Array<unknown>(entries);
  forEachChecked(view, rule, place, (entry, at) => {
    copy[at] = entry as number;
  });
  return rowMajorView(copy, shape);
}

function copied(view: Strided): Strided {
  const data = new Float64Array(entryCount(view.shape));
  copyEntries(view, data);
  return rowMajorView(data, view.shape);
}

/**
 * A tensor of elements of a built-in semiring on a `Float64Array`, or two that are laid out alike. One that already is
 * comes back as it is, and unchecked.
 */
export function inDoubles<T>(given: Strided, semiring: Semiring<T>, place: string): Strided {
  if (given.data instanceof Float64Array && !given.imaginary) return given;
  const view = checkedView(given, entryRule(semiring, "elements"), place);
  const { data, stride, imaginary } = view;
  if (!imaginary) return data instanceof Float64Array ? view : copied(view);
  const areAlike =
    data instanceof Float64Array && imaginary.data instanceof Float64Array && stride.join() === imaginary.stride.join();
  return areAlike ? view : { ...copied(view), imaginary: copied(imaginary) };
}
