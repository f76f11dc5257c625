import { capability, type Elements, type Semiring } from "../semirings/semiring.js";
import type { Work } from "../support/work.js";
import type { Chooser } from "./chooser.js";
import type { Ties } from "./ties.js";

/** A finished contraction that has kept enough to be gone through backwards, any number of times. */
export interface Tape<T> {
  /** The sum over all assignments. */
  readonly value: T;
  /** The rough time that it took on one thread. */
  readonly seconds: number;
  /** The backward pass: gives each walker a value for every index. The tape's value must not be zero. */
  walk(walkers: number, chooser: Chooser<T>): Work<Int32Array[]>;
  /** In min-plus, the backward pass along every option that `ties` selects, until that gives up. */
  branch(ties: Ties): Work<void>;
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

/** Divides `count` elements from `start` on by their sum. */
export function divideBySum<T>(semiring: Semiring<T>, elements: Elements<T>, start: number, count: number): void {
  const divide = capability(semiring, "divide", "for marginals");
  let sum = elements[start];
  for (let at = start + 1; at < start + count; at++) sum = semiring.add(sum, elements[at]);
  for (let at = start; at < start + count; at++) elements[at] = divide(elements[at], sum);
}
