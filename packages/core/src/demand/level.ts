function grown<List extends Float64Array | Int32Array>(list: List, length: number): List {
  const larger = new (list.constructor as new (length: number) => List)(length);
  larger.set(list);
  return larger;
}

/** The sparse tensor at a cut: the states that have been reached, and the cost of the cheapest way to each. */
export class Level {
  count = 0;
  /** How many numbers a state has. */
  slots = 0;
  /** The numbers of each state, back to back. */
  states: Float64Array = new Float64Array(0);
  /** The ends of the cheapest way's cost. */
  low: Float64Array = new Float64Array(4);
  high: Float64Array = new Float64Array(4);
  /** The low end with the bound on the rest, by which states are ranked. NaN for one that has been dropped. */
  promise: Float64Array = new Float64Array(4);
  /** Open addressing: a hash, and its state's number plus 1. */
  private table = new Int32Array(16);
  private isNumbered = false;

  /**
   * Empties the level. It keeps its room, since fresh memory is slow.
   * @param isNumbered - Whether each state is a single number, and a new one always the next from 0. That needs no table.
   */
  reset(slots: number, isNumbered = false): this {
    const isOversized = this.low.length > 1024 + 16 * this.count;
    const room = isOversized ? 1024 : this.low.length;
    if (isOversized) [this.low, this.high, this.promise] = [room, room, room].map((length) => new Float64Array(length));
    if (this.states.length !== room * slots) this.states = new Float64Array(room * slots);
    const buckets = isNumbered ? 0 : 4 * room;
    this.table = this.table.length === buckets ? this.table.fill(0) : new Int32Array(buckets);
    [this.count, this.slots, this.isNumbered] = [0, slots, isNumbered];
    return this;
  }

  /** The memory in use. */
  get bytes(): number {
    return 8 * this.low.length * (this.slots + 3) + this.table.byteLength;
  }

  /** The number of a state. A new one gets the next number, and infinite costs. */
  numberOf(state: Float64Array): number {
    if (this.isNumbered) return state[0] < this.count ? state[0] | 0 : this.add(state);
    const { slots, states, table } = this;
    let hash = 0;
    for (let slot = 0; slot < slots; slot++) {
      hash = Math.imul(hash ^ state[slot] ^ Math.imul(state[slot] / 2 ** 32, 0x2c1b3c6d), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const mask = table.length - 2;
    let bucket = (hash << 1) & mask;
    for (; table[bucket + 1] > 0; bucket = (bucket + 2) & mask) {
      if (table[bucket] !== hash) continue;
      const start = (table[bucket + 1] - 1) * slots;
      let slot = 0;
      while (slot < slots && states[start + slot] === state[slot]) slot++;
      if (slot === slots) return table[bucket + 1] - 1;
    }
    table[bucket] = hash;
    table[bucket + 1] = this.count + 1;
    return this.add(state);
  }

  private add(state: Float64Array): number {
    const { slots, states } = this;
    const number = this.count++;
    for (let slot = 0; slot < slots; slot++) states[number * slots + slot] = state[slot];
    this.low[number] = Infinity;
    this.high[number] = Infinity;
    this.promise[number] = Infinity;
    if (this.count === this.low.length) this.grow();
    return number;
  }

  private grow(): void {
    const capacity = 2 * this.count;
    this.states = grown(this.states, capacity * this.slots);
    this.low = grown(this.low, capacity);
    this.high = grown(this.high, capacity);
    this.promise = grown(this.promise, capacity);
    if (!this.isNumbered) this.table = rehashed(this.table, 4 * capacity);
  }
}

/** A larger open-addressing table of pairs: a hash, and a number above 0. Its length is a power of two. */
export function rehashed(table: Int32Array, length: number): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(length);
  for (let from = 0; from < table.length; from += 2) {
    if (table[from + 1] === 0) continue;
    let bucket = (table[from] << 1) & (length - 2);
    while (larger[bucket + 1] > 0) bucket = (bucket + 2) & (length - 2);
    larger[bucket] = table[from];
    larger[bucket + 1] = table[from + 1];
  }
  return larger;
}

/** The entries of one stage's tensor, in the order of their incoming state and then their value. */
export interface Edges {
  readonly from: Int32Array;
  readonly value: Int32Array;
  readonly to: Int32Array;
  /** The low end of each entry's cost. */
  readonly cost: Float64Array;
}

/** Collects edges. One list serves every stage, since fresh memory is slow. */
export class EdgeList implements Edges {
  count = 0;
  from: Int32Array = new Int32Array(64);
  value: Int32Array = new Int32Array(64);
  to: Int32Array = new Int32Array(64);
  cost: Float64Array = new Float64Array(64);

  /** The memory in use. */
  get bytes(): number {
    return 20 * this.from.length;
  }

  /** Appends an edge. */
  push(from: number, value: number, to: number, cost: number): void {
    if (this.count === this.from.length) {
      this.from = grown(this.from, 2 * this.count);
      this.value = grown(this.value, 2 * this.count);
      this.to = grown(this.to, 2 * this.count);
      this.cost = grown(this.cost, 2 * this.count);
    }
    this.from[this.count] = from;
    this.value[this.count] = value;
    this.to[this.count] = to;
    this.cost[this.count++] = cost;
  }

  /** A copy of the edges, which leaves the list empty. */
  take(): Edges {
    const { count } = this;
    this.count = 0;
    return {
      from: this.from.slice(0, count),
      value: this.value.slice(0, count),
      to: this.to.slice(0, count),
      cost: this.cost.slice(0, count),
    };
  }
}
