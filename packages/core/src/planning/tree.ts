import { type Path, type Structure, tensorCount } from "../packed/structure.js";
import { IntList } from "../support/int-list.js";

/** A path with every intermediate tensor worked out. Arrays over tensors list the inputs, then the steps' results. */
export interface Tree {
  readonly path: Path;
  /** Tensor t carries `legs[legStarts[t]]` up to `legs[legStarts[t + 1] - 1]`. Indices of size 1 are left out. */
  readonly legStarts: Int32Array;
  readonly legs: Int32Array;
  /** Per index, the step that sums it out, or −1 if none does. */
  readonly summedAt: Int32Array;
  /** Per tensor, log2 of its number of entries; for a sparse tensor, an estimate of those that are not zero. */
  readonly log2Entries: Float64Array;
  /** Per step, log2 of its number of multiplications. */
  readonly log2StepCosts: Float64Array;
  /** log2 of the number of multiplications of all steps. */
  readonly log2Cost: number;
  /** log2 of the number of entries of the largest tensor. */
  readonly log2Size: number;
  /** As in its structure. */
  readonly inLanes?: boolean;
}

/** log2(2^a + 2^b), without overflow. */
export function log2Sum(a: number, b: number): number {
  const larger = Math.max(a, b);
  return larger === -Infinity ? larger : larger + Math.log2(1 + 2 ** (Math.min(a, b) - larger));
}

/**
 * Works out the tensors along a path, in time proportional to the total number of their legs.
 * Sparse operands are taken to have their zeros at independent places.
 */
export function buildTree(structure: Structure, path: Path): Tree {
  const { sizes, starts, indices, log2Density } = structure;
  const inputs = tensorCount(structure);
  const steps = path.length / 2;
  const log2Sizes = Float64Array.from(sizes, Math.log2);
  // An index is summed when its last two holders meet. The output is a holder that never takes part.
  const holders = new Int32Array(sizes.length);
  for (const index of indices) holders[index]++;
  for (const index of structure.output) holders[index]++;

  const legs = new IntList(2 * indices.length);
  const legStarts = new Int32Array(inputs + steps + 1);
  const log2Entries = new Float64Array(inputs + steps);
  const density = new Float64Array(inputs + steps);
  if (log2Density) density.set(log2Density);
  for (let tensor = 0; tensor < inputs; tensor++) {
    let log2Full = 0;
    for (let at = starts[tensor]; at < starts[tensor + 1]; at++) {
      if (sizes[indices[at]] === 1) continue;
      legs.push(indices[at]);
      log2Full += log2Sizes[indices[at]];
    }
    legStarts[tensor + 1] = legs.length;
    log2Entries[tensor] = Math.max(0, log2Full + density[tensor]);
    density[tensor] = log2Entries[tensor] - log2Full;
  }

  const summedAt = new Int32Array(sizes.length).fill(-1);
  const seenAt = new Int32Array(sizes.length).fill(-1);
  const log2StepCosts = new Float64Array(steps);
  const joined = new IntList();
  for (let step = 0; step < steps; step++) {
    joined.length = 0;
    for (let side = 0; side < 2; side++) {
      const operand = path[2 * step + side];
      for (let at = legStarts[operand]; at < legStarts[operand + 1]; at++) {
        const index = legs.data[at];
        holders[index]--;
        if (seenAt[index] !== step) joined.push(index);
        seenAt[index] = step;
      }
    }
    let log2Joined = density[path[2 * step]] + density[path[2 * step + 1]];
    let log2Full = 0;
    for (let at = 0; at < joined.length; at++) {
      const index = joined.data[at];
      log2Joined += log2Sizes[index];
      if (holders[index] === 0) {
        summedAt[index] = step;
        continue;
      }
      holders[index]++;
      legs.push(index);
      log2Full += log2Sizes[index];
    }
    const result = inputs + step;
    legStarts[result + 1] = legs.length;
    log2Entries[result] = Math.max(0, Math.min(log2Full, log2Joined));
    density[result] = log2Entries[result] - log2Full;
    // A join reads both operands even where few of their entries meet.
    log2StepCosts[step] = Math.max(log2Joined, log2Entries[path[2 * step]], log2Entries[path[2 * step + 1]]);
  }

  const costliest = log2StepCosts.reduce((most, cost) => Math.max(most, cost), 0);
  const total = log2StepCosts.reduce((sum, cost) => sum + 2 ** (cost - costliest), 0);
  return {
    path,
    legStarts,
    legs: legs.view(),
    summedAt,
    log2Entries,
    log2StepCosts,
    log2Cost: steps === 0 ? 0 : costliest + Math.log2(total),
    log2Size: log2Entries.reduce((most, size) => Math.max(most, size), 0),
    inLanes: structure.inLanes,
  };
}
