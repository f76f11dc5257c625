/** A whole cost: a double where the subject has no `Rounding`, and otherwise a `bigint`. `Infinity` forbids in both. */
export type Whole = number | bigint;

/**
 * What stands behind the doubles of a subject that cannot be summed exactly. Each of its entries is a sum of terms, and
 * each term is within 8 roundings of its true value. Without a `Rounding`, the passes take doubles to be exact.
 */
export interface Rounding {
  /**
   * The true cost of an entry that is not forbidden, in a unit of its own. In a network, `node` is a tensor that holds
   * costs, and `position` one in its buffer. In a chain, they are a site and a position in its matrix.
   */
  exactCost(node: number, position: number): bigint;
  /** A true cost on the scale of the doubles, rounded. */
  toNumber(exact: bigint): number;
  /** Whether every term is a whole number, and exact unless it passes 2^53. */
  readonly isWhole: boolean;
  /** Two true costs that differ do so by at least this much, on the scale of the doubles. It may be 0. */
  readonly quantum: number;
  /** The number of terms, and a bound on the magnitudes of those that an assignment pays with a minus sign, together. */
  readonly terms: number;
  readonly negative: number;
  /** For the terms of any one variable: the most that there are, and a bound on their magnitudes together. */
  readonly localTerms: number;
  readonly local: number;
}

/** Whole numbers below this add and subtract exactly, with room to spare for the products of a lower envelope. */
export const exactSums: number = 2 ** 51;

/**
 * A bound on how far any sum in doubles of the entries of an assignment, in any order, lies from its true value, for
 * assignments up to the given cost. Their terms' magnitudes add up to at most |cost| + 2·negative, and each addition
 * is off by at most 2^-53 of that; a factor of 2 covers the errors' own effect on the cost.
 */
export function errorAt({ isWhole, terms, negative }: Rounding, cost: number): number {
  const magnitude = Math.abs(cost) + 2 * negative;
  return isWhole && magnitude < exactSums ? 0 : (terms + 8) * 2 ** -52 * magnitude;
}

/** The sum of two whole costs of one kind. */
export function plus(a: Whole, b: Whole): Whole {
  return a === Infinity || b === Infinity ? Infinity : (a as number) + (b as number);
}

/** The difference of two whole costs of one kind. The second is not forbidden. */
export function minus(a: Whole, b: Whole): Whole {
  return a === Infinity ? a : (a as number) - (b as number);
}
