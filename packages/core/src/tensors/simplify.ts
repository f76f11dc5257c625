import type { Index } from "../packed/network.js";
import { isLogical, type LogicalTensor, type Position, type Rule } from "./logical.js";
import { checkNetwork, IndexSizes, type Network, type Node, placeOf } from "./network.js";
import { viewTensor } from "./views.js";

/** Indices known to be equal, each set under one name. A set holds at most one output index, which is its name. */
class Aliases {
  private readonly parent = new Map<Index, Index>();
  private readonly output: Set<Index>;

  constructor(output: readonly Index[]) {
    this.output = new Set(output);
  }

  readonly nameOf = (index: Index): Index => {
    let name = index;
    for (let next = this.parent.get(name); next !== undefined; next = this.parent.get(name)) name = next;
    for (let step = index; step !== name; ) {
      const next = this.parent.get(step) as Index;
      this.parent.set(step, name);
      step = next;
    }
    return name;
  };

  /** Joins two sets, unless that would make two axes of the result one. */
  join(source: Index, copy: Index): boolean {
    const [kept, dropped] = [this.nameOf(source), this.nameOf(copy)];
    if (kept === dropped) return true;
    if (this.output.has(kept) && this.output.has(dropped)) return false;
    if (this.output.has(dropped)) this.parent.set(kept, dropped);
    else this.parent.set(dropped, kept);
    return true;
  }
}

/** The tensor without the given copies, which its functions still see. */
function withoutAxes<T>(tensor: LogicalTensor<T>, copies: ReadonlyMap<string, string>): LogicalTensor<T> {
  const restore = (position: Position): Position => {
    const full = { ...position };
    for (const [copy, source] of copies) full[copy] = full[source];
    return full;
  };
  const redirect = (rule: Rule): Rule =>
    typeof rule === "string" ? (copies.get(rule) ?? rule) : (position) => rule(restore(position));
  const kept = Object.entries(tensor.rules).filter(([axis]) => !copies.has(axis));
  const { value } = tensor;
  return {
    kind: "logical",
    axes: tensor.axes.filter((axis) => !copies.has(axis)),
    shape: tensor.shape.filter((_, at) => !copies.has(tensor.axes[at])),
    rules: Object.fromEntries(kept.map(([axis, rule]) => [axis, redirect(rule)])),
    value: value && ((position) => value(restore(position))),
  };
}

/** Turns copy rules into shared indices, node for node. `nameOf` gives the new name of every old index. */
export function shareCopies<T>(network: Network<T>): { nodes: Node<T>[]; nameOf: (index: Index) => Index } {
  const aliases = new Aliases(network.output ?? []);
  const stripped = network.nodes.map((node) => {
    const { tensor, indices } = node;
    if (!isLogical<T>(tensor)) return node;
    const copies = new Map<string, string>();
    for (const [axis, rule] of Object.entries(tensor.rules)) {
      if (typeof rule !== "string") continue;
      const [source, copy] = [tensor.axes.indexOf(rule), tensor.axes.indexOf(axis)];
      if (tensor.shape[source] === tensor.shape[copy] && aliases.join(indices[source], indices[copy])) {
        copies.set(axis, copies.get(rule) ?? rule);
      }
    }
    if (copies.size === 0) return node;
    return {
      ...node,
      tensor: withoutAxes(tensor, copies),
      indices: indices.filter((_, at) => !copies.has(tensor.axes[at])),
    };
  });
  return {
    nodes: stripped.map((node) => ({ ...node, indices: node.indices.map(aliases.nameOf) })),
    nameOf: aliases.nameOf,
  };
}

/**
 * An equal network in which copy rules have become shared indices, and from which tensors of all ones are dropped
 * where other tensors carry their indices. Output indices keep their names. A copy between two of them stays a rule.
 */
export function simplify<T>(network: Network<T>): Network<T> {
  checkNetwork(network);
  const sizes = new IndexSizes();
  network.nodes.forEach((node, position) => {
    const { tensor, indices } = node;
    const place = placeOf(node, position);
    // Without a semiring, nested arrays may be deeper than their axes.
    if (!Array.isArray(tensor)) sizes.add(indices, viewTensor(tensor, place, {}).shape, place);
  });
  const { nodes } = shareCopies(network);
  const isOnes = ({ tensor }: Node<T>): boolean =>
    isLogical(tensor) && !tensor.value && Object.keys(tensor.rules).length === 0;
  const carried = new Set(nodes.flatMap((node) => (isOnes(node) ? [] : node.indices)));
  const needed = nodes.filter((node) => {
    if (!isOnes(node)) return true;
    const isNeeded = node.indices.some((index) => !carried.has(index));
    for (const index of node.indices) carried.add(index);
    return isNeeded;
  });
  return { nodes: needed, output: network.output ?? [] };
}
