// Contracts the supports of a network's tensors, always taking the join that looks smallest by their real sizes. A value
// that a result no longer has is struck from every other tensor, so each join narrows those still to come.
import Heap from "tinyqueue";
import { EntryIndex, TupleSet } from "../storing/sparse.js";
import { IntList } from "../support/int-list.js";
import { type Support, someOf } from "./support.js";

/** One join: each pair of entries that agree, by their numbers, and the number of the entry that it is summed into. */
export interface Join {
  readonly operands: readonly [number, number];
  readonly pairs: readonly [left: Int32Array, right: Int32Array, result: Int32Array];
}

/** Of the tensors that share an index, only this many of the smallest are weighed as partners. */
const partners = 6;

/** The size of a join is estimated from this many entries of each side. */
const [sampleOfSmaller, sampleOfLarger] = [2048, 256];

function sampleOf(support: Support, most: number): Support {
  const { length } = support.values;
  if (length <= most) return support;
  // Steps of the golden ratio do not fall in with the periods of a product.
  return someOf(
    support,
    new Int32Array(most).map((_, at) => Math.floor(((at * 0.6180339887) % 1) * length)),
  );
}

class Joiner {
  /** Entries that have been made or looked at. */
  spent = 0;
  readonly joins: Join[] = [];
  private readonly tensors: (Support | undefined)[];
  private readonly holders: Set<number>[];
  /** For each index, which values are left, and how many. */
  private readonly live: Uint8Array[];
  private readonly liveCounts: Int32Array;
  private readonly queue = new Heap<{ growth: number; operands: [number, number] }>([], (a, b) => a.growth - b.growth);
  /** The pairs that have been weighed since the tensors last changed, as one number each. */
  private readonly weighed = new Set<number>();
  /** The tensors that wait for a covered one, which another may take first. */
  private readonly unweighed = new Set<number>();

  constructor(
    inputs: readonly Support[],
    private readonly sizes: Int32Array,
  ) {
    this.tensors = inputs.map((support) => ({ ...support, values: support.values.map((_, entry) => entry) }));
    this.holders = Array.from(sizes, () => new Set());
    for (const [tensor, { legs }] of inputs.entries()) for (const leg of legs) this.holders[leg].add(tensor);
    this.live = Array.from(sizes, (size) => new Uint8Array(size).fill(1));
    this.liveCounts = sizes.slice();
  }

  /** The tensors that have not been joined yet. */
  get left(): number[] {
    return this.tensors.flatMap((support, tensor) => (support ? [tensor] : []));
  }

  /**
   * Strikes out the entries with a value that some tensor lacks, starting from the given tensors, and then weighs the
   * joins of all that have changed. Tells whether every tensor still has an entry.
   */
  narrow(first: readonly number[]): boolean {
    const [pending, changed] = [new Set(first), new Set(first)];
    for (const tensor of pending) {
      pending.delete(tensor);
      const before = this.tensors[tensor] as Support;
      const after = this.withLiveValues(before);
      if (after.values.length === 0) return false;
      this.tensors[tensor] = after;
      if (2 * after.values.length < before.values.length) changed.add(tensor);
      after.legs.forEach((leg, axis) => {
        if (!this.keepOnly(leg, after.columns[axis])) return;
        for (const other of this.holders[leg]) if (other !== tensor) pending.add(other);
      });
    }
    this.weighed.clear();
    for (const tensor of changed) this.offer(tensor);
    return true;
  }

  /** The two tensors whose join is expected to grow least; `undefined` once no two share an index. */
  nextOperands(): readonly [number, number] | undefined {
    for (let next = this.queue.pop(); next; next = this.queue.pop()) {
      const [first, second] = next.operands;
      if (this.tensors[first] && this.tensors[second]) return next.operands;
      if (this.tensors[first] && this.unweighed.delete(first)) this.offer(first);
    }
    return undefined;
  }

  /** Joins two tensors and gives the result's number. It first yields what will then have been spent. */
  *join(operands: readonly [number, number]): Generator<number, number> {
    const [left, right] = operands.map((tensor) => this.tensors[tensor] as Support);
    const index = this.indexOf(right, left);
    const groups = index.groupsOf(left);
    const count = groups.reduce((sum, group) => sum + (group < 0 ? 0 : index.lengths[group]), 0);
    const legs = this.legsOf(operands);
    this.spent += 32 + count * (1 + legs.length / 16) + groups.length + right.values.length;
    yield this.spent;
    return this.carryOut(operands, legs, index, groups, count);
  }

  /** It stands apart from the generator, whose loops are compiled late. */
  private carryOut(
    operands: readonly [number, number],
    legs: Int32Array,
    index: EntryIndex,
    groups: Int32Array,
    count: number,
  ): number {
    const [left, right] = operands.map((tensor) => this.tensors[tensor] as Support);
    const sides = Array.from(legs, (leg) => (left.legs.includes(leg) ? left : right));
    const columns = sides.map((side, axis) => side.columns[side.legs.indexOf(legs[axis])]);
    const [tuples, tuple] = [new TupleSet(legs.length), new Int32Array(legs.length)];
    const pairs = [new Int32Array(count), new Int32Array(count), new Int32Array(count)] as const;
    for (let a = 0, pair = 0; a < groups.length; a++) {
      for (let b = groups[a] < 0 ? -1 : index.heads[groups[a]]; b >= 0; b = index.next[b]) {
        for (let axis = 0; axis < legs.length; axis++) tuple[axis] = columns[axis][sides[axis] === left ? a : b];
        pairs[0][pair] = left.values[a];
        pairs[1][pair] = right.values[b];
        pairs[2][pair++] = tuples.find(tuple, true);
      }
    }
    const values = new Int32Array(tuples.count).map((_, entry) => entry);
    const result = this.tensors.push({ legs, columns: tuples.columns.map((column) => column.view()), values }) - 1;
    for (const tensor of operands) {
      for (const leg of (this.tensors[tensor] as Support).legs) this.holders[leg].delete(tensor);
      this.tensors[tensor] = undefined;
    }
    for (const leg of legs) this.holders[leg].add(result);
    this.joins.push({ operands, pairs });
    return result;
  }

