// Arc consistency by simple tabular reduction: each table keeps its live tuples in front, and a value that is in no
// live tuple of some table leaves its variable. Every change can be taken back.

import type { Effort } from "../../planning/effort.js";
import { IntList } from "../../support/int-list.js";
import { keeping, type Restriction } from "../restriction.js";
import { greatestOf, leastOf, startsOf, type Tables } from "../tables.js";

/** The values and tuples that are still possible. Values go by their numbers in the run of all values. */
export class Propagation {
  /** For each variable the number of its live values, and then for each table that of its live tuples. */
  readonly counts: Int32Array;
  /** The values of each variable, the live ones in front. */
  readonly members: Int32Array;
  readonly variableOf: Int32Array;
  /** The variables of table t are `legs[legStarts[t]]` onwards. */
  readonly legStarts: Int32Array;
  readonly legs: Int32Array;
  /** The tables of variable v are `holders[holderStarts[v]]` onwards, in rising order. */
  readonly holderStarts: Int32Array;
  readonly holders: Int32Array;
  /** How often each table has been the one to fail, counted from 1. */
  readonly failures: Float64Array;
  /** Where the tables begin in `counts`. A table with 0 there has nothing more to say. */
  readonly firstTable: number;
  /** The tuples of each table as values, back to back, and their costs. */
  protected readonly cells: Int32Array;
  protected readonly cellStarts: Int32Array;
  protected readonly costs: Float64Array;
  protected readonly costStarts: Int32Array;
  /** Flags the tables whose allowed tuples all cost the same, and which may therefore go once they forbid nothing. */
  protected readonly isHard: Uint8Array;
  /** `Infinity` for each dead value. The others are for the table in hand. */
  protected readonly scratch: Float64Array;
  protected readonly least: Float64Array;
  private readonly places: Int32Array;
  private readonly trail = new IntList();
  private readonly levels = new IntList();
  private readonly queue: Int32Array;
  private readonly isQueued: Uint8Array;
  private head = 0;
  private queued = 0;

  constructor(
    readonly network: Tables,
    protected readonly effort: Effort,
  ) {
    const { sizes, starts, tables } = network;
    const values = starts[sizes.length];
    this.firstTable = sizes.length;
    this.counts = new Int32Array(sizes.length + tables.length);
    this.counts.set(sizes);
    this.members = new Int32Array(values).map((_, value) => value);
    this.places = this.members.slice();
    this.variableOf = new Int32Array(values);
    for (let at = 0; at < sizes.length; at++) this.variableOf.fill(at, starts[at], starts[at + 1]);
    this.scratch = new Float64Array(values);
    this.least = new Float64Array(values);
    this.failures = new Float64Array(tables.length).fill(1);
    this.queue = new Int32Array(tables.length);
    this.isQueued = new Uint8Array(tables.length);
    this.isHard = new Uint8Array(tables.length);

    const degrees = new Int32Array(sizes.length);
    const live = this.counts.subarray(sizes.length);
    tables.forEach(({ scope, costs }, table) => {
      for (const variable of scope) degrees[variable]++;
      for (let at = 0; at < costs.length; at++) if (costs[at] < Infinity) live[table]++;
    });
    this.legStarts = startsOf(tables.map(({ scope }) => scope.length));
    this.holderStarts = startsOf(degrees);
    this.costStarts = startsOf(live);
    this.cellStarts = startsOf(tables.map(({ scope }, table) => scope.length * live[table]));
    this.legs = new Int32Array(this.legStarts[tables.length]);
    this.holders = new Int32Array(this.legs.length);
    this.costs = new Float64Array(this.costStarts[tables.length]);
    this.cells = new Int32Array(this.cellStarts[tables.length]);
    tables.forEach(({ scope, costs, rows, isLink }, table) => {
      scope.forEach((variable, axis) => {
        this.legs[this.legStarts[table] + axis] = variable;
        this.holders[this.holderStarts[variable + 1] - degrees[variable]--] = table;
      });
      this.isHard[table] = Number(!isLink && leastOf(costs, 0, costs.length) === greatestOf(costs, 0, costs.length));
      for (let entry = 0, row = 0; entry < costs.length; entry++) {
        if (costs[entry] === Infinity) continue;
        for (let axis = scope.length - 1, rest = entry; axis >= 0; axis--) {
          const value = rows ? rows[entry * scope.length + axis] : rest % sizes[scope[axis]];
          this.cells[this.cellStarts[table] + row * scope.length + axis] = starts[scope[axis]] + value;
          rest = (rest / sizes[scope[axis]]) | 0;
        }
        this.costs[this.costStarts[table] + row++] = costs[entry];
      }
      this.enqueue(table);
    });
    effort.spend(2e4 + 30 * values + 150 * tables.length + 10 * this.cells.length);
  }

  /** Removes the values that are forbidden by themselves. False if that leaves a variable or a table with nothing. */
  start(): boolean {
    if (this.counts.includes(0)) return false;
    return this.network.own.every((cost, value) => cost < Infinity || this.remove(value));
  }

  /** Whether a value is still possible. */
  has(value: number): boolean {
    const variable = this.variableOf[value];
    return this.places[value] < this.network.starts[variable] + this.counts[variable];
  }

