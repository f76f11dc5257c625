import { magnitudes } from "../backends/backends.js";
import { type Chain, type Dims, dimAt, largestDim, type QuadraticChain, type TableChain } from "../packed/chain.js";
import { checkKeys, checkList, checkWhole, show } from "../support/checks.js";
import { InputError, LimitError } from "../support/errors.js";

/** The fixed limits on the size of a chain or a problem. */
export const sizeLimits: { readonly variables: number; readonly dimension: number; readonly entries: number } = {
  variables: 100_000_000,
  dimension: 2 ** 24,
  entries: 2 ** 30,
};

/** Costs may add up to this much in magnitude, which leaves room for the differences of two sums. */
export const largestTotal: number = 4e307;

/** Refuses a size past one of the fixed limits. */
export function checkSize(size: number, limit: keyof typeof sizeLimits, place: string): number {
  if (size <= sizeLimits[limit]) return size;
  const unit = { variables: "variables", dimension: "values of one variable", entries: "table entries" }[limit];
  throw new LimitError(`${place}: ${size} ${unit} are more than the limit of ${sizeLimits[limit]}`);
}

/** Checks a list of dimensions, and packs it. */
export function packDims(dims: ArrayLike<number>, place = "dims"): Dims {
  checkSize(checkList(dims, place).length, "variables", place);
  if (dims.length === 0) throw new InputError(`${place}: there must be at least one variable`);
  const first = dims[0];
  let uniform = true;
  for (let site = 0; site < dims.length; site++) {
    const dim = dims[site];
    if (site > 0 && dim === first) continue;
    if (!(Number.isInteger(dim) && dim >= 1 && dim <= sizeLimits.dimension)) {
      checkSize(checkWhole(dim, `${place}[${site}]`, 1), "dimension", `${place}[${site}]`);
    }
    uniform = site === 0;
  }
  return uniform ? first : Int32Array.from(dims);
}

/** The error for costs whose sum would overflow. */
export function overflowError(place: string): InputError {
  return new InputError(`${place}: the weights are so large that their sum overflows; scale them down`);
}

/** Checks the lists of one chain, and keeps the bounds that they put on its costs. */
export class WeightChecker {
  /** No site's cost is larger than this. */
  largest = 0;
  /** Whether every weight so far is whole, and whether the last list forbids anything. */
  checked: { readonly isWhole: boolean; readonly forbids: boolean } = { isWhole: true, forbids: false };
  private total = 0;

  /** `reach` is the most that a weight gets multiplied by. `Infinity` is accepted only if it `forbids`. */
  check(values: ArrayLike<number>, place: string, length: number, reach = 1, forbids = false): Float64Array {
    checkList(values, place, checkSize(length, "entries", place));
    const refuse = (position: number): InputError => {
      const expected = forbids ? "a finite number or Infinity" : "a finite number";
      return new InputError(`${place}[${position}]: expected ${expected}, found ${show(values[position])}`);
    };
    let packed: Float64Array;
    if (values instanceof Float64Array) packed = values;
    else {
      packed = new Float64Array(length);
      for (let position = 0; position < length; position++) {
        if (typeof values[position] !== "number") throw refuse(position);
        packed[position] = values[position];
      }
    }
    const finite = magnitudes(packed, false);
    const { sum, largest, isWhole } = forbids && finite.sum === Infinity ? magnitudes(packed, true) : finite;
    this.checked = { isWhole: this.checked.isWhole && isWhole, forbids: finite.sum === Infinity };
    if (!(this.total + sum * reach <= largestTotal)) {
      for (let position = 0, total = this.total; position < length; position++) {
        if (forbids && packed[position] === Infinity) continue;
        if (!Number.isFinite(packed[position])) throw refuse(position);
        total += Math.abs(packed[position]) * reach;
        if (total > largestTotal) throw overflowError(`${place}[${position}]`);
      }
    }
    this.total += sum * reach;
    this.largest += largest * reach;
    return packed;
  }
}

function tableLengths(length: number, dims: Dims): { values: number; pairs: number } {
  if (typeof dims === "number") return { values: length * dims, pairs: (length - 1) * dims * dims };
  let values = dims[0];
  let pairs = 0;
  for (let site = 1; site < length; site++) {
    values += dimAt(dims, site);
    pairs += dimAt(dims, site - 1) * dimAt(dims, site);
  }
  return { values, pairs };
}

/** The numbers of a chain of tables. A `Float64Array` is not copied, so leave it unchanged afterwards. */
export interface TableChainInput {
  /** The number of values of every site. */
  readonly dims: ArrayLike<number>;
  /** The cost of each value of each site, back to back. `Infinity` forbids. */
  readonly unary: ArrayLike<number>;
  /** The cost of each pair of neighbouring values: tables back to back, row-major, the earlier site first. */
  readonly pairwise: ArrayLike<number>;
}

/**
 * Packs a chain of cost matrices. Contracting it takes O(D²) per site.
 * @throws InputError naming the list and the position of a wrong entry.
 */
export function tableChain(input: TableChainInput): Chain {
  checkKeys(input, ["dims", "unary", "pairwise"], "tableChain");
  const dims = packDims(input.dims);
  const { length } = input.dims;
  const { values, pairs } = tableLengths(length, dims);
  const checker = new WeightChecker();
  const unary = checker.check(input.unary, "unary", values, 1, true);
  const pairwise = checker.check(input.pairwise, "pairwise", pairs, 1, true);
  const chain: TableChain = {
    kind: "tables",
    length,
    dims,
    unary,
    pairwise,
    largest: checker.largest,
    checked: checker.checked,
  };
  return chain;
}

/** The numbers of a quadratic chain. A `Float64Array` is not copied, so leave it unchanged afterwards. */
export interface QuadraticChainInput {
  /** The number of values of every site. */
  readonly dims: ArrayLike<number>;
  /** Per site, the weight of b². Zero if absent. */
  readonly diagonal?: ArrayLike<number>;
  /** Per site, the weight of b. Zero if absent. */
  readonly linear?: ArrayLike<number>;
  /** Any further cost of each value of each site, back to back. `Infinity` forbids. */
  readonly unary?: ArrayLike<number>;
  /** Per pair of neighbours, the weight of a·b. */
  readonly coupling: ArrayLike<number>;
}

/**
 * Packs a chain of the structured matrices f(b) + w·a·b. Its best assignment takes O(D) per site.
 * @throws InputError naming the list and the position of a wrong entry.
 */
export function quadraticChain(input: QuadraticChainInput): Chain {
  checkKeys(input, ["dims", "diagonal", "linear", "unary", "coupling"], "quadraticChain");
  const dims = packDims(input.dims);
  const { length } = input.dims;
  const top = Math.max(1, largestDim(dims) - 1);
  const checker = new WeightChecker();
  const optional = (key: "diagonal" | "linear" | "unary", entries: number, reach: number): Float64Array | undefined =>
    input[key] === undefined ? undefined : checker.check(input[key], key, entries, reach, key === "unary");
  const diagonal = optional("diagonal", length, top * top);
  const linear = optional("linear", length, top);
  const unary = optional("unary", tableLengths(length, dims).values, 1);
  const coupling = checker.check(input.coupling, "coupling", length - 1, top * top);
  const chain: QuadraticChain = {
    kind: "quadratic",
    length,
    dims,
    diagonal,
    linear,
    unary,
    coupling,
    largest: checker.largest,
    checked: checker.checked,
  };
  return chain;
}
