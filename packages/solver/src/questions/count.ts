import type { AsyncOptions } from "@melocoton/core";
import { cheapestAssignment, countCheapest, type Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { exactNetwork } from "../exact.js";
import { feasible, Model } from "../model.js";
import { ask, askAsync, type Question, type QuestionOptions } from "../options.js";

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
    const model = new Model(problem, options);
    const { subject } = yield* exactNetwork(model);
    const { engine } = model;
    const { cost } = model.solutionOf(feasible(yield* cheapestAssignment(subject, engine)));
    return { cost, count: yield* countCheapest(subject, engine) };
  },
};

/**
 * Counts the optima. Whole and short decimal weights tie exactly: 0.1 + 0.2 ties with 0.3.
 * @throws InfeasibleError if every assignment is forbidden.
 */
export function count(problem: Problem, options: QuestionOptions = {}): Count {
  return ask(question, problem, options);
}

/** {@link count} that leaves the event loop turning and can use an executor. */
export function countAsync(problem: Problem, options: QuestionOptions & AsyncOptions = {}): Promise<Count> {
  return askAsync(question, problem, options);
}
