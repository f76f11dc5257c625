// The three sequential methods, with the paper's aids, on a problem whose variables stand in their own order.

import { log, type Values } from "@melocoton/core";
import { assignInTurn, dimAt, type Subject, type Work } from "@melocoton/core/internal";
import { atTau } from "@melocoton/networks";
import type { Model } from "../model.js";
import type { Arithmetic } from "./arithmetic.js";
import { humbuckerPhases } from "./phases.js";
import type { Trace, TraceValue } from "./result.js";
import type { Method, SolveOptions } from "./settings.js";

/** Logarithms and costs are always normalised, for their precision, unless someone is to see their true values. */
export function normalizing({ normalize, trace, plusScaling, arithmetic = "log" }: SolveOptions): {
  normalize: boolean;
  normalizeMatrices?: boolean;
} {
  return { normalize: !!normalize || (arithmetic === "log" && !trace && !plusScaling), normalizeMatrices: normalize };
}

/** The position of each variable's value, absent if the network is zero, and the trace if it was asked for. */
export function* runMethod<T>(
  model: Model,
  subject: Subject,
  method: Exclude<Method, "equation">,
  { semiring, logOf, display, scale }: Arithmetic<T>,
  tau: number,
  options: SolveOptions,
): Work<{ values: Values | undefined; trace?: Trace }> {
  const { problem } = model;
  const { n: N } = problem;
  const { humbucker, jitter = 0, seed = 0, plusScaling, schedule, trace } = options;
  const phases = humbucker ? humbuckerPhases(problem, semiring, jitter, seed) : undefined;
  const [P, L, X, logSigma]: [TraceValue[][], TraceValue[][], number[][], number[]] = [[], [], [], []];
  let logXi = 0;
  /** The + nodes of step n, scaled by equations 30 and 31. */
  const scaledOpening = (n: number): ((site: number, value: number) => T) => {
    if (n > 0 && logSigma[n - 1] > -Infinity) logXi = (logXi * (N - n + 1) - logSigma[n - 1]) / (N - n);
    const factor = (semiring.fromCost as (cost: number) => T)(Math.log(dimAt(problem.dims, n)) / (N - n) - logXi);
    return (site, value) => (phases ? semiring.multiply(factor, phases(site, value)) : factor);
  };
  const values = yield* assignInTurn(subject, atTau(semiring, tau), N, {
    ...model.engine,
    ...normalizing(options),
    method: method === "backtrack" && options.method === undefined ? undefined : method,
    dims: problem.dims,
    opening: phases,
    cancels: humbucker,
    ...((schedule || plusScaling) && {
      dress: (n) => ({
        semiring: atTau(semiring, schedule ? (tau * N) / (N - n) : tau),
        opening: plusScaling ? scaledOpening(n) : phases,
      }),
    }),
    ...((trace || plusScaling) && {
      onWeights(n, weights) {
        if (trace) P[n] = weights.map(display);
        logSigma[n] = weights.map(logOf).reduce(log.add);
      },
    }),
    ...(trace && {
      onVector: (_, vector) => L.push(vector.map(display)),
      onChoices: (_, choices) => X.push(choices),
    }),
  });
  if (!trace) return { values };
  L.reverse();
  return {
    values,
    trace:
      method === "backtrack" && X.length > 0
        ? { scale, X, L }
        : { scale, P, ...(L.length > 0 && { L }), ...(scale !== "cost" && { logSigma }) },
  };
}
