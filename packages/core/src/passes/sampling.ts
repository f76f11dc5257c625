import type { EngineOptions } from "../deciding/choose.js";
import type { Chooser } from "../running/tape.js";
import { type Counted, tally } from "../semirings/counting.js";
import { isZero, weightiest } from "../semirings/semiring.js";
import { splitLogarithms, type Weighing } from "../semirings/split.js";
import { seededRandom } from "../support/random.js";
import type { Work } from "../support/work.js";
import { isChain, type Subject, tapeOf } from "./passes.js";
import { checkAnswerSize } from "./ranking.js";

/** Picks each option with the probability of its share of the weight. */
function lottery<T>({ semiring, logRatio }: Weighing<T>, random: () => number): Chooser<T> {
  let running = new Float64Array(0);
  let options = 0;
  return {
    prepare(weights, count) {
      if (running.length < count) running = new Float64Array(count);
      options = count;
      const best = weights[weightiest(weights, count, semiring.compare as (a: T, b: T) => number)];
      for (let option = 0, sum = 0; option < count; option++) {
        sum += Math.exp(logRatio(weights[option], best));
        running[option] = sum;
      }
    },
    pick() {
      const drawn = random() * running[options - 1];
      let [low, high] = [0, options - 1];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (running[middle] > drawn) high = middle;
        else low = middle + 1;
      }
      return low;
    },
  };
}

/** The numbers of optima in doubles, which the kernels can run. */
const optimaCounts: Weighing<Counted<number>> = {
  semiring: tally(0),
  logRatio: (a, b) => (a.cost === b.cost ? Math.log(a.count / b.count) : -Infinity),
};

/**
 * Draws `n` assignments, each with the probability of its weight, and gives the logarithm of the total weight: −Infinity
 * if nothing is allowed. There are no assignments then, nor if the weights have overflowed.
 */
function* draw<T>(subject: Subject, weighing: Weighing<T>, n: number, options: EngineOptions): Work<Drawn> {
  const { semiring, logRatio } = weighing;
  checkAnswerSize(subject, n, options);
  const tape = yield* tapeOf(subject, semiring, options);
  try {
    if (isZero(semiring, tape.value)) return { logTotal: -Infinity, assignments: [] };
    // Only a count that has overflowed is not equal to itself.
    if (logRatio(tape.value, tape.value) !== 0) return { logTotal: Infinity, assignments: [] };
    const assignments = yield* tape.walk(n, lottery(weighing, seededRandom(options.seed ?? 0)));
    return { logTotal: logRatio(tape.value, semiring.one), assignments };
  } finally {
    tape.release();
  }
}

/** Samples, of which there are none if nothing is allowed. */
export interface Drawn {
  readonly logTotal: number;
  readonly assignments: Int32Array[];
}

/** Draws `n` assignments by their weights, or without any, evenly among those of least cost. */
export function* drawAssignments<T>(
  subject: Subject,
  weighing: Weighing<T> | undefined,
  n: number,
  options: EngineOptions,
): Work<Drawn> {
  if (weighing) return yield* draw(subject, weighing, n, options);
  const drawn = isChain(subject) ? undefined : yield* draw(subject, optimaCounts, n, options);
  return drawn && drawn.logTotal < Infinity ? drawn : yield* draw(subject, splitLogarithms(Infinity), n, options);
}
