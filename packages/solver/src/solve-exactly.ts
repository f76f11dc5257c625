// Solving in the limit τ → ∞: to a proof, or by the clock.

import { LimitError } from "@melocoton/core";
import { formatSeconds, type Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import type { SolveResult } from "./finite/result.js";
import type { SolveOptions } from "./finite/settings.js";
import { feasible, Model, type Solution } from "./model.js";
import type { WorkOptions } from "./options.js";
import { Pursuit, reachedText } from "./pursuit.js";

/** The longest stretch between two pauses that is allowed for, in milliseconds, and at most as a share of the time. */
const longestStretch = 250;
const largestShare = 0.1;

/** Runs work until it ends, or until one more stretch like its longest would pass the deadline. */
export function* until<T>(
  work: Work<T>,
  deadline: number,
  finish: AbortSignal | undefined,
): Work<{ value: T } | undefined> {
  let last = performance.now();
  const mostReserve = Math.min(longestStretch, largestShare * (deadline - last));
  try {
    for (let reserve = 0, step = work.next(); ; step = work.next()) {
      if (step.done) return { value: step.value };
      yield step.value;
      const now = performance.now();
      reserve = Math.min(mostReserve, Math.max(reserve, now - last));
      if (now + reserve >= deadline || finish?.aborted) return undefined;
      last = now;
    }
  } finally {
    work.return(undefined as T);
  }
}

function proven(solution: Solution): SolveResult {
  return { ...solution, optimal: true, notes: [] };
}

/** A proven optimum or a refusal, or with `within` the best that has been found by then. */
export function* solveExactly(problem: Problem, options: WorkOptions<SolveOptions>): Work<SolveResult> {
  const { within, finish, timeLimit } = options;
  if (within === undefined) {
    const model = new Model(problem, options, undefined, true);
    const pursuit = new Pursuit(model);
    return proven(model.solutionOf(feasible(yield* pursuit.watch(pursuit.searcher.cheapest()))));
  }
  const began = performance.now();
  const deadline = began + 1000 * within;
  const model = new Model(problem, { ...options, timeLimit: timeLimit ?? Infinity }, undefined, true);
  const pursuit = new Pursuit(model, deadline);
  let notes: string[] = [];
  try {
    const ended = yield* until(pursuit.watch(pursuit.searcher.cheapest()), deadline, finish);
    if (ended) return proven(model.solutionOf(feasible(ended.value)));
  } catch (error) {
    if (!(error instanceof LimitError && error.solution)) throw error;
    notes = [`the search ended early: ${error.message}`];
  }
  const { cost, solution, bound } = pursuit.reached;
  notes.push(...pursuit.searcher.notes);
  if (solution) return { cost: cost as number, solution, optimal: false, bound, notes };
  const message = `the search ended after ${formatSeconds((performance.now() - began) / 1000)}`;
  throw new LimitError(`${message}${reachedText({ bound }, false)}`, "within", { bound });
}
