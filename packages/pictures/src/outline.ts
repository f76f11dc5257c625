// The structure of a network without its numbers, packed so that millions of tensors cost little.
import { type Index, InputError, type MatrixLike, type Network, type Node, simplify } from "@melocoton/core";
import { IntList, show } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { forEachNode, type NodeRole } from "@melocoton/networks/internal";
import { fullName, isolated, type Run, shortened } from "./text.js";
import { variableName, variableRuns } from "./variables.js";

/** Neighbouring tensors that share a name: a layer, or all the + nodes. A user's node is `"named"` or `"numbered"`. */
export interface Family {
  readonly role: NodeRole | "named" | "numbered";
  readonly name: string;
}

/** Tensors and indices, both numbered from 0. */
export interface Outline {
  /** The family of each tensor. */
  readonly families: readonly Family[];
  /** Tensor t has `indices[starts[t]]` up to `indices[starts[t + 1] - 1]`. */
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly sizes: readonly number[];
  readonly open: ReadonlySet<number>;
  /** How many of the first indices are a problem's variables. */
  readonly variables: number;
  /** An index's name as plain text. */
  nameOf(index: number): string;
  /** An index's name as it is drawn; nothing for a signal. */
  runsOf(index: number): Run[];
}

/** The indices of one tensor. */
export function indicesOf({ starts, indices }: Outline, tensor: number): Int32Array {
  return indices.subarray(starts[tensor], starts[tensor + 1]);
}

class TensorList {
  private readonly families: Family[] = [];
  private readonly starts = new IntList();
  private readonly indices = new IntList();

  add(role: Family["role"], name: string, indices: ArrayLike<number>): void {
    const last = this.families.at(-1);
    this.families.push(last?.role === role && last.name === name ? last : { role, name });
    this.starts.push(this.indices.length);
    for (let axis = 0; axis < indices.length; axis++) this.indices.push(indices[axis]);
  }

  finish(): Pick<Outline, "families" | "starts" | "indices"> {
    this.starts.push(this.indices.length);
    return { families: this.families, starts: this.starts.view(), indices: this.indices.view() };
  }
}

/** The outline of `problemNetwork(problem)`. */
export function problemOutline(problem: Problem): Outline {
  const { n } = problem;
  const tensors = new TensorList();
  const sizes = forEachNode(problem, (role, name, indices) => tensors.add(role, name, indices));
  return {
    ...tensors.finish(),
    sizes,
    open: new Set(),
    variables: n,
    nameOf: (index) => (index < n ? variableName(problem, index) : `signal${index - n}`),
    runsOf: (index) => (index < n ? variableRuns(problem, index) : []),
  };
}

/** Nested arrays are followed only as deep as the node has indices, since a semiring's elements may be arrays too. */
function shapeOf({ tensor, indices }: Node<unknown>): readonly number[] {
  const { shape, size } = tensor as Partial<MatrixLike & { shape: number[] }>;
  if (shape || typeof size === "function") return shape ?? (tensor as MatrixLike).size();
  const lengths: number[] = [];
  for (
    let level = tensor as ArrayLike<unknown>;
    lengths.length < indices.length;
    level = level[0] as ArrayLike<unknown>
  ) {
    if (!Array.isArray(level) && !ArrayBuffer.isView(level)) break;
    lengths.push(level.length);
  }
  return lengths;
}

function indexSizesOf(network: Network<unknown>): Map<Index, number> {
  // For its checks alone. They cover everything but nested arrays and the output.
  simplify(network);
  const sizes = new Map<Index, number>();
  network.nodes.forEach((node, position) => {
    const { indices, name = `nodes[${position}]` } = node;
    const shape = shapeOf(node);
    if (shape.length < indices.length)
      throw new InputError(`${name} has ${shape.length} axes, but ${indices.length} indices`);
    indices.forEach((index, axis) => {
      const known = sizes.get(index) ?? shape[axis];
      if (known !== shape[axis])
        throw new InputError(`index ${show(index)} has size ${known}, but size ${shape[axis]} in ${name}`);
      sizes.set(index, known);
    });
  });
  const lost = network.output?.find((index) => !sizes.has(index));
  if (lost !== undefined) throw new InputError(`the output index ${show(lost)} is on no tensor`);
  return sizes;
}

/** The outline of any network. Its entries are not read. */
export function networkOutline(network: Network<unknown>): Outline {
  const sizes = indexSizesOf(network);
  const names = [...sizes.keys()];
  const numbers = new Map(names.map((name, index) => [name, index]));
  const numberOf = (name: Index): number => numbers.get(name) as number;
  const tensors = new TensorList();
  network.nodes.forEach(({ name, indices }, position) => {
    // The nodes of a shape file are named after their places in it, of which only the number tells anything.
    const own = name === undefined || name === `einsum.ixs[${position}]` ? position : name;
    tensors.add(
      own === "+" ? "plus" : own === position ? "numbered" : "named",
      String(own),
      Array.from(indices, numberOf),
    );
  });
  return {
    ...tensors.finish(),
    sizes: [...sizes.values()],
    open: new Set(Array.from(network.output ?? [], numberOf)),
    variables: 0,
    nameOf: (index) => fullName(names[index]),
    runsOf: (index) => [{ text: isolated(shortened(names[index])) }],
  };
}
