// Exact fractions, for the few places where doubles would lose what matters.

import { timesPowerOfTwo } from "@melocoton/core/internal";

/** A fraction, not always in lowest terms. Its denominator is positive. */
export type Ratio = readonly [numerator: bigint, denominator: bigint];

const bits = new DataView(new ArrayBuffer(8));

/** A finite double as `significand × 2 ** exponent`. */
export function binaryParts(value: number): [significand: bigint, exponent: number] {
  bits.setFloat64(0, value);
  const biased = (bits.getUint16(0) >> 4) & 0x7ff;
  const size = (bits.getUint32(0) & 0xfffff) * 2 ** 32 + bits.getUint32(4) + (biased > 0 ? 2 ** 52 : 0);
  return [BigInt(Math.sign(value) * size), Math.max(1, biased) - 1075];
}

/** The very value of a finite double. */
export function ratioOf(value: number): Ratio {
  if (Number.isInteger(value)) return [BigInt(value), 1n];
  const [significand, exponent] = binaryParts(value);
  return [significand, 1n << BigInt(-exponent)];
}

/** The sum of two fractions. */
export function addRatios([a, b]: Ratio, [c, d]: Ratio): Ratio {
  if (b % d === 0n) return [a + c * (b / d), b];
  return d % b === 0n ? [a * (d / b) + c, d] : [a * d + c * b, b * d];
}

/** The double nearest to a fraction. */
export function nearestDouble([numerator, denominator]: Ratio): number {
  if (numerator <= 0n) return numerator === 0n ? 0 : -nearestDouble([-numerator, denominator]);
  // The quotient gets more than 60 bits, and a last one that tells whether anything was left over.
  const shift = 68 + 4 * (denominator.toString(16).length - numerator.toString(16).length);
  const [top, bottom] =
    shift > 0 ? [numerator << BigInt(shift), denominator] : [numerator, denominator << BigInt(-shift)];
  return timesPowerOfTwo(Number((top / bottom) | (top % bottom === 0n ? 0n : 1n)), -shift);
}

/** The least denominator among the convergents of a positive fraction that lie within `tolerance` of it, relatively. */
export function simplestDenominator([numerator, denominator]: Ratio, tolerance: number): number {
  const closeness = BigInt(Math.floor(1 / tolerance));
  let [larger, smaller, before, last] = [denominator, numerator % denominator, 0n, 1n];
  // The remainder is |q·numerator − p·denominator| for the convergent p/q.
  while (smaller * closeness > last * numerator)
    [larger, smaller, before, last] = [smaller, larger % smaller, last, before + (larger / smaller) * last];
  return Number(last);
}
