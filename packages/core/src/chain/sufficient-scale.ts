// From which scale of the costs on the weightiest value of each site in turn belongs to a cheapest assignment.

import { type AnyChain, dimAt, largestDim } from "../packed/chain.js";
import type { PackedNetwork } from "../packed/network.js";
import { minus } from "../semirings/exact.js";
import { ascending } from "../semirings/numbers.js";
import { weightiest } from "../semirings/semiring.js";
import { type Split, splitLogarithms } from "../semirings/split.js";
import { checkTime, type Limits, resolveLimits } from "../support/limits.js";
import { asPartOf, type Work } from "../support/work.js";
import { errorOf } from "./certify.js";
import { recordChain } from "./chain-tape.js";
import { ChainStepper } from "./stepper.js";
import { sweepSeconds } from "./sweep.js";

/**
 * On an optimal path, a value with regret r weighs exp(−scale·(best + r) + rest), and an optimal one at least
 * exp(−scale·best). So a scale is enough if scale·r exceeds the rest everywhere. This returns the largest rest / r, with
 * the rests taken at `scale`: `undefined` if all assignments are forbidden, and NaN if doubles cannot tell a regret.
 */
function* demandAt(
  chain: AnyChain,
  scale: number,
  isExact: boolean,
  limits: Required<Limits>,
): Work<number | undefined> {
  const toNumber = isExact ? chain.rounding?.toNumber : undefined;
  const error = isExact ? 0 : 4 * chain.length * errorOf(chain);
  const { semiring } = splitLogarithms(scale, toNumber);
  // Normalising takes off only the cost, because the rest is needed as it stands.
  const divide = (a: Split, b: Split): Split => ({ cost: minus(a.cost, b.cost), rest: a.rest });
  const stepper = new ChainStepper(chain, { ...semiring, divide });
  checkTime("certifying tau", 12 * sweepSeconds(stepper), limits.timeLimit);
  const tape = yield* recordChain(stepper, true, limits.memory);
  if (tape.value.cost === Infinity) return undefined;
  // A margin for the rounding of the method itself.
  const margin = Math.min(0.5, 1e-4 + 1e-13 * scale * chain.largest);
  const weights = new Array<Split>(largestDim(chain.dims));
  let states = new Set([0]);
  let demand = 0;
  yield* tape.forEachSite(64 * weights.length, (site, right) => {
    const next = new Set<number>();
    for (const state of states) {
      stepper.weigh(site, state, right, weights);
      const row = weights.slice(0, dimAt(chain.dims, site));
      const best = weightiest(row, row.length, (a, b) => ascending(a.cost, b.cost));
      row.forEach(({ cost, rest }, value) => {
        const excess = minus(cost, row[best].cost);
        const regret = toNumber && excess !== Infinity ? toNumber(excess as bigint) : (excess as number);
        if (error > 0 && value !== best && regret <= 1000 * error) demand = Number.NaN;
        else if (cost === row[best].cost) next.add(stepper.successor(site, state) + value);
        else demand = Math.max(demand, (rest + margin) / (regret - error));
      });
    }
    states = next;
  });
  return demand;
}

const tolerance = 1.001;

/** A scale that is enough for a chain; 0 if all its feasible assignments tie, and `undefined` if it has none. */
export function* sufficientScale(subject: AnyChain | PackedNetwork, limits: Limits): Work<number | undefined> {
  const chain = subject as AnyChain;
  // The demand falls as the scale rises, so the least that meets its own demand lies between any scale and its demand.
  let [low, high, scale] = [0, Infinity, 1 / (chain.largest || 1)];
  for (let round = 0, isExact = false; high > low * tolerance && scale < Infinity; round++) {
    const work = demandAt(chain, scale, isExact, resolveLimits(limits));
    const demand: number | undefined = yield* asPartOf(work, "contracting", 1 - 0.8 ** round, 1 - 0.8 ** (round + 1));
    if (demand === undefined || demand === 0) return demand;
    isExact ||= Number.isNaN(demand);
    if (Number.isNaN(demand)) continue;
    low = Math.max(low, Math.min(scale, demand));
    high = Math.min(high, Math.max(scale, demand));
    scale = Math.sqrt(low) * Math.sqrt(high);
  }
  return high;
}
