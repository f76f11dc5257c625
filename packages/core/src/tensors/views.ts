// Brings every kind of tensor that users give into one of two forms: strided, or logical.
import { entryCount, rowMajorStrides } from "../packed/loops.js";
import type { Index } from "../packed/network.js";
import { algebraOf } from "../semirings/algebra.js";
import type { Holds, Semiring } from "../semirings/semiring.js";
import { LimitError } from "../support/errors.js";
import { formatBytes, resolveLimits } from "../support/limits.js";
import { type Strided, stridedView } from "./dense.js";
import { type EntryRule, entryError, rowMajorView } from "./entries.js";
import { type EntryVisitor, forEachEntry, isLogical, type LogicalTensor } from "./logical.js";
import { checkNetwork, type Network, type Node, placeOf, type Tensor } from "./network.js";

/** A node whose tensor has a known shape. Its entries are not yet checked. */
export type ViewedNode<T> = Omit<Node<T>, "tensor"> & { tensor: Strided | LogicalTensor<T | number> };

/** A network of such nodes. */
export interface ViewedNetwork<T> {
  readonly nodes: readonly ViewedNode<T>[];
  readonly output: readonly Index[];
}

/** What the form of a tensor may depend on. */
export interface ViewOptions<T> {
  readonly semiring?: Semiring<T>;
  readonly memory?: number;
}

/** A sparse matrix of mathjs, as its `toJSON` gives it: compressed columns, without values if all are 1. */
interface CompressedColumns {
  readonly values?: readonly unknown[];
  readonly index: readonly number[];
  readonly ptr: readonly number[];
  readonly size: readonly number[];
}

function compressedColumnsOf(tensor: unknown): CompressedColumns | undefined {
  const matrix = tensor as { isSparseMatrix?: boolean; toJSON(): CompressedColumns } | undefined;
  return matrix?.isSparseMatrix === true ? matrix.toJSON() : undefined;
}

function listedTensor({ values, index, ptr, size }: CompressedColumns): LogicalTensor<unknown> {
  const forEach = (visit: EntryVisitor<unknown>): void => {
    const coordinates = new Int32Array(2);
    for (; coordinates[1] < size[1]; coordinates[1]++) {
      for (let at = ptr[coordinates[1]]; at < ptr[coordinates[1] + 1]; at++) {
        coordinates[0] = index[at];
        visit(coordinates, values ? values[at] : 1);
      }
    }
  };
  const listed = { count: ptr[size[1]] ?? 0, forEach };
  // Having a `value` tells it from a tensor of ones.
  return { kind: "logical", axes: ["row", "column"], shape: size, rules: {}, value: () => undefined, listed };
}

/** Refuses to write out a sparse matrix that is too large. */
function checkDenseSize(shape: readonly number[], place: string, memory: number): void {
  const entries = entryCount(shape);
  if (8 * entries <= memory && entries < 2 ** 31) return;
  const need = `${place}: the zeros of a sparse matrix count like any entry here, and its ${entries} entries need ${formatBytes(8 * entries)}`;
  throw entries < 2 ** 31
    ? new LimitError(`${need}; the limit is ${formatBytes(memory)}`, "memory")
    : new LimitError(`${need}; an array holds fewer than 2^31`);
}

/** Every entry of a logical tensor of numbers: `rule.zero` where it has none, and `rule.one` if it has no `value`. */
export function writtenOut<T>(
  tensor: LogicalTensor<T>,
  rule: Pick<EntryRule, "convert" | "expected" | "zero"> & { readonly one?: number },
  place: string,
): Strided {
  const data = new Float64Array(entryCount(tensor.shape)).fill(rule.zero as number);
  const strides = rowMajorStrides(tensor.shape);
  forEachEntry(tensor, place, (coordinates, value) => {
    const entry = tensor.value ? rule.convert(value) : rule.one;
    if (entry === undefined) throw entryError(rule, place, coordinates, value);
    data[strides.reduce((at, stride, axis) => at + stride * coordinates[axis], 0)] = entry as number;
  });
  return rowMajorView(data, tensor.shape);
}

/** Whether the number 0, which a sparse matrix leaves out, stands for the semiring's zero. As a cost it does not. */
function isZeroLeftOut<T>(semiring: Semiring<T> | undefined, holds: Holds): boolean {
  if (holds !== "elements") return holds === "weights";
  return !semiring || semiring.zero === 0 || algebraOf(semiring)?.name === "complex";
}

/** Views one tensor. A sparse matrix of mathjs becomes a logical tensor where its zeros are the semiring's. */
export function viewTensor<T>(
  tensor: Tensor<T>,
  place: string,
  options: ViewOptions<T>,
  holds: Holds = "elements",
): ViewedNode<T>["tensor"] {
  if (isLogical<T>(tensor)) return tensor;
  const { semiring } = options;
  const columns = compressedColumnsOf(tensor);
  if (columns) {
    const listed = listedTensor(columns) as LogicalTensor<T>;
    if (isZeroLeftOut(semiring, holds)) return listed;
    checkDenseSize(listed.shape, place, resolveLimits(options).memory);
    if (columns.values?.every((value) => typeof value === "number") ?? true)
      return writtenOut(listed, { convert: Number, expected: "a number", zero: 0 }, place);
  }
  return stridedView(tensor as Strided, place, holds === "elements" ? semiring?.one : undefined);
}

/** Checks the form of a network, and views its tensors. Nested arrays are flattened once, here. */
export function viewNetwork<T>(network: Network<T>, options: ViewOptions<T>): ViewedNetwork<T> {
  checkNetwork(network);
  const nodes = network.nodes.map((node, position) => ({
    ...node,
    tensor: viewTensor(node.tensor, placeOf(node, position), options, node.holds),
  }));
  return { nodes, output: network.output ?? [] };
}
