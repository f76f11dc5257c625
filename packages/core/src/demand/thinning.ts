// The two ways in which a level loses states once it is complete.
import { Level } from "./level.js";

/** The `rank`-th lowest, from 0, of the numbers that are not NaN; `undefined` if there are not so many. */
export function ranked(numbers: Float64Array, rank: number): number | undefined {
  const list = new Float64Array(numbers.length);
  let count = 0;
  for (let at = 0; at < numbers.length; at++) if (!Number.isNaN(numbers[at])) list[count++] = numbers[at];
  if (rank >= count) return undefined;
  // Hoare's selection.
  for (let first = 0, last = count - 1; first < last; ) {
    const pivot = list[rank];
    let [left, right] = [first, last];
    while (left <= right) {
      while (list[left] < pivot) left++;
      while (list[right] > pivot) right--;
      if (left > right) break;
      const held = list[left];
      list[left++] = list[right];
      list[right--] = held;
    }
    if (right < rank) first = left;
    if (rank < left) last = right;
  }
  return list[rank];
}

/** Drops all but the `width` most promising states, and gives the best promise among those dropped, if any was. */
export function keepBest({ promise, count }: Level, width: number): number | undefined {
  const cutoff = count > width ? ranked(promise.subarray(0, count), width) : undefined;
  if (cutoff === undefined) return undefined;
  let ties = width;
  for (let state = 0; state < count; state++) if (promise[state] < cutoff) ties--;
  for (let state = 0; state < count; state++)
    if (promise[state] > cutoff || (promise[state] === cutoff && ties-- <= 0)) promise[state] = Number.NaN;
  return cutoff;
}

/**
 * Drops each state for which there is another that differs only by having more room left in a sum, and costs less:
 * whatever can follow the first can follow the second. With `dropsTies`, costing no more is enough.
 * @param direction - 1 if the sum in `slot` has only a maximum, and −1 if it has only a minimum.
 */
export function dropDominated(level: Level, slot: number, direction: number, dropsTies: boolean): void {
  const { count, slots, states, low, high, promise } = level;
  const [groups, rest] = [new Level().reset(slots), new Float64Array(slots)];
  const [groupOf, used] = [new Int32Array(count), new Float64Array(count)];
  for (let state = 0; state < count; state++) {
    for (let at = 0; at < slots; at++) rest[at] = at === slot ? 0 : states[state * slots + at];
    groupOf[state] = groups.numberOf(rest);
    used[state] = direction * states[state * slots + slot];
  }
  if (groups.count === count) return;
  // A group's own `high` holds the cheapest of its states so far.
  for (const state of groupOf.map((_, at) => at).sort((a, b) => used[a] - used[b])) {
    const cheapest = groups.high[groupOf[state]];
    if (cheapest < low[state] || (dropsTies && cheapest === low[state])) promise[state] = Number.NaN;
    else groups.high[groupOf[state]] = Math.min(cheapest, high[state]);
  }
}
