import { algebraOf } from "../semirings/algebra.js";
import { type Elements, holdsNumbers } from "../semirings/semiring.js";
import { Meter, type Work } from "../support/work.js";
import { bandSeconds } from "./band.js";
import type { ChainStepper, ChoiceRow } from "./stepper.js";

/** What a sweep covers and records. */
export interface SweepOptions<T> {
  /** The first site to contract. Default 0. */
  readonly from?: number;
  /** The site after the last one to contract. Default: the chain's length. */
  readonly to?: number;
  /** The vector before site `to`, which is overwritten. Default: all ones. */
  readonly right?: Elements<T>;
  /** Whether each vector is divided by its weightiest entry. */
  readonly normalize?: boolean;
  /** Where the choices of each site go. */
  readonly choices?: (site: number) => ChoiceRow;
  /** Sees the vector before each site, and what it was divided by. The vector is overwritten afterwards. */
  readonly visit?: (site: number, vector: Elements<T>, factor: T) => void;
}

/** Contracts a stretch of a chain from its right end, and returns the vector before its first site. */
export function* sweep<T>(stepper: ChainStepper<T>, options: SweepOptions<T> = {}): Work<Elements<T>> {
  const { chain, semiring } = stepper;
  const { from = 0, to = chain.length, normalize, choices, visit } = options;
  const meter = new Meter("contracting", (4 * stepper.entries * (to - from)) / chain.length);
  let right = options.right ?? stepper.unit();
  let left = stepper.unit();
  for (let site = to - 1; site >= from; site--) {
    stepper.pullBack(site, right, left, choices?.(site));
    const factor = normalize ? stepper.normalize(site, left) : semiring.one;
    visit?.(site, left, factor);
    const spare = right;
    right = left;
    left = spare;
    if (meter.add(4 * stepper.size(site))) yield meter.progress;
  }
  return right;
}

/** Whether dividing by the weightiest entry is possible in the stepper's semiring. */
export function canNormalize<T>({ semiring }: ChainStepper<T>): boolean {
  return semiring.divide !== undefined && semiring.compare !== undefined;
}

/** The rough time of one sweep over a chain in plain JavaScript. */
export function sweepSeconds<T>({ entries, chain, semiring }: ChainStepper<T>): number {
  const perEntry = algebraOf(semiring)?.name === "log" ? 2.5e-8 : holdsNumbers(semiring) ? 1e-8 : 5e-8;
  return (entries + 4 * chain.length) * perEntry + (chain.kind === "band" ? bandSeconds(chain) : 0);
}
