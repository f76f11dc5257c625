import type { AsyncOptions, Chain } from "@melocoton/core";
import {
  asPartOf,
  type EngineOptions,
  followBranches,
  type Subject,
  splitLogarithms,
  type Work,
} from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { checkChain } from "@melocoton/networks/internal";
import { InfeasibleError } from "../errors.js";
import { exactNetwork } from "../exact.js";
import { Model } from "../model.js";
import { ask, askAsync, type Question, type QuestionOptions } from "../options.js";

/**
 * On an optimal path, a value with regret r has P = exp(−τ·(best + r) + rest), and an optimal one at least exp(−τ·best).
 * So τ is enough if τ·r exceeds the rest everywhere. This returns the largest rest / r, with the rests taken at `tau`.
 */
function* demandAt(chain: Subject & Chain, tau: number, engine: EngineOptions): Work<number> {
  const { semiring } = splitLogarithms(tau);
  type Split = typeof semiring.one;
  // Normalising takes off only the cost, because the rest is needed as it stands.
  const divide = (a: Split, b: Split): Split => ({ cost: a.cost - b.cost, rest: a.rest });
  // A margin for the rounding of the method itself.
  const margin = Math.min(0.5, 1e-4 + 1e-13 * tau * chain.largest);
  let demand = 0;
  function* optimal(weights: ArrayLike<Split>, count: number): Generator<number> {
    let best = Infinity;
    for (let value = 0; value < count; value++) best = Math.min(best, weights[value].cost);
    for (let value = 0; value < count; value++) {
      const { cost, rest } = weights[value];
      if (cost === best) yield value;
      else demand = Math.max(demand, (rest + margin) / (cost - best));
    }
  }
  // A dozen rounds are typical, and the time limit is for all of them.
  const total = yield* followBranches(chain, { ...semiring, divide }, optimal, { ...engine, passes: 12 });
  if (total.cost === Infinity) throw new InfeasibleError();
  return demand;
}

const tolerance = 1.001;

const question: Question<unknown, number> = {
  keys: [],
  *work(problem, options): Work<number> {
    checkChain(problem, "the certified tau");
    const model = new Model(problem, options, { form: "chain", reach: 1 });
    const { subject, unit } = yield* exactNetwork(model);
    const chain = subject as Subject & Chain;
    // The demand falls as τ rises, so the least τ that meets its own demand lies between any τ and its demand.
    let [low, high, tau] = [0, Infinity, 1 / (chain.largest || 1)];
    for (let round = 0; high > low * tolerance; round++) {
      const demand = yield* asPartOf(
        demandAt(chain, tau, model.engine),
        "contracting",
        1 - 0.8 ** round,
        1 - 0.8 ** (round + 1),
      );
      if (demand === 0) return 0;
      low = Math.max(low, Math.min(tau, demand));
      high = Math.min(high, Math.max(tau, demand));
      tau = Math.sqrt(low) * Math.sqrt(high);
    }
    return high / unit;
  },
};

/**
 * A τ from which on the sequential method is certain to find an optimum of this chain problem. It is sufficient, not
 * minimal, and at most Σ ln D / gap, the gap being that between the two lowest distinct costs. It is 0 if all feasible
 * assignments tie.
 */
export function certifiedTau(problem: Problem, options: QuestionOptions = {}): number {
  return ask(question, problem, options);
}

/** {@link certifiedTau} that leaves the event loop turning. */
export function certifiedTauAsync(problem: Problem, options: QuestionOptions & AsyncOptions = {}): Promise<number> {
  return askAsync(question, problem, options);
}
