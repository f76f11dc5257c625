import type { AsyncOptions } from "@melocoton/core";
import { checkWhole, type Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { unfoldBest } from "../layers/unfold.js";
import { feasible, Model, type Solution } from "../model.js";
import { ask, askAsync, type Question, type QuestionOptions } from "../options.js";
import { Pursuit } from "../pursuit.js";

/** The options of `top`. */
export interface TopOptions extends QuestionOptions {
  /** How many assignments to find. */
  readonly k: number;
}

const question: Question<TopOptions, Solution[]> = {
  keys: ["k"],
  *work(problem, options): Work<Solution[]> {
    const k = checkWhole(options.k, "k", 1);
    const model = new Model(yield* unfoldBest(problem, options, k, question.work), options);
    const pursuit = new Pursuit(model);
    const ranking = feasible(yield* pursuit.watch(pursuit.searcher.rank(k)));
    const found: Solution[] = [];
    try {
      for (let next = yield* ranking.next(); next; next = yield* ranking.next()) found.push(model.solutionOf(next));
    } finally {
      ranking.release();
    }
    return found;
  },
};

/**
 * The k best distinct assignments, best first; fewer if there are no more. It takes one contraction and k backward
 * passes.
 */
export function top(problem: Problem, options: TopOptions): Solution[] {
  return ask(question, problem, options);
}

/** {@link top} that leaves the event loop turning and can use an executor. */
export function topAsync(problem: Problem, options: TopOptions & AsyncOptions): Promise<Solution[]> {
  return askAsync(question, problem, options);
}
