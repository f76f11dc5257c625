// Min-plus and counting on the true costs of a subject whose doubles are rounded.

import { ascending } from "./numbers.js";
import type { Semiring } from "./semiring.js";

/** A whole cost: a double where the subject has no `Rounding`, and otherwise a `bigint`. `Infinity` forbids in both. */
export type Whole = number | bigint;

/** The sum of two whole costs of one kind. */
export function plus(a: Whole, b: Whole): Whole {
  return a === Infinity || b === Infinity ? Infinity : (a as number) + (b as number);
}

/** The difference of two whole costs of one kind. The second is not forbidden. */
export function minus(a: Whole, b: Whole): Whole {
  return a === Infinity ? a : (a as number) - (b as number);
}
/** Min-plus in `bigint`s. */
export const exactMinPlus: Semiring<Whole> = {
  name: "exact min-plus",
  zero: Infinity,
  one: 0n,
  add: (a, b) => (ascending(b, a) < 0 ? b : a),
  multiply: plus,
  fromExact: (cost) => cost,
  compare: ascending,
  divide: minus,
};

/** A least cost, and in how many ways it is reached. */
export interface ExactCount {
  readonly cost: Whole;
  readonly count: bigint;
}

/** `counting` in `bigint`s. */
export const exactCounting: Semiring<ExactCount> = {
  name: "exact counting",
  zero: { cost: Infinity, count: 0n },
  one: { cost: 0n, count: 1n },
  add: (a, b) => (a.cost < b.cost ? a : b.cost < a.cost ? b : { cost: a.cost, count: a.count + b.count }),
  multiply: (a, b) => ({
    cost: plus(a.cost, b.cost),
    count: a.count === 1n ? b.count : b.count === 1n ? a.count : a.count * b.count,
  }),
  fromExact: (cost) => ({ cost, count: 1n }),
  compare: (a, b) => ascending(a.cost, b.cost),
};
