// Leaves a problem's rules out until a solution breaks them, as in arXiv:2311.10433. Without some rules there are more
// assignments at the same costs, so the best of those are the problem's own best as soon as they break none.

import { LimitError } from "@melocoton/core";
import { resolveLimits, type Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { isCrowded, looseRules, positionsOf, withoutRules } from "@melocoton/networks/internal";
import { feasible, Model, type Solution } from "../model.js";
import type { WorkOptions } from "../options.js";
import { Pursuit } from "../pursuit.js";
import { until } from "../solve-exactly.js";

type Options = WorkOptions<{ readonly within?: number; readonly finish?: AbortSignal }>;

/** The solutions that a question needs: one optimum, every optimum, or so many of the best. */
export type Wanted = "one" | "optima" | number;

/** With more than this share of its rules, a problem is little easier than with all. */
const largestShare = 1 / 3;

/** All rounds together take 4 s at most, or this share of a longer time limit, or that share of `within`. */
const [shareOfLimit, shareOfWithin] = [1 / 150, 1 / 2];

/** No more solutions than this are checked against the rules. */
const mostListed = 2000;

/** The wanted solutions, best first; `undefined` if they are too many. */
function* listed(problem: Problem, options: Options, wanted: Wanted): Work<Solution[] | undefined> {
  const model = new Model(problem, options, undefined, wanted === "one");
  const pursuit = new Pursuit(model);
  if (wanted === "one") return [model.solutionOf(feasible(yield* pursuit.searcher.cheapest()))];
  const found = yield* pursuit.list(wanted === "optima" ? undefined : wanted, mostListed + 1);
  return found.length > mostListed ? undefined : found;
}

/** Adds the rules that the wanted solutions break, until they break none. `undefined` if too many rules matter. */
export function* inRounds(problem: Problem, options: Options, wanted: Wanted): Work<Solution[] | undefined> {
  const rules = looseRules(problem);
  for (let left = rules; left.length > 0 && left.length >= (1 - largestShare) * rules.length; ) {
    const found = yield* listed(withoutRules(problem, left), options, wanted);
    if (!found) break;
    const assignments = found.map(({ solution }) => positionsOf(problem, solution));
    const kept = left.filter((rule) => !assignments.some(rule.isBrokenBy));
    if (kept.length === left.length) return found;
    left = kept;
  }
  return undefined;
}

/** The rounds, within their share of the time. */
function* inTime(problem: Problem, options: Options, wanted: Wanted): Work<Solution[] | undefined> {
  const { within, finish } = options;
  const limit = resolveLimits(options).timeLimit;
  const timeLimit = Math.min(limit / 2, within ? shareOfWithin * within : Math.max(4, shareOfLimit * limit));
  const rounds = inRounds(problem, { ...options, timeLimit, plan: undefined }, wanted);
  try {
    return (yield* until(rounds, performance.now() + 1000 * timeLimit, finish))?.value;
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}

/** Runs work to its end, or until it starts to search. */
function* untilSearch<T>(work: Work<T>): Work<{ value: T } | undefined> {
  for (let step = work.next(); ; step = work.next()) {
    if (step.done) return step;
    yield step.value;
    if (!(step.value instanceof Promise) && step.value.phase === "searching") return undefined;
  }
}

/** A search that has waited this many milliseconds starts afresh, since it would count them against its patience. */
const longWait = 500;

/**
 * Answers by `ask`, which is told how much is left of `within`. Where that needs a search, it first tries without the
 * rules that may not matter, and then makes the answer `from` the wanted solutions.
 */
export function* lazily<Answer>(
  problem: Problem,
  options: Options,
  wanted: Wanted,
  ask: (within: number | undefined) => Work<Answer>,
  from: (solutions: Solution[]) => Answer,
): Work<Answer> {
  const { within, plan } = options;
  const began = performance.now();
  const work = plan === undefined && isCrowded(problem) ? undefined : ask(within);
  try {
    const quick = work && (yield* untilSearch(work));
    if (quick) return quick.value;
    const paused = performance.now();
    const found = yield* inTime(problem, options, wanted);
    if (found) return from(found);
    if (work && (within !== undefined || performance.now() - paused < longWait)) return yield* work;
  } finally {
    work?.return(undefined as Answer);
  }
  return yield* ask(within && Math.max(1e-3, within - (performance.now() - began) / 1000));
}
