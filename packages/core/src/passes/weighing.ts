// The passes in which an assignment weighs exp(−scale·cost).

import type { EngineOptions } from "../deciding/choose.js";
import type { Extent } from "../packed/rounding.js";
import { log } from "../semirings/numbers.js";
import { isZero } from "../semirings/semiring.js";
import { type Split, splitLogarithms, type Weighing } from "../semirings/split.js";
import type { Work } from "../support/work.js";
import { partialTrace } from "./partial-trace.js";
import { isChain, type Subject, sharesOf, tapeOf, totalOf } from "./passes.js";
import { checkAnswerSize } from "./ranking.js";
import { draw } from "./sampling.js";

/** What to weigh, and what is wanted beside the total. */
export interface Weighed {
  readonly scale: number;
  readonly extent: Extent;
  /** A constant that will be added to every cost. */
  readonly offset: number;
  /** For how many of the first indices the probabilities are wanted. */
  readonly marginals?: number;
  /** For a network: the distinct indices whose joint probabilities are wanted. */
  readonly open?: readonly number[];
  /** How many assignments to draw. */
  readonly samples?: number;
}

/** The total weight exp(−scale·cost + rest), with what was wanted. A `bigint` cost is in the unit of the `Rounding`. */
export interface Weights extends Split {
  readonly probability?: (index: number, value: number) => number;
  /** The last index runs fastest, and one that is fixed has one value. */
  readonly joint?: number[];
  readonly assignments?: Int32Array[];
}

function* weighIn<T>(
  subject: Subject,
  weighing: Weighing<T>,
  split: (total: T) => Split,
  { marginals, open, samples }: Weighed,
  options: EngineOptions,
): Work<Weights | undefined> {
  const { semiring, logRatio } = weighing;
  if (open && !isChain(subject)) {
    const weights = yield* partialTrace(subject, semiring, open, options);
    const total = weights.reduce((sum, weight) => semiring.add(sum, weight));
    if (isZero(semiring, total)) return undefined;
    return { ...split(total), joint: weights.map((weight) => Math.exp(logRatio(weight, total))) };
  }
  if (marginals !== undefined) {
    const shares = yield* sharesOf(subject, semiring, marginals, options);
    return (
      shares && {
        ...split(shares.value),
        probability: (index, value) => Math.exp(logRatio(shares.share(index, value), semiring.one)),
      }
    );
  }
  if (samples === undefined) {
    const total = yield* totalOf(subject, semiring, options);
    return isZero(semiring, total) ? undefined : split(total);
  }
  checkAnswerSize(subject, samples, options);
  const tape = yield* tapeOf(subject, semiring, options);
  const assignments = yield* draw(tape, weighing, samples, options);
  return assignments.length === 0 ? undefined : { ...split(tape.value), assignments };
}

/** Beyond this, the rounding of a logarithm reaches the ninth digit of its weight. */
const largestPlainLogarithm = 2 ** 24;

/**
 * Weighs all assignments; `undefined` if all are forbidden. Plain logarithms serve while those that matter stay small.
 * An assignment that matters has a logarithm near that of the total, so its terms are small if the total and the
 * negative terms are. A chain needs less, if no forbidden pair keeps its states apart: it is normalised as it goes, so
 * only the terms of one site count. Otherwise whole costs are kept apart from the rest of the logarithm.
 */
export function* weighAssignments(
  subject: Subject,
  weighed: Weighed,
  options: EngineOptions,
): Work<Weights | undefined> {
  const { scale, extent, offset } = weighed;
  const isSmall = (cost: number): boolean => scale * cost <= largestPlainLogarithm;
  const isLocal = isChain(subject) && !extent.forbids && isSmall(extent.local);
  if ((isLocal || isSmall(extent.negative)) && scale * extent.total < 1e300) {
    // The least double stands for 0, which times a forbidden cost would be NaN.
    const semiring = { ...log, costScale: Math.max(scale, Number.MIN_VALUE) };
    const weights = yield* weighIn(
      subject,
      { semiring, logRatio: (a, b) => a - b },
      (rest) => ({ cost: 0, rest }),
      weighed,
      options,
    );
    const size = Math.abs(weights?.rest ?? 0);
    if (size <= largestPlainLogarithm) return weights;
    // An offset that cancels most of the total would leave mainly its rounding.
    if (isLocal && Math.abs((weights as Weights).rest - scale * offset) > size / 1024) return weights;
  }
  return yield* weighIn(
    subject,
    splitLogarithms(scale, subject.rounding?.toNumber),
    (total) => total,
    weighed,
    options,
  );
}
