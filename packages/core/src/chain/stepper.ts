import { type AnyChain, type ChainReader, dimAt, largestDim } from "../packed/chain.js";
import { algebraOf } from "../semirings/algebra.js";
import { allocate, capability, type Elements, lifter, type Semiring, weightiest } from "../semirings/semiring.js";
import { monotoneRows } from "./monotone-rows.js";
import { readChain } from "./reader.js";

/** How a chain's tensors are dressed before they are contracted. */
export interface StepperOptions<T> {
  /** A factor on each value of each site: the entries of the vector that opens it. */
  readonly opening?: (site: number, value: number) => T;
  /** Whether each matrix is divided by its weightiest entry. */
  readonly normalizeMatrices?: boolean;
  /** Whether only `pullBack` without choices and `weigh` are called, which a quadratic chain in min-plus has a short way for. */
  readonly onlyPulls?: boolean;
}

/** Where a step records, for each row, the value with the weightiest term. */
export interface ChoiceRow {
  readonly table: Uint8Array | Uint16Array | Uint32Array;
  readonly start: number;
}

/** From this many values on, halving the rows beats going through them all. */
const leastHalved = 32;

/** Costs are made this many at a time. */
export const entriesPerBatch: number = 2 ** 16;

/** Rows of two costs each in min-plus, which is most of the time of a band of bits or spins. */
function pullBinaryRows(
  costs: Float64Array,
  after: number,
  first: number,
  last: number,
  right: Float64Array,
  left: Float64Array,
): void {
  for (let state = first, row = 0, next = (2 * first) % after; state < last; state++, row += 2) {
    costs[row] += right[next];
    costs[row + 1] += right[next + 1];
    left[state] = costs[row + +(costs[row + 1] < costs[row])];
    next = next + 2 === after ? 0 : next + 2;
  }
}

/**
 * The products of one matrix of a chain with a vector, in plain JavaScript and any semiring. The vector `right` has an
 * entry for each state after the site, and `left` one for each state before it.
 */
export class ChainStepper<T> {
  readonly reader: ChainReader;
  /** The most states that any site has. */
  readonly width: number;
  /** The number of entries of all matrices together that a sweep looks at. */
  readonly entries: number;
  private readonly costs: Float64Array;
  private readonly terms: Elements<T>;
  private readonly lift: (cost: number, site: number, position: number) => T;
  private readonly halves: boolean;
  /** The semiring, where it is one that has a loop of its own, and nothing dresses the chain. */
  readonly numeric: "log" | "minPlus" | undefined;
  private shifted = { site: -1, shift: 0 };

  constructor(
    readonly chain: AnyChain,
    readonly semiring: Semiring<T>,
    private readonly options: StepperOptions<T> = {},
  ) {
    this.reader = readChain(chain);
    const name = algebraOf(semiring)?.name;
    const plain = !options.opening && !options.normalizeMatrices;
    this.numeric = plain && (name === "log" || name === "minPlus") ? name : undefined;
    this.halves =
      !!options.onlyPulls &&
      this.numeric === "minPlus" &&
      chain.kind === "quadratic" &&
      largestDim(chain.dims) >= leastHalved;
    let width = this.reader.states(chain.length);
    let entries = 0;
    for (let site = 0; site < chain.length; site++) {
      width = Math.max(width, this.reader.states(site));
      entries += this.size(site);
    }
    this.width = width;
    this.entries = entries;
    const dim = largestDim(chain.dims);
    this.costs = new Float64Array(Math.max(dim, Math.min(entriesPerBatch, width * dim)));
    this.terms = allocate(semiring, dim);
    const [{ zero, fromExact }, { rounding }] = [semiring, chain];
    this.lift =
      fromExact && rounding
        ? (cost, site, position) => (cost === Infinity ? zero : fromExact(rounding.exactCost(site, position)))
        : lifter(semiring, "costs");
  }

  /** A vector with room for the states of any site, all ones: the vector past either end. */
  unit(): Elements<T> {
    return allocate(this.semiring, this.width, this.semiring.one);
  }

  /** The number of entries of a site's matrix that a sweep looks at. */
  size(site: number): number {
    const [rows, columns] = [this.reader.states(site), dimAt(this.chain.dims, site)];
    return this.halves ? rows + (columns * Math.log2(2 * rows)) / 2 : rows * columns;
  }

  /** The first of the states that the values of a site lead to from `state`. */
  successor(site: number, state: number): number {
    return (state * dimAt(this.chain.dims, site)) % this.reader.states(site + 1);
  }

  /** Contracts a site's matrix, or its rows from `from` up to `to − 1`, with `right` into `left`. */
  pullBack(site: number, right: Elements<T>, left: Elements<T>, choices?: ChoiceRow, from = 0, to?: number): void {
    const { terms, semiring, chain, costs } = this;
    if (this.halves && chain.kind === "quadratic") {
      this.reader.rows(site, 0, 1, costs);
      const weight = site === 0 ? 0 : chain.coupling[site - 1];
      monotoneRows(
        this.reader.states(site),
        costs.subarray(0, dimAt(chain.dims, site)),
        weight,
        right as Elements<number>,
        left as Elements<number>,
      );
      return;
    }
    const dim = dimAt(this.chain.dims, site);
    const after = this.reader.states(site + 1);
    const end = to ?? this.reader.states(site);
    const shift = this.shift(site);
    for (let first = from, batch = this.rowsPerBatch(dim); first < end; first += batch) {
      const last = Math.min(end, first + batch);
      this.reader.rows(site, first, last, this.costs);
      if (this.numeric) {
        this.numericRows(dim, after, first, last, right as Elements<number>, left as Elements<number>, choices);
        continue;
      }
      for (let state = first; state < last; state++) {
        this.fillTerms(site, state, (state - first) * dim, shift, right, terms);
        let sum = terms[0];
        for (let value = 1; value < dim; value++) sum = semiring.add(sum, terms[value]);
        left[state] = sum;
        if (!choices) continue;
        choices.table[choices.start + state] = weightiest(terms, dim, capability(semiring, "compare", "to choose"));
      }
    }
  }

