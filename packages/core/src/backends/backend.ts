// What the engine asks of a back end. Each one passes the same tests, on every type of number.

import type { ChoiceTable, PackedChain, Values } from "../packed/chain.js";
import type { Loop } from "../packed/loops.js";
import type { Algebra } from "../semirings/algebra.js";
import type { Work } from "../support/work.js";

/** The numbers that back ends compute with. A tally or a complex tensor is two planes of doubles, each half its array. */
export type NumberType = Algebra["name"] | "minPlus16" | "minPlus32";

/** Whole costs from 0 up, in narrow lanes. */
export type Lanes = Uint16Array | Uint32Array;

/** The entry that stands for a forbidden one in some lanes. Every other entry, and every other sum of two, is lower. */
export function forbiddenIn({ BYTES_PER_ELEMENT }: Pick<Lanes, "BYTES_PER_ELEMENT">): number {
  return 2 ** (8 * BYTES_PER_ELEMENT - 1) - 1;
}

/** The bytes that a block takes in a workspace: whole vectors, so that blocks are aligned. */
export function blockBytes(bytes: number): number {
  return 64 * Math.ceil(bytes / 64);
}

/** The entries of a tensor. */
export type Numbers = Float64Array | Lanes;

/** `result = left ⊗ right`, summed over the loops that do not run through the result. */
export interface Product {
  readonly type: NumberType;
  /** The modulus of a tally's counts, or 0. */
  readonly modulus?: number;
  readonly loops: readonly Loop[];
  readonly left: Numbers;
  readonly right: Numbers;
  readonly result: Numbers;
  /** Whether the product is summed into the result. */
  readonly add?: boolean;
}

/** A matrix whose rows each lie in one piece. */
export interface RowMajor {
  readonly data: Float64Array;
  readonly offset: number;
  readonly rows: number;
  readonly columns: number;
  readonly rowStride: number;
}

/** The extremes of some numbers: `Infinity` and `-Infinity` if there are none. */
export interface Range {
  readonly least: number;
  readonly largest: number;
}

/** The size of some numbers. `sum` is not finite if one of them is not. */
export interface Magnitudes {
  readonly sum: number;
  readonly largest: number;
  readonly isWhole: boolean;
}

/** Memory of a back end's, and the operations on views of it. */
export interface Workspace {
  readonly doubles: Float64Array;
  multiply(product: Product): void;
  /** Copies a matrix from anywhere, transposed. Both of its sides are even, unless the back end works `inPlace`. */
  transpose(matrix: RowMajor, target: Float64Array): void;
  /** The range of the magnitudes that are neither zero nor NaN. */
  positiveRange(values: Float64Array): Range;
  /** Takes the least entry off all that are not forbidden, and returns their range before that; 0 to 0 if there are none. */
  lower(values: Lanes): Range;
  /** Writes whole costs from anywhere into lanes, less `floor`. `Infinity` becomes the forbidden entry. */
  narrow(costs: Float64Array, floor: number, lanes: Lanes): void;
  /** The inverse of `narrow`. */
  widen(lanes: Lanes, floor: number, costs: Float64Array): void;
  /** Hands the memory on to the next user. */
  release(): void;
}

/** Sites from the first number up to one before the second. Site 0, which has no site before it, is never among them. */
export type Stretch = readonly [number, number];

/** The two passes over a chain in min-plus. A table holds the choices of just the stretch that it is passed with. */
export interface Sweeper {
  /** The most states that any site has. */
  readonly width: number;
  /**
   * Turns `vector` from the one after the stretch into the one before it, up to a constant, and records the choices.
   * Returns a lower bound on how much worse than its choice any other value is, in any row. It need not tell a gap
   * above `closeness` from that, and may choose wrongly where it returns 0 and `closeness` is not 0.
   */
  sweep(stretch: Stretch, vector: Float64Array, table: ChoiceTable, closeness?: number): Work<number>;
  /** Writes the best values of the stretch, given the state before it, and returns the state after it. */
  follow(stretch: Stretch, table: ChoiceTable, state: number, values: Values): number;
  /** Hands the sweeper's memory back. */
  release(): void;
}

/** A way to run the inner loops. */
export interface Backend {
  readonly name: "native" | "wasm" | "plain";
  /** The most bytes that one workspace can hold. */
  readonly largestWorkspace: number;
  /** Whether a workspace also multiplies arrays that lie outside it, with any positive strides and loops in any order. */
  readonly inPlace: boolean;
  /** The rough seconds of one multiplication, and of reading or writing one entry, in each type that it has. */
  readonly rates: Readonly<Partial<Record<NumberType, readonly [product: number, entry: number]>>>;
  /** The time to get a byte of fresh memory from the system, which can be as much as computing with it several times. */
  readonly secondsPerFreshByte: number;
  /** What each byte of a step takes besides, where the step outgrows the caches. Absent where the arithmetic hides that. */
  readonly secondsPerUncachedByte?: number;
  /** Memory for the caller alone, until it is released. */
  open(bytes: number): Workspace;
  /** Makes an ordinary array for a result. Absent where the back end has no quicker memory than `new` gives. */
  zeros?(length: number): Float64Array;
  /** Measures any numbers, leaving out those that equal `skip`. */
  magnitudes(values: Float64Array, skip: number): Magnitudes;
  /** Gives none where a chain is swept entry by entry, as in any other semiring. */
  sweeper?(chain: PackedChain): Sweeper | undefined;
}
