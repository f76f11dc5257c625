// The assignments of least cost, which a subject's `Rounding` makes exact.

import { certifiedSweep } from "../chain/certify.js";
import { recordChain } from "../chain/chain-tape.js";
import { countBestPaths } from "../chain/count.js";
import type { EngineOptions } from "../deciding/choose.js";
import type { Values } from "../packed/chain.js";
import type { Tape } from "../running/tape.js";
import type { Ties } from "../running/ties.js";
import { contractTies } from "../running/ties-tape.js";
import { counting } from "../semirings/counting.js";
import { type ExactCount, exactCounting, exactMinPlus } from "../semirings/exact.js";
import { minPlus } from "../semirings/numbers.js";
import { resolveLimits } from "../support/limits.js";
import type { Work } from "../support/work.js";
import { isChain, type Subject, stepperFor, totalOf } from "./passes.js";
import { halved } from "./symmetry.js";
import { exactTape, greedyWalk, tiesOf, toleranceOf, type Walkable, withTape } from "./ties.js";

/** An assignment of least cost, or `undefined` if all are forbidden. On a chain it is the first in the order of the sites. */
export function* cheapestAssignment(whole: Subject, given: EngineOptions): Work<Values | undefined> {
  const swept = isChain(whole) ? yield* certifiedSweep(whole, given) : "doubtful";
  if (swept !== "doubtful") return swept;
  const { subject, options } = yield* halved(whole, given);
  return yield* withTape(subject, options, function* (tape) {
    const tolerance = toleranceOf(subject, tape.value);
    let [best, isClose] = [0, false];
    const [assignment] = yield* tape.walk(1, {
      prepare(weights, count) {
        best = 0;
        for (let option = 1; option < count; option++) if (weights[option] < weights[best]) best = option;
        for (let option = 0; tolerance > 0 && option < count; option++)
          isClose ||= option !== best && weights[option] - weights[best] <= tolerance;
      },
      pick: () => best,
    });
    return isClose
      ? yield* greedyWalk(yield* exactTape(subject, tape, exactMinPlus, options), exactMinPlus)
      : assignment;
  });
}

/** Ties are followed for at most about the time of a tally over the whole network, which is this many min-plus passes. */
const passesPerTally = 8;

/** The ties of a tape where its doubles are exact; `undefined` if they are so many that a tally is quicker. */
export function fewTies(subject: Subject, tape: Tape<number>, options: EngineOptions): Work<Ties | undefined> {
  const seconds = (passesPerTally * tape.seconds) / (options.executor?.concurrency ?? 1);
  return tiesOf(subject, tape, options, 0, Math.max(0.01, seconds));
}

/** The number of assignments of least cost, and one of them. `undefined` if all are forbidden. */
export function* countCheapest(
  whole: Subject,
  given: EngineOptions,
): Work<{ count: bigint; assignment: Values } | undefined> {
  if (isChain(whole) && toleranceOf(whole, 0) === 0) {
    const stepper = stepperFor(whole, minPlus, { ...given, onlyPulls: true });
    const tape = yield* recordChain(stepper, true, resolveLimits(given).memory);
    return tape.value === Infinity ? undefined : yield* countBestPaths(stepper, tape);
  }
  const { subject, options, copies } = yield* halved(whole, given);
  const counted = function* (exact: Walkable<ExactCount>): Work<{ count: bigint; assignment: Values }> {
    return { count: copies * exact.value.count, assignment: yield* greedyWalk(exact, exactCounting) };
  };
  return yield* withTape(subject, options, function* (tape) {
    if (isChain(subject) || toleranceOf(subject, tape.value) > 0)
      return yield* counted(yield* exactTape(subject, tape, exactCounting, options));
    const ties = yield* fewTies(subject, tape, options);
    if (ties) return yield* counted(yield* contractTies(ties, exactCounting));
    const assignment = yield* greedyWalk(tape, minPlus);
    return { count: copies * (yield* totalOf(subject, counting, options)).count, assignment };
  });
}
