import type { AsyncOptions } from "@melocoton/core";
import { checkWhole, drawCheapest, type Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { unfold } from "../layers/unfold.js";
import { feasible, Model, type Solution } from "../model.js";
import { ask, askAsync, type Question, type QuestionOptions } from "../options.js";

/** The options of `sample`. */
export interface SampleOptions extends QuestionOptions {
  /** How many samples to draw. Default 1. */
  readonly n?: number;
  /** Draws with the weights exp(−τ·cost), or exp(+τ·cost) when maximising. Default: uniformly among the optima. */
  readonly tau?: number;
}

const question: Question<SampleOptions, Solution[]> = {
  keys: ["n", "tau"],
  *work(problem, options): Work<Solution[]> {
    const { n = 1, tau } = options;
    checkWhole(n, "n", 1);
    const model = new Model(yield* unfold(problem, options, tau === undefined ? "optima" : "all"), options);
    const drawn =
      tau === undefined
        ? yield* drawCheapest(model.exact().subject, n, model.engine)
        : (yield* model.weigh(tau, { samples: n })).assignments;
    return feasible(drawn).map((assignment) => model.solutionOf(assignment));
  },
};

/**
 * Independent, exact samples from one contraction and one backward pass. The same problem, options and seed give the
 * same samples.
 */
export function sample(problem: Problem, options: SampleOptions = {}): Solution[] {
  return ask(question, problem, options);
}

/** {@link sample} that leaves the event loop turning and can use an executor. */
export function sampleAsync(problem: Problem, options: SampleOptions & AsyncOptions = {}): Promise<Solution[]> {
  return askAsync(question, problem, options);
}
