import { dimAt, largestDim } from "../packed/chain.js";
import { ascending } from "../semirings/numbers.js";
import { weightiest } from "../semirings/semiring.js";
import type { Work } from "../support/work.js";
import type { ChainTape } from "./chain-tape.js";
import type { ChainStepper } from "./stepper.js";

/** Multiplies in a balanced tree, so that few of the products are long. */
function product(factors: readonly bigint[]): bigint {
  let level = factors;
  while (level.length > 1) {
    const pairs = level;
    level = Array.from({ length: Math.ceil(pairs.length / 2) }, (_, at) => pairs[2 * at] * (pairs[2 * at + 1] ?? 1n));
  }
  return level[0] ?? 1n;
}

/**
 * The count of the `counting` semiring, taken on the way back through a min-plus tape. Only the states that an optimum
 * passes through get a `bigint`, and costs stay small because the tape is normalised.
 */
export function* countBestPaths(stepper: ChainStepper<number>, tape: ChainTape<number>): Work<bigint> {
  if (tape.value === Infinity) return 0n;
  const { dims } = stepper.chain;
  const weights = new Float64Array(largestDim(dims));
  const factors: bigint[] = [];
  let ways = new Map([[0, 1n]]);
  yield* tape.forEachSite(64 * weights.length, (site, right) => {
    const dim = dimAt(dims, site);
    const next = new Map<number, bigint>();
    for (const [state, count] of ways) {
      stepper.weigh(site, state, right, weights);
      const least = weights[weightiest(weights, dim, ascending)];
      for (let value = 0, after = stepper.successor(site, state); value < dim; value++, after++) {
        if (weights[value] === least) next.set(after, next.has(after) ? (next.get(after) as bigint) + count : count);
      }
    }
    ways = next;
    // Where all states have one count it is set aside, or each later site would add numbers of its full length.
    const [common] = ways.values();
    if (common === 1n || [...ways.values()].some((count) => count !== common)) return;
    factors.push(common);
    for (const state of ways.keys()) ways.set(state, 1n);
  });
  return product([...factors, [...ways.values()].reduce((sum, count) => sum + count)]);
}
