import type { AsyncOptions } from "@melocoton/core";
import type { Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { solveByMethod } from "../finite/paper.js";
import type { SolveResult } from "../finite/result.js";
import { methodOf, type SolveOptions, solveKeys } from "../finite/settings.js";
import { solveLayered } from "../layers/solve.js";
import { unfold } from "../layers/unfold.js";
import { ask, askAsync, type Question } from "../options.js";

const question: Question<SolveOptions, SolveResult> = {
  keys: solveKeys,
  *work(problem, options): Work<SolveResult> {
    const method = methodOf(options);
    // In the limit, backtracking is what the tuned path does.
    if (options.tau !== undefined || method !== "backtrack" || options.trace)
      return yield* solveByMethod(yield* unfold(problem, options, "all"), method, options);
    const { bound, ...result } = yield* solveLayered(problem, options);
    return options.within === undefined ? result : { ...result, bound: result.optimal ? result.cost : bound };
  },
};

/**
 * Finds a proven optimum, by contracting the problem's network in min-plus or by search, whichever is quicker. With
 * `within`, it returns by then with the best solution and a `bound`. With `tau`, it runs the paper's method at that τ.
 *
 * @example
 * ```ts
 * const { cost, solution } = solve(chainQubo({ diagonal: [-1, 2, -3], coupling: [0.5, -1] }));
 * ```
 * @throws InfeasibleError if every assignment is forbidden.
 * @throws LimitError if the problem is too wide for `memory` and `timeLimit`, and some seconds of search prove nothing.
 * It carries the best `cost` and `solution`, and a `bound`. With `within`, only if no solution was found.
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
