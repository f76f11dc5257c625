import { dimAt, largestDim } from "../packed/chain.js";
import { ascending } from "../semirings/numbers.js";
import { weightiest } from "../semirings/semiring.js";
import type { Work } from "../support/work.js";
import type { ChainTape } from "./chain-tape.js";
import type { ChainStepper } from "./stepper.js";

/** For each state, the number of best ways to it from each of the states that a stretch of the chain starts with. */
type Ways = Map<number, bigint[]>;

/** A stretch ends once its counts are about this large, and few enough states are in play for a product of matrices. */
const stretchCount = 2n ** 256n;
const fewStates = 8;

/** The ways through two stretches in a row. The second starts with the states that the first ends with, in their order. */
function joined(first: Ways, second: Ways): Ways {
  const middle = [...first.values()];
  const through = (counts: bigint[]): bigint[] =>
    middle[0].map((_, start) => counts.reduce((sum, count, at) => sum + count * middle[at][start], 0n));
  return new Map([...second].map(([state, counts]) => [state, through(counts)]));
}

/**
 * The count of the `counting` semiring, taken on the way back through a min-plus tape, and one of those assignments.
 * Only the states that an optimum passes through get a count. Adding long numbers at every site would take quadratic
 * time, so stretches are counted apart, and joined in a balanced tree, in which few of the products are long.
 */
export function* countBestPaths(
  stepper: ChainStepper<number>,
  tape: ChainTape<number>,
): Work<{ count: bigint; assignment: Int32Array }> {
  const { dims, length } = stepper.chain;
  const weights = new Float64Array(largestDim(dims));
  const assignment = new Int32Array(length);
  let stretches: Ways[] = [];
  let ways: Ways = new Map([[0, [1n]]]);
  yield* tape.forEachSite(64 * weights.length, (site, right) => {
    const dim = dimAt(dims, site);
    const next: Ways = new Map();
    for (const [state, counts] of ways) {
      stepper.weigh(site, state, right, weights);
      const best = weightiest(weights, dim, ascending);
      // The first state of each site follows from the first of the site before.
      if (next.size === 0) assignment[site] = best;
      for (let value = best, after = stepper.successor(site, state) + best; value < dim; value++, after++) {
        if (weights[value] === weights[best])
          next.set(after, next.get(after)?.map((count, start) => count + counts[start]) ?? counts);
      }
    }
    ways = next;
    const [first] = ways.values();
    if (!first.some((count) => count > stretchCount)) return;
    const states = [...ways.keys()];
    if ([...ways.values()].every((counts) => counts.every((count, start) => count === first[start]))) {
      stretches.push(new Map([[0, first]]));
      ways = new Map(states.map((state) => [state, [1n]]));
    } else if (states.length <= fewStates) {
      stretches.push(ways);
      ways = new Map(states.map((state) => [state, states.map((start) => BigInt(start === state))]));
    }
  });
  stretches.push(ways);
  while (stretches.length > 1) {
    stretches = stretches.flatMap((first, at, all) =>
      at % 2 === 1 ? [] : [at + 1 < all.length ? joined(first, all[at + 1]) : first],
    );
    yield { phase: "decoding", fraction: 1 };
  }
  return { count: [...stretches[0].values()].reduce((sum, [count]) => sum + count, 0n), assignment };
}
