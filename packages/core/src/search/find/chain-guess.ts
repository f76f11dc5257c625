import { readChain } from "../../chain/reader.js";
import { type AnyChain, dimAt, largestDim } from "../../packed/chain.js";
import type { Work } from "../../support/work.js";

/** A pause may be the end, and then there is no answer at all. So they are rare: a few in a second. */
const entriesPerPause = 1e8;

/**
 * An answer for a chain whose sweep may not end in time: each site takes its best value after the earlier ones. It reads
 * one row of each matrix. `undefined` if that leads to a site with no allowed value.
 */
export function* chainGuess(chain: AnyChain): Work<Int32Array | undefined> {
  const reader = readChain(chain);
  const row = new Float64Array(largestDim(chain.dims));
  const assignment = new Int32Array(chain.length);
  for (let site = 0, state = 0, entries = 0; site < chain.length; site++) {
    const dim = dimAt(chain.dims, site);
    reader.rows(site, state, state + 1, row);
    let best = 0;
    for (let value = 1; value < dim; value++) if (row[value] < row[best]) best = value;
    if (row[best] === Infinity) return undefined;
    assignment[site] = best;
    state = (state * dim + best) % reader.states(site + 1);
    entries += 10 + dim;
    if (entries % entriesPerPause < 10 + dim) yield { phase: "searching", fraction: 0 };
  }
  return assignment;
}
