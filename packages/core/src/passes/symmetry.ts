// A network of two-valued indices without fields costs the same when every index is flipped. So one index can be held
// fixed, which halves every step that carries it.

import { type EngineOptions, findOrder, givenOrder, rememberOrder } from "../deciding/choose.js";
import { spreadsOf } from "../deciding/lanes.js";
import { type PackedNetwork, storedKinds, withFixed } from "../packed/network.js";
import { exactSums } from "../packed/rounding.js";
import { buildTree } from "../planning/tree.js";
import { minus, plus, type Whole } from "../semirings/exact.js";
import { ascending } from "../semirings/numbers.js";
import { weightiest } from "../semirings/semiring.js";
import type { Work } from "../support/work.js";
import { isChain, type Subject } from "./passes.js";

/** Whether the costs are those of spins without fields: no tensor has more than two legs, and what each index's add up to is 0. */
function hasNoFields(network: PackedNetwork, costAt: (tensor: number, position: number) => Whole): boolean {
  const { starts, indices, sizes } = network.structure;
  const fields = new Map<number, Whole>();
  const addField = (index: number, field: Whole): unknown =>
    fields.set(index, fields.has(index) ? plus(fields.get(index) as Whole, field) : field);
  for (let tensor = 0; tensor < network.kinds.length; tensor++) {
    const [start, legs] = [starts[tensor], starts[tensor + 1] - starts[tensor]];
    if (legs === 0) continue;
    if (legs > 2 || storedKinds[network.kinds[tensor]] !== "costs") return false;
    // A tensor of one leg is taken as one of two, whose second changes nothing.
    const [first, second] = [network.strides[start], legs === 2 ? network.strides[start + 1] : 0];
    const positions = [0, second, first, first + second].map((step) => network.offsets[tensor] + step);
    if (sizes[indices[start]] !== 2 || sizes[indices[start + legs - 1]] !== 2) return false;
    if (positions.some((position) => network.buffers[network.bufferOf[tensor]][position] === Infinity)) return false;
    const [neither, onlySecond, onlyFirst, both] = positions.map((position) => costAt(tensor, position));
    addField(indices[start], plus(minus(both, neither), minus(onlyFirst, onlySecond)));
    addField(indices[start + legs - 1], plus(minus(both, neither), minus(onlySecond, onlyFirst)));
  }
  return [...fields.values()].every((field) => ascending(field, 0) === 0);
}

/** Whether flipping every index leaves every cost as it is. Doubles are looked at first, since most networks have fields. */
export function isFlipSymmetric(network: PackedNetwork): boolean {
  const { rounding, buffers, bufferOf } = network;
  if (
    network.sparse.size > 0 ||
    !hasNoFields(network, (tensor, position) => buffers[bufferOf[tensor]][position] as number)
  )
    return false;
  if (rounding) return hasNoFields(network, rounding.exactCost);
  // Four times the sum of the spreads bounds every sum above.
  const spreads = spreadsOf(network);
  return !!spreads && spreads.spread.reduce((sum, spread) => sum + spread, 0) < exactSums;
}

/** A subject that has the same least cost, with the options to contract it, and how many assignments each of its own stands for. */
export function* halved(
  subject: Subject,
  options: EngineOptions,
): Work<{ subject: Subject; options: EngineOptions; copies: bigint }> {
  if (isChain(subject) || !isFlipSymmetric(subject)) return { subject, options, copies: 1n };
  const given = givenOrder(subject, options);
  const order = given ?? (yield* findOrder(subject, options, 1 / 2));
  const { path, legs, legStarts, log2StepCosts, log2Cost } = buildTree(subject.structure, order.path);
  const shares = new Float64Array(subject.fixed.length);
  const counted = new Int32Array(shares.length).fill(-1);
  path.forEach((tensor, at) => {
    for (const leg of legs.subarray(legStarts[tensor], legStarts[tensor + 1])) {
      if (counted[leg] !== at >> 1) shares[leg] += 2 ** (log2StepCosts[at >> 1] - log2Cost);
      counted[leg] = at >> 1;
    }
  });
  const index = order.sliced[0] ?? weightiest(shares, shares.length, (a, b) => b - a);
  if (!shares[index]) return { subject, options, copies: 1n };
  const half = withFixed(subject, index, 0);
  const rest = { path: order.path, sliced: order.sliced.slice(1) };
  if (!given) rememberOrder(half.structure, rest);
  return { subject: half, options: { ...options, plan: undefined, order: given && rest }, copies: 2n };
}
