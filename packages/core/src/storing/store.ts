import type { Range } from "../backends/backend.js";
import type { SlotTree } from "../deciding/slot-tree.js";
import { iterations, Odometer } from "../packed/loops.js";
import { allocate, type Elements, type Semiring } from "../semirings/semiring.js";

/** Elements in row-major order, to be multiplied by `2 ** exponent`. Only real and complex numbers have an exponent. */
export interface Scaled<T> {
  readonly data: Elements<T>;
  readonly exponent: number;
  /** Whether the elements are complex, and `data` holds numbers in their place: the real parts, then the imaginary. */
  readonly inPlanes?: boolean;
  /** log2 of a bound on what underflow has cost any entry, exponent included. Absent or −Infinity if nothing. */
  readonly doubt?: number;
}

/** The ways to give values to the indices that a step sums. */
export interface Options<T> {
  readonly count: number;
  /** The product of the two operands' entries for each option, up to a common factor. */
  readonly weights: Elements<T>;
  /** Writes an option's values into an assignment. */
  assign(option: number, assignment: Int32Array): void;
}

/** Keeps the tensors of a running tree in its slots, and computes with them. */
export interface Store<T> {
  /** Reads an input tensor, with the indices of size 1 at their values in `assignment`. */
  load(tensor: number, assignment: Int32Array): void;
  /** Puts the semiring's one into a slot without legs. */
  setOne(slot: number): void;
  /** Fills `result` with the product of two slots, summed over the legs that it lacks. */
  multiply(result: number, left: number, right: number): void;
  /** Every entry of a slot, which is not used again; if `relative`, only up to a common factor. */
  read(slot: number, relative?: boolean): Scaled<T>;
  /** The options of a step whose operands are in their slots, once the legs of its result have values. */
  decide(step: number): (assignment: Int32Array) => Options<T>;
  free(slot: number): void;
  /** Frees every slot. */
  clear(): void;
  /** Hands the store's memory back. */
  release(): void;
}

/** A store of plain numbers, which can be rescaled in place and computed with in another semiring than its own. */
export interface NumberStore extends Store<number> {
  /** The semiring of the following operations. */
  semiring: Semiring<number>;
  /** The stored entries themselves, valid until the next operation. */
  view(slot: number): Float64Array;
  /** A quicker way to the range of the magnitudes of a slot's non-zero entries. */
  positiveRange?(slot: number): Range;
}

/** `decide` for dense operands. `product` multiplies the entries at two offsets. */
export function denseDecision<T>(
  tree: SlotTree,
  step: number,
  semiring: Semiring<T>,
  product: (left: number, right: number) => T,
): (assignment: Int32Array) => Options<T> {
  const { sizes } = tree.structure;
  const { summedAt } = tree;
  const [left, right] = [tree.left(step), tree.right(step)];
  const loops = tree.loops(tree.inputs + step, left, right).filter(({ result }) => result === 0);
  const summed = [...new Set([...tree.legs(left), ...tree.legs(right)])]
    .filter((index) => summedAt[index] === step)
    .sort((a, b) => tree.rank[b] - tree.rank[a]);
  const count = iterations(loops);
  const weights = allocate(semiring, count);
  const assign = (option: number, assignment: Int32Array): void => {
    let rest = option;
    for (const index of summed) {
      assignment[index] = rest % sizes[index];
      rest = Math.floor(rest / sizes[index]);
    }
  };
  const [leftOffset, rightOffset] = [left, right].map((tensor) => {
    const legs = tree.legs(tensor);
    // The summed legs come first, and count as 0.
    const kept = legs.subarray(legs.findLastIndex((leg) => summedAt[leg] === step) + 1);
    const keptSizes = Array.from(kept, (leg) => sizes[leg]);
    return (assignment: Int32Array): number => {
      let offset = 0;
      for (let leg = 0; leg < kept.length; leg++) offset = offset * keptSizes[leg] + assignment[kept[leg]];
      return offset;
    };
  });
  // It is back at its start after each round.
  const at = new Odometer(loops);
  return (assignment) => {
    const leftStart = leftOffset(assignment);
    const rightStart = rightOffset(assignment);
    for (let option = 0; option < count; option++, at.advance())
      weights[option] = product(leftStart + at.left, rightStart + at.right);
    return { count, weights, assign };
  };
}
