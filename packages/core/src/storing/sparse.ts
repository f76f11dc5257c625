import { allocate, type Elements, type Semiring } from "../semirings/semiring.js";
import { IntList } from "../support/int-list.js";

/** A tensor on the heap. Without `columns` it is dense and row-major; with them, `values` lists its entries. */
export interface HeapTensor<T> {
  readonly legs: Int32Array;
  readonly values: Elements<T>;
  /** For each leg, the position of each entry on it. */
  readonly columns?: readonly Int32Array[];
}

/** A tensor that lists its entries. */
export type SparseTensor<T> = Required<HeapTensor<T>>;

/** The entries that are not zero, of a tensor of either form. */
export function toSparse<T>(tensor: HeapTensor<T>, sizes: Int32Array, semiring: Semiring<T>): SparseTensor<T> {
  if (tensor.columns) return tensor as SparseTensor<T>;
  const { legs, values } = tensor;
  const count = countNonZero(values, semiring);
  const kept = allocate(semiring, count);
  const columns = Array.from(legs, () => new Int32Array(count));
  const position = new Int32Array(legs.length);
  for (let at = 0, entry = 0; entry < count; at++) {
    if (values[at] !== semiring.zero) {
      for (let leg = 0; leg < legs.length; leg++) columns[leg][entry] = position[leg];
      kept[entry++] = values[at];
    }
    for (let leg = legs.length - 1; leg >= 0 && ++position[leg] === sizes[legs[leg]]; leg--) position[leg] = 0;
  }
  return { legs, values: kept, columns };
}

/** How many elements are not the semiring's own zero. */
export function countNonZero<T>(values: Elements<T>, { zero }: Semiring<T>): number {
  let count = 0;
  for (let at = 0; at < values.length; at++) if (values[at] !== zero) count++;
  return count;
}

/** For each entry, its row-major offset among the given legs, counting only the legs that have a column. */
export function offsetsAmong(
  legs: Int32Array,
  columns: readonly (Int32Array | undefined)[],
  count: number,
  sizes: Int32Array,
): Int32Array {
  const offsets = new Int32Array(count);
  for (let leg = legs.length - 1, stride = 1; leg >= 0; stride *= sizes[legs[leg--]]) {
    const column = columns[leg];
    for (let entry = 0; column && entry < count; entry++) offsets[entry] += stride * column[entry];
  }
  return offsets;
}

/** Every entry of a tensor of either form. */
export function toDense<T>(tensor: HeapTensor<T>, sizes: Int32Array, semiring: Semiring<T>): Elements<T> {
  const { legs, values, columns } = tensor;
  if (!columns) return values;
  const dense = allocate(
    semiring,
    legs.reduce((product, leg) => product * sizes[leg], 1),
  );
  offsetsAmong(legs, columns, values.length, sizes).forEach((offset, entry) => {
    dense[offset] = values[entry];
  });
  return dense;
}

/** Numbers the distinct tuples of positions in the order in which they first appear. */
export class TupleSet {
  /** The tuples, a column for each of their places. */
  readonly columns: IntList[];
  count = 0;
  private table = new Int32Array(64).fill(-1);
  private readonly hashes = new IntList();

  constructor(width: number) {
    this.columns = Array.from({ length: width }, () => new IntList());
  }

  /** The number of a tuple. A new one gets the next number if `insert`, and is otherwise reported as −1. */
  find(tuple: Int32Array, insert: boolean): number {
    const { columns, table, hashes } = this;
    let hash = 0;
    for (let place = 0; place < columns.length; place++) {
      hash = Math.imul(hash + tuple[place] + 1, 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    let bucket = hash & (table.length - 1);
    for (; table[bucket] >= 0; bucket = (bucket + 1) & (table.length - 1)) {
      const found = table[bucket];
      if (hashes.data[found] !== hash) continue;
      let place = 0;
      while (place < columns.length && columns[place].data[found] === tuple[place]) place++;
      if (place === columns.length) return found;
    }
    if (!insert) return -1;
    for (let place = 0; place < columns.length; place++) columns[place].push(tuple[place]);
    hashes.push(hash);
    table[bucket] = this.count++;
    if (2 * this.count > table.length) this.grow();
    return this.count - 1;
  }

  private grow(): void {
    const table = new Int32Array(4 * this.table.length).fill(-1);
    for (let tuple = 0; tuple < this.count; tuple++) {
      let bucket = this.hashes.data[tuple] & (table.length - 1);
      while (table[bucket] >= 0) bucket = (bucket + 1) & (table.length - 1);
      table[bucket] = tuple;
    }
    this.table = table;
  }
}

/** The entries of a sparse tensor, grouped by their positions on some of its legs. */
export class EntryIndex {
  /** The next entry of the same group, or −1. */
  readonly next: Int32Array;
  /** The first entry of each group, or −1, and its number of entries. */
  readonly heads: Int32Array;
  readonly lengths: Int32Array;
  /** Absent where the key's positions are few enough to be the groups' numbers themselves. */
  private readonly tuples: TupleSet | undefined;
  private readonly tuple: Int32Array;

  constructor(
    tensor: SparseTensor<unknown>,
    private readonly key: Int32Array,
    private readonly sizes: Int32Array,
  ) {
    const count = tensor.values.length;
    const positions = key.reduce((product, leg) => product * sizes[leg], 1);
    this.tuple = new Int32Array(key.length);
    this.tuples = positions <= 4 * count + 64 ? undefined : new TupleSet(key.length);
    const groups = this.groupsOf(tensor, true);
    this.heads = new Int32Array(this.tuples?.count ?? positions).fill(-1);
    this.lengths = new Int32Array(this.heads.length);
    this.next = new Int32Array(count);
    for (let entry = count - 1; entry >= 0; entry--) {
      this.next[entry] = this.heads[groups[entry]];
      this.heads[groups[entry]] = entry;
      this.lengths[groups[entry]]++;
    }
  }

  /** The group that each entry of a tensor with all the key's legs falls in, or −1. */
  groupsOf(tensor: SparseTensor<unknown>, insert = false): Int32Array {
    const { key, tuples, tuple } = this;
    const count = tensor.values.length;
    const columns = Array.from(key, (leg) => tensor.columns[tensor.legs.indexOf(leg)]);
    if (!tuples) return offsetsAmong(key, columns, count, this.sizes);
    const groups = new Int32Array(count);
    for (let entry = 0; entry < count; entry++) {
      for (let place = 0; place < key.length; place++) tuple[place] = columns[place][entry];
      groups[entry] = tuples.find(tuple, insert);
    }
    return groups;
  }

  /** The first entry that agrees with an assignment on the key, or −1. */
  first(assignment: Int32Array): number {
    const { key, tuples, sizes, tuple } = this;
    let group = 0;
    for (let place = 0; place < key.length; place++) {
      tuple[place] = assignment[key[place]];
      group = group * sizes[key[place]] + tuple[place];
    }
    if (tuples) group = tuples.find(tuple, false);
    return group < 0 ? -1 : this.heads[group];
  }
}
