// Whether a min-plus contraction fits narrow lanes. Each tensor is stored less its least entry, so only its spread counts.

import { forbiddenIn } from "../backends/backend.js";
import { type Loop, Odometer } from "../packed/loops.js";
import { type PackedNetwork, storedKinds } from "../packed/network.js";
import type { SlotTree } from "./slot-tree.js";

/** The entries of a network's inputs, where all are whole. */
export interface Spreads {
  /** For each input, its least entry, and how far the largest that is not forbidden lies above that. */
  readonly least: Float64Array;
  readonly spread: Float64Array;
  /** Whether a tensor over several indices forbids anything. */
  readonly forbids: boolean;
}

function measure(network: PackedNetwork): Spreads | undefined {
  const { structure, strides, fixed } = network;
  const { starts, indices, sizes } = structure;
  const least = new Float64Array(network.kinds.length);
  const spread = new Float64Array(least.length);
  let [forbids, total] = [false, 0];
  for (let tensor = 0; tensor < least.length; tensor++) {
    const kind = storedKinds[network.kinds[tensor]];
    const data = network.buffers[network.bufferOf[tensor]] as ArrayLike<number>;
    if (kind === "weights") return undefined;
    if (kind === "ones" && data.length === 0) continue;
    const loops: Loop[] = [];
    let offset = network.offsets[tensor];
    for (let at = starts[tensor + 1] - 1; at >= starts[tensor]; at--) {
      if (sizes[indices[at]] > 1) loops.push({ size: sizes[indices[at]], left: strides[at], right: 0, result: 0 });
      else offset += strides[at] * fixed[indices[at]];
    }
    const [{ size, left: stride } = { size: 1, left: 0 }, ...outer] = loops;
    const at = new Odometer(outer);
    let [low, high] = [Infinity, -Infinity];
    do {
      for (let done = 0, from = offset + at.left; done < size; done++, from += stride) {
        const cost = kind === "ones" ? (data[from] === 0 ? Infinity : 0) : data[from];
        if (cost === Infinity) forbids ||= loops.length > 1;
        else if (cost !== Math.floor(cost)) return undefined;
        else {
          if (cost < low) low = cost;
          if (cost > high) high = cost;
        }
      }
    } while (at.advance());
    if (low > high) continue;
    [least[tensor], spread[tensor]] = [low, high - low];
    total += Math.max(-low, high);
  }
  // What is taken out is added up in doubles.
  return total < 2 ** 53 ? { least, spread, forbids } : undefined;
}

const measured = new WeakMap<PackedNetwork, Spreads | undefined>();

/** The spreads of a dense network; `undefined` unless its entries are whole, and every sum of them exact in doubles. */
export function spreadsOf(network: PackedNetwork): Spreads | undefined {
  if (!measured.has(network)) measured.set(network, network.sparse.size > 0 ? undefined : measure(network));
  return measured.get(network);
}

/**
 * A bound on the spreads of the two operands of any step together.
 *
 * The spread of a tensor is at most the sum of those of the inputs that it is made from. Where no combination of
 * indices is forbidden, there is a second bound. Take the best assignment behind one entry, and change only the tensor's
 * legs to those of another entry: that changes just the inputs on those legs. So their spreads add up to a bound too,
 * which follows the width of the network and not its size.
 */
export function widestStep(tree: SlotTree, { spread, forbids }: Spreads): number {
  const bounds = new Float64Array(tree.root + 1);
  bounds.set(spread);
  const around = new Float64Array(tree.structure.sizes.length);
  for (let tensor = 0; tensor < spread.length; tensor++)
    for (const leg of tree.legs(tensor)) around[leg] += spread[tensor];
  let widest = 0;
  for (let step = 0; step < tree.steps; step++) {
    const sum = bounds[tree.left(step)] + bounds[tree.right(step)];
    widest = Math.max(widest, sum);
    const local =
      forbids || sum < forbiddenIn(Uint16Array) / 16
        ? sum
        : tree.legs(tree.inputs + step).reduce((total, leg) => total + around[leg], 0);
    bounds[tree.inputs + step] = Math.min(sum, local);
  }
  return widest;
}

/** An entry that goes into lanes or comes out of them costs about as much as this many multiplications save. */
const productsPerConversion = 16;

/** Whether some multiplications in lanes repay converting so many entries. */
export function repaysNarrowing(products: number, converted: number): boolean {
  return products > productsPerConversion * converted;
}

type CostType = "minPlus16" | "minPlus32" | "minPlus";

/** The narrowest type for a product of whole costs whose operands spread over `widest` together. */
export function narrowestType(widest: number): CostType {
  return widest < forbiddenIn(Uint16Array) ? "minPlus16" : widest < forbiddenIn(Uint32Array) ? "minPlus32" : "minPlus";
}

/** The narrowest type in which a tree of a network can run in min-plus, if narrowing repays converting its entries. */
export function laneType(network: PackedNetwork, tree: SlotTree): CostType {
  let converted = tree.entries(tree.root);
  for (let tensor = 0; tensor < tree.stored; tensor++) converted += tree.entries(tensor);
  const spreads = repaysNarrowing(2 ** tree.log2Cost, converted) ? spreadsOf(network) : undefined;
  return narrowestType(spreads ? widestStep(tree, spreads) : Infinity);
}
