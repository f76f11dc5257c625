import type { Structure } from "../packed/structure.js";
import { entryCostOf, log2Time } from "./objective.js";
import type { Tree } from "./tree.js";

/**
 * log2 of the sum of the squares of the tensors' sizes. It stands in for the peak: the largest tensors dominate it, but
 * unlike their maximum it falls when only some of them shrink.
 */
export function log2Bulk({ log2Entries, log2Size }: Tree): number {
  return 2 * log2Size + Math.log2(log2Entries.reduce((sum, entries) => sum + 4 ** (entries - log2Size), 0));
}

/** Per index, the share of the bulk that lies in tensors which carry it. */
export function memoryShares(structure: Structure, tree: Tree): Float64Array {
  const { legs, legStarts, log2Entries } = tree;
  const shares = new Float64Array(structure.sizes.length);
  const log2Total = log2Bulk(tree);
  for (let tensor = 0; tensor < log2Entries.length; tensor++) {
    const share = 2 ** (2 * log2Entries[tensor] - log2Total);
    for (let at = legStarts[tensor]; at < legStarts[tensor + 1]; at++) shares[legs[at]] += share;
  }
  return shares;
}

/** Per index, the share of the time that slicing it divides among the slices. Each slice repeats the rest. */
export function timeShares(structure: Structure, tree: Tree): Float64Array {
  const { path, legs, legStarts, log2Entries, log2StepCosts, summedAt } = tree;
  const shares = new Float64Array(structure.sizes.length);
  const countedAt = new Int32Array(shares.length).fill(-1);
  const inputs = log2Entries.length - log2StepCosts.length;
  const log2Total = log2Time(tree);
  for (let step = 0; step < log2StepCosts.length; step++) {
    const multiplying = 2 ** (log2StepCosts[step] - log2Total);
    const writing = entryCostOf(structure) * 2 ** (log2Entries[inputs + step] - log2Total);
    for (const operand of [path[2 * step], path[2 * step + 1]]) {
      for (let at = legStarts[operand]; at < legStarts[operand + 1]; at++) {
        const index = legs[at];
        if (countedAt[index] !== step) shares[index] += multiplying + (summedAt[index] === step ? 0 : writing);
        countedAt[index] = step;
      }
    }
  }
  return shares;
}
