// The exact answer, or the best that a search finds, with the course of that search.
import { LimitError, type Progress } from "@melocoton/core";
import type { Problem } from "@melocoton/networks";
import { type QuestionOptions, type SolveResult, solveAsync } from "@melocoton/solver";
import { UpperBound } from "@melocoton/solver/internal";
import type { Context } from "./context.js";

/** Where a search stood at some time. */
export interface SearchPoint extends Pick<Progress, "cost" | "bound"> {
  readonly seconds: number;
}

/** The points of a search lie at least this many seconds apart, and at least this share of its time so far. */
const shortestStep = 0.1;
const shortestShare = 0.02;

/** A refusal takes seconds. What is too wide to solve is too wide for the rest. */
let refusal: { readonly problem: Problem; readonly options: QuestionOptions; readonly error: unknown } | undefined;

/** Throws the refusal that `solve` has met with this problem and these limits, if it has. */
export function repeatRefusal({ problem, options: { memory, timeLimit } }: Context): void {
  if (refusal?.problem === problem && refusal.options.memory === memory && refusal.options.timeLimit === timeLimit)
    throw refusal.error;
}

/** The optimum, or else the best solution at the refusal or after `within` seconds. A quick answer has no `course`. */
export async function solve(
  { problem, options, upperBound, report }: Context,
  { within }: { within?: number },
): Promise<SolveResult & { course: SearchPoint[] }> {
  const began = performance.now();
  const elapsed = (): number => (performance.now() - began) / 1000;
  const course: SearchPoint[] = [];
  const onProgress = ({ phase, fraction, cost, bound }: Progress): void => {
    const seconds = elapsed();
    const isDue = seconds - (course.at(-1)?.seconds ?? 0) >= Math.max(shortestStep, shortestShare * seconds);
    if (isDue && bound !== undefined) course.push({ seconds, cost, bound });
    report({ phase, fraction, partial: course });
  };
  const result = await solveAsync(problem, { ...options, within, onProgress }).catch((error): SolveResult => {
    if (error instanceof LimitError && within === undefined)
      refusal = { problem, options, error: error.cause ?? error };
    if (!(error instanceof LimitError && error.solution)) throw error;
    return { cost: error.cost as number, solution: error.solution, optimal: false, bound: error.bound, notes: [] };
  });
  new UpperBound(upperBound).checkResult(result);
  if (course.length > 0) course.push({ seconds: elapsed(), cost: result.cost, bound: result.bound ?? result.cost });
  return { ...result, course };
}
