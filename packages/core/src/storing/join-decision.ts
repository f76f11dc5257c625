import { allocate, type Semiring } from "../semirings/semiring.js";
import { EntryIndex, type SparseTensor } from "./sparse.js";
import type { Options } from "./store.js";

/** The entries of a tensor that agree with an assignment on those of `legs` that it has, in their order. */
function agreeing<T>(
  tensor: SparseTensor<T>,
  legs: Int32Array,
  assignment: Int32Array,
  semiring: Semiring<T>,
): SparseTensor<T> {
  const known = legs.filter((leg) => tensor.legs.includes(leg));
  if (known.length === 0) return tensor;
  const columns = Array.from(known, (leg) => tensor.columns[tensor.legs.indexOf(leg)]);
  const wanted = known.map((leg) => assignment[leg]);
  const kept: number[] = [];
  for (let entry = 0; entry < columns[0].length; entry++) {
    let place = 0;
    while (place < known.length && columns[place][entry] === wanted[place]) place++;
    if (place === known.length) kept.push(entry);
  }
  const values = allocate(semiring, kept.length);
  for (let at = 0; at < kept.length; at++) values[at] = tensor.values[kept[at]];
  return {
    legs: tensor.legs,
    values,
    columns: tensor.columns.map((column) => Int32Array.from(kept, (entry) => column[entry])),
  };
}

function indexedDecision<T>(
  legs: Int32Array,
  left: SparseTensor<T>,
  right: SparseTensor<T>,
  sizes: Int32Array,
  semiring: Semiring<T>,
): (assignment: Int32Array) => Options<T> {
  const leftIndex = new EntryIndex(
    left,
    left.legs.filter((leg) => legs.includes(leg)),
    sizes,
  );
  const rightIndex = new EntryIndex(
    right,
    right.legs.filter((leg) => legs.includes(leg) || left.legs.includes(leg)),
    sizes,
  );
  const write = (tensor: SparseTensor<T>, entry: number, assignment: Int32Array): void => {
    for (let leg = 0; leg < tensor.legs.length; leg++) assignment[tensor.legs[leg]] = tensor.columns[leg][entry];
  };
  return (assignment) => {
    const pairs: number[] = [];
    const weights: T[] = [];
    for (let a = leftIndex.first(assignment); a >= 0; a = leftIndex.next[a]) {
      // Only summed indices change, and the walker's pick sets them again.
      write(left, a, assignment);
      for (let b = rightIndex.first(assignment); b >= 0; b = rightIndex.next[b]) {
        pairs.push(a, b);
        weights.push(semiring.multiply(left.values[a], right.values[b]));
      }
    }
    const assign = (option: number, target: Int32Array): void => {
      write(left, pairs[2 * option], target);
      write(right, pairs[2 * option + 1], target);
    };
    return { count: weights.length, weights, assign };
  };
}

/** `Store.decide` for sparse operands: the options are the pairs of entries that agree with the result's `legs`. */
export function joinDecision<T>(
  legs: Int32Array,
  left: SparseTensor<T>,
  right: SparseTensor<T>,
  sizes: Int32Array,
  semiring: Semiring<T>,
): (assignment: Int32Array) => Options<T> {
  let isFirst = true;
  let indexed: ((assignment: Int32Array) => Options<T>) | undefined;
  return (assignment) => {
    // Most steps are asked once, and a scan is much quicker than indexing every entry.
    if (!isFirst) indexed ??= indexedDecision(legs, left, right, sizes, semiring);
    isFirst = false;
    const [few, others] = [left, right].map((tensor) =>
      indexed ? tensor : agreeing(tensor, legs, assignment, semiring),
    );
    return (indexed ?? indexedDecision(legs, few, others, sizes, semiring))(assignment);
  };
}
