import type { AsyncOptions } from "@melocoton/core";
import { checkWhole, type Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { lazily } from "../layers/lazy.js";
import { unfoldBest } from "../layers/unfold.js";
import { Model, type Solution } from "../model.js";
import { ask, askAsync, type Question, type QuestionOptions } from "../options.js";
import { Pursuit } from "../pursuit.js";

/** The options of `top`. */
export interface TopOptions extends QuestionOptions {
  /** How many assignments to find. */
  readonly k: number;
}

const question: Question<TopOptions, Solution[]> = {
  keys: ["k"],
  *work(given, options): Work<Solution[]> {
    const k = checkWhole(options.k, "k", 1);
    const problem = yield* unfoldBest(given, options, k, question.work);
    const ask = (): Work<Solution[]> => {
      const pursuit = new Pursuit(new Model(problem, options));
      return pursuit.watch(pursuit.list(k));
    };
    return yield* lazily(problem, options, k, ask, (best) => best);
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
