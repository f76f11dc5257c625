/**
 * Exact answers to questions about a problem. {@link solve} gives an optimum, {@link count} the number of optima, and
 * {@link top} the k best assignments. {@link marginals} and {@link sample} weigh each assignment by exp(−τ·cost).
 *
 * @example
 * ```ts
 * import { createProblem } from "melocoton/networks";
 * import { count, marginals, solve } from "melocoton/solver";
 *
 * const problem = createProblem({ type: "qubo", n: 2, terms: [[0, 0, -1], [1, 1, -1], [0, 1, 2]] });
 * const { cost, solution, optimal } = solve(problem); // -1, proven
 * count(problem).count; // 2n
 * marginals(problem, { tau: 1, fix: { 0: 1 } }).marginals[1]; // the probabilities of x1 = 0 and 1, given x0 = 1
 * ```
 * @module melocoton/solver
 */
export { ArithmeticError, InfeasibleError } from "./errors.js";
export type { Arithmetic } from "./finite/arithmetic.js";
export type { Bit, SolveResult, Trace, TraceValue } from "./finite/result.js";
export type { Method, SolveOptions } from "./finite/settings.js";
export type { Solution } from "./model.js";
export type { QuestionOptions } from "./options.js";
export { certifiedTau, certifiedTauAsync } from "./questions/certified-tau.js";
export { type Count, count, countAsync } from "./questions/count.js";
export {
  logZ,
  logZAsync,
  type Marginals,
  type MarginalsOptions,
  marginals,
  marginalsAsync,
} from "./questions/marginals.js";
export { optima, optimaAsync } from "./questions/optima.js";
export { type PlanProblemOptions, type ProblemPlan, planProblem } from "./questions/plan.js";
export { type SampleOptions, sample, sampleAsync } from "./questions/sample.js";
export { solve, solveAsync } from "./questions/solve.js";
export { type TopOptions, top, topAsync } from "./questions/top.js";
