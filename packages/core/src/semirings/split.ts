import { minus, plus, type Whole } from "./exact.js";
import { ascending, log } from "./numbers.js";
import type { Semiring } from "./semiring.js";

/** The weight exp(−scale·cost + rest). */
export interface Split {
  readonly cost: Whole;
  readonly rest: number;
}

/**
 * Weights whose whole cost is kept apart from the rest of their logarithm, so that a factor of 2 from a tie is not lost
 * beside a large cost. The scale may be `Infinity`; the rest is then the logarithm of the number of optima. With
 * `toNumber`, costs are the `bigint`s of a `Rounding`.
 */
export function splitLogarithms(scale: number, toNumber?: (cost: bigint) => number): Weighing<Split> {
  const zero = { cost: Infinity, rest: 0 };
  const scaled = (cost: Whole): number =>
    scale === Infinity ? ascending(cost, 0) * scale : scale * (toNumber ? toNumber(cost as bigint) : (cost as number));
  const logRatio = (a: Split, b: Split): number =>
    (a.cost === b.cost ? 0 : scaled(minus(b.cost, a.cost))) + a.rest - b.rest;
  const lift = (cost: Whole): Split => ({ cost, rest: 0 });
  const semiring: Semiring<Split> = {
    name: "split logarithms",
    zero,
    one: lift(toNumber ? 0n : 0),
    add: (a, b) => {
      const [low, high] = a.cost <= b.cost ? [a, b] : [b, a];
      return high.cost === Infinity ? low : { cost: low.cost, rest: low.rest + log.add(0, logRatio(high, low)) };
    },
    multiply: (a, b) => (a === zero || b === zero ? zero : { cost: plus(a.cost, b.cost), rest: a.rest + b.rest }),
    ...(toNumber ? { fromExact: lift } : { fromCost: lift }),
    compare: (a, b) =>
      a.cost === Infinity || b.cost === Infinity ? ascending(a.cost, b.cost) : ascending(0, logRatio(a, b)),
    divide: (a, b) => (a === zero ? zero : { cost: minus(a.cost, b.cost), rest: a.rest - b.rest }),
  };
  return { semiring, logRatio: (a, b) => (a.cost === Infinity ? -Infinity : logRatio(a, b)) };
}

/** A semiring of non-negative weights, and the way to read them. */
export interface Weighing<T> {
  readonly semiring: Semiring<T>;
  /** ln(a / b), for a `b` that is not zero. */
  readonly logRatio: (a: T, b: T) => number;
}
