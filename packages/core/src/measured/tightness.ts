import type { PackedNetwork } from "../packed/network.js";
import { tensorCount } from "../packed/structure.js";
import { hasZeros, storedEntries, supportOf } from "./support.js";

/** With fewer independent loops than this, a network is planned at once. */
const fewLoops = 32;

/** No more entries of dense tensors than this are read. */
const mostRead = 1e5;

/**
 * Whether a network looks like a puzzle: it has many loops, and so many zeros that, were they independent, they would
 * leave no assignment. Its real joins are then mostly far smaller than any estimate.
 */
export function isTight(network: PackedNetwork, zero: unknown): boolean {
  const { sizes, starts, indices, log2Density } = network.structure;
  const tensors = tensorCount(network.structure);
  let loops = -sizes.filter((size) => size > 1).length;
  for (let tensor = 0; tensor < tensors; tensor++) {
    let legs = 0;
    for (let at = starts[tensor]; at < starts[tensor + 1]; at++) legs += Number(sizes[indices[at]] > 1);
    loops += Math.max(0, legs - 1);
  }
  if (loops < fewLoops || 16 * tensors > mostRead) return false;
  const dense = Array.from({ length: tensors }, (_, tensor) => tensor).filter((tensor) => !network.sparse.has(tensor));
  if (dense.reduce((sum, tensor) => sum + storedEntries(network, tensor), 0) > mostRead) return false;
  if (!hasZeros(network, zero)) return false;
  let bits = sizes.reduce((sum, size) => sum + Math.log2(size), 0);
  for (const tensor of network.sparse.keys()) bits += log2Density?.[tensor] ?? 0;
  for (const tensor of dense)
    bits += Math.log2(supportOf(network, tensor, zero).values.length / storedEntries(network, tensor));
  return bits <= 0;
}
