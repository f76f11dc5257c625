import { capability, type Elements, type Semiring, weightiest } from "../semirings/semiring.js";
import type { Work } from "../support/work.js";

/** Makes the decisions of a backward pass. Each walker meets its decisions in an order fixed by its earlier picks. */
export interface Chooser<T> {
  /** Sees the options of a decision, as the weights of all ways to go on from each, up to a common factor. */
  prepare(weights: Elements<T>, count: number): void;
  /** The option that a walker takes. Several walkers may follow one `prepare`. */
  pick(walker: number): number;
}

/** A finished contraction that has kept enough to be gone through backwards, any number of times. */
export interface Tape<T> {
  /** The sum over all assignments. */
  readonly value: T;
  /** The backward pass: gives each walker a value for every index. The tape's value must not be zero. */
  walk(walkers: number, chooser: Chooser<T>): Work<Int32Array[]>;
  /** Hands the tape's memory back. */
  release(): void;
}

/** What the backward pass gives when it carries whole tensors in place of assignments. */
export interface Marginals<T> {
  /** The sum over all assignments. */
  readonly value: T;
  /**
   * For the values of each index, back to back, the sum over the assignments with that value, divided by `value`.
   * Absent when `value` is zero.
   */
  readonly marginals: Elements<T> | undefined;
}

/** The chooser that always takes the weightiest option, the first on a tie. */
export function greedyChooser<T>(semiring: Semiring<T>): Chooser<T> {
  const compare = capability(semiring, "compare", "to choose an assignment");
  let best = 0;
  return {
    prepare: (weights, count) => {
      best = weightiest(weights, count, compare);
    },
    pick: () => best,
  };
}

/** Groups the walkers that face the same decision, in the order of first appearance. */
export function groupWalkers<Key>(walkers: number, keyOf: (walker: number) => Key): Iterable<[Key, number[]]> {
  if (walkers === 1) return [[keyOf(0), [0]]];
  const groups = new Map<Key, number[]>();
  for (let walker = 0; walker < walkers; walker++) {
    const key = keyOf(walker);
    const group = groups.get(key);
    if (group) group.push(walker);
    else groups.set(key, [walker]);
  }
  return groups;
}

/** Divides `count` elements from `start` on by their sum. */
export function divideBySum<T>(semiring: Semiring<T>, elements: Elements<T>, start: number, count: number): void {
  const divide = capability(semiring, "divide", "for marginals");
  let sum = elements[start];
  for (let at = start + 1; at < start + count; at++) sum = semiring.add(sum, elements[at]);
  for (let at = start; at < start + count; at++) elements[at] = divide(elements[at], sum);
}
