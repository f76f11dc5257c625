// Where doubles cannot tell two assignments apart, their true costs decide. Few entries of a contraction lie on such
// assignments, so only those are gone through again, exactly.

import { errorOf } from "../chain/certify.js";
import type { EngineOptions } from "../deciding/choose.js";
import { type PackedNetwork, storedKinds } from "../packed/network.js";
import { errorAt, exactSums } from "../packed/rounding.js";
import { locator } from "../running/brancher.js";
import { greedyChooser } from "../running/chooser.js";
import type { Tape } from "../running/tape.js";
import { Ties } from "../running/ties.js";
import { contractTies } from "../running/ties-tape.js";
import { minPlus } from "../semirings/numbers.js";
import type { Semiring } from "../semirings/semiring.js";
import { resolveLimits } from "../support/limits.js";
import type { Work } from "../support/work.js";
import { isChain, type Subject, tapeOf } from "./passes.js";

/** A tape that can be walked. */
export type Walkable<T> = Pick<Tape<T>, "value" | "walk" | "release">;

/** By how much an assignment may seem to miss the optimum in doubles, though it truly misses it by only `regret`. */
export function toleranceOf(subject: Subject, optimum: number, regret = 0): number {
  const { rounding } = subject;
  if (!rounding) return 0;
  if (!isChain(subject)) return 4 * errorAt(rounding, Math.abs(optimum) + regret);
  return subject.length * (4 * errorOf(subject) + (rounding.isWhole && regret < exactSums ? 0 : 2 ** -51 * regret));
}

/**
 * The ties of a min-plus tape, with all that may be within `regret` of the optimum. `undefined` if they would take
 * more than `seconds`, or pass the limits.
 */
export function* tiesOf(
  subject: Subject,
  tape: Tape<number>,
  options: EngineOptions,
  regret = 0,
  seconds: number = Infinity,
): Work<Ties | undefined> {
  const { memory, timeLimit } = resolveLimits(options);
  const slack = regret + toleranceOf(subject, tape.value, regret);
  const start = isChain(subject) ? new Int32Array(subject.length) : subject.fixed;
  const ties = new Ties(start, slack, slack > 0 ? subject.rounding : undefined, {
    memory: memory / 2,
    timeLimit: Math.min(timeLimit, seconds),
  });
  yield* tape.branch(ties);
  return ties.hasGivenUp ? undefined : ties;
}

/** Contracts a rounded subject in true costs: along the ties of its tape, which is released, or whole if those are too many. */
export function* exactTape<T>(
  subject: Subject,
  tape: Tape<number>,
  semiring: Semiring<T>,
  options: EngineOptions,
  regret = 0,
): Work<Walkable<T>> {
  const ties = yield* tiesOf(subject, tape, options, regret);
  tape.release();
  return yield* ties ? contractTies(ties, semiring) : tapeOf(subject, semiring, options);
}

/** Runs `use` on the min-plus tape of a subject, and releases it. `undefined` if every assignment is forbidden. */
export function* withTape<Result>(
  subject: Subject,
  options: EngineOptions,
  use: (tape: Tape<number>) => Work<Result>,
): Work<Result | undefined> {
  const tape = yield* tapeOf(subject, minPlus, options);
  try {
    return tape.value === Infinity ? undefined : yield* use(tape);
  } finally {
    tape.release();
  }
}

/** The assignment that always takes the weightiest option of a tape, which is then released. */
export function* greedyWalk<T>(tape: Walkable<T>, semiring: Semiring<T>): Work<Int32Array> {
  try {
    return (yield* tape.walk(1, greedyChooser(semiring)))[0];
  } finally {
    tape.release();
  }
}

/** The true cost of an assignment that is allowed, in the unit of the network's `Rounding`, or of its doubles. */
export function exactTotal(network: PackedNetwork, assignment: ArrayLike<number>): bigint {
  let total = 0n;
  network.kinds.forEach((kind, tensor) => {
    if (storedKinds[kind] === "ones") return;
    const position = locator(network, tensor)(assignment);
    total +=
      network.rounding?.exactCost(tensor, position) ??
      BigInt(network.buffers[network.bufferOf[tensor]][position] as number);
  });
  return total;
}
