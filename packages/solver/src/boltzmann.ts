// The semirings in which an assignment weighs exp(−τ·cost).

import { type Chain, log } from "@melocoton/core";
import { type Subject, splitLogarithms, type Weighing, type Work } from "@melocoton/core/internal";
import { atTau } from "@melocoton/networks";
import { exactNetwork, extentOf } from "./exact.js";
import type { Model } from "./model.js";

/** Beyond this, the rounding of a logarithm reaches the ninth digit of its weight. */
const largestPlainLogarithm = 2 ** 24;

/**
 * Runs `contract` on the model at τ in plain logarithms, or in split ones where those would be too coarse. It returns
 * its answer, and the logarithm of the total weight without the problem's constant.
 */
export function* withWeights<Answer extends { readonly logTotal: number }>(
  model: Model,
  tau: number,
  contract: <T>(subject: Subject, weighing: Weighing<T>) => Work<Answer>,
): Work<Answer> {
  const plain = model.subject();
  const semiring = atTau(log, tau);
  const { total, negative } = extentOf(model.problem);
  const { largest } = plain as Partial<Chain>;
  if (tau * (largest ?? negative) <= largestPlainLogarithm && tau * total < 1e300) {
    const answer = yield* contract(plain, { semiring, logRatio: (a: number, b: number) => a - b });
    if (largest !== undefined || Math.abs(answer.logTotal) <= largestPlainLogarithm) return answer;
  }
  const { subject, unit } = yield* exactNetwork(model);
  return yield* contract(subject, splitLogarithms(tau * unit));
}
