import { addDown, Enclosure, marginOf } from "./enclosure.js";
import { type Factor, findEntry } from "./network.js";
import type { Course } from "./stages.js";

/** Takes one state through one stage. It holds the state spread out, with a place for every index, row and sum. */
export class Mover {
  /** The value of each index. */
  readonly values: Int32Array;
  /** The signal of each row and each sum before the stage, and after it for those that the stage moves. */
  readonly signals: unknown[];
  readonly nextSignals: unknown[];
  readonly sums: Float64Array;
  readonly nextSums: Float64Array;
  /** The cost of the latest move. */
  readonly cost: Enclosure = new Enclosure();
  /** If given, it is told each cost that a row pays, in the row's own sense. */
  onRowCost: ((cost: number) => void) | undefined;
  private axes: readonly number[] = [];
  private readonly valueAt = (axis: number): number => this.values[this.axes[axis]];

  constructor(private readonly course: Course) {
    const { sizes, rows, sums } = course.network;
    this.values = new Int32Array(sizes.length);
    this.signals = rows.map(({ start }) => start);
    this.nextSignals = [...this.signals];
    [this.sums, this.nextSums] = [new Float64Array(sums.length), new Float64Array(sums.length)];
  }

  /** The values that are worth a move from the present state. */
  candidates(stage: number): ArrayLike<number> {
    const { rows, allowed } = this.course.stages[stage];
    if (rows.length === 0) return allowed;
    const { row, from, to } = rows[0];
    return (from < to && this.course.network.rows[row].listed(this.signals[row], from)) || allowed;
  }

  /** Whether any number is among the `candidates`, or else is one that `move` refuses. */
  isCandidate(stage: number, value: number): boolean {
    const { low, allowed } = this.course.stages[stage];
    const listed = this.candidates(stage);
    return listed === allowed ? value < low.length : Array.prototype.includes.call(listed, value);
  }

  /** Gives the stage's variable one of its `candidates`, and tells whether every tensor accepts it. */
  move(stage: number, value: number): boolean {
    const { course, cost } = this;
    const { variable, low, high, factors, sums } = course.stages[stage];
    cost.low = low[value];
    cost.high = high[value];
    if (cost.low === Infinity) return false;
    this.values[variable] = value;
    for (let at = 0; at < sums.length; at++) {
      const { sum, addends, done } = sums[at];
      const next = course.sums[sum].signalOf((done > 1 ? this.sums[sum] : 0) + addends[value], done);
      if (Number.isNaN(next)) return false;
      this.nextSums[sum] = next;
    }
    for (let at = 0; at < factors.length; at++) if (!this.pay(factors[at])) return false;
    return this.moveRows(stage);
  }

  /** The part of a move that the rows make, given the values of their variables. */
  moveRows(stage: number): boolean {
    const { network, stages } = this.course;
    const steps = stages[stage].rows;
    for (let at = 0; at < steps.length; at++) {
      const { row: number, from, to } = steps[at];
      const row = network.rows[number];
      let signal = this.signals[number];
      for (let position = from; position < to; position++) {
        const value = this.values[row.over[position]];
        const isListed = at === 0 && position === from;
        const cost = isListed ? row.step(signal, value, position) : row.follow(signal, value, position);
        if (!this.payRow(cost)) return false;
        signal = row.sent;
      }
      if (to === row.over.length && !this.payRow(row.end(signal))) return false;
      this.nextSignals[number] = signal;
    }
    return true;
  }

  /** Adds the low end of a row's bound to `sum`. Gives NaN if the row has no bound. */
  addBound(sum: number, row: number, signal: unknown, position: number): number {
    const { rows, sign } = this.course.network;
    const bound = sign * (rows[row].bound(signal, position) ?? Number.NaN);
    return addDown(sum, bound - marginOf(bound, Number.isSafeInteger(bound)));
  }

  private payRow(cost: number): boolean {
    if (cost === Infinity) return false;
    this.cost.add(this.course.network.sign * cost, Number.isSafeInteger(cost));
    this.onRowCost?.(cost);
    return true;
  }

  private pay(factor: Factor): boolean {
    const { indices, columns, costs, isWhole, sends } = factor;
    let entry = 0;
    if (columns) {
      this.axes = indices;
      entry = findEntry(factor as Required<Factor>, this.valueAt);
      if (entry < 0) return false;
      if (sends) this.values[indices[indices.length - 1]] = columns[indices.length - 1][entry];
    } else {
      const { sizes } = this.course.network;
      for (let axis = 0; axis < indices.length; axis++)
        entry = entry * sizes[indices[axis]] + this.values[indices[axis]];
    }
    if (costs) this.cost.add(costs[entry], isWhole);
    return this.cost.low < Infinity;
  }
}
