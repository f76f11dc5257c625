import type { PackedNetwork } from "../packed/network.js";
import { tensorCount } from "../packed/structure.js";
import { hasZeros, storedEntries, supportOf } from "./support.js";

/** With fewer independent loops than this, a network is planned at once. */
const fewLoops = 32;

/** No more entries of dense tensors than this are read. */
const mostRead = 1e5;

/**
 * How much of a puzzle a network with many loops is: the bits that its zeros rule out, were they independent, over those
 * of an assignment. From 1 on they would leave none, and its real joins are mostly far smaller than any estimate.
 * It is 0 where that cannot be told quickly.
 */
export function tightnessOf(network: PackedNetwork, zero: unknown): number {
  const { sizes, starts, indices, log2Density } = network.structure;
  const tensors = tensorCount(network.structure);
  let loops = -sizes.filter((size) => size > 1).length;
  for (let tensor = 0; tensor < tensors; tensor++) {
    let legs = 0;
    for (let at = starts[tensor]; at < starts[tensor + 1]; at++) legs += Number(sizes[indices[at]] > 1);
    loops += Math.max(0, legs - 1);
  }
  if (loops < fewLoops || 16 * tensors > mostRead) return 0;
  const dense = Array.from({ length: tensors }, (_, tensor) => tensor).filter((tensor) => !network.sparse.has(tensor));
  if (dense.reduce((sum, tensor) => sum + storedEntries(network, tensor), 0) > mostRead) return 0;
  if (!hasZeros(network, zero)) return 0;
  let log2Left = 0;
  for (const tensor of network.sparse.keys()) log2Left += log2Density?.[tensor] ?? 0;
  for (const tensor of dense)
    log2Left += Math.log2(supportOf(network, tensor, zero).values.length / storedEntries(network, tensor));
  return -log2Left / sizes.reduce((sum, size) => sum + Math.log2(size), 0);
}
