import { type PackedNetwork, storedKinds } from "../../packed/network.js";
import { tensorCount } from "../../packed/structure.js";

function costAt({ buffers, bufferOf, kinds }: PackedNetwork, tensor: number, position: number): number {
  const entry = buffers[bufferOf[tensor]][position] as number;
  return storedKinds[kinds[tensor]] !== "ones" ? entry : entry === 0 ? Infinity : 0;
}

/** What a dense tensor adds to the cost of an assignment. */
export function denseCost(network: PackedNetwork, tensor: number, assignment: Int32Array): number {
  const { starts, indices } = network.structure;
  let position = network.offsets[tensor];
  for (let leg = starts[tensor]; leg < starts[tensor + 1]; leg++)
    position += network.strides[leg] * assignment[indices[leg]];
  return costAt(network, tensor, position);
}

/**
 * An answer at the price of reading the network once, for when there is no time for more. Each index in turn takes the
 * best value for the dense tensors that it completes, and `bound` is the sum of each tensor's least entry, rounded down.
 */
export function firstGuess(network: PackedNetwork): { assignment?: Int32Array; bound: number } {
  const { sizes, starts, indices } = network.structure;
  const { strides, offsets, fixed } = network;
  const count = tensorCount(network.structure);
  const leastFrom = (tensor: number, leg: number, position: number): number => {
    if (leg === starts[tensor + 1]) return costAt(network, tensor, position);
    let least = Infinity;
    for (let value = fixed[indices[leg]]; value < fixed[indices[leg]] + sizes[indices[leg]]; value++)
      least = Math.min(least, leastFrom(tensor, leg + 1, position + value * strides[leg]));
    return least;
  };

  const firstAt = new Int32Array(sizes.length).fill(-1);
  const next = new Int32Array(count);
  let [bound, magnitude] = [0, 0];
  for (let tensor = 0; tensor < count; tensor++) {
    const sparse = network.sparse.get(tensor);
    let least = sparse ? Infinity : leastFrom(tensor, starts[tensor], offsets[tensor]);
    for (let row = 0; sparse && row < sparse.count; row++) least = Math.min(least, costAt(network, tensor, row));
    bound += least;
    magnitude += Math.abs(least);
    let last = -1;
    for (let leg = starts[tensor]; leg < starts[tensor + 1]; leg++) last = Math.max(last, indices[leg]);
    if (last < 0) continue;
    next[tensor] = firstAt[last];
    firstAt[last] = tensor;
  }
  if (bound === Infinity) return { bound };
  // Each addition is off by at most 2^-53 of the sum of the magnitudes.
  bound -= count * magnitude * 2 ** -52;
  if (network.sparse.size > 0) return { bound };

  const assignment = fixed.slice();
  for (let index = 0; index < sizes.length; index++) {
    let [least, best] = [Infinity, 0];
    for (let value = fixed[index]; value < fixed[index] + sizes[index]; value++) {
      assignment[index] = value;
      let cost = 0;
      for (let tensor = firstAt[index]; tensor >= 0; tensor = next[tensor]) {
        cost += denseCost(network, tensor, assignment);
      }
      if (cost < least) [least, best] = [cost, value];
    }
    if (least === Infinity) return { bound };
    assignment[index] = best;
  }
  return { assignment, bound };
}
