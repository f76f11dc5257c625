/**
 * All that a planner sees of a network: which tensor carries which index, and how large the indices are.
 * Tensors and indices are numbered from 0, and everything is packed, so a million tensors are not a million objects.
 */
export interface Structure {
  /** The size of each index, at least 1. A sliced index has size 1. An index may be on no tensor. */
  readonly sizes: Int32Array;
  /** Tensor t carries `indices[starts[t]]` up to `indices[starts[t + 1] - 1]`, no index twice. */
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  /** The indices that stay open, no index twice. */
  readonly output: Int32Array;
  /** Per tensor, log2 of the share of its entries that are not zero. Absent when every tensor is dense. */
  readonly log2Density?: Float64Array;
  /** Whether it will run in narrow lanes, which changes what an order costs. */
  readonly inLanes?: boolean;
}

/**
 * The pairwise steps of a contraction. Step s joins tensors `path[2s]` and `path[2s + 1]`; the inputs are 0 … n − 1 and the result of
 * step s is n + s. A path over n tensors has n − 1 steps, and uses every tensor but the last exactly once.
 */
export type Path = Int32Array;

/** The number of tensors. */
export function tensorCount(structure: Structure): number {
  return structure.starts.length - 1;
}

/** Packs index lists into a structure. */
export function structureOf(
  tensors: readonly (readonly number[])[],
  sizes: ArrayLike<number>,
  output: ArrayLike<number> = [],
): Structure {
  const starts = new Int32Array(tensors.length + 1);
  for (let tensor = 0; tensor < tensors.length; tensor++) starts[tensor + 1] = starts[tensor] + tensors[tensor].length;
  const indices = new Int32Array(starts[tensors.length]);
  for (let tensor = 0; tensor < tensors.length; tensor++) indices.set(tensors[tensor], starts[tensor]);
  return { sizes: Int32Array.from(sizes), starts, indices, output: Int32Array.from(output) };
}

/** The structure of one slice: the same network, with each of the given indices held at a single value. */
export function sliceStructure(structure: Structure, sliced: Iterable<number>): Structure {
  const sizes = structure.sizes.slice();
  for (const index of sliced) sizes[index] = 1;
  return { ...structure, sizes };
}

/** A path, and the indices that take one value at a time along it: all that a plan decides. */
export interface Order {
  readonly path: Path;
  readonly sliced: readonly number[];
}
