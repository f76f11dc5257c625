/** Bounds on the terms that a subject's costs are made from, whichever assignment pays them. */
export interface Extent {
  readonly terms: number;
  /** The magnitudes of all terms together, and of the negative ones. */
  readonly total: number;
  readonly negative: number;
  /** The terms of any one variable: their number, and their magnitudes together. */
  readonly localTerms: number;
  readonly local: number;
  /** Whether a term over several variables forbids anything. */
  readonly forbids: boolean;
}

/**
 * What stands behind the doubles of a subject that cannot be summed exactly. Each of its entries is a sum of terms, and
 * each term is within 8 roundings of its true value. Without a `Rounding`, the passes take doubles to be exact.
 */
export interface Rounding extends Extent {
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

/**
 * The same for one site of a sweep over a chain: how far the matrix that the sweep in effect uses lies from the true one.
 * A normalised vector spans the costs of `reach` sites, since two states can go on alike after those, and it gathers
 * those of 16 more until it is normalised again. Forbidden pairs can keep states apart to the end of the chain.
 */
export function siteError(
  { isWhole, local, localTerms, forbids }: Extent & Pick<Rounding, "isWhole">,
  length: number,
  reach: number,
): number {
  const span = (40 + 4 * reach + (forbids ? 2 * length : 0)) * local;
  return isWhole && span < exactSums ? 0 : 2 ** -53 * ((localTerms + 16) * local + 16 * span);
}
