// What the engine does, on a chain and on a network alike.

import { recordChain } from "../chain/chain-tape.js";
import type { InTurnOptions } from "../chain/in-turn.js";
import { ChainStepper, type StepperOptions } from "../chain/stepper.js";
import { canNormalize, sweep, sweepSeconds } from "../chain/sweep.js";
import type { EngineOptions } from "../deciding/choose.js";
import { prepareBySize } from "../measured/prepare.js";
import { type AnyChain, runningTotal, unaryStarts } from "../packed/chain.js";
import type { PackedNetwork } from "../packed/network.js";
import { scalarOf } from "../running/machine.js";
import { recordNetwork, runMarginals } from "../running/network-tape.js";
import type { Tape } from "../running/tape.js";
import { type Elements, isZero, type Semiring } from "../semirings/semiring.js";
import { checkTime, resolveLimits } from "../support/limits.js";
import type { Work } from "../support/work.js";
import { networkValue } from "./value.js";

/** Something that can be contracted to a single element. The indices of a chain are its sites. */
export type Subject = AnyChain | PackedNetwork;

/** Tells chains from networks. */
export function isChain(subject: object): subject is AnyChain {
  return "kind" in subject;
}

/** A stepper for a chain, if a sweep stays within the time limit. */
export function stepperFor<T>(
  chain: AnyChain,
  semiring: Semiring<T>,
  options: EngineOptions & StepperOptions<T>,
): ChainStepper<T> {
  const stepper = new ChainStepper(chain, semiring, options);
  checkTime(
    `contracting the ${stepper.entries} entries of the chain`,
    sweepSeconds(stepper),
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
  if (!isChain(subject)) return yield* recordNetwork(yield* prepareBySize(subject, semiring, "walk", options));
  const stepper = stepperFor(subject, semiring, { ...options, onlyPulls: true });
  return yield* recordChain(stepper, canNormalize(stepper), resolveLimits(options).memory);
}

/**
 * Both passes, for the marginals of the first `count` indices: the sum over all assignments, and the share of it that
 * each value of each index has. `undefined` if that sum is zero. A chain that is told whether to `normalize` gives the
 * sum only up to a factor.
 */
export function* sharesOf<T>(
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
  const { value, marginals } = yield* runMarginals(
    yield* prepareBySize(subject, semiring, "marginals", options),
    count,
  );
  const startOf = runningTotal(count, (index) => structure.sizes[index]);
  const share = (index: number, at: number): T =>
    structure.sizes[index] > 1 || at === fixed[index]
      ? (marginals as Elements<T>)[startOf(index) + at - fixed[index]]
      : semiring.zero;
  return marginals && { value, share };
}
