import { dimAt, type PackedChain, type QuadraticChain, type TableChain } from "../packed/chain.js";

/** Sites summed plainly before their total is added with compensation: nearly as accurate, and much faster. */
const sitesPerRun = 64;

/** A sum that keeps what rounding drops (Neumaier's method), so that its error does not grow with its length. */
export class CompensatedSum {
  private sum = 0;
  private dropped = 0;

  /** Adds a term. */
  add(term: number): void {
    const next = this.sum + term;
    this.dropped += Math.abs(this.sum) >= Math.abs(term) ? this.sum - next + term : term - next + this.sum;
    this.sum = next;
  }

  /** The total so far. */
  get value(): number {
    return Number.isFinite(this.sum) ? this.sum + this.dropped : this.sum;
  }
}

function tableCost({ length, dims, unary, pairwise }: TableChain, values: ArrayLike<number>, run: number): number {
  const total = new CompensatedSum();
  total.add(unary[values[0]]);
  let before = dimAt(dims, 0);
  for (let site = 1, own = before, link = 0; site < length; ) {
    let sum = 0;
    for (const end = Math.min(length, site + run); site < end; site++) {
      const dim = dimAt(dims, site);
      sum += unary[own + values[site]] + pairwise[link + values[site - 1] * dim + values[site]];
      own += dim;
      link += before * dim;
      before = dim;
    }
    total.add(sum);
  }
  return total.value;
}

function quadraticCost(chain: QuadraticChain, values: ArrayLike<number>, run: number): number {
  const { length, dims, diagonal, linear, unary, coupling } = chain;
  const [origin, spacing] = chain.spins ? [-1, 2] : [0, 1];
  const total = new CompensatedSum();
  for (let site = 0, own = 0, previous = 0; site < length; ) {
    let sum = 0;
    for (const end = Math.min(length, site + run); site < end; site++) {
      const value = origin + spacing * values[site];
      const slope = (diagonal ? diagonal[site] * value : 0) + (linear ? linear[site] : 0);
      sum += (slope + (site > 0 ? coupling[site - 1] * previous : 0)) * value;
      if (unary) {
        sum += unary[own + values[site]];
        own += dimAt(dims, site);
      }
      previous = value;
    }
    total.add(sum);
  }
  return total.value;
}

/** The cost of one assignment, given as the position of each site's value. */
export function chainCost(chain: PackedChain, values: ArrayLike<number>): number {
  // A run of whole numbers must not pass 2^53, or it would round.
  const run = chain.largest * sitesPerRun < 2 ** 53 ? sitesPerRun : 1;
  return chain.kind === "tables" ? tableCost(chain, values, run) : quadraticCost(chain, values, run);
}
