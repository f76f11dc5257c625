import type { Backend } from "../backends/backend.js";
import { currentBackend } from "../backends/backends.js";
import { algebraOf } from "../semirings/algebra.js";
import { bytesPerElement, type Semiring } from "../semirings/semiring.js";
import type { SlotTree } from "./slot-tree.js";

/** What contracting a tree takes, on one core of a current machine. Times are rough; bytes of dense numbers are exact. */
export interface Costs {
  readonly backend: Backend;
  /** Whether all tensors are dense, and of numbers that the back end computes with. They then lie in its workspace. */
  readonly inArena: boolean;
  /** The bytes of each tensor. */
  readonly bytes: Float64Array;
  /** The time of each step. */
  readonly seconds: Float64Array;
  readonly elementBytes: number;
}

/** The time to get a byte of fresh memory from the system, which is as much as computing with it several times. */
export const secondsPerFreshByte: number = 1e-9;

/** No multiplication is quicker than this. */
export const leastSecondsPerProduct: number = 1.5e-10;

const secondsPerStep = 4e-6;

/** The time of one pair of entries in a join, roughly. */
export const secondsPerJoinedPair: number = 3e-8;

/** The time of a multiplication, and of reading or writing an entry, in a semiring that no back end knows. */
const heapRates = { numbers: [6e-9, 3e-9], objects: [4e-8, 2e-8] };

/** The bytes that a block takes in an arena: whole vectors, so that blocks are aligned. */
export function blockBytes(bytes: number): number {
  return 16 * Math.ceil(bytes / 16);
}

/** The bytes of the arena for a schedule: a little over its peak, so that holes seldom have to be closed. */
export function roomFor(peak: number): number {
  return blockBytes((peak * 17) / 16) + 4096;
}

/** Estimates the costs of a tree in a semiring. */
export function costsOf<T>(tree: SlotTree, semiring: Semiring<T>): Costs {
  const { structure, inputs, steps } = tree;
  const backend = currentBackend();
  const name = algebraOf(semiring)?.name;
  const inArena = name !== undefined && !structure.log2Density;
  const isPair = name === "complex" || name === "tally";
  const elementBytes = inArena && isPair ? 16 : bytesPerElement(semiring);
  const entries = tree.log2Entries.map((log2) => 2 ** log2);
  const isSparse = (tensor: number): boolean => !!structure.log2Density && 8 * entries[tensor] <= tree.entries(tensor);
  const bytes = entries.map((count, tensor) =>
    isSparse(tensor)
      ? count * (elementBytes + 4 * tree.legs(tensor).length + 16)
      : blockBytes(tree.entries(tensor) * elementBytes),
  );
  const [perProduct, perEntry] =
    name && (inArena || !isPair) ? backend.rates[name] : heapRates[elementBytes === 8 ? "numbers" : "objects"];
  const seconds = new Float64Array(steps);
  for (let step = 0; step < steps; step++) {
    const [left, right] = [tree.left(step), tree.right(step)];
    const products = 2 ** tree.log2StepCosts[step];
    const moved = entries[left] + entries[right] + entries[inputs + step];
    const joins = isSparse(left) || isSparse(right);
    seconds[step] =
      secondsPerStep + products * (joins ? secondsPerJoinedPair + perProduct : perProduct) + moved * perEntry;
  }
  return { backend, inArena, bytes, seconds, elementBytes };
}
