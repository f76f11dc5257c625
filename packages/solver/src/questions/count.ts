import type { AsyncOptions } from "@melocoton/core";
import type { Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { unfold } from "../layers/unfold.js";
import { feasible, Model } from "../model.js";
import { ask, askAsync, type Question, type QuestionOptions } from "../options.js";
import { Pursuit } from "../pursuit.js";

/** The optimum, and how many assignments reach it. */
export interface Count {
  /** The optimal cost, in the problem's own sense. */
  readonly cost: number;
  /** The exact number of optima. */
  readonly count: bigint;
}

const question: Question<unknown, Count> = {
  keys: [],
  *work(problem, options): Work<Count> {
    const model = new Model(yield* unfold(problem, options, "optima"), options);
    const pursuit = new Pursuit(model);
    const { count, assignment } = feasible(yield* pursuit.watch(pursuit.searcher.count()));
    return { cost: model.solutionOf(assignment).cost, count };
  },
};

/**
 * Counts the optima. Multiples of one unit tie exactly: 0.1 + 0.2 with 0.3, and three thirds with 1.
 * @throws InfeasibleError if every assignment is forbidden.
 */
export function count(problem: Problem, options: QuestionOptions = {}): Count {
  return ask(question, problem, options);
}

/** {@link count} that leaves the event loop turning and can use an executor. */
export function countAsync(problem: Problem, options: QuestionOptions & AsyncOptions = {}): Promise<Count> {
  return askAsync(question, problem, options);
}
