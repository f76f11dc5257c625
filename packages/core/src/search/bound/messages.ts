// Message passing on tables. The cost of every live assignment stays equal to
//
//     bound + Σ over variables of beliefs[value] + Σ over tables of (cost of the tuple − Σ messages to its values),
//
// and no term after the first is negative. A table takes in the beliefs of its variables, gives its least cost to the
// bound, and hands its min-marginals back. All of these are whole numbers below 2^53, so the bound is exact.

import type { Effort } from "../../planning/effort.js";
import { IntList } from "../../support/int-list.js";
import { Propagation } from "../reduce/propagation.js";
import { startsOf, type Tables } from "../tables.js";

/**
 * Messages can drift round a cycle. A table whose messages add up to more than this moves no more costs until it has
 * one free variable. A step changes the sum for a live tuple by at most three times the range of the costs, 2^46.
 */
const largestDrift = 2 ** 51;

/** Propagation that moves costs as well. */
export class Messages extends Propagation {
  /** Values and tuples that would take the bound past this are removed. */
  cutoff: number = Infinity;
  /** For each value, by how much it last seemed worse than the best of its variable. */
  readonly regrets: Float64Array;
  /** The beliefs of all values, then the messages of all tables, and last the bound. */
  readonly numbers: Float64Array;
  /** For each leg, what to add to a value to find its message. */
  private readonly shifts: Int32Array;
  /** For each leg, how far away the next table of its variable is in a forward sweep, and in a backward one; or 0. */
  private readonly ahead: Int32Array;
  private readonly behind: Int32Array;
  private readonly sums: Float64Array;
  private readonly savedSlots = new IntList();
  private savedNumbers = new Float64Array(16);
  private readonly savedLevels = new IntList();
  /** The level at which each number was last saved. */
  private readonly stamps: Int32Array;
  private stamp = 0;

  constructor(network: Tables, effort: Effort) {
    super(network, effort);
    const { sizes, starts, own, tables } = network;
    const { legs, legStarts } = this;
    const messageStarts = startsOf(legs.map((variable) => sizes[variable]));
    this.shifts = legs.map((variable, leg) => own.length + messageStarts[leg] - starts[variable]);
    this.numbers = new Float64Array(own.length + messageStarts[legs.length] + 1);
    this.numbers.set(own);
    this.numbers[this.numbers.length - 1] = network.constant;
    this.stamps = new Int32Array(this.numbers.length);
    this.regrets = own.slice();
    this.sums = new Float64Array(tables.reduce((most, { costs }) => Math.max(most, costs.length), 0));
    this.ahead = new Int32Array(legs.length);
    this.behind = new Int32Array(legs.length);
    const [lastLegs, lastTables] = [new Int32Array(sizes.length).fill(-1), new Int32Array(sizes.length)];
    for (let table = 0; table < tables.length; table++) {
      for (let leg = legStarts[table]; leg < legStarts[table + 1]; leg++) {
        const variable = legs[leg];
        if (lastLegs[variable] >= 0) this.ahead[lastLegs[variable]] = this.behind[leg] = table - lastTables[variable];
        lastLegs[variable] = leg;
        lastTables[variable] = table;
      }
    }
  }

  /** No live assignment costs less. */
  get bound(): number {
    return this.numbers[this.numbers.length - 1];
  }

  /** The memory that the way back takes. */
  get savedBytes(): number {
    return 24 * this.savedSlots.length;
  }

  override descend(): void {
    super.descend();
    this.savedLevels.push(this.savedSlots.length);
    this.stamp++;
  }

  override ascend(): void {
    super.ascend();
    const { savedSlots, savedNumbers, numbers } = this;
    const length = this.savedLevels.data[--this.savedLevels.length];
    this.effort.spent += 3 * (savedSlots.length - length);
    for (let at = savedSlots.length - 1; at >= length; at--) numbers[savedSlots.data[at]] = savedNumbers[at];
    savedSlots.length = length;
    this.stamp++;
  }

  /** Gives each variable's least belief to the bound, and removes the values that cost too much. */
  reviseVariables(): boolean {
    const { numbers, members, counts } = this;
    const { starts } = this.network;
    for (let variable = 0; variable < this.firstTable; variable++) {
      const first = starts[variable];
      let least = Infinity;
      for (let at = first + counts[variable] - 1; at >= first; at--) least = Math.min(least, numbers[members[at]]);
      if (least > 0) this.set(numbers.length - 1, this.bound + least);
      if (this.bound > this.cutoff) return false;
      for (let at = first + counts[variable] - 1; at >= first; at--) {
        if (least > 0) this.set(members[at], numbers[members[at]] - least);
        if (this.bound + numbers[members[at]] > this.cutoff) this.remove(members[at]);
      }
      this.effort.spent += 6 + 4 * counts[variable];
    }
    return true;
  }

