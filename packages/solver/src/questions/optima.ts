import type { AsyncOptions } from "@melocoton/core";
import { runOnExecutor, runSync, type Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { lazily } from "../layers/lazy.js";
import { unfold } from "../layers/unfold.js";
import { feasible, Model, type Solution } from "../model.js";
import { checkArguments, type QuestionOptions, type WorkOptions } from "../options.js";
import { Pursuit } from "../pursuit.js";

interface Listing {
  next(): Work<Solution | undefined>;
  release(): void;
}

function* ranked(model: Model): Work<Listing> {
  const pursuit = new Pursuit(model);
  const ranking = feasible(yield* pursuit.watch(pursuit.searcher.rank(undefined)));
  return {
    *next() {
      const assignment = yield* ranking.next();
      return assignment && model.solutionOf(assignment);
    },
    release: ranking.release,
  };
}

function known(solutions: Solution[]): Listing {
  const rest = solutions.values();
  return {
    *next() {
      yield { phase: "decoding", fraction: 0 };
      return rest.next().value;
    },
    release: () => undefined,
  };
}

function* start(given: Problem, options: WorkOptions): Work<Listing> {
  const problem = yield* unfold(given, options, "optima");
  return yield* lazily(problem, options, "optima", () => ranked(new Model(problem, options)), known);
}

/**
 * Every optimum, lazily: one contraction at the first request, and then one backward pass for each. Ties are as in
 * {@link count}.
 *
 * @example
 * ```ts
 * for (const { solution } of optima(problem)) console.log(solution);
 * ```
 */
export function* optima(problem: Problem, options: QuestionOptions = {}): Generator<Solution, void, undefined> {
  checkArguments(problem, options, [], false);
  const { next, release } = runSync(start(problem, options), options);
  try {
    for (let found = runSync(next(), options); found; found = runSync(next(), options)) yield found;
  } finally {
    release();
  }
}

/** {@link optima} that leaves the event loop turning and can use an executor. */
export async function* optimaAsync(
  problem: Problem,
  options: QuestionOptions & AsyncOptions = {},
): AsyncGenerator<Solution, void, undefined> {
  checkArguments(problem, options, [], true);
  const { next, release } = await runOnExecutor(options, (opened) => start(problem, opened));
  const walk = (): Promise<Solution | undefined> => runOnExecutor({ ...options, executor: undefined }, next);
  try {
    for (let found = await walk(); found; found = await walk()) yield found;
  } finally {
    release();
  }
}
