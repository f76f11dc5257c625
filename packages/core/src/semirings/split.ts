import { ascending, log } from "./numbers.js";
import type { Semiring } from "./semiring.js";

/** The weight exp(−τ·cost + rest). */
export interface Split {
  readonly cost: number;
  readonly rest: number;
}

/**
 * Weights whose whole-number cost is kept apart from the rest of their logarithm, so that a factor of 2 from a tie is
 * not lost beside a large τ·cost. τ may be `Infinity`; the rest is then the logarithm of the number of optima.
 */
export function splitLogarithms(tau: number): Weighing<Split> {
  const zero = { cost: Infinity, rest: 0 };
  const logRatio = (a: Split, b: Split): number => (a.cost === b.cost ? 0 : tau * (b.cost - a.cost)) + a.rest - b.rest;
  const semiring: Semiring<Split> = {
    name: "split logarithms",
    zero,
    one: { cost: 0, rest: 0 },
    add: (a, b) => {
      const [low, high] = a.cost <= b.cost ? [a, b] : [b, a];
      return high.cost === Infinity ? low : { cost: low.cost, rest: low.rest + log.add(0, logRatio(high, low)) };
    },
    multiply: (a, b) => (a === zero || b === zero ? zero : { cost: a.cost + b.cost, rest: a.rest + b.rest }),
    fromCost: (cost) => ({ cost, rest: 0 }),
    compare: (a, b) =>
      a.cost === Infinity || b.cost === Infinity ? ascending(a.cost, b.cost) : ascending(0, logRatio(a, b)),
    divide: (a, b) => (a === zero ? zero : { cost: a.cost - b.cost, rest: a.rest - b.rest }),
  };
  return { semiring, logRatio: (a, b) => (a.cost === Infinity ? -Infinity : logRatio(a, b)) };
}

/** A semiring of non-negative weights, and the way to read them. */
export interface Weighing<T> {
  readonly semiring: Semiring<T>;
  /** ln(a / b), for a `b` that is not zero. */
  readonly logRatio: (a: T, b: T) => number;
}
