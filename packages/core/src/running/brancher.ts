import type { SlotTree } from "../deciding/slot-tree.js";
import { type PackedNetwork, storedKinds } from "../packed/network.js";
import { TupleSet } from "../storing/sparse.js";
import type { Options } from "../storing/store.js";
import type { Ties } from "./ties.js";

/** The entries of one tensor that ties pass through: the node of each, by its number in `entries`. */
interface Reached {
  readonly entries: TupleSet;
  readonly nodes: number[];
}

/** Adds the steps of one slice to some `Ties`, from the root down. */
export class Brancher {
  private readonly reached = new Map<number, Reached>();
  private readonly assignment: Int32Array;

  constructor(
    private readonly network: PackedNetwork,
    private readonly tree: SlotTree,
    private readonly ties: Ties,
    slice: Int32Array,
    root: number,
  ) {
    this.assignment = slice.slice();
    const entries = new TupleSet(0);
    entries.find(new Int32Array(0), true);
    this.reached.set(tree.root, { entries, nodes: [root] });
  }

  /** Adds a step, given its options. One that sums nothing needs none. */
  visit(step: number, optionsAt?: (assignment: Int32Array) => Options<number>): void {
    const { tree, ties, assignment } = this;
    const { entries, nodes } = this.reached.get(tree.inputs + step) as Reached;
    this.reached.delete(tree.inputs + step);
    const legs = tree.legs(tree.inputs + step);
    const operands = [tree.left(step), tree.right(step)];
    const summed = [...new Set(operands.flatMap((operand) => [...tree.legs(operand)]))].filter(
      (leg) => tree.summedAt[leg] === step,
    );
    const [firstNode, secondNode] = operands.map((operand) => this.nodesOf(operand));
    const [firstCost, secondCost] = operands.map((operand) => this.costsOf(operand));
    for (let entry = 0; entry < nodes.length && !ties.hasGivenUp; entry++) {
      for (let leg = 0; leg < legs.length; leg++) assignment[legs[leg]] = entries.columns[leg].data[entry];
      const options = optionsAt?.(assignment);
      for (const option of ties.select(nodes[entry], options?.weights ?? [0], options?.count ?? 1)) {
        if (ties.hasGivenUp) return;
        options?.assign(option, assignment);
        for (const index of summed) ties.set(index, assignment[index]);
        ties.add(firstNode(option), secondNode(option), firstCost() + secondCost());
      }
    }
  }

  /** The node of a tensor's entry under the assignment; −1 for an input. */
  private nodesOf(tensor: number): (option: number) => number {
    const { tree, ties, assignment } = this;
    if (tensor < tree.inputs) return () => -1;
    const legs = tree.legs(tensor);
    const [entries, nodes, tuple] = [new TupleSet(legs.length), [] as number[], new Int32Array(legs.length)];
    this.reached.set(tensor, { entries, nodes });
    return (option) => {
      for (let leg = 0; leg < legs.length; leg++) tuple[leg] = assignment[legs[leg]];
      const entry = entries.find(tuple, true);
      nodes[entry] = ties.reach(option, nodes[entry]);
      return nodes[entry];
    };
  }

  /** The true cost of an input's entry under the assignment, if costs are wanted. */
  private costsOf(tensor: number): () => bigint {
    // The network that runs may be a rearrangement of the subject, with positions of its own.
    const rounding = this.ties.rounding && this.network.rounding;
    if (!rounding || tensor >= this.tree.stored || storedKinds[this.network.kinds[tensor]] === "ones") return () => 0n;
    const positionOf = locator(this.network, tensor);
    return () => rounding.exactCost(tensor, positionOf(this.assignment));
  }
}

/** Finds where in its buffer a tensor has the entry of an assignment; −1 if it is sparse and has none. */
export function locator(network: PackedNetwork, tensor: number): (assignment: ArrayLike<number>) => number {
  const { starts, indices } = network.structure;
  const own = indices.subarray(starts[tensor], starts[tensor + 1]);
  const sparse = network.sparse.get(tensor);
  if (!sparse)
    return (assignment) =>
      own.reduce(
        (position, index, axis) => position + network.strides[starts[tensor] + axis] * assignment[index],
        network.offsets[tensor],
      );
  const [listed, tuple] = [new TupleSet(own.length), new Int32Array(own.length)];
  const find = (valueAt: (axis: number) => number, insert: boolean): number => {
    for (let axis = 0; axis < own.length; axis++) tuple[axis] = valueAt(axis);
    return listed.find(tuple, insert);
  };
  for (let entry = 0; entry < sparse.count; entry++) find((axis) => sparse.columns[axis][entry], true);
  return (assignment) => find((axis) => assignment[own[axis]], false);
}
