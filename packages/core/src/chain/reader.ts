import {
  type AnyChain,
  type ChainReader,
  dimAt,
  pairwiseStarts,
  type QuadraticChain,
  type TableChain,
  unaryStarts,
} from "../packed/chain.js";
import { BandMatrices } from "./band.js";

function tableRows({ length, dims, unary, pairwise }: TableChain): ChainReader["rows"] {
  const unaryStart = unaryStarts(length, dims);
  const pairwiseStart = pairwiseStarts(length, dims);
  return (site, from, to, out) => {
    const dim = dimAt(dims, site);
    const own = unaryStart(site);
    const link = pairwiseStart(site) + from * dim;
    for (let at = 0; at < (to - from) * dim; at += dim) {
      for (let b = 0; b < dim; b++) out[at + b] = unary[own + b] + (site === 0 ? 0 : pairwise[link + at + b]);
    }
  };
}

function quadraticRows({
  length,
  dims,
  diagonal,
  linear,
  unary,
  coupling,
  spins,
  handicap,
}: QuadraticChain): ChainReader["rows"] {
  const unaryStart = unary && unaryStarts(length, dims);
  const [origin, spacing] = spins ? [-1, 2] : [0, 1];
  return (site, from, to, out) => {
    const dim = dimAt(dims, site);
    const square = diagonal ? diagonal[site] : 0;
    const slope = linear ? linear[site] : 0;
    const weight = site === 0 ? 0 : coupling[site - 1];
    const own = unaryStart ? unaryStart(site) : 0;
    for (let a = from, at = 0; a < to; a++) {
      const rowSlope = slope + weight * (origin + spacing * a);
      for (let b = 0; b < dim; b++) {
        const value = origin + spacing * b;
        out[at++] = (square * value + rowSlope) * value + (unary ? unary[own + b] : 0);
      }
      if (handicap) out[at - dim + handicap.values[site]] += handicap.cost;
    }
  };
}

/** A reader for any kind of chain. */
export function readChain(chain: AnyChain): ChainReader {
  if (chain.kind === "band") return new BandMatrices(chain);
  return {
    states: (site) => (site === 0 ? 1 : dimAt(chain.dims, site - 1)),
    rows: chain.kind === "tables" ? tableRows(chain) : quadraticRows(chain),
  };
}