  /** Removes a live value, and queues the tables of its variable but `source`. False if it was the last. */
  remove(value: number, source = -1): boolean {
    const { members, places, holders, holderStarts, counts } = this;
    const variable = this.variableOf[value];
    if (counts[variable] === 1) return false;
    this.setCount(variable, counts[variable] - 1);
    const last = this.network.starts[variable] + counts[variable];
    members[places[value]] = members[last];
    places[members[last]] = places[value];
    members[last] = value;
    places[value] = last;
    this.scratch[value] = Infinity;
    for (let at = holderStarts[variable]; at < holderStarts[variable + 1]; at++) {
      if (holders[at] !== source) this.enqueue(holders[at]);
    }
    this.effort.spent += 20 + 3 * (holderStarts[variable + 1] - holderStarts[variable]);
    return true;
  }

  /** Whether tables are waiting to be revised. */
  get isUnsettled(): boolean {
    return this.queued > 0;
  }

  /** Revises queued tables, for some milliseconds at most. False if nothing is possible any more. */
  propagate(): boolean {
    const until = this.effort.spent + 1e7;
    while (this.queued > 0 && this.effort.spent < until) {
      const table = this.dequeue();
      if (this.counts[this.firstTable + table] === 0 || this.revise(table)) continue;
      this.failures[table]++;
      return false;
    }
    return true;
  }

  /** Remembers the state, which must be settled. */
  descend(): void {
    this.levels.push(this.trail.length);
  }

  /** Returns to the state at the matching `descend`. */
  ascend(): void {
    const { trail, counts } = this;
    while (this.queued > 0) this.dequeue();
    for (const length = this.levels.data[--this.levels.length]; trail.length > length; trail.length -= 2)
      counts[trail.data[trail.length - 2]] = trail.data[trail.length - 1];
  }

  /** The live values. */
  restriction(): Restriction {
    this.effort.spent += 2000 + 60 * this.firstTable + 5 * this.members.length;
    return keeping(this.network.starts, (value) => this.has(value));
  }

  /** Whether a table only forbids, and has nothing left to forbid. */
  isEntailed(table: number): boolean {
    if (!this.isHard[table]) return false;
    let possible = 1;
    for (let leg = this.legStarts[table]; leg < this.legStarts[table + 1]; leg++)
      possible *= this.counts[this.legs[leg]];
    return possible === this.counts[this.firstTable + table];
  }

  protected get depth(): number {
    return this.levels.length;
  }

  protected setCount(slot: number, count: number): void {
    if (this.levels.length > 0) {
      this.trail.push(slot);
      this.trail.push(this.counts[slot]);
    }
    this.counts[slot] = count;
  }

  /** Swaps a tuple with the last live one. */
  protected swapRows(table: number, row: number, last: number): void {
    const { cells, costs } = this;
    const arity = this.legStarts[table + 1] - this.legStarts[table];
    const from = this.cellStarts[table] + row * arity;
    const to = this.cellStarts[table] + last * arity;
    for (let axis = 0; axis < arity; axis++) {
      const cell = cells[from + axis];
      cells[from + axis] = cells[to + axis];
      cells[to + axis] = cell;
    }
    const first = this.costStarts[table];
    const cost = costs[first + row];
    costs[first + row] = costs[first + last];
    costs[first + last] = cost;
  }

  /** Removes the values of a table's variables for which `least` is infinite. Returns how many variables are free. */
  protected dropUnsupported(table: number): number {
    const { counts, members, least } = this;
    let free = 0;
    for (let leg = this.legStarts[table]; leg < this.legStarts[table + 1]; leg++) {
      const variable = this.legs[leg];
      const first = this.network.starts[variable];
      for (let at = first + counts[variable] - 1; at >= first; at--) {
        if (least[members[at]] === Infinity) this.remove(members[at], table);
      }
      if (counts[variable] > 1) free++;
    }
    return free;
  }

  /** Drops the tuples of a table that hold a dead value, and then the values in no tuple. False if none is left. */
  protected revise(table: number): boolean {
    const { counts, members, cells, scratch, least } = this;
    const arity = this.legStarts[table + 1] - this.legStarts[table];
    for (let leg = this.legStarts[table]; leg < this.legStarts[table + 1]; leg++) {
      const first = this.network.starts[this.legs[leg]];
      for (let at = first + counts[this.legs[leg]] - 1; at >= first; at--) {
        scratch[members[at]] = 0;
        least[members[at]] = Infinity;
      }
    }
    const before = counts[this.firstTable + table];
    let live = before;
    for (let row = 0, at = this.cellStarts[table]; row < live; ) {
      let axis = 0;
      while (axis < arity && scratch[cells[at + axis]] === 0) axis++;
      if (axis < arity) this.swapRows(table, row, --live);
      else for (row++; axis > 0; axis--) least[cells[at++]] = 0;
    }
    this.effort.spent += 40 + arity * (20 + 3 * before);
    if (live === 0) return false;
    if (live < before) this.setCount(this.firstTable + table, live);
    this.dropUnsupported(table);
    if (this.isEntailed(table)) this.setCount(this.firstTable + table, 0);
    return true;
  }

  private enqueue(table: number): void {
    if (this.isQueued[table] || this.counts[this.firstTable + table] === 0) return;
    this.isQueued[table] = 1;
    this.queue[(this.head + this.queued++) % this.queue.length] = table;
  }

  private dequeue(): number {
    const table = this.queue[this.head];
    this.head = (this.head + 1) % this.queue.length;
    this.queued--;
    this.isQueued[table] = 0;
    return table;
  }
}
