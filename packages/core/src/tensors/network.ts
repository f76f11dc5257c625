import type { Index } from "../packed/network.js";
import type { Holds } from "../semirings/semiring.js";
import { checkChoice, checkKeys, checkList, show } from "../support/checks.js";
import { InputError } from "../support/errors.js";
import type { DenseTensor } from "./dense.js";
import type { LogicalTensor } from "./logical.js";

/** A dense or a logical tensor. */
export type Tensor<T = number> = DenseTensor<T> | LogicalTensor<T | number>;

/** A tensor, with an index on each of its axes. */
export interface Node<T = number> {
  /** The entries. */
  readonly tensor: Tensor<T>;
  /** The index of each axis. Naming one twice takes the diagonal. */
  readonly indices: readonly Index[];
  /** What the entries are. Default `"elements"`. A node of costs serves every semiring that can lift them. */
  readonly holds?: Holds;
  /** Names the node in error messages and pictures. */
  readonly name?: string;
}

/** Tensors joined by named indices. Any number of tensors may share an index. */
export interface Network<T = number> {
  /** The tensors. */
  readonly nodes: readonly Node<T>[];
  /** The indices that stay open, in the order of the result's axes. All others are summed. Default: none. */
  readonly output?: readonly Index[];
}

/** How errors refer to a node. */
export function placeOf(node: Pick<Node, "name">, position: number): string {
  return node.name ?? `nodes[${position}]`;
}

/** Checks a list of index names. */
export function checkIndices(indices: readonly Index[], place: string): void {
  checkList(indices, place);
  for (const index of indices) {
    if (typeof index !== "string" && typeof index !== "number") {
      throw new InputError(`${place}: an index is named by a string or a number, not ${show(index)}`);
    }
  }
}

/** Checks the form of a network, but not yet its tensors. */
export function checkNetwork<T>(network: Network<T>): void {
  checkKeys(network, ["nodes", "output"], "network");
  checkList(network.nodes, "nodes");
  checkIndices(network.output ?? [], "output");
  network.nodes.forEach((node, position) => {
    checkKeys(node, ["tensor", "indices", "holds", "name"], `nodes[${position}]`);
    checkIndices(node.indices, `${placeOf(node, position)}.indices`);
    checkChoice(node.holds ?? "elements", `${placeOf(node, position)}.holds`, ["elements", "costs", "weights"]);
  });
}

/** Collects the size of each index, in the order of first appearance, and refuses sizes that disagree. */
export class IndexSizes {
  readonly sizes: Map<Index, number> = new Map();
  private readonly places: Map<Index, string> = new Map();

  /** With `broadcast`, an axis of size 1 fits an index of any size. */
  constructor(private readonly broadcast = false) {}

  /** Notes the axes of one tensor. */
  add(indices: readonly Index[], shape: readonly number[], place: string): void {
    if (indices.length !== shape.length) {
      throw new InputError(
        `${place} has ${shape.length} axes, of shape [${shape.join(", ")}], but ${indices.length} indices`,
      );
    }
    indices.forEach((index, axis) => {
      const size = shape[axis];
      const first = indices.indexOf(index);
      const known = first < axis ? shape[first] : this.sizes.get(index);
      const stretches = this.broadcast && first === axis && (known === 1 || size === 1);
      if (known !== undefined && known !== size && !stretches) {
        const other = first < axis ? place : this.places.get(index);
        throw new InputError(`index ${show(index)} has size ${known} in ${other} but size ${size} in ${place}`);
      }
      if (known !== undefined && (known !== 1 || first < axis)) return;
      this.sizes.set(index, size);
      this.places.set(index, place);
    });
  }

  /** Checks that each output index exists, and appears once. */
  checkOutput(output: readonly Index[]): void {
    const seen = new Set<Index>();
    for (const index of output) {
      if (!this.sizes.has(index)) throw new InputError(`the output index ${show(index)} is on no tensor`);
      if (seen.has(index)) throw new InputError(`the output has the index ${show(index)} twice`);
      seen.add(index);
    }
  }
}
