import type { AsyncOptions } from "@melocoton/core";
import type { Work } from "@melocoton/core/internal";
import type { Label, Problem, Variable } from "@melocoton/networks";
import { ArithmeticError } from "../errors.js";
import { unfold } from "../layers/unfold.js";
import { feasible, Model } from "../model.js";
import { ask, askAsync, type Question, type QuestionOptions } from "../options.js";
import { jointOf, jointVariables } from "./joint.js";

/** The options of `marginals` and `logZ`. */
export interface MarginalsOptions extends QuestionOptions {
  /** An assignment weighs exp(−τ·cost), or exp(+τ·cost) when maximising. */
  readonly tau: number;
  /**
   * For `marginals`: variables whose joint probabilities are wanted too. Give their labels, their indices where no
   * label is a number, or a formulation's variables themselves.
   */
  readonly joint?: readonly (Label | Variable)[];
}

/** The Boltzmann distribution, variable by variable. */
export interface Marginals {
  /** The natural logarithm of the total weight. */
  readonly logZ: number;
  /** For each variable, the probability of each of its values, in rising order. */
  readonly marginals: number[][];
  /** With the option `joint`: the probability of each combination of those variables' values, the last running fastest. */
  readonly joint?: number[];
}

function inRange(logZ: number, tau: number): number {
  if (Number.isFinite(logZ)) return logZ;
  throw new ArithmeticError(`at tau = ${tau} even the logarithm of the total weight overflows; use a lower tau`);
}

/** The marginals of a model at τ. */
export function* marginalsAt(model: Model, tau: number): Work<Marginals> {
  const { logZ, probability } = yield* model.weigh(tau, { marginals: model.problem.n });
  return { logZ: inRange(logZ, tau), marginals: model.rowsOf(feasible(probability)) };
}

const allMarginals: Question<MarginalsOptions, Marginals> = {
  keys: ["tau", "joint"],
  *work(problem, options): Work<Marginals> {
    const variables = options.joint === undefined ? undefined : jointVariables(problem, options.joint);
    const model = new Model(yield* unfold(problem, options, "all"), options);
    const each = yield* marginalsAt(model, options.tau);
    return variables ? { ...each, joint: yield* jointOf(model, options.tau, variables, options) } : each;
  },
};

const totalOnly: Question<MarginalsOptions, number> = {
  keys: ["tau"],
  *work(problem, options): Work<number> {
    const model = new Model(yield* unfold(problem, options, "all"), options);
    return inRange((yield* model.weigh(options.tau)).logZ, options.tau);
  },
};

/** The marginals of all variables at τ, with log Z, from one contraction and one backward pass. */
export function marginals(problem: Problem, options: MarginalsOptions): Marginals {
  return ask(allMarginals, problem, options);
}

/** {@link marginals} that leaves the event loop turning and can use an executor. */
export function marginalsAsync(problem: Problem, options: MarginalsOptions & AsyncOptions): Promise<Marginals> {
  return askAsync(allMarginals, problem, options);
}

/** The natural logarithm of the total weight at τ, which needs no backward pass and keeps nothing. */
export function logZ(problem: Problem, options: MarginalsOptions): number {
  return ask(totalOnly, problem, options);
}

/** {@link logZ} that leaves the event loop turning and can use an executor. */
export function logZAsync(problem: Problem, options: MarginalsOptions & AsyncOptions): Promise<number> {
  return askAsync(totalOnly, problem, options);
}
