import type { AsyncOptions } from "@melocoton/core";
import { sufficientScale, type Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { checkChain } from "@melocoton/networks/internal";
import { feasible, Model } from "../model.js";
import { ask, askAsync, type Question, type QuestionOptions } from "../options.js";

const question: Question<unknown, number> = {
  keys: [],
  *work(problem, options): Work<number> {
    checkChain(problem, "the certified tau");
    const model = new Model(problem, options, { form: "chain", reach: 1 });
    const { subject, unit } = model.exact();
    return feasible(yield* sufficientScale(subject, model.engine)) / unit;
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