  /** The terms of one row's sum: the weight of each value of the site, given the state before it. */
  weigh(site: number, state: number, right: Elements<T>, out: Elements<T>): void {
    const shift = this.shift(site);
    this.reader.rows(site, state, state + 1, this.costs);
    this.fillTerms(site, state, 0, shift, right, out);
  }

  /** Contracts `left` with a site's matrix into `right`. */
  pushOn(site: number, left: Elements<T>, right: Elements<T>): void {
    const { add, multiply, zero } = this.semiring;
    const dim = dimAt(this.chain.dims, site);
    const after = this.reader.states(site + 1);
    const end = this.reader.states(site);
    const shift = this.shift(site);
    for (let state = 0; state < after; state++) right[state] = zero;
    for (let first = 0, batch = this.rowsPerBatch(dim); first < end; first += batch) {
      const last = Math.min(end, first + batch);
      this.reader.rows(site, first, last, this.costs);
      for (let state = first; state < last; state++) {
        for (let value = 0, next = (state * dim) % after; value < dim; value++, next++) {
          const entry = this.entry(site, state * dim, value, this.costs[(state - first) * dim + value] - shift);
          right[next] = add(right[next], multiply(left[state], entry));
        }
      }
    }
  }

  /** Divides the vector before `site` by its weightiest entry, and returns that entry, or one if all are zero. */
  normalize(site: number, vector: Elements<T>): T {
    const { semiring } = this;
    const compare = capability(semiring, "compare", "to normalise");
    const divide = capability(semiring, "divide", "to normalise");
    const states = this.reader.states(site);
    const factor = vector[weightiest(vector, states, compare)];
    if (compare(factor, semiring.zero) === 0) return semiring.one;
    for (let state = 0; state < states; state++) vector[state] = divide(vector[state], factor);
    return factor;
  }

  private rowsPerBatch(dim: number): number {
    return Math.floor(this.costs.length / dim);
  }

  private entry(site: number, rowStart: number, value: number, cost: number): T {
    const { opening } = this.options;
    const entry = this.lift(cost, site, rowStart + value);
    return opening ? this.semiring.multiply(entry, opening(site, value)) : entry;
  }

  private fillTerms(
    site: number,
    state: number,
    row: number,
    shift: number,
    right: Elements<T>,
    out: Elements<T>,
  ): void {
    const next = this.successor(site, state);
    for (let value = 0, dim = dimAt(this.chain.dims, site); value < dim; value++)
      out[value] = this.semiring.multiply(
        this.entry(site, state * dim, value, this.costs[row + value] - shift),
        right[next + value],
      );
  }

  /** A matrix is normalised by taking its lowest cost off every cost, before the lift can overflow. */
  private shift(site: number): number {
    if (!this.options.normalizeMatrices) return 0;
    if (this.shifted.site !== site) {
      const dim = dimAt(this.chain.dims, site);
      let least = Infinity;
      for (let state = 0; state < this.reader.states(site); state++) {
        this.reader.rows(site, state, state + 1, this.costs);
        for (let value = 0; value < dim; value++) least = Math.min(least, this.costs[value]);
      }
      this.shifted = { site, shift: least < Infinity ? least : 0 };
    }
    return this.shifted.shift;
  }

  /** The rows in min-plus or in logarithms, without a call per entry. */
  private numericRows(
    dim: number,
    after: number,
    first: number,
    last: number,
    right: Elements<number>,
    left: Elements<number>,
    choices: ChoiceRow | undefined,
  ): void {
    const { costs } = this;
    const scale = this.semiring.costScale ?? 1;
    // Logarithms are negated on the way in and out, so that one loop finds the weightiest term of either.
    const sign = this.numeric === "log" ? -1 : 1;
    if (dim === 2 && sign > 0 && scale === 1 && !choices) {
      pullBinaryRows(costs, after, first, last, right as Float64Array, left as Float64Array);
      return;
    }
    for (let state = first, row = 0, next = (first * dim) % after; state < last; state++, row += dim) {
      for (let value = 0; value < dim; value++)
        costs[row + value] = costs[row + value] * scale + sign * right[next + value];
      // Which of the first two is lower is a coin toss, so it is settled without a branch.
      let choice = dim > 1 ? +(costs[row + 1] < costs[row]) : 0;
      let least = costs[row + choice];
      for (let value = 2; value < dim; value++) {
        if (costs[row + value] < least) {
          least = costs[row + value];
          choice = value;
        }
      }
      if (sign < 0 && least < Infinity) {
        let others = 0;
        for (let value = 0; value < dim; value++) if (value !== choice) others += Math.exp(least - costs[row + value]);
        least -= Math.log1p(others);
      }
      left[state] = sign * least;
      if (choices) choices.table[choices.start + state] = choice;
      next = next + dim === after ? 0 : next + dim;
    }
  }
}
