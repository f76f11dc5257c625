import type { EngineOptions } from "../deciding/choose.js";
import type { Chooser } from "../running/chooser.js";
import { contractTies } from "../running/ties-tape.js";
import { type Counted, tally } from "../semirings/counting.js";
import { isZero, weightiest } from "../semirings/semiring.js";
import { splitLogarithms, type Weighing } from "../semirings/split.js";
import { seededRandom } from "../support/random.js";
import type { Work } from "../support/work.js";
import { fewTies } from "./cheapest.js";
import { isChain, type Subject, tapeOf } from "./passes.js";
import { checkAnswerSize } from "./ranking.js";
import { exactTape, toleranceOf, type Walkable, withTape } from "./ties.js";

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

/** Draws `n` assignments from a tape, each with the probability of its weight, and releases the tape. */
export function* draw<T>(
  tape: Walkable<T>,
  weighing: Weighing<T>,
  n: number,
  { seed = 0 }: EngineOptions,
): Work<Int32Array[]> {
  try {
    return isZero(weighing.semiring, tape.value) ? [] : yield* tape.walk(n, lottery(weighing, seededRandom(seed)));
  } finally {
    tape.release();
  }
}

/** Draws `n` assignments evenly among those of least cost. `undefined` if all are forbidden. */
export function* drawCheapest(subject: Subject, n: number, options: EngineOptions): Work<Int32Array[] | undefined> {
  checkAnswerSize(subject, n, options);
  const [whole, exact] = [splitLogarithms(Infinity), splitLogarithms(Infinity, Number)];
  const inWholeCosts = function* (): Work<Int32Array[] | undefined> {
    const drawn = yield* draw(yield* tapeOf(subject, whole.semiring, options), whole, n, options);
    return drawn.length > 0 ? drawn : undefined;
  };
  return yield* withTape(subject, options, function* (tape) {
    if (toleranceOf(subject, tape.value) > 0)
      return yield* draw(yield* exactTape(subject, tape, exact.semiring, options), exact, n, options);
    const ties = yield* fewTies(subject, tape, options);
    if (ties) return yield* draw(yield* contractTies(ties, exact.semiring), exact, n, options);
    tape.release();
    if (isChain(subject)) return yield* inWholeCosts();
    const tallied = yield* tapeOf(subject, optimaCounts.semiring, options);
    if (tallied.value.count < Infinity) return yield* draw(tallied, optimaCounts, n, options);
    tallied.release();
    return yield* inWholeCosts();
  });
}
