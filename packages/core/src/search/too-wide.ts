// Planning a very wide network takes seconds, and ends in a refusal. A lower bound on its width spares that.
import type { EngineOptions } from "../deciding/choose.js";
import { hasZeros } from "../measured/support.js";
import type { PackedNetwork } from "../packed/network.js";
import { type Structure, tensorCount } from "../packed/structure.js";
import { Heap } from "../planning/heap.js";
import { LimitError } from "../support/errors.js";
import { formatSeconds, resolveLimits } from "../support/limits.js";

/** No thread does more operations than this in a second. */
const mostOperations = 1e12;

/** Only the first indices are looked at, with about so many legs among them. That can only lower the bound. */
const mostLegs = 2e4;

/**
 * Some step of every order has at least this many free indices. It is one more than the least degree of a minor of their
 * graph, which bounds the treewidth (Bodlaender and Koster's contraction degeneracy).
 */
export function leastJoin(structure: Structure): number {
  const { sizes, starts, indices } = structure;
  const neighbours = new Map<number, Set<number>>();
  const of = (index: number): Set<number> =>
    neighbours.get(index) ?? (neighbours.set(index, new Set()).get(index) as Set<number>);
  const end = sizes.length * Math.sqrt(mostLegs / indices.length);
  for (let [tensor, pairs] = [0, 0]; tensor < tensorCount(structure) && pairs < 4 * mostLegs; tensor++) {
    const free: number[] = [];
    for (let leg = starts[tensor]; leg < starts[tensor + 1]; leg++)
      if (indices[leg] < end && sizes[indices[leg]] > 1) free.push(indices[leg]);
    for (const index of free) for (const other of free) if (other !== index) of(index).add(other);
    pairs += free.length * (free.length - 1);
  }
  const queue = new Heap(sizes.length);
  for (const [index, { size }] of neighbours) queue.set(index, size);
  let most = 0;
  while (queue.length > most) {
    const index = queue.pop();
    const around = [...of(index)];
    most = Math.max(most, around.length + 1);
    const heir = around.reduce((a, b) => (of(a).size <= of(b).size ? a : b), around[0]);
    for (const other of around) {
      of(other).delete(index);
      if (other !== heir) of(heir).add(other);
      if (other !== heir) of(other).add(heir);
    }
    for (const other of around) queue.set(other, of(other).size);
  }
  return most;
}

/** The refusal of a network that no order could contract in time. Zeros can make any network quick, so it has none. */
export function refusalByWidth(network: PackedNetwork, options: EngineOptions): LimitError | undefined {
  const { sizes } = network.structure;
  const { timeLimit } = resolveLimits(options);
  // Under a very short limit, the planner's figures are worth having all the same.
  const reach = Math.log2(mostOperations * Math.max(1, timeLimit) * (options.executor?.concurrency ?? 1));
  const bits = Math.log2(sizes.reduce((least, size) => (size > 1 ? Math.min(least, size) : least), 2 ** 31));
  if (bits * sizes.length <= reach || hasZeros(network, Infinity)) return undefined;
  const log2Cost = Math.floor(bits * leastJoin(network.structure));
  if (log2Cost <= reach) return undefined;
  // Each index of a step is on at least two of its three tensors.
  const width = Math.floor((2 * log2Cost) / 3);
  const need = `every order has width ${width} or more (log2 of the largest tensor) and at least 2^${log2Cost} operations`;
  return new LimitError(`${need}; the time limit is ${formatSeconds(timeLimit)}`, "timeLimit");
}
