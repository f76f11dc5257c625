// Real and complex numbers beside a binary exponent, and what underflow may have cost them. All bounds are log2.
import type { Range } from "../backends/backend.js";
import { range } from "../backends/plain.js";
import type { Complex } from "../semirings/complex.js";

/** Every double is a multiple of this power of two, and those from the second on have all their digits. */
export const finestGrain: number = -1074;
export const leastNormal: number = -1022;

/** An error this far below an entry is no more than a rounding. */
const digits = 53;

/** Multiplies numbers in place by `2 ** exponent`, also where the power alone would leave the range of a double. */
export function shiftAll(values: Float64Array, exponent: number): void {
  if (exponent === 0) return;
  const bounded = Math.max(-2200, Math.min(2200, exponent));
  const third = Math.trunc(bounded / 3);
  const [factor, rest] = [2 ** third, 2 ** (bounded - 2 * third)];
  for (let at = 0; at < values.length; at++) values[at] = values[at] * factor * factor * rest;
}

/** The extremes of the magnitudes that are neither zero, nor infinite, nor NaN. `found` may have infinite ones. */
export function finiteRange(values: Float64Array, found: Range = range(values, 0)): Range {
  return found.largest < Infinity ? found : range(values.filter(Number.isFinite), 0);
}

/** A bound on the sum of two errors. */
export function bothDoubts(a: number = -Infinity, b: number = -Infinity): number {
  const [low, high] = a < b ? [a, b] : [b, a];
  return low === -Infinity || high === Infinity ? high : high + Math.log2(1 + 2 ** (low - high));
}

/** Whether an error of up to `2 ** doubt` would be more than a rounding for some entry, such as a zero. */
export function isAnySwamped(values: Float64Array, inPlanes: boolean, doubt: number): boolean {
  if (doubt === -Infinity || doubt === Infinity) return doubt > 0;
  const least = Math.max(Number.MIN_VALUE, 2 ** (doubt + digits));
  const apart = inPlanes ? values.length / 2 : 0;
  for (let at = 0; at < values.length - apart; at++)
    if (Math.abs(values[at]) < least && Math.abs(values[at + apart]) < least) return true;
  return false;
}

/** The real parts of some complex numbers, and then their imaginary parts. */
export function planesOf(elements: ArrayLike<Complex>): Float64Array {
  const planes = new Float64Array(2 * elements.length);
  for (let at = 0; at < elements.length; at++) {
    planes[at] = elements[at].re;
    planes[elements.length + at] = elements[at].im;
  }
  return planes;
}

/** The inverse of `planesOf`. */
export function complexOf(planes: Float64Array): Complex[] {
  const elements = new Array<Complex>(planes.length / 2);
  for (let at = 0; at < elements.length; at++) elements[at] = { re: planes[at], im: planes[elements.length + at] };
  return elements;
}
