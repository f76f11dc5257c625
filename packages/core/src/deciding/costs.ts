import { type Backend, blockBytes, type NumberType } from "../backends/backend.js";
import { currentBackend } from "../backends/backends.js";
import type { PackedNetwork } from "../packed/network.js";
import { algebraOf } from "../semirings/algebra.js";
import { bytesPerElement, type Semiring } from "../semirings/semiring.js";
import { laneType } from "./lanes.js";
import type { SlotTree } from "./slot-tree.js";

/** What contracting a tree takes, on one core of a current machine. Times are rough; bytes of dense numbers are exact. */
export interface Costs {
  readonly backend: Backend;
  /** The numbers of its tensors, where all are dense and the back end computes with them. They then lie in its workspace. */
  readonly type: NumberType | undefined;
  /** The bytes of each tensor. */
  readonly bytes: Float64Array;
  /** The time of each step. */
  readonly seconds: Float64Array;
  /** The time that a walk spends on each step, looking up entries of sparse operands. Empty if all are dense. */
  readonly visitSeconds: Float64Array;
  /** The part of the steps' times that smaller tensors would save, by staying in the caches. */
  readonly uncachedSeconds: number;
  readonly elementBytes: number;
}

/** No multiplication is quicker than this. */
export const leastSecondsPerProduct: number = 1.5e-10;

/** What starting a step takes, and one that has to index a sparse operand. */
const [secondsPerStep, secondsPerJoin] = [3e-6, 3e-5];

/** What one thread can count on of the last cache of a current processor. */
export const cachedBytes: number = 2 ** 24;

/** The time of one pair of entries in a join, roughly. */
export const secondsPerJoinedPair: number = 3e-8;

/** The time of a multiplication, and of reading or writing an entry, in a semiring that no back end knows. */
const heapRates = { numbers: [6e-9, 3e-9], objects: [4e-8, 2e-8] };

/** The bytes of the arena for a schedule: a little over its peak, so that holes seldom have to be closed. */
export function roomFor(peak: number): number {
  return blockBytes((peak * 17) / 16) + 4096;
}

const entryBytes: Record<NumberType, number> = {
  minPlus16: 2,
  minPlus32: 4,
  minPlus: 8,
  real: 8,
  log: 8,
  tally: 16,
  complex: 16,
};

/** Estimates the costs of a tree in a semiring. With the entries of its `network`, narrower numbers may be found to do. */
export function costsOf<T>(tree: SlotTree, semiring: Semiring<T>, network?: PackedNetwork): Costs {
  const { structure, inputs, steps } = tree;
  const { name, costScale } = algebraOf(semiring) ?? {};
  const type = structure.log2Density
    ? undefined
    : network && name === "minPlus" && costScale === 1
      ? laneType(network, tree)
      : name;
  const elementBytes = type ? entryBytes[type] : bytesPerElement(semiring);
  const entries = tree.log2Entries.map((log2) => 2 ** log2);
  const isSparse = (tensor: number): boolean => !!structure.log2Density && 8 * entries[tensor] <= tree.entries(tensor);
  const bytes = entries.map((count, tensor) =>
    isSparse(tensor)
      ? count * (elementBytes + 4 * tree.legs(tensor).length + 16)
      : blockBytes(tree.entries(tensor) * elementBytes),
  );
  const known = type ?? (elementBytes === 8 ? name : undefined);
  const backend = currentBackend(known);
  const [perProduct, perEntry] =
    (known && backend.rates[known]) ?? heapRates[elementBytes === 8 ? "numbers" : "objects"];
  const seconds = new Float64Array(steps);
  const visitSeconds = new Float64Array(structure.log2Density ? steps : 0);
  let uncachedSeconds = 0;
  for (let step = 0; step < steps; step++) {
    const [left, right] = [tree.left(step), tree.right(step)];
    const products = 2 ** tree.log2StepCosts[step];
    const moved = entries[left] + entries[right] + entries[inputs + step];
    const joins = isSparse(left) || isSparse(right);
    const uncached = type ? Math.max(0, moved * elementBytes - cachedBytes) * (backend.secondsPerUncachedByte ?? 0) : 0;
    uncachedSeconds += uncached;
    const work = joins ? secondsPerJoin + products * secondsPerJoinedPair : secondsPerStep + uncached;
    seconds[step] = work + products * perProduct + moved * perEntry;
    if (joins) visitSeconds[step] = secondsPerJoin + moved * secondsPerJoinedPair;
  }
  return { backend, type, bytes, seconds, visitSeconds, uncachedSeconds, elementBytes };
}
