import { InputError } from "../support/errors.js";

/**
 * The algebra in which a network is contracted: entries are combined with `multiply` and indices are summed with
 * `add`. Both must be associative and commutative, `multiply` must distribute over `add`, and neither may change its
 * arguments. All are called without `this`. The optional members are asked for only by the work that needs them.
 *
 * @example
 * ```ts
 * const bottleneck: Semiring<number> = { name: "min-max", zero: Infinity, one: -Infinity, add: Math.min, multiply: Math.max };
 * ```
 */
export interface Semiring<T> {
  /** Names the semiring in error messages. */
  readonly name: string;
  /** Changes nothing when added, and annihilates when multiplied. */
  readonly zero: T;
  /** Changes nothing when multiplied. */
  readonly one: T;
  /** Sums two alternatives. */
  add(this: void, a: T, b: T): T;
  /** Combines two factors. */
  multiply(this: void, a: T, b: T): T;
  /** Lifts a finite cost, turning sums of costs into products. An infinite cost is always `zero`. */
  fromCost?(this: void, cost: number): T;
  /**
   * Lifts a true cost from a `Rounding`, in place of `fromCost`.
   * @internal
   */
  fromExact?(this: void, cost: bigint): T;
  /** Costs are multiplied by this positive number before they are lifted. Default 1. */
  readonly costScale?: number;
  /** Embeds an ordinary number, keeping its sums and products. */
  fromWeight?(this: void, weight: number): T;
  /** Negative when `a` outweighs `b` (a lower cost, a larger magnitude), positive when `b` outweighs `a`. */
  compare?(this: void, a: T, b: T): number;
  /** Undoes `multiply`, for a divisor that is not `zero`. */
  divide?(this: void, a: T, b: T): T;
}

/** What the entries of a tensor are: semiring elements as they stand, costs to lift, or ordinary numbers to embed. */
export type Holds = "elements" | "costs" | "weights";

/** An optional member of a semiring, or an error that says what it was needed for. */
export function capability<T, Key extends "fromCost" | "fromWeight" | "compare" | "divide">(
  semiring: Semiring<T>,
  key: Key,
  purpose: string,
): NonNullable<Semiring<T>[Key]> {
  const member = semiring[key];
  if (!member) throw new InputError(`the semiring "${semiring.name}" has no ${key}, which is needed ${purpose}`);
  return member;
}

/** The function that turns stored entries into elements of a semiring. */
export function lifter<T>(semiring: Semiring<T>, holds: Holds): (entry: number) => T {
  if (holds === "elements") return (entry) => entry as T;
  if (holds === "weights") return capability(semiring, "fromWeight", "for a tensor that holds weights");
  const fromCost = capability(semiring, "fromCost", "for a tensor that holds costs");
  const { zero, costScale = 1 } = semiring;
  return (cost) => (cost === Infinity ? zero : fromCost(cost * costScale));
}

/** A run of semiring elements. Numbers are packed. */
export interface Elements<T> {
  [position: number]: T;
  readonly length: number;
}

/** Elements that all start at `fill`. */
export function allocate<T>(semiring: Semiring<T>, length: number, fill: T = semiring.zero): Elements<T> {
  if (!holdsNumbers(semiring)) return new Array<T>(length).fill(fill);
  const zeros = new Float64Array(length);
  return (Object.is(fill, 0) ? zeros : zeros.fill(fill as number)) as Elements<number> as Elements<T>;
}

/** Whether the elements are plain numbers. */
export function holdsNumbers<T>(semiring: Semiring<T>): boolean {
  return typeof semiring.zero === "number" && typeof semiring.one === "number";
}

/** The position of the weightiest of the first `count` elements; the first such on a tie. */
export function weightiest<T>(elements: ArrayLike<T>, count: number, compare: (a: T, b: T) => number): number {
  let best = 0;
  for (let position = 1; position < count; position++) {
    if (compare(elements[position], elements[best]) < 0) best = position;
  }
  return best;
}

/** Checks the members that every semiring needs. */
export function checkSemiring<T>(semiring: Semiring<T>): void {
  const missing = [
    ...(["zero", "one"] as const).filter((key) => semiring?.[key] === undefined),
    ...(["add", "multiply"] as const).filter((key) => typeof semiring?.[key] !== "function"),
  ];
  if (missing.length > 0) throw new InputError(`semiring: it has no ${missing.join(", ")}`);
  const { costScale = 1 } = semiring;
  if (!(costScale > 0 && costScale < Infinity)) {
    throw new InputError(`semiring: costScale must be positive and finite, not ${costScale}`);
  }
}

/** The memory of one element: exact for numbers, and a typical small object with its pointer for anything else. */
export function bytesPerElement<T>(semiring: Semiring<T>): number {
  return holdsNumbers(semiring) ? 8 : 96;
}

/** Whether an element is the semiring's zero, also where elements are objects. */
export function isZero<T>(semiring: Semiring<T>, element: T): boolean {
  return element === semiring.zero || semiring.compare?.(element, semiring.zero) === 0;
}
