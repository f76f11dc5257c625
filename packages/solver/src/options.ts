import { type AsyncOptions, InputError, type Limits, type Plan, type RunOptions } from "@melocoton/core";
import { checkKeys, type EngineOptions, runOnExecutor, runSync, show, type Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { checkProblem, positionOfOwn } from "@melocoton/networks/internal";

/** The options that every question takes. */
export interface QuestionOptions extends Limits, RunOptions {
  /**
   * Holds variables at given values. The keys are labels where the problem has labels, and indices otherwise. A variable
   * with `valueNames` takes a name. That of a formulation takes the position of its value.
   */
  readonly fix?: Readonly<Record<string | number, number | string>>;
  /** A plan from `planProblem`, so that several questions share one search. */
  readonly plan?: Plan;
  /** Seeds everything random: the search for a plan, samples and jitter. Default 0. */
  readonly seed?: number;
}

/** Options as the work sees them: with an executor only in an asynchronous call. */
export type WorkOptions<Own = unknown> = Own & QuestionOptions & Pick<EngineOptions, "executor">;

const sharedKeys = ["fix", "plan", "seed", "memory", "timeLimit", "onProgress", "signal"];

/** A question, written once and asked in either way. */
export interface Question<Own, Answer> {
  /** The names of its own options. */
  readonly keys: readonly string[];
  readonly work: (problem: Problem, options: WorkOptions<Own>) => Work<Answer>;
}

/** Checks the arguments of a question. */
export function checkArguments(problem: Problem, options: unknown, keys: readonly string[], isAsync: boolean): void {
  checkProblem(problem);
  if (!isAsync && (options as AsyncOptions | undefined)?.executor !== undefined) {
    throw new InputError("options: an executor needs the asynchronous call, such as solveAsync");
  }
  checkKeys(options, [...keys, ...sharedKeys, "executor"], "options");
}

/** Asks a question and waits for nothing. */
export function ask<Own, Answer>(
  { keys, work }: Question<Own, Answer>,
  problem: Problem,
  options: WorkOptions<Own>,
): Answer {
  checkArguments(problem, options, keys, false);
  return runSync(work(problem, options), options);
}

/** Asks a question and leaves the event loop turning. */
export async function askAsync<Own, Answer>(
  { keys, work }: Question<Own, Answer>,
  problem: Problem,
  options: Own & QuestionOptions & AsyncOptions,
): Promise<Answer> {
  checkArguments(problem, options, keys, true);
  return runOnExecutor(options, (opened) => work(problem, opened as WorkOptions<Own>));
}

/** The position at which each variable is fixed, or −1; `undefined` if none is. */
export function fixedPositions(problem: Problem, fix: QuestionOptions["fix"]): Int32Array | undefined {
  if (fix === undefined) return undefined;
  if (typeof fix !== "object" || fix === null || Symbol.iterator in fix) {
    throw new InputError(`fix: expected a plain object such as { 0: 1 }, found ${show(fix)}`);
  }
  const entries = Object.entries(fix);
  if (entries.length === 0) return undefined;
  const byLabel = new Map<string, number>();
  problem.labels?.forEach((label, variable) => {
    byLabel.set(String(label), byLabel.has(String(label)) ? -1 : variable);
  });
  const positions = new Int32Array(problem.n).fill(-1);
  for (const [key, value] of entries) {
    const variable = problem.labels ? byLabel.get(key) : /^\d+$/.test(key) ? Number(key) : undefined;
    if (variable === -1) throw new InputError(`fix: both a number and a string label a variable ${show(key)}`);
    if (variable === undefined || variable >= problem.n) {
      throw new InputError(
        `fix: there is no variable ${show(key)}; ${problem.labels ? "use the problem's labels" : `the indices run from 0 to ${problem.n - 1}`}`,
      );
    }
    positions[variable] = positionOfOwn(problem, variable, value, () => `fix of variable ${show(key)}`);
  }
  return positions;
}
