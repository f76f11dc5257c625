// A narrow sweep puts off what is dear until it cannot be avoided, as a tour that forgets a far city. Rearranging the
// values of its answer mends that. It only supplies solutions: whatever is claimed of them comes from a sweep.
import { seededRandom } from "../support/random.js";
import type { Work } from "../support/work.js";
import { addUp } from "./enclosure.js";
import { Mover } from "./mover.js";
import type { Course } from "./stages.js";

/** What has crossed a cut on the way of one assignment, and the high end of its cost so far. */
interface Crossing {
  readonly cost: number;
  readonly values: readonly number[];
  readonly signals: readonly unknown[];
  readonly sums: Float64Array;
}

/** Costs assignments, given by stage, that start as the present one does. */
export class Walker {
  /** The moves made so far. */
  moves = 0;
  private readonly mover: Mover;
  private readonly crossings: Crossing[];

  constructor(private readonly course: Course) {
    this.mover = new Mover(course);
    this.crossings = [this.crossing(0, 0)];
  }

  /** The high end of the cost of a line that is the present one before `first`. With `adopts` it becomes the present one. */
  costOf(line: Int32Array, first: number, adopts: boolean): number {
    const { course, mover } = this;
    const { values, signals, sums } = this.crossings[first];
    for (let at = 0; at < values.length; at++) mover.values[course.cuts[first].indices[at]] = values[at];
    for (let row = 0; row < signals.length; row++) mover.signals[row] = signals[row];
    for (let sum = 0; sum < sums.length; sum++) mover.sums[sum] = sums[sum];
    let { cost } = this.crossings[first];
    for (let stage = first; stage < line.length; stage++) {
      this.moves++;
      if (!mover.isCandidate(stage, line[stage]) || !mover.move(stage, line[stage])) return Infinity;
      cost = addUp(cost, mover.cost.high);
      const own = course.stages[stage];
      for (const { sum } of own.sums) mover.sums[sum] = mover.nextSums[sum];
      for (const { row } of own.rows) mover.signals[row] = mover.nextSignals[row];
      if (adopts) this.crossings[stage + 1] = this.crossing(stage + 1, cost);
    }
    return cost;
  }

  private crossing(cut: number, cost: number): Crossing {
    const { values, signals, sums } = this.mover;
    const held = this.course.cuts[cut].indices.map((index) => values[index]);
    return { cost, values: held, signals: [...signals], sums: sums.slice() };
  }
}

/** Reverses, turns or swaps the ends of a random stretch of a line, or changes one value. Gives the first stage touched. */
function disturb(line: Int32Array, course: Course, pick: (count: number) => number): number {
  const [one, other, kind] = [pick(line.length), pick(line.length), pick(8)];
  const [first, last] = [Math.min(one, other), Math.max(one, other)];
  const reverse = (from: number, to: number): void => {
    for (let low = from, high = to; low < high; low++, high--) [line[low], line[high]] = [line[high], line[low]];
  };
  if (kind === 0) line[first] = pick(course.stages[first].low.length);
  else if (kind === 1) [line[first], line[last]] = [line[last], line[first]];
  else reverse(first, last);
  if (kind < 4) return first;
  // Two more reversals carry a few values from one end of the stretch to the other.
  const few = Math.min(last - first, 1 + pick(3));
  const middle = kind < 6 ? first + few : last + 1 - few;
  if (kind < 6 || pick(2) === 0) reverse(first, middle - 1);
  if (kind >= 6 || pick(2) === 0) reverse(middle, last);
  return first;
}

/** Each descent but the first starts from the best line, after this many changes that are allowed, whatever they cost. */
const kicks = 3;

/** An assignment that costs no more than a given one, by random descents that together take about `moves`. */
export function* rearranged(course: Course, values: Int32Array, moves: number, deadline: number): Work<Int32Array> {
  const random = seededRandom(moves % 2 ** 32);
  const pick = (count: number): number => Math.floor(random() * count);
  const walker = new Walker(course);
  const best = Int32Array.from(course.stages, ({ variable }) => values[variable]);
  const [line, trial] = [best.slice(), best.slice()];
  let least = walker.costOf(line, 0, true);
  let [cost, failures, forced] = [least, 0, 0];
  const tryOne = (): void => {
    if (failures++ > 2 * line.length ** 2) {
      line.set(best);
      [cost, failures, forced] = [walker.costOf(line, 0, true), 0, kicks];
    }
    trial.set(line);
    const first = disturb(trial, course, pick);
    if (!(walker.costOf(trial, first, false) < (forced > 0 ? Infinity : cost))) return;
    line.set(trial);
    [cost, failures, forced] = [walker.costOf(line, first, true), 0, forced - 1];
    if (cost >= least) return;
    least = cost;
    best.set(line);
  };
  while (walker.moves < moves && performance.now() < deadline) {
    for (const pause = Math.min(moves, walker.moves + 2 ** 13); walker.moves < pause; ) tryOne();
    yield { phase: "contracting", fraction: 1 };
  }
  const improved = values.slice();
  for (const [stage, { variable }] of course.stages.entries()) improved[variable] = best[stage];
  return improved;
}
