import type { Rounding } from "./rounding.js";

/** The dimension of each site, or one number where they are all the same. */
export type Dims = number | Int32Array;

/** A value for each site or variable: bytes where all have two values, since fresh memory is then the main cost. */
export type Values = Int8Array | Int32Array;

/**
 * A whole chain of cost matrices as one object, made by `tableChain` or `quadraticChain`. Site n takes a value b after
 * the value a of site n − 1, at the cost in row a and column b of its matrix; the matrix of site 0 has a single row.
 */
export interface Chain {
  /** The number of sites. */
  readonly length: number;
  /** The number of values of each site. */
  readonly dims: Dims;
  /**
   * No finite cost of a single site is larger than this in magnitude.
   * @internal
   */
  readonly largest: number;
  /**
   * What checking its numbers has shown: whether all are whole, and whether a pair of values is forbidden.
   * @internal
   */
  readonly checked?: { readonly isWhole: boolean; readonly forbids: boolean };
  /**
   * It stays on the calling thread.
   * @internal
   */
  readonly rounding?: Rounding;
}

/** A chain whose matrix at site n is `unary[n][b] + pairwise[n][a][b]`. Made by `tableChain`. */
export interface TableChain extends Chain {
  /** Tells the kinds of chain apart. */
  readonly kind: "tables";
  /** The tables of the sites, back to back. */
  readonly unary: Float64Array;
  /** The tables of the links, back to back and row-major, the earlier site first. */
  readonly pairwise: Float64Array;
}

/** A chain whose matrix at site n is `f(b) + coupling[n − 1]·a·b`, never stored. Made by `quadraticChain`. */
export interface QuadraticChain extends Chain {
  /** Tells the kinds of chain apart. */
  readonly kind: "quadratic";
  /** Per site, the weight of b² in f. */
  readonly diagonal?: Float64Array;
  /** Per site, the weight of b in f. */
  readonly linear?: Float64Array;
  /** Tables added to f, back to back. */
  readonly unary?: Float64Array;
  /** Per link, the weight of a·b. */
  readonly coupling: Float64Array;
  /** Whether the two values of each site stand for −1 and 1. Such a chain has only `linear` and `coupling`. */
  readonly spins?: boolean;
  /** A further cost on one value of each site. Only a chain with more than two values has one. */
  readonly handicap?: { readonly values: Values; readonly cost: number };
}

/** What a `Chain` is inside. */
export type PackedChain = TableChain | QuadraticChain;

/** Cost tables over a few sites each, packed. */
export interface Factors {
  /** Table t is over `sites[starts[t]]` up to `sites[starts[t + 1] - 1]`, the last running fastest. */
  readonly starts: Int32Array;
  readonly sites: Int32Array;
  /** Where each table starts in `costs`. */
  readonly costStarts: Int32Array;
  readonly costs: Float64Array;
}

/**
 * A chain whose costs look back over `reach` sites. Its states are the joint values of that many sites, and each
 * matrix, of which only D entries per row are not zero, is made when it is needed.
 */
export interface BandChain extends Chain {
  readonly kind: "band";
  readonly reach: number;
  readonly factors: Factors;
  /** The factors whose last site is n are `byLastSite[siteStarts[n]]` up to `byLastSite[siteStarts[n + 1] - 1]`. */
  readonly siteStarts: Int32Array;
  readonly byLastSite: Int32Array;
}

/** Any chain that the engine can sweep. */
export type AnyChain = PackedChain | BandChain;

/** The dimension of one site. */
export function dimAt(dims: Dims, site: number): number {
  return typeof dims === "number" ? dims : dims[site];
}

/** The largest dimension. */
export function largestDim(dims: Dims): number {
  return typeof dims === "number" ? dims : dims.reduce((most, dim) => Math.max(most, dim), 1);
}

/** Running totals of a per-site amount: the total of all sites before the given one. */
export function runningTotal(length: number, amount: (site: number) => number): (site: number) => number {
  const totals = new Float64Array(length + 1);
  for (let site = 0; site < length; site++) totals[site + 1] = totals[site] + amount(site);
  return (site) => totals[site];
}

/** Where each site's table starts among the unary tables. */
export function unaryStarts(length: number, dims: Dims): (site: number) => number {
  return typeof dims === "number" ? (site) => site * dims : runningTotal(length, (site) => dims[site]);
}

/** Where the table of the link that ends at each site starts among the pairwise tables. */
export function pairwiseStarts(length: number, dims: Dims): (site: number) => number {
  if (typeof dims === "number") return (site) => Math.max(0, site - 1) * dims * dims;
  return runningTotal(length, (site) => (site === 0 ? 0 : dims[site - 1] * dims[site]));
}

/** The kind of array that holds a value for each site. */
export function valuesType(dims: Dims): Int8ArrayConstructor | Int32ArrayConstructor {
  return dims === 2 ? Int8Array : Int32Array;
}

/** For each site and each state before it, the value to take. */
export type ChoiceTable = Uint8Array | Uint16Array | Uint32Array;

/** The bytes of one choice: the fewest that hold any value of the chain. */
export function choiceWidth(chain: AnyChain): 1 | 2 | 4 {
  const dim = largestDim(chain.dims);
  return dim <= 2 ** 8 ? 1 : dim <= 2 ** 16 ? 2 : 4;
}

/** Makes the matrices of a chain on demand. Row `state` and column `value` lead to state `(state·D + value) mod S`. */
export interface ChainReader {
  /** The number of rows of a site's matrix; for the site past the end, the number S of final states. */
  states(site: number): number;
  /** Writes the costs in rows `from` up to `to − 1` of a site's matrix to the start of `out`. */
  rows(site: number, from: number, to: number, out: Float64Array): void;
}
