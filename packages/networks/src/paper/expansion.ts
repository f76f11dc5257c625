// Writes a network's value out as a nested sum. Text cannot share a partial result as a contraction does, so it sums
// first over indices that cut the network in two, and multiplies the halves: a chain of N bits takes about N² terms.
import type { Factor } from "@melocoton/core/internal";
import { type Notation, one, type Product, productOf, Terms, tooLong } from "./expression.js";

/** A tensor with the entries that agree with the values given so far, over the indices that have none yet. */
interface Part {
  readonly indices: readonly number[];
  /** For each index, its position in each of the tensor's entries. */
  readonly columns: readonly ArrayLike<number>[];
  readonly costs: ArrayLike<number> | undefined;
  readonly entries: readonly number[];
}

/** Entries that may be looked at in all: a few seconds' worth. */
const effort = 4e7;

/** Sums within sums that may be open at once. Those of a single term leave no trace in the text. */
const deepestCall = 1000;

function partOf({ indices, columns, count, costs }: Factor, sizes: readonly number[]): Part {
  const all = Array.from({ length: count }, (_, entry) => entry);
  const columnOf = (index: number, axis: number): number[] => {
    const stride = indices.slice(axis + 1).reduce((product, later) => product * sizes[later], 1);
    return all.map((entry) => Math.floor(entry / stride) % sizes[index]);
  };
  return {
    indices,
    columns: columns ?? indices.map(columnOf),
    costs,
    entries: all.filter((entry) => costs?.[entry] !== Infinity),
  };
}

/** A weight times a whole number has been rounded, and 15 digits bring back the decimal that it stands for. */
function tidy(cost: number): number {
  const short = Number(cost.toPrecision(15));
  return !Number.isInteger(cost) && Math.abs(short - cost) <= Math.abs(cost) * Number.EPSILON ? short : cost;
}

function holdersIn(parts: readonly Part[]): Map<number, Part[]> {
  const holders = new Map<number, Part[]>();
  for (const part of parts)
    for (const index of part.indices) if (!holders.get(index)?.push(part)) holders.set(index, [part]);
  return holders;
}

/** The indices that can be reached from one, by their distance from it. */
function ringsAround(start: number, holders: ReadonlyMap<number, Part[]>): number[][] {
  const [seen, rings] = [new Set([start]), [[start]]];
  for (const ring of rings) {
    const next: number[] = [];
    for (const index of ring)
      for (const { indices } of holders.get(index) ?? [])
        for (const other of indices) if (!seen.has(other) && seen.add(other)) next.push(other);
    if (next.length > 0) rings.push(next);
  }
  return rings;
}

/** Expands one network. */
export class Expansion {
  private spent = 0;
  private calls = 0;

  constructor(
    private readonly sizes: readonly number[],
    private readonly notation: Notation,
  ) {}

  /** The network's value, with the weight `signOf(value)` on each value of one index. */
  of(factors: readonly Factor[], index: number, signOf: (value: number) => bigint, constant: number): Product {
    this.spend(factors.reduce((sum, { count, indices }) => sum + 4 * count * indices.length, 0));
    const held = new Set(factors.flatMap(({ indices }) => indices));
    const free = this.sizes.reduce(
      (product, size, at) => (held.has(at) || at === index ? product : product * BigInt(size)),
      1n,
    );
    const parts = factors.map((factor) => partOf(factor, this.sizes));
    const reached = new Set(ringsAround(index, holdersIn(parts)).flat());
    const isReached = ({ indices }: Part): boolean => reached.has(indices[0]);
    const apart = this.productOver(
      parts.filter((part) => !isReached(part)),
      new Map(),
      [],
    );
    const outside = productOf([{ ...one, count: free, cost: constant }, apart]);
    if (outside.count === 0n) return outside;
    const terms = new Terms(this.notation);
    const own = parts.filter(isReached);
    for (let value = 0; value < this.sizes[index]; value++) {
      const term = this.productOver(own, new Map([[index, value]]), []);
      terms.add({ ...term, count: signOf(value) * term.count });
    }
    return productOf([outside, terms.total(outside.count !== 1n || outside.cost !== 0 || outside.sums.length > 0)]);
  }

  private spend(entries: number): void {
    this.spent += entries;
    if (this.spent > effort || this.calls > deepestCall) throw tooLong();
  }

