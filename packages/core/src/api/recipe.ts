// A contraction of a few dense tensors as a list of strided products, worked out once for their labels and layouts.
import { type EngineOptions, findOrder, givenOrder } from "../deciding/choose.js";
import { SlotTree } from "../deciding/slot-tree.js";
import { iterations, type Loop, rowMajorStrides } from "../packed/loops.js";
import type { Index } from "../packed/network.js";
import { RecentValues } from "../support/recent.js";
import type { Work } from "../support/work.js";
import { fusedLoops } from "../tensors/copy.js";
import type { Strided } from "../tensors/dense.js";
import { packNetwork } from "../tensors/pack.js";
import type { ViewedNetwork } from "../tensors/views.js";
import { withKnownOrder } from "./known-orders.js";

/** One product. The operands are numbered from 0, and each result takes the next number. */
export interface Step {
  readonly left: number;
  /** Absent where one tensor is summed or rearranged by itself. */
  readonly right: number | undefined;
  readonly loops: readonly Loop[];
  /** The size of the result, which is row-major. */
  readonly entries: number;
}

/** All that the short way has to know of a network. */
export interface Recipe {
  readonly shape: readonly number[];
  readonly steps: readonly Step[];
  /** How far each operand reaches from its offset. */
  readonly spans: readonly number[];
  /** The spans and the results together, and the number of multiplications. */
  readonly entries: number;
  readonly products: number;
}

/** The stride of each index of a tensor. */
type Strides = Map<number, number>;

function stridesOf(indices: Iterable<number>, shape: readonly number[], stride: readonly number[]): Strides {
  const strides: Strides = new Map();
  [...indices].forEach((index, axis) => {
    if (shape[axis] > 1) strides.set(index, (strides.get(index) ?? 0) + stride[axis]);
  });
  return strides;
}

function stepsOf(tree: SlotTree, operands: readonly Strides[]): Step[] {
  const { sizes } = tree.structure;
  const layouts = [...operands];
  // The tree's other inputs are scalar ones. A lone operand is done once it has met the first of them.
  const numberOf = (slot: number): number | undefined =>
    slot < operands.length ? slot : slot >= tree.inputs ? slot - tree.inputs + operands.length : undefined;
  return Array.from({ length: operands.length === 1 ? 1 : tree.steps }, (_, step) => {
    const [left, right] = [numberOf(tree.left(step)), numberOf(tree.right(step))].filter((at) => at !== undefined);
    const legs = tree.legs(tree.inputs + step);
    const shape = Array.from(legs, (leg) => sizes[leg]);
    const [inLeft, inRight, inResult] = [
      layouts[left],
      layouts[right] ?? new Map(),
      stridesOf(legs, shape, rowMajorStrides(shape)),
    ];
    layouts.push(inResult);
    const loops = [...new Set([...inLeft.keys(), ...inRight.keys()])].map((index) => ({
      size: sizes[index],
      left: inLeft.get(index) ?? 0,
      right: inRight.get(index) ?? 0,
      result: inResult.get(index) ?? 0,
    }));
    return { left, right, loops: fusedLoops(loops), entries: tree.entries(tree.inputs + step) };
  });
}

function* workOut(network: ViewedNetwork<unknown>, broadcast: boolean, options: EngineOptions): Work<Recipe | null> {
  const views = network.nodes.map(({ tensor }) => tensor as Strided);
  if (views.some(({ shape, stride }) => shape.some((size, axis) => size > 1 && stride[axis] <= 0))) return null;
  const { network: packed, numbers, shape } = packNetwork(network, { broadcast, memory: Infinity });
  if (!packed) return null;
  const { path, sliced } =
    givenOrder(packed, options) ?? (yield* findOrder(withKnownOrder(packed, options), options, 1, false));
  if (sliced.length > 0) return null;
  const numberOf = (index: Index): number => numbers.get(index) as number;
  const operands = views.map((view, at) => stridesOf(network.nodes[at].indices.map(numberOf), view.shape, view.stride));
  const steps = stepsOf(new SlotTree(packed.structure, path), operands);
  const spans = views.map((view) => view.shape.reduce((span, size, axis) => span + (size - 1) * view.stride[axis], 1));
  const entries = [...spans, ...steps.map((step) => step.entries)].reduce((sum, count) => sum + count);
  return { shape, steps, spans, entries, products: steps.reduce((sum, { loops }) => sum + iterations(loops), 0) };
}

const recipes = new RecentValues<Recipe | null>();

/**
 * The recipe for a network of dense tensors. `null` if it has an empty axis or a stride that is not positive, or if its
 * plan has slices.
 */
export function* recipeOf(
  network: ViewedNetwork<unknown>,
  broadcast: boolean,
  options: EngineOptions,
): Work<Recipe | null> {
  const { plan, seed, seconds } = options;
  const parts: unknown[] = [broadcast, `${seed} ${seconds}`, network.output];
  for (const { indices, tensor } of network.nodes) parts.push(indices, tensor.shape, (tensor as Strided).stride);
  if (plan !== undefined) parts.push(`${plan?.version} ${plan?.path} ${plan?.sliced?.length} ${plan?.sliced}`);
  const key = JSON.stringify(parts);
  // JSON writes all labels that are not finite alike.
  if (key.includes("null")) return null;
  const known = recipes.get(key);
  return known === undefined ? recipes.set(key, yield* workOut(network, broadcast, options)) : known;
}
