import type { Elements } from "../semirings/semiring.js";

/**
 * `left[a] = min over b of own[b] + weight·a·b + right[b]`, in O(D log D); `own` is overwritten. The best b moves only
 * one way as a rises, so that of the middle row bounds those on either side. A choice that rounding has put in the
 * wrong place costs the other rows no more than it cost its own, once for each halving.
 */
export function monotoneRows(
  rows: number,
  own: Float64Array,
  weight: number,
  right: Elements<number>,
  left: Elements<number>,
): void {
  for (let b = 0; b < own.length; b++) own[b] += right[b];
  const settle = (first: number, last: number, low: number, high: number): void => {
    if (first > last) return;
    const middle = (first + last) >> 1;
    const a = weight > 0 ? rows - 1 - middle : middle;
    let [best, least] = [low, Infinity];
    for (let b = low; b <= high; b++) {
      const cost = own[b] + weight * a * b;
      if (cost < least) {
        best = b;
        least = cost;
      }
    }
    left[a] = least;
    settle(first, middle - 1, low, best);
    settle(middle + 1, last, best, high);
  };
  settle(0, rows - 1, 0, own.length - 1);
}
