import { InputError } from "../support/errors.js";
import type { Semiring } from "./semiring.js";

/** Three-way comparison that also holds for two equal infinities, whose difference is NaN. */
export function ascending(a: number | bigint, b: number | bigint): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Ordinary sums and products of doubles. A cost c is lifted to exp(−c). */
export const real: Semiring<number> = {
  name: "real",
  zero: 0,
  one: 1,
  add: (a, b) => a + b,
  multiply: (a, b) => a * b,
  fromCost: (cost) => Math.exp(-cost),
  fromWeight: (weight) => weight,
  compare: (a, b) => ascending(Math.abs(b), Math.abs(a)),
  divide: (a, b) => a / b,
};

/** Non-negative reals held as natural logarithms, which neither overflow nor underflow. A cost c is lifted to −c. */
export const log: Semiring<number> = {
  name: "log",
  zero: -Infinity,
  one: 0,
  add: (a, b) => (a === b ? a + Math.LN2 : Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)))),
  multiply: (a, b) => a + b,
  fromCost: (cost) => 0 - cost,
  fromWeight: (weight) => {
    if (weight < 0) throw new InputError(`the log semiring cannot hold the negative weight ${weight}; use real`);
    return Math.log(weight);
  },
  compare: (a, b) => ascending(b, a),
  divide: (a, b) => a - b,
};

/** Minimum and sum: contraction gives the lowest total cost. `Infinity` forbids. */
export const minPlus: Semiring<number> = {
  name: "min-plus",
  zero: Infinity,
  one: 0,
  add: (a, b) => Math.min(a, b),
  multiply: (a, b) => a + b,
  fromCost: (cost) => cost,
  compare: ascending,
  divide: (a, b) => a - b,
};
