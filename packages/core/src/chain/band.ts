import { type BandChain, type ChainReader, type Dims, dimAt, type Factors, largestDim } from "../packed/chain.js";

/** Packs cost tables over sites that lie at most `reach` apart as a chain. Every table needs at least one site. */
export function bandChain(length: number, dims: Dims, reach: number, factors: Factors): BandChain {
  const { starts, sites, costs } = factors;
  const count = starts.length - 1;
  const lastSites = new Int32Array(count);
  const siteStarts = new Int32Array(length + 1);
  for (let factor = 0; factor < count; factor++) {
    for (let at = starts[factor]; at < starts[factor + 1]; at++) {
      lastSites[factor] = Math.max(lastSites[factor], sites[at]);
    }
    siteStarts[lastSites[factor] + 1]++;
  }
  const busiest = siteStarts.reduce((most, factorsHere) => Math.max(most, factorsHere), 0);
  for (let site = 0; site < length; site++) siteStarts[site + 1] += siteStarts[site];
  const next = siteStarts.slice();
  const byLastSite = new Int32Array(count);
  for (let factor = 0; factor < count; factor++) byLastSite[next[lastSites[factor]]++] = factor;
  const largest = busiest * costs.reduce((most, cost) => (cost < Infinity ? Math.max(most, Math.abs(cost)) : most), 0);
  return { kind: "band", length, dims, reach, factors, siteStarts, byLastSite, largest };
}

/** The rough time that a band's factors add to a sweep. One over more than two sites is added to every row by itself. */
export function bandSeconds({ factors: { starts }, dims, reach }: BandChain): number {
  let rows = 0;
  for (let factor = 1; factor < starts.length; factor++)
    rows += starts[factor] - starts[factor - 1] > 2 ? largestDim(dims) ** reach : 2 * reach;
  return rows * 3e-8;
}

/** The matrices of a band, over the window of a site and the `reach` sites before it, the earliest running slowest. */
export class BandMatrices implements ChainReader {
  /** The value of each site of the window, by its distance from the last. */
  private readonly window: Int32Array;
  /** The factors over one or two sites, summed: a row for each distance and each value of the site there. */
  private pairs = new Float64Array(0);
  /** Where the rows of each distance start. */
  private readonly pairStarts: Int32Array;

  constructor(private readonly chain: BandChain) {
    this.window = new Int32Array(chain.reach + 1);
    this.pairStarts = new Int32Array(chain.reach + 2);
  }

  states(site: number): number {
    let states = 1;
    for (let earlier = Math.max(0, site - this.chain.reach); earlier < site; earlier++) {
      states *= dimAt(this.chain.dims, earlier);
    }
    return states;
  }

  rows(site: number, from: number, to: number, out: Float64Array): void {
    const { dims, siteStarts, byLastSite, factors } = this.chain;
    const dim = dimAt(dims, site);
    const whole = from === 0 && to > 1 && to === this.states(site);
    if (whole) this.addPairs(site, out);
    else out.fill(0, 0, (to - from) * dim);
    const end = siteStarts[site + 1];
    const isLeft = (factor: number): boolean => !whole || factors.starts[factor + 1] - factors.starts[factor] > 2;
    let at = siteStarts[site];
    while (at < end && !isLeft(byLastSite[at])) at++;
    for (let state = from; at < end && state < to; state++) {
      this.setWindow(site, state);
      for (let next = at; next < end; next++)
        if (isLeft(byLastSite[next])) this.addRow(site, byLastSite[next], out, (state - from) * dim);
    }
  }

  private setWindow(site: number, state: number): void {
    for (let distance = 1, rest = state; distance <= Math.min(site, this.chain.reach); distance++) {
      const dim = dimAt(this.chain.dims, site - distance);
      this.window[distance] = rest % dim;
      rest = (rest / dim) | 0;
    }
  }

  /** Adds a factor's costs for each value of `site`, with the earlier sites as in the window. */
  private addRow(site: number, factor: number, out: Float64Array, start: number): void {
    const { dims, factors } = this.chain;
    let offset = factors.costStarts[factor];
    let ownStride = 0;
    for (let at = factors.starts[factor + 1] - 1, stride = 1; at >= factors.starts[factor]; at--) {
      const other = factors.sites[at];
      if (other === site) ownStride = stride;
      else offset += stride * this.window[site - other];
      stride *= dimAt(dims, other);
    }
    for (let b = 0, dim = dimAt(dims, site); b < dim; b++) out[start + b] += factors.costs[offset + b * ownStride];
  }

  /**
   * Fills the whole matrix with the factors over one or two sites. It widens the window one site at a time, so the
   * work is twice the matrix at most, however many neighbours there are.
   */
  private addPairs(site: number, out: Float64Array): void {
    const { dims, reach, siteStarts, byLastSite, factors } = this.chain;
    const { pairStarts, window } = this;
    const dim = dimAt(dims, site);
    const farthest = Math.min(site, reach);
    for (let distance = 0; distance <= farthest; distance++)
      pairStarts[distance + 1] = pairStarts[distance] + (distance === 0 ? 1 : dimAt(dims, site - distance)) * dim;
    if (this.pairs.length < pairStarts[farthest + 1]) this.pairs = new Float64Array(pairStarts[farthest + 1]);
    const { pairs } = this;
    for (let at = 0; at < pairStarts[farthest + 1]; at++) pairs[at] = 0;
    for (let at = siteStarts[site]; at < siteStarts[site + 1]; at++) {
      const first = factors.starts[byLastSite[at]];
      const last = factors.starts[byLastSite[at] + 1] - 1;
      if (last - first > 1) continue;
      const distance = site - Math.min(factors.sites[first], factors.sites[last]);
      for (let a = 0, values = distance === 0 ? 1 : dimAt(dims, site - distance); a < values; a++) {
        window[distance] = a;
        this.addRow(site, byLastSite[at], pairs, pairStarts[distance] + a * dim);
      }
    }
    for (let b = 0; b < dim; b++) out[b] = pairs[b];
    for (let distance = 1, filled = dim; distance <= farthest; distance++) {
      const values = dimAt(dims, site - distance);
      // Value 0 comes last, because it overwrites the narrower matrix that the others start from.
      for (let a = values - 1; a >= 0; a--) widen(out, filled, a * filled, pairs, pairStarts[distance] + a * dim, dim);
      filled *= values;
    }
  }
}

/** Writes the first `length` entries of a matrix to `shift`, with one row of `dim` costs added to each of its rows. */
function widen(
  matrix: Float64Array,
  length: number,
  shift: number,
  costs: Float64Array,
  row: number,
  dim: number,
): void {
  if (dim === 2) {
    const first = costs[row];
    const second = costs[row + 1];
    // A bit that is 0 mostly adds nothing.
    if (shift === 0 && first === 0 && second === 0) return;
    for (let entry = 0; entry < length; entry += 2) {
      matrix[shift + entry] = matrix[entry] + first;
      matrix[shift + entry + 1] = matrix[entry + 1] + second;
    }
    return;
  }
  for (let b = 0; b < dim; b++) {
    const cost = costs[row + b];
    for (let entry = b; entry < length; entry += dim) matrix[shift + entry] = matrix[entry] + cost;
  }
}
