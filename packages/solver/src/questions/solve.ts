import type { AsyncOptions } from "@melocoton/core";
import { cheapestAssignment, type Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { solveByMethod } from "../finite/paper.js";
import type { SolveResult } from "../finite/result.js";
import { methodOf, type SolveOptions, solveKeys } from "../finite/settings.js";
import { solveLayered } from "../layers/solve.js";
import { unfold } from "../layers/unfold.js";
import { feasible, Model } from "../model.js";
import { ask, askAsync, type Question, type WorkOptions } from "../options.js";

/** Solves a problem that has nothing left to unfold. */
function* plainly(problem: Problem, options: WorkOptions<SolveOptions>): Work<SolveResult> {
  const model = new Model(problem, options);
  const answer = model.solutionOf(feasible(yield* cheapestAssignment(model.exact(true).subject, model.engine)));
  return { ...answer, optimal: true, bound: answer.cost, notes: [] };
}

const question: Question<SolveOptions, SolveResult> = {
  keys: solveKeys,
  *work(problem, options): Work<SolveResult> {
    const method = methodOf(options);
    // In the limit, backtracking is what the tuned path does.
    if (options.tau !== undefined || method !== "backtrack" || options.trace)
      return yield* solveByMethod(yield* unfold(problem, options, "all"), method, options);
    return yield* solveLayered(problem, options, plainly);
  },
};

/**
 * Finds a proven optimum, by contracting the problem's network in min-plus. With `tau`, it runs the paper's method at
 * that τ instead.
 *
 * @example
 * ```ts
 * const { cost, solution } = solve(chainQubo({ diagonal: [-1, 2, -3], coupling: [0.5, -1] }));
 * ```
 * @throws InfeasibleError if every assignment is forbidden.
 * @throws LimitError before it starts, if the problem is too wide for `memory` and `timeLimit`.
 */
export function solve(problem: Problem, options: SolveOptions = {}): SolveResult {
  return ask(question, problem, options);
}

/**
 * {@link solve} that leaves the event loop turning, can be aborted at any time, and can use an executor.
 *
 * @example
 * ```ts
 * await solveAsync(problem, { executor: threads(4), signal, onProgress });
 * ```
 */
export function solveAsync(problem: Problem, options: SolveOptions & AsyncOptions = {}): Promise<SolveResult> {
  return askAsync(question, problem, options);
}
