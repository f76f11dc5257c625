// The solver's questions. As in the command, every answer is held to the upper bound of a .wcsp file.
import { InputError, LimitError, MelocotonError } from "@melocoton/core";
import type { Problem } from "@melocoton/networks";
import {
  countAsync,
  InfeasibleError,
  type Marginals,
  marginalsAsync,
  type SolveResult,
  solveAsync,
} from "@melocoton/solver";
import { UpperBound } from "@melocoton/solver/internal";
import type { Variant } from "../settings.js";
import { type TauRange, tausAcross } from "../tau-scale.js";
import type { Context, Nothing } from "./context.js";
import { repeatRefusal } from "./searching.js";

/** The number of optima, as digits. */
export async function count(context: Context, _input: Nothing): Promise<{ cost: number; count: string }> {
  repeatRefusal(context);
  const optima = await countAsync(context.problem, context.options);
  new UpperBound(context.upperBound).checkOptimum(optima.cost);
  return { cost: optima.cost, count: String(optima.count) };
}

/** The paper's method at one τ. */
export async function solveAt(context: Context, input: Variant & { tau: number }): Promise<SolveResult> {
  const { problem, options, upperBound } = context;
  const arithmetic =
    input.arithmetic === "decimal" ? (await import("@melocoton/solver/decimals")).decimals() : input.arithmetic;
  const result = await solveAsync(problem, { ...options, ...input, arithmetic });
  new UpperBound(upperBound).checkResult(result);
  return result;
}

/** The method's cost at one τ, or why there is none. */
export interface CurvePoint {
  readonly tau: number;
  readonly cost?: number;
  readonly failure?: string;
}

const leastPoints = 17;
const refiningMilliseconds = 1000;

/** The paper's method across a range of τ, in rising order. The quicker it is, the more points there are. */
export async function curve(
  context: Context,
  { range, ...variant }: Variant & { range: TauRange },
): Promise<CurvePoint[]> {
  repeatRefusal(context);
  const taus = tausAcross(range, 7);
  const start = performance.now();
  let points: CurvePoint[] = [];
  const report = (share: number): void =>
    context.report({
      phase: "sweeping τ",
      fraction: (points.length + share) / (points.length < leastPoints ? leastPoints : taus.length),
      partial: points,
    });
  const options = { ...context.options, onProgress: ({ fraction }: { fraction: number }) => report(fraction) };
  let lastTurn = performance.now();
  for (const tau of taus) {
    let point: CurvePoint;
    try {
      point = { tau, cost: (await solveAt({ ...context, options }, { ...variant, tau })).cost };
    } catch (error) {
      // No other τ would lift a limit, or make the problem feasible.
      if (!(error instanceof MelocotonError) || error instanceof LimitError || error instanceof InfeasibleError)
        throw error;
      point = { tau, failure: error.message };
    }
    points = [...points, point].sort((one, other) => one.tau - other.tau);
    // One more than a power of two is an even spread, at which slow work may stop.
    const isEven = points.length >= leastPoints && Number.isInteger(Math.log2(points.length - 1));
    if (isEven && performance.now() - start > refiningMilliseconds) break;
    report(0);
    // Short solves never pause, so an abort would go unheard.
    if (performance.now() - lastTurn > 50) {
      await new Promise((resolve) => setTimeout(resolve));
      lastTurn = performance.now();
    }
  }
  if (points.every(({ failure }) => failure)) throw new InputError(points[0].failure);
  return points;
}

/** Paging through the heat map and downloading it ask for the same marginals again. */
let weighed:
  | { readonly problem: Problem; readonly tau: number; readonly answer: Marginals & { notes: string[] } }
  | undefined;

/** The marginals at τ. */
export async function weigh(
  { problem, options, upperBound }: Context,
  tau: number,
): Promise<Marginals & { notes: string[] }> {
  if (weighed?.problem !== problem || weighed.tau !== tau) {
    const notes = await new UpperBound(upperBound).checkWeighing(problem, options);
    weighed = { problem, tau, answer: { ...(await marginalsAsync(problem, { ...options, tau })), notes } };
  }
  return weighed.answer;
}
