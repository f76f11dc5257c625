// A question about optima while it is being answered: what the search has found, in the problem's own terms.

import { LimitError } from "@melocoton/core";
import { Searcher, type Work } from "@melocoton/core/internal";
import { type Exact, signOf } from "@melocoton/networks/internal";
import { feasible, type Model, type Solution } from "./model.js";

/** The best solution so far, and a cost that nothing beats, as far as they are known. */
export interface Reached extends Partial<Solution> {
  readonly bound?: number;
}

/** What has been reached, as the end of a refusal's message. */
export function reachedText({ cost, bound }: Reached, advisesWithin: boolean): string {
  const found = cost === undefined ? "no solution was found" : `the best solution found costs ${cost}`;
  const advice = cost === undefined ? "search for longer" : "answer with the best solution after S seconds";
  return [
    `; ${found}`,
    Number.isFinite(bound) ? `, and none can beat ${bound}` : "",
    advisesWithin ? `. To ${advice}, use --within S, or the option within` : "",
  ].join("");
}

/** The search for the optima of a model. */
export class Pursuit {
  readonly searcher: Searcher;
  private readonly exact: Exact;
  /** Each is worked out once for what the searcher knows, since that takes a pass over the terms. */
  private best: { readonly of: Int32Array; readonly solution: Solution } | undefined;
  private bound: { readonly of: number; readonly own: number } | undefined;

  /** `deadline` is the time, as from `performance.now()`, at which the caller will stop the work. */
  constructor(
    private readonly model: Model,
    private readonly deadline?: number,
  ) {
    this.exact = model.exact();
    this.searcher = new Searcher(this.exact.subject, { ...model.engine, variables: model.problem.n, deadline });
  }

  /** What is known at present. */
  get reached(): Reached {
    const { assignment, bound } = this.searcher.known;
    if (assignment && assignment !== this.best?.of)
      this.best = { of: assignment, solution: this.model.solutionOf(assignment.slice()) };
    if (Number.isFinite(bound) && bound !== this.bound?.of) this.bound = { of: bound, own: this.exact.costOf(bound) };
    const [best, own] = [this.best?.solution, this.bound?.own];
    if (own === undefined) return { ...best };
    return { ...best, bound: best && signOf(this.model.problem) * (own - best.cost) > 0 ? best.cost : own };
  }

  /** The k best solutions, or without `k` every optimum, but no more than `most`. */
  *list(k: number | undefined, most: number = Infinity): Work<Solution[]> {
    const ranking = feasible(yield* this.searcher.rank(k));
    const found: Solution[] = [];
    try {
      while (found.length < most) {
        const next = yield* ranking.next();
        if (!next) break;
        found.push(this.model.solutionOf(next));
      }
      return found;
    } finally {
      ranking.release();
    }
  }

  /** Runs one of the searcher's questions. Its progress and its refusal tell what has been reached. */
  *watch<T>(work: Work<T>): Work<T> {
    try {
      for (let step = work.next(); ; step = work.next()) {
        if (step.done) return step.value;
        const { solution: _, ...figures } = this.reached;
        yield step.value instanceof Promise ? step.value : { ...step.value, ...figures };
      }
    } catch (error) {
      const { reached, model, deadline } = this;
      if (!(error instanceof LimitError) || reached.bound === undefined) throw error;
      const about = reachedText(reached, model.oneOptimum && deadline === undefined);
      throw Object.assign(new LimitError(`${error.message}${about}`, error.option, reached), { cause: error });
    } finally {
      work.return(undefined as T);
    }
  }
}
