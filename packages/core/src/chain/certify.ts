// Proves that what a sweep in doubles has found is the true optimum of a chain whose costs are rounded.
//
// The sweep is exact for matrices that each lie within `error` of the true ones. So another assignment truly costs more
// by at least the regrets of its decisions, less twice the error for each site whose entry differs.

import { currentBackend } from "../backends/backends.js";
import type { EngineOptions } from "../deciding/choose.js";
import { type AnyChain, dimAt, unaryStarts, type Values } from "../packed/chain.js";
import { siteError } from "../packed/rounding.js";
import { checkTime, resolveLimits } from "../support/limits.js";
import type { Work } from "../support/work.js";
import { bestOfChain, bestSeconds, type Swept } from "./best.js";
import { bestFromBothEnds, paysFromBothEnds } from "./both-ends.js";

/** How far the choices are asked to be apart, in errors. Other paths mostly rejoin the best within a few sites. */
const wantedGap = 1024;

/** How far the costs in a sweep of a chain may be off, at each site. */
export function errorOf(chain: AnyChain): number {
  return chain.rounding ? siteError(chain.rounding, chain.length, chain.kind === "band" ? chain.reach : 1) : 0;
}

/** Whether the errors along the whole chain are too small to change the order of two true costs. */
function isSweptExactly(chain: AnyChain): boolean {
  return !chain.rounding || 2 * chain.length * errorOf(chain) < chain.rounding.quantum / 2;
}

/** Whether a sweep can prove its answer, as it mostly then does. */
export function isCertifiable(chain: AnyChain): boolean {
  // The grid of an envelope lies some powers of two above its costs.
  if (errorOf(chain) > 0 && chain.largest > 1e300) return false;
  return isSweptExactly(chain) || (chain.kind !== "band" && !!currentBackend().sweeper);
}

/** Whether the choices from any state at any site join the best values within `sites` sites, or reach the end. */
function rejoins(chain: AnyChain, { values, table }: Required<Swept>, sites: number): boolean {
  const { length, dims } = chain;
  const startOf = unaryStarts(length, dims);
  // Every path meets one of these starts within half the distance.
  const half = Math.min(Math.floor(sites / 2), 4096);
  if (half < 1) return false;
  for (let start = 0; start + half < length; start += half) {
    for (let first = 0; first < dimAt(dims, start); first++) {
      let site = start;
      for (let state = first; state !== values[site]; site++) {
        if (site === start + half) return false;
        state = table[startOf(site) + state];
      }
    }
  }
  return true;
}

/**
 * The cheapest assignment by the back end's sweeps, `undefined` if all are forbidden, or `"doubtful"` if those cannot
 * tell which is truly the cheapest.
 */
export function* certifiedSweep(chain: AnyChain, options: EngineOptions): Work<Values | undefined | "doubtful"> {
  const { memory, timeLimit } = resolveLimits(options);
  const { executor } = options;
  const error = errorOf(chain);
  const isExact = isSweptExactly(chain);
  if (!isCertifiable(chain)) return "doubtful";
  checkTime("contracting the chain", bestSeconds(chain), timeLimit);
  // Any closeness but 0 also puts the heights of an envelope on a grid, which its error rests on.
  const closeness = isExact ? Math.min(error, Number.MIN_VALUE) : wantedGap * error;
  const best = (swept: AnyChain): Work<Swept | undefined> =>
    executor && paysFromBothEnds(swept, executor, memory)
      ? bestFromBothEnds(swept, executor, closeness)
      : bestOfChain(swept, memory, undefined, closeness);
  const found = yield* best(chain);
  if (!found || isExact) return found?.values;

  // Each departure from the choices has a regret of at least the gap, and lasts until they have led back.
  const { values, gap, table } = found;
  const sites = gap / (2 * error) - 2;
  if (sites >= chain.length || (table && rejoins(chain, { values, gap, table }, sites))) return values;
  if (chain.kind !== "quadratic" || chain.dims === 2) return "doubtful";
  // Among the many rows of an envelope some are bound to be close. But an assignment that still wins when each of its
  // values is made dearer by more than the errors of two sites can be beaten by no other.
  const again = yield* best({ ...chain, handicap: { values, cost: 5 * error } });
  return again?.values.every((value, site) => value === values[site]) ? values : "doubtful";
}
