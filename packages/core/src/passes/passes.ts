// What the engine does, on a chain and on a network alike.

import { bestOfChain, bestSeconds, planChain } from "../chain/best.js";
import { bestFromBothEnds, paysFromBothEnds } from "../chain/both-ends.js";
import { recordChain } from "../chain/chain-tape.js";
import { countBestPaths } from "../chain/count.js";
import { chainInTurn, type InTurnOptions } from "../chain/in-turn.js";
import { ChainStepper, type StepperOptions } from "../chain/stepper.js";
import { canNormalize, sweep, sweepSeconds } from "../chain/sweep.js";
import { type EngineOptions, prepare, type SearchOptions } from "../deciding/choose.js";
import { planPacked } from "../deciding/make-plan.js";
import type { Plan } from "../deciding/plan.js";
import { type AnyChain, runningTotal, unaryStarts, type Values } from "../packed/chain.js";
import type { PackedNetwork } from "../packed/network.js";
import { scalarOf } from "../running/machine.js";
import { recordNetwork, runMarginals } from "../running/network-tape.js";
import { greedyChooser, type Tape } from "../running/tape.js";
import { counting } from "../semirings/counting.js";
import { minPlus } from "../semirings/numbers.js";
import { type Elements, isZero, type Semiring } from "../semirings/semiring.js";
import { checkTime, type Limits, resolveLimits } from "../support/limits.js";
import type { Work } from "../support/work.js";
import { networkInTurn } from "./sequential.js";
import { networkValue } from "./value.js";

/** Something that can be contracted to a single element. The indices of a chain are its sites. */
export type Subject = AnyChain | PackedNetwork;

/** Tells chains from networks. */
export function isChain(subject: object): subject is AnyChain {
  return "kind" in subject;
}

function stepperFor<T>(
  chain: AnyChain,
  semiring: Semiring<T>,
  options: EngineOptions & StepperOptions<T>,
  sweeps = 1,
): ChainStepper<T> {
  const stepper = new ChainStepper(chain, semiring, options);
  checkTime(
    `contracting the ${stepper.entries} entries of the chain`,
    sweeps * sweepSeconds(stepper),
    resolveLimits(options).timeLimit,
  );
  return stepper;
}

function* chainTotal<T>(stepper: ChainStepper<T>): Work<T> {
  const { one, multiply } = stepper.semiring;
  let scale = one;
  const visit = (_site: number, _vector: unknown, factor: T): void => {
    scale = multiply(scale, factor);
  };
  const first = yield* sweep(stepper, { normalize: canNormalize(stepper), visit });
  return multiply(scale, first[0]);
}

/** The forward pass: the sum over all assignments. */
export function* totalOf<T>(subject: Subject, semiring: Semiring<T>, options: EngineOptions): Work<T> {
  if (isChain(subject)) return yield* chainTotal(stepperFor(subject, semiring, options));
  return scalarOf(yield* networkValue(subject, semiring, options));
}

/** The forward pass, keeping what the backward pass needs. Release the tape after use. */
export function* tapeOf<T>(subject: Subject, semiring: Semiring<T>, options: EngineOptions): Work<Tape<T>> {
  if (!isChain(subject)) return yield* recordNetwork(yield* prepare(subject, semiring, "walk", options));
  const stepper = stepperFor(subject, semiring, options);
  return yield* recordChain(stepper, canNormalize(stepper), resolveLimits(options).memory);
}

/**
 * Both passes, for the marginals of the first `count` indices: the sum over all assignments, and the share of it that
 * each value of each index has. `undefined` if that sum is zero. A chain that is told whether to `normalize` gives the
 * sum only up to a factor.
 */
