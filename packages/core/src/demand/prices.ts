// Chooses the prices of the sums. Any choice is sound, so this is free to be a heuristic.
import type { Work } from "../support/work.js";
import type { Relaxer } from "./relaxation.js";
import type { Course } from "./stages.js";

/** Entries that all trials of prices together may visit. */
const effort = 2e7;

function spanOf(list: ArrayLike<number> | undefined): number {
  let [least, most] = [Infinity, -Infinity];
  for (let at = 0; list && at < list.length; at++) {
    if (list[at] < least) least = list[at];
    if (list[at] > most && list[at] < Infinity) most = list[at];
  }
  return Math.max(0, most - least);
}

/** The median of those that are not zero, which a few huge penalties do not move. */
function typical(spans: readonly number[]): number {
  const sorted = Float64Array.from(spans.filter((span) => span > 0)).sort();
  return sorted[sorted.length >> 1] ?? 0;
}

/** For each sum, a price at which it weighs about as much as the costs. */
function scalesOf({ network }: Course): number[] {
  const cost = typical(network.factors.map(({ costs }) => spanOf(costs)));
  return network.sums.map(({ addends }) => cost / (typical(addends.map(spanOf)) || 1));
}

function entriesOf({ stages }: Course): number {
  return stages.reduce(
    (total, { low, factors, sums }) =>
      factors.reduce((sum, { count }) => sum + count + 8, total + (low.length + 8) * (1 + sums.length)),
    0,
  );
}

/** A price may be positive only for a sum with a maximum, and negative only for one with a minimum. */
function admissible({ sums }: Course, sum: number, price: number): number {
  return (price > 0 ? sums[sum].max : -sums[sum].min) < Infinity && Math.abs(price) < 1e280 ? price : 0;
}

/** The peak of a concave function, to about 3%: outwards from `start` until it falls, and then by golden section. */
function peakOf(height: (x: number) => number, start: number, scale: number): number {
  let [left, middle, right] = [start - scale, start, start + scale];
  let top = height(middle);
  for (const direction of [1, -1]) {
    for (let steps = 0; steps < 16; steps++) {
      const next = direction > 0 ? right : left;
      const there = height(next);
      if (!(there > top)) break;
      const further = next + 3 * (next - middle);
      [left, middle, right] = direction > 0 ? [middle, next, further] : [further, next, middle];
      top = there;
    }
    if (middle !== start) break;
  }
  for (let steps = 0; steps < 24 && right - left > 0.03 * Math.abs(middle); steps++) {
    const isRight = right - middle > middle - left;
    const next = middle + 0.382 * ((isRight ? right : left) - middle);
    const there = height(next);
    if (there > top) [left, middle, right, top] = isRight ? [middle, next, right, there] : [left, next, middle, there];
    else if (isRight) right = next;
    else left = next;
  }
  return middle;
}

/** The prices at which the bound before the first stage is about highest, found one sum at a time. */
export function* bestPrices(course: Course, relax: Relaxer): Work<number[]> {
  const scales = scalesOf(course);
  const prices = scales.map(() => 0);
  const entries = entriesOf(course);
  let spent = 0;
  for (let turn = 0; turn < (prices.length > 1 ? 8 : 1) * prices.length && spent < effort; turn++) {
    const sum = turn % prices.length;
    if (scales[sum] === 0) continue;
    const height = (price: number): number => {
      if (admissible(course, sum, price) !== price || spent > 2 * effort) return -Infinity;
      spent += entries;
      return relax(prices.with(sum, price), false).cuts[0].constant;
    };
    const peak = peakOf(height, prices[sum], Math.abs(prices[sum]) / 2 || scales[sum]);
    // The first sums would otherwise take all the weight, and leave the search on a ridge.
    prices[sum] = turn < 4 * (prices.length - 1) ? (prices[sum] + peak) / 2 : peak;
    yield { phase: "planning", fraction: 0 };
  }
  return prices;
}

/** The best prices, and then some around them, for states that have used more or less than their share. */
export function pricesAround(course: Course, best: readonly number[]): (readonly number[])[] {
  const scales = scalesOf(course);
  const moved = (shift: number, only?: number): number[] =>
    best.map((price, sum) => {
      const step = only === undefined || only === sum ? shift * (Math.abs(price) || scales[sum] / 4) : 0;
      return admissible(course, sum, price + step);
    });
  const ladder = [
    best,
    ...[0.1, -0.1, 0.4, -0.4, 1.5, -2].map((shift) => moved(shift)),
    best.map(() => 0),
    ...(best.length > 1 ? best.slice(0, 8).flatMap((_, sum) => [moved(0.6, sum), moved(-0.6, sum)]) : []),
  ];
  const distinct = [...new Map(ladder.map((prices) => [String(prices), prices])).values()];
  return distinct.slice(0, 1 + effort / 4 / entriesOf(course));
}
