import { allocate, type Elements, holdsNumbers, type Semiring } from "../semirings/semiring.js";
import { EntryIndex, type HeapTensor, offsetsAmong, type SparseTensor, TupleSet } from "./sparse.js";

/** What a join may use. Each is told the need so far, and throws when it is too much. */
export interface JoinGuard {
  pairs(count: number): void;
  entries(count: number, legs: number): void;
}

/** A result is summed in a dense array if at most this many of its positions fall to each pair of entries. */
const denseRatio = 4;

function columnsFor<T>(legs: Int32Array, tensor: SparseTensor<T>): (Int32Array | undefined)[] {
  return Array.from(legs, (leg) => tensor.columns[tensor.legs.indexOf(leg)]);
}

/** The product of two sparse tensors over `legs`, each of which one of them carries, by pairing the entries that agree. */
export function joinProduct<T>(
  legs: Int32Array,
  left: SparseTensor<T>,
  right: SparseTensor<T>,
  sizes: Int32Array,
  semiring: Semiring<T>,
  guard: JoinGuard,
): HeapTensor<T> {
  const { add, multiply, zero } = semiring;
  const index = new EntryIndex(
    right,
    left.legs.filter((leg) => right.legs.includes(leg)),
    sizes,
  );
  const groups = index.groupsOf(left);
  const { heads, next, lengths } = index;
  let pairs = 0;
  for (const group of groups) pairs += group < 0 ? 0 : lengths[group];
  guard.pairs(pairs);
  const fromLeft = columnsFor(legs, left);
  const fromRight = columnsFor(legs, right).map((column, leg) => (fromLeft[leg] ? undefined : column));
  const positions = legs.reduce((product, leg) => product * sizes[leg], 1);

  if (positions <= denseRatio * pairs + 64 && positions < 2 ** 30) {
    guard.entries(positions, 0);
    const values = allocate(semiring, positions);
    const leftOffsets = offsetsAmong(legs, fromLeft, groups.length, sizes);
    const rightOffsets = offsetsAmong(legs, fromRight, next.length, sizes);
    for (let a = 0; a < groups.length; a++) {
      for (let b = groups[a] < 0 ? -1 : heads[groups[a]]; b >= 0; b = next[b]) {
        const at = leftOffsets[a] + rightOffsets[b];
        const term = multiply(left.values[a], right.values[b]);
        values[at] = values[at] === zero ? term : add(values[at], term);
      }
    }
    return { legs, values };
  }

  const tuples = new TupleSet(legs.length);
  const tuple = new Int32Array(legs.length);
  const sums: T[] = [];
  for (let a = 0; a < groups.length; a++) {
    for (let b = groups[a] < 0 ? -1 : heads[groups[a]]; b >= 0; b = next[b]) {
      for (let leg = 0; leg < legs.length; leg++) tuple[leg] = fromLeft[leg]?.[a] ?? (fromRight[leg] as Int32Array)[b];
      const at = tuples.find(tuple, true);
      const term = multiply(left.values[a], right.values[b]);
      if (at < sums.length) sums[at] = add(sums[at], term);
      else if (sums.push(term) % 65536 === 1) guard.entries(2 * sums.length, legs.length + 4);
    }
  }
  const values = holdsNumbers(semiring)
    ? (new Float64Array(sums as number[]) as Elements<number> as Elements<T>)
    : sums;
  return { legs, values, columns: tuples.columns.map((column) => column.view().slice()) };
}
