// Sets up the paper's methods for a problem, and reads their outcome.

import { InputError, LimitError, minPlus } from "@melocoton/core";
import { countCheapest, marginalsOf, type Work } from "@melocoton/core/internal";
import { atTau, type Problem } from "@melocoton/networks";
import { arrange, checkChain, extentOf, reachOf, weightNorm } from "@melocoton/networks/internal";
import { ArithmeticError } from "../errors.js";
import { feasible, Model } from "../model.js";
import type { WorkOptions } from "../options.js";
import { marginalsAt } from "../questions/marginals.js";
import { arithmeticOf } from "./arithmetic.js";
import { equationFrom, equationInTheLimit } from "./equation.js";
import { normalizing, runMethod } from "./methods.js";
import type { SolveResult, Trace } from "./result.js";
import type { Method, SolveOptions } from "./settings.js";

type Options = WorkOptions<SolveOptions>;

/** The τ that applies to the weights as they are stored. */
function effectiveTau(problem: Problem, { tau = 1, rescale, arithmetic = "log" }: Options): number {
  atTau(minPlus, tau);
  const scaled = rescale ? tau / (weightNorm(problem) || 1) : tau;
  // Long before its logarithms would overflow, a higher τ has stopped changing the answer.
  return arithmetic === "log" && scaled > 1e-30 ? Math.min(scaled, 1e290 / extentOf(problem).total) : scaled;
}

/** A warning if the optimum is not unique. */
function* degeneracy(model: Model, consequence: string): Work<string[]> {
  try {
    const { count } = feasible(yield* countCheapest(model.exact().subject, model.engine));
    return count === 1n
      ? []
      : [`the problem is degenerate, with ${count < 10n ** 15n ? count : "very many"} optima: ${consequence}`];
  } catch (error) {
    if (error instanceof LimitError)
      return [`the problem could not be checked for degeneracy (${error.message}); with it, ${consequence}`];
    throw error;
  }
}

function* equationAtTau(model: Model, tau: number, options: Options): Work<SolveResult> {
  const { n } = model.problem;
  let marginals: number[][];
  if ((options.arithmetic ?? "log") === "log") marginals = (yield* marginalsAt(model, tau)).marginals;
  else {
    const { semiring, logOf } = arithmeticOf(options);
    const engine = { ...model.engine, ...normalizing(options) };
    const share = feasible(yield* marginalsOf(model.subject(), atTau(semiring, tau), n, engine));
    marginals = model.rowsOf((index, value) => Math.exp(logOf(share(index, value))));
  }
  const result = equationFrom(model, marginals, !!options.trace);
  return { ...result, notes: [...(yield* degeneracy(model, "the equation can mix their bits")), ...result.notes] };
}

/** A trace of whole-number costs, back in the problem's own units. */
function inUnits(trace: Trace, scale: (cost: number) => number): Trace {
  const scaled = (rows: Trace["P"]): number[][] | undefined =>
    rows?.map((row) => row.map((cost) => scale(cost as number)));
  return { ...trace, ...(trace.P && { P: scaled(trace.P) }), ...(trace.L && { L: scaled(trace.L) }) };
}

/** Solves by one of the paper's methods, at a finite τ or in the limit. */
export function* solveByMethod(problem: Problem, method: Method, options: Options): Work<SolveResult> {
  const inTheLimit = options.tau === undefined;
  const tau = inTheLimit ? 1 : effectiveTau(problem, options);
  const inOwnOrder = arrange(problem, options, { reach: reachOf(problem) });
  const isLine = inOwnOrder.form !== "network";
  if (!isLine && options.normalize) {
    checkChain(problem, "normalize");
    throw new InputError("normalize needs a chain whose tables are all given");
  }
  if (method === "equation") {
    const model = new Model(problem, options, isLine ? inOwnOrder : undefined);
    return yield* inTheLimit ? equationInTheLimit(model, !!options.trace) : equationAtTau(model, tau, options);
  }

  const model = new Model(problem, options, inOwnOrder);
  const exact = inTheLimit ? model.exact() : undefined;
  const subject = exact?.subject ?? model.subject();
  const notes = options.humbucker
    ? yield* degeneracy(model, "the Humbucker phases of two optima can cancel, and hide both")
    : [];
  const { values, trace } = yield* runMethod(model, subject, method, arithmeticOf(options), tau, options);
  const answer = model.solutionOf(feasible(values));
  if (!Number.isFinite(answer.cost)) {
    throw new ArithmeticError(
      "the Humbucker phases cancelled every allowed value of a variable; add jitter, or leave them out",
    );
  }
  return {
    ...answer,
    optimal: inTheLimit,
    notes,
    ...(trace && { trace: exact ? inUnits(trace, exact.scaled) : trace }),
  };
}
