/**
 * The signal of a sum that must end within bounds. Sums that allow the same ways to go on are given the same signal
 * where that is cheap to see, and that signal is itself such a sum.
 */
export class RunningSum {
  /** The bounds, made whole. One that no sum can break is infinite. */
  readonly min: number;
  readonly max: number;
  /** The least and the most that the addends from each position on can add. */
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  /** For the last few positions, every total of the addends from there on, in rising order. */
  private readonly tails: (Float64Array | undefined)[];

  /** `addends` lists what each position can add: whole numbers, at least one, whose sums stay within 2^53. */
  constructor(
    private readonly addends: readonly ArrayLike<number>[],
    min: number,
    max: number,
  ) {
    const { length } = addends;
    [this.least, this.most] = [new Float64Array(length + 1), new Float64Array(length + 1)];
    for (let position = length - 1; position >= 0; position--) {
      let [least, most] = [Infinity, -Infinity];
      for (let at = 0; at < addends[position].length; at++) {
        least = Math.min(least, addends[position][at]);
        most = Math.max(most, addends[position][at]);
      }
      this.least[position] = this.least[position + 1] + least;
      this.most[position] = this.most[position + 1] + most;
    }
    this.min = min <= this.least[0] ? -Infinity : Math.ceil(min);
    this.max = max >= this.most[0] ? Infinity : Math.floor(max);
    this.tails = new Array(length + 1).fill(undefined);
  }

  /** The signal for a sum of the addends before `position`, or NaN if the rest cannot bring it within the bounds. */
  signalOf(sum: number, position: number): number {
    const { min, max } = this;
    const [least, most] = [this.least[position], this.most[position]];
    if (sum + least > max || sum + most < min) return Number.NaN;
    // Nothing can break the bounds any more, so all such sums become the one that is nearest to doing so.
    if (sum + least >= min && sum + most <= max) return max < Infinity ? max - most : min > -Infinity ? min - least : 0;
    const tail = this.tails[position];
    if (!tail) return sum;
    let [low, high] = [0, tail.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (max < Infinity ? sum + tail[middle] <= max : sum + tail[middle] < min) low = middle + 1;
      else high = middle;
    }
    if (max === Infinity) return min - tail[low];
    return min === -Infinity ? max - tail[low - 1] : sum + tail[low - 1] >= min ? sum : Number.NaN;
  }

  /** Lists the totals of the last addends, `entries` of them at most, so that a sweep meets them halfway. */
  listTails(entries: number): void {
    let tail: Float64Array = Float64Array.of(0);
    for (let position = this.addends.length - 1, left = entries; position > 0; position--) {
      const addends = this.addends[position];
      left -= tail.length * addends.length;
      if (left < 0) return;
      tail = this.tails[position] ?? totals(tail, addends);
      this.tails[position] = tail;
    }
  }

  /** No more than this many pairs of a signal and an addend can come up. */
  pairs(): number {
    const { least, most, addends } = this;
    let [pairs, signals, unit] = [0, 1, 0];
    addends.forEach((own, position) => {
      pairs += signals * own.length;
      for (let at = 1; at < own.length; at++) unit = commonDivisor(unit, Math.abs(own[at] - own[0]));
      const [leastRest, mostRest] = [least[position + 1], most[position + 1]];
      const lowest = Math.max(
        least[0] - leastRest,
        Math.min(this.min === -Infinity ? Infinity : this.min, this.max) - mostRest,
      );
      const highest = Math.min(
        most[0] - mostRest,
        Math.max(this.max === Infinity ? -Infinity : this.max, this.min) - leastRest,
      );
      signals = Math.min(signals * own.length, Math.max(0, highest - lowest) / (unit || 1) + 2);
    });
    return pairs;
  }
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

/** Every total of an entry of `tail` and an addend, once each and in rising order. */
function totals(tail: Float64Array, addends: ArrayLike<number>): Float64Array {
  const all = new Float64Array(tail.length * addends.length);
  for (let at = 0, next = 0; at < addends.length; at++)
    for (let entry = 0; entry < tail.length; entry++) all[next++] = tail[entry] + addends[at];
  all.sort();
  let count = 0;
  for (let at = 0; at < all.length; at++) if (at === 0 || all[at] !== all[at - 1]) all[count++] = all[at];
  return all.subarray(0, count);
}