export function* marginalsOf<T>(
  subject: Subject,
  semiring: Semiring<T>,
  count: number,
  options: EngineOptions & Pick<InTurnOptions<T>, "normalize" | "normalizeMatrices">,
): Work<{ value: T; share: (index: number, value: number) => T } | undefined> {
  if (isChain(subject)) {
    const normalize = options.normalize === undefined || (options.normalize && "relative");
    const tape = yield* recordChain(stepperFor(subject, semiring, options), normalize, resolveLimits(options).memory);
    if (isZero(semiring, tape.value)) return undefined;
    const [shares, startOf] = [yield* tape.marginals(), unaryStarts(subject.length, subject.dims)];
    return { value: tape.value, share: (site, value) => shares[startOf(site) + value] };
  }
  const { structure, fixed } = subject;
  const { value, marginals } = yield* runMarginals(yield* prepare(subject, semiring, "marginals", options), count);
  const startOf = runningTotal(count, (index) => structure.sizes[index]);
  const share = (index: number, at: number): T =>
    structure.sizes[index] > 1 || at === fixed[index]
      ? (marginals as Elements<T>)[startOf(index) + at - fixed[index]]
      : semiring.zero;
  return marginals && { value, share };
}

/**
 * Gives the first `count` indices their weightiest value one after another, each with the earlier ones fixed and the
 * later ones summed. `undefined` if the sum over all assignments is zero. Only a chain can be dressed or watched.
 */
export function assignInTurn<T>(
  subject: Subject,
  semiring: Semiring<T>,
  count: number,
  options: EngineOptions & InTurnOptions<T>,
): Work<Int32Array | undefined> {
  return isChain(subject) ? chainInTurn(subject, semiring, options) : networkInTurn(subject, semiring, count, options);
}

/** Goes through every decision of a chain that the options from `select` lead to. Returns the sum over all assignments. */
export function* followBranches<T>(
  chain: Subject,
  semiring: Semiring<T>,
  select: (weights: ArrayLike<T>, count: number) => Iterable<number>,
  options: EngineOptions,
): Work<T> {
  const stepper = stepperFor(chain as AnyChain, semiring, options, options.passes);
  const tape = yield* recordChain(stepper, true, resolveLimits(options).memory);
  if (!isZero(semiring, tape.value)) yield* tape.branch(select);
  return tape.value;
}

/** The plan for `cheapestAssignment`. */
export function* planOf(subject: Subject, options: SearchOptions & Pick<Limits, "memory">): Work<Plan> {
  return isChain(subject) ? planChain(subject) : yield* planPacked(subject, minPlus, "walk", options);
}

/** Both passes, always taking the weightiest option. There is no assignment when the sum is zero. */
function* greedyAssignment<T>(
  subject: Subject,
  semiring: Semiring<T>,
  options: EngineOptions,
): Work<Int32Array | undefined> {
  const chooser = greedyChooser(semiring);
  const tape = yield* tapeOf(subject, semiring, options);
  try {
    return isZero(semiring, tape.value) ? undefined : (yield* tape.walk(1, chooser))[0];
  } finally {
    tape.release();
  }
}

/** An assignment of least cost, or `undefined` if all are forbidden. */
export function* cheapestAssignment(subject: Subject, options: EngineOptions): Work<Values | undefined> {
  if (!isChain(subject)) return yield* greedyAssignment(subject, minPlus, options);
  const { memory, timeLimit } = resolveLimits(options);
  checkTime("contracting the chain", bestSeconds(subject), timeLimit);
  const { executor } = options;
  if (executor && paysFromBothEnds(subject, executor, memory)) return yield* bestFromBothEnds(subject, executor);
  return yield* bestOfChain(subject, memory);
}

/** The number of assignments of least cost. Costs tie when they are equal as doubles. */
export function* countCheapest(subject: Subject, options: EngineOptions): Work<bigint> {
  if (!isChain(subject)) return (yield* totalOf(subject, counting, options)).count;
  const stepper = stepperFor(subject, minPlus, options);
  return yield* countBestPaths(stepper, yield* recordChain(stepper, true, resolveLimits(options).memory));
}