  private withLiveValues(support: Support): Support {
    const { legs, columns, values } = support;
    const live = Array.from(legs, (leg) => this.live[leg]);
    const kept = new IntList(values.length);
    for (let entry = 0; entry < values.length; entry++) {
      let axis = 0;
      while (axis < live.length && live[axis][columns[axis][entry]] === 1) axis++;
      if (axis === live.length) kept.push(entry);
    }
    this.spent += (values.length * legs.length) / 32;
    return kept.length < values.length ? someOf(support, kept.view()) : support;
  }

  /** Leaves an index only the values in a column, and tells whether it has lost any. */
  private keepOnly(leg: number, column: Int32Array): boolean {
    const seen = new Uint8Array(this.sizes[leg]);
    let count = 0;
    for (let entry = 0; entry < column.length; entry++) {
      count += 1 - seen[column[entry]];
      seen[column[entry]] = 1;
    }
    if (count === this.liveCounts[leg]) return false;
    [this.live[leg], this.liveCounts[leg]] = [seen, count];
    return true;
  }

  private indexOf(support: Support, other: Support): EntryIndex {
    return new EntryIndex(
      support,
      support.legs.filter((leg) => other.legs.includes(leg)),
      this.sizes,
    );
  }

  /** The indices of a join's result: those that some other tensor has, unless they have only one value left. */
  private legsOf([first, second]: readonly number[]): Int32Array {
    const [left, right] = [(this.tensors[first] as Support).legs, (this.tensors[second] as Support).legs];
    const legs: number[] = [];
    const keep = (leg: number, own: number): unknown =>
      this.liveCounts[leg] > 1 && this.holders[leg].size > own && legs.push(leg);
    for (const leg of left) keep(leg, right.includes(leg) ? 2 : 1);
    for (const leg of right) if (!left.includes(leg)) keep(leg, 1);
    return Int32Array.from(legs);
  }

  /** Another tensor that has no index beyond this one's. Their join can only shrink, so it needs no weighing. */
  private coveredBy(tensor: number): number | undefined {
    const { legs } = this.tensors[tensor] as Support;
    const isCovered = (leg: number): boolean => this.liveCounts[leg] === 1 || this.holders[leg].has(tensor);
    for (const leg of legs) {
      if (this.liveCounts[leg] === 1) continue;
      this.spent += this.holders[leg].size / 8;
      for (const other of this.holders[leg])
        if (other !== tensor && (this.tensors[other] as Support).legs.every(isCovered)) return other;
    }
    return undefined;
  }

  private offer(tensor: number): void {
    const covered = this.coveredBy(tensor);
    const sizeOf = (some: number): number => (this.tensors[some] as Support).values.length;
    if (covered !== undefined) {
      this.queue.push({ growth: -Number.MAX_VALUE, operands: [tensor, covered] });
      this.unweighed.add(tensor);
      return;
    }
    const near = Array.from((this.tensors[tensor] as Support).legs).flatMap((leg) => {
      this.spent += this.holders[leg].size / 4;
      return this.liveCounts[leg] > 1
        ? [...this.holders[leg]].sort((a, b) => sizeOf(a) - sizeOf(b)).slice(0, partners)
        : [];
    });
    const own = sampleOf(this.tensors[tensor] as Support, sampleOfLarger);
    for (const other of new Set(near)) {
      if (other === tensor || this.weighed.has(other * 2 ** 26 + tensor)) continue;
      this.weighed.add(tensor * 2 ** 26 + other);
      const theirs = sampleOf(this.tensors[other] as Support, sampleOfSmaller);
      const index = this.indexOf(theirs, own);
      const met = index.groupsOf(own).reduce((sum, group) => sum + (group < 0 ? 0 : index.lengths[group]), 0.5);
      const pairs = (met * sizeOf(tensor) * sizeOf(other)) / own.values.length / theirs.values.length;
      const positions = this.legsOf([tensor, other]).reduce((product, leg) => product * this.liveCounts[leg], 1);
      const growth = Math.min(pairs, positions) + pairs / 16 - sizeOf(tensor) - sizeOf(other);
      this.queue.push({ growth, operands: sizeOf(tensor) > sizeOf(other) ? [tensor, other] : [other, tensor] });
      this.spent += 16 + (own.values.length + theirs.values.length) / 4;
    }
  }
}

/**
 * Joins all supports into one. The result of join j is tensor `inputs.length + j`. Gives no joins if the network is
 * zero. Before each join it yields about how many entries it will then have made or looked at.
 */
export function* joinAll(inputs: readonly Support[], sizes: Int32Array): Generator<number, Join[]> {
  const joiner = new Joiner(inputs, sizes);
  if (!joiner.narrow(joiner.left)) return [];
  for (let operands = joiner.nextOperands(); operands; operands = joiner.nextOperands())
    if (!joiner.narrow([yield* joiner.join(operands)])) return [];
  // What is left shares nothing that can vary, so each result is a single number.
  let [product, ...others] = joiner.left;
  for (const tensor of others) product = yield* joiner.join([product, tensor]);
  return joiner.joins;
}
