import type { AsyncOptions } from "@melocoton/core";
import type { Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { lazily } from "../layers/lazy.js";
import { unfold } from "../layers/unfold.js";
import { feasible, Model, type Solution } from "../model.js";
import { ask, askAsync, type Question, type QuestionOptions } from "../options.js";
import { Pursuit } from "../pursuit.js";

/** The optimum, and how many assignments reach it. */
export interface Count {
  /** The optimal cost, in the problem's own sense. */
  readonly cost: number;
  /** The exact number of optima. */
  readonly count: bigint;
}

function* counted(model: Model): Work<Count> {
  const pursuit = new Pursuit(model);
  const { count, assignment } = feasible(yield* pursuit.watch(pursuit.searcher.count()));
  return { cost: model.solutionOf(assignment).cost, count };
}

const question: Question<unknown, Count> = {
  keys: [],
  *work(given, options): Work<Count> {
    const problem = yield* unfold(given, options, "optima");
    const tally = (all: Solution[]): Count => ({ cost: all[0].cost, count: BigInt(all.length) });
    return yield* lazily(problem, options, "optima", () => counted(new Model(problem, options)), tally);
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