  /**
   * Revises a table. In a sweep, whose `direction` is 1 or −1, costs go only to variables that other tables will take
   * them from, and the nearest gets all that the others leave. That carries everything along a chain of signals.
   */
  override revise(table: number, direction = 0): boolean {
    const { counts, members, cells, scratch, least, legs, numbers, shifts, sums, regrets } = this;
    const { starts } = this.network;
    const firstLeg = this.legStarts[table];
    const endLeg = this.legStarts[table + 1];
    const arity = endLeg - firstLeg;
    let drift = 0;
    for (let leg = firstLeg; leg < endLeg; leg++) {
      let largest = 0;
      for (let at = starts[legs[leg]], end = at + counts[legs[leg]]; at < end; at++) {
        const value = members[at];
        const message = numbers[shifts[leg] + value];
        scratch[value] = numbers[value] - message;
        least[value] = Infinity;
        if (Math.abs(message) > largest) largest = Math.abs(message);
      }
      drift += largest;
    }
    const gain = this.scan(table, arity, this.cutoff - this.bound);
    if (gain === Infinity) return false;
    const free = this.dropUnsupported(table);
    if (drift > largestDrift && free > 1) return true;

    const distances = direction > 0 ? this.ahead : this.behind;
    let [receivers, heir] = [0, -1];
    for (let leg = firstLeg; leg < endLeg && direction !== 0 && free > 1; leg++) {
      if (distances[leg] === 0 || counts[legs[leg]] === 1) continue;
      receivers++;
      if (heir < 0 || distances[leg] < distances[heir]) heir = leg;
    }
    const toAll = receivers === 0;
    if (toAll) receivers = Math.max(1, free);
    // From here on, `least` has the new beliefs.
    for (let leg = firstLeg; leg < endLeg; leg++) {
      for (let at = starts[legs[leg]], end = at + counts[legs[leg]]; at < end; at++) {
        const regret = least[members[at]] - gain;
        regrets[members[at]] = regret;
        least[members[at]] = toAll || distances[leg] !== 0 ? Math.floor(regret / receivers) : 0;
      }
    }
    if (receivers > 1 && !toAll) {
      const axis = heir - firstLeg;
      for (let at = starts[legs[heir]], end = at + counts[legs[heir]]; at < end; at++) least[members[at]] = Infinity;
      const live = counts[this.firstTable + table];
      for (let row = 0, at = this.cellStarts[table]; row < live; row++, at += arity) {
        let rest = sums[row] - gain;
        for (let other = 0; other < arity; other++) if (other !== axis) rest -= least[cells[at + other]];
        if (rest < least[cells[at + axis]]) least[cells[at + axis]] = rest;
      }
      this.effort.spent += 2 * arity * live;
    }
    for (let leg = firstLeg; leg < endLeg; leg++) {
      for (let at = starts[legs[leg]], end = at + counts[legs[leg]]; at < end; at++) {
        const value = members[at];
        this.set(shifts[leg] + value, least[value] - scratch[value] + (leg === firstLeg ? gain : 0));
        this.set(value, least[value]);
      }
      this.effort.spent += 20 + 14 * counts[legs[leg]];
    }
    this.set(numbers.length - 1, this.bound + gain);
    // With one free variable, that has got everything.
    if (free <= 1) this.setCount(this.firstTable + table, 0);
    return true;
  }

  /** Drops the tuples that cost more than `slack` with `scratch` added, and finds the least cost of each value and of all. */
  private scan(table: number, arity: number, slack: number): number {
    const { cells, costs, scratch, least, sums } = this;
    const first = this.costStarts[table];
    const before = this.counts[this.firstTable + table];
    let live = before;
    let gain = Infinity;
    for (let row = 0, at = this.cellStarts[table]; row < live; ) {
      let sum = costs[first + row];
      for (let axis = 0; axis < arity; axis++) sum += scratch[cells[at + axis]];
      if (!(sum <= slack)) {
        this.swapRows(table, row, --live);
        continue;
      }
      for (const end = at + arity; at < end; at++) if (sum < least[cells[at]]) least[cells[at]] = sum;
      if (sum < gain) gain = sum;
      sums[row++] = sum;
    }
    this.effort.spent += 40 + 4 * arity * before;
    if (live < before) this.setCount(this.firstTable + table, live);
    return gain;
  }

  private set(slot: number, number: number): void {
    if (this.stamps[slot] !== this.stamp && this.numbers[slot] !== number && this.depth > 0) {
      this.stamps[slot] = this.stamp;
      if (this.savedSlots.length === this.savedNumbers.length) {
        const larger = new Float64Array(2 * this.savedNumbers.length);
        larger.set(this.savedNumbers);
        this.savedNumbers = larger;
      }
      this.savedNumbers[this.savedSlots.length] = this.numbers[slot];
      this.savedSlots.push(slot);
    }
    this.numbers[slot] = number;
  }
}