  /** Gives indices their values, and so too those that are then left only one. `undefined` if a tensor is left no entry. */
  private settle(parts: readonly Part[], values: Map<number, number>): Part[] | undefined {
    let left = [...parts];
    for (let known = -1; known < values.size; ) {
      known = values.size;
      for (const [at, part] of left.entries()) {
        let { indices, columns, entries } = part;
        this.spend(16 + entries.length);
        for (let axis = indices.length - 1; axis >= 0 && entries.length > 0; axis--) {
          const column = columns[axis];
          const [value, first] = [values.get(indices[axis]), column[entries[0]]];
          if (value !== undefined) entries = entries.filter((entry) => column[entry] === value);
          else if (entries.every((entry) => column[entry] === first)) values.set(indices[axis], first);
          else continue;
          [indices, columns] = [indices.toSpliced(axis, 1), columns.toSpliced(axis, 1)];
        }
        if (entries.length === 0) return undefined;
        if (indices !== part.indices) left[at] = { ...part, indices, columns, entries };
      }
      // Values then spread as quickly against the order of the tensors as along it.
      left = left.reverse();
    }
    return left;
  }

  /** The value of some tensors once `values` are given: what is paid, times the sum over each piece that is left. */
  private productOver(parts: readonly Part[], values: Map<number, number>, cut: readonly number[]): Product {
    const left = this.settle(parts, values);
    if (!left) return { ...one, count: 0n };
    const factors = left.flatMap(({ indices, costs, entries }) =>
      indices.length === 0 && costs ? [{ ...one, cost: tidy(costs[entries[0]]) }] : [],
    );
    const holders = holdersIn(left);
    const done = new Set<number>();
    let length = 0;
    for (const start of [...holders.keys()].sort((a, b) => a - b)) {
      if (done.has(start)) continue;
      const piece = ringsAround(start, holders).flat();
      for (const index of piece) done.add(index);
      const sum = this.sumOver(piece, holders, cut);
      if (sum.count === 0n) return sum;
      factors.push(sum);
      length += sum.sums.length;
      this.spend(length);
    }
    return productOf(factors);
  }

  /** The sum over one connected piece. It goes on with the indices of `cut`, or finds the next cut. */
  private sumOver(piece: readonly number[], holders: ReadonlyMap<number, Part[]>, cut: readonly number[]): Product {
    const parts = [...new Set(piece.flatMap((index) => holders.get(index) as Part[]))];
    const open = cut.filter((index) => piece.includes(index));
    const [index, ...rest] = open.length > 0 ? open : this.cutOf(piece, holders);
    const terms = new Terms(this.notation);
    this.calls++;
    for (const value of this.valuesOf(index, holders))
      terms.add(this.productOver(parts, new Map([[index, value]]), rest));
    this.calls--;
    return terms.total(true);
  }

  /** The values that an index has in its tensor of fewest entries. */
  private valuesOf(index: number, holders: ReadonlyMap<number, Part[]>): number[] {
    const smallest = (holders.get(index) as Part[]).reduce((a, b) => (b.entries.length < a.entries.length ? b : a));
    const column = smallest.columns[smallest.indices.indexOf(index)];
    this.spend(smallest.entries.length);
    return [...new Set(smallest.entries.map((entry) => column[entry]))].sort((a, b) => a - b);
  }

  /** The indices with the fewest combinations that part one end of a piece from the other, near its middle. */
  private cutOf(piece: readonly number[], holders: ReadonlyMap<number, Part[]>): number[] {
    const rings = ringsAround(piece[piece.length - 1], holders);
    const ringOf = new Map(rings.flatMap((ring, at) => ring.map((index) => [index, at])));
    const leadsOn = (index: number, at: number): boolean =>
      (holders.get(index) as Part[]).some(({ indices }) => indices.some((other) => ringOf.get(other) === at + 1));
    const bitsOf = (index: number): number => Math.log2(this.valuesOf(index, holders).length);
    let [best, least, before] = [rings[0], Infinity, 0];
    for (const [at, ring] of rings.entries()) {
      const cut = ring.filter((index) => leadsOn(index, at));
      const larger = Math.max(before + ring.length - cut.length, piece.length - before - ring.length);
      // The cut's bits for each halving of what is left.
      const price = cut.reduce((sum, index) => sum + bitsOf(index), 0) / Math.log2(piece.length / larger);
      if (cut.length > 0 && price < least) [best, least] = [cut, price];
      before += ring.length;
    }
    return best;
  }
}
