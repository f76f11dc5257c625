import { ascending } from "./numbers.js";
import type { Semiring } from "./semiring.js";

/** The number `mantissa × 2 ** exponent`, with 1 ≤ |mantissa| < 2 unless it is zero, infinite or NaN. */
export interface Wide {
  readonly mantissa: number;
  readonly exponent: number;
}

const zero: Wide = { mantissa: 0, exponent: -Infinity };

/** `value × 2 ** exponent`, also where the power alone would leave the range of a double. */
export function timesPowerOfTwo(value: number, exponent: number): number {
  const bounded = Math.max(-2200, Math.min(2200, exponent));
  const third = Math.trunc(bounded / 3);
  return value * 2 ** third * 2 ** third * 2 ** (bounded - 2 * third);
}

function normal(mantissa: number, exponent: number): Wide {
  if (mantissa === 0) return zero;
  const size = Math.abs(mantissa);
  if (size >= 1 && size < 2) return { mantissa, exponent };
  if (size >= 2 && size < 4) return { mantissa: mantissa / 2, exponent: exponent + 1 };
  if (!(size < Infinity)) return { mantissa, exponent: Infinity };
  const shift = Math.floor(Math.log2(size));
  return normal(timesPowerOfTwo(mantissa, -shift), exponent + shift);
}

/** Signed reals with the logarithm's range: the digits of a double beside a separate binary exponent. */
export const wide: Semiring<Wide> = {
  name: "wide real",
  zero,
  one: { mantissa: 1, exponent: 0 },
  add: (a, b) => {
    const [large, small] = a.exponent >= b.exponent ? [a, b] : [b, a];
    if (small.exponent === Infinity) return normal(a.mantissa + b.mantissa, 0);
    const gap = large.exponent - small.exponent;
    return gap < 64 ? normal(large.mantissa + small.mantissa / 2 ** gap, large.exponent) : large;
  },
  multiply: (a, b) => normal(a.mantissa * b.mantissa, a.exponent + b.exponent),
  fromCost: (cost) => {
    const power = -cost * Math.LOG2E;
    return normal(2 ** (power - Math.floor(power)), Math.floor(power));
  },
  fromWeight: (weight) => normal(weight, 0),
  compare: (a, b) => ascending(b.exponent, a.exponent) || ascending(Math.abs(b.mantissa), Math.abs(a.mantissa)),
  divide: (a, b) => normal(a.mantissa / b.mantissa, a.exponent - b.exponent),
};
