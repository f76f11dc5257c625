import type { Holds } from "../semirings/semiring.js";
import { IntList } from "../support/int-list.js";
import { entryCount, rowMajorStrides } from "./loops.js";
import type { Rounding } from "./rounding.js";
import type { Structure } from "./structure.js";

/** The name of an index. */
export type Index = string | number;

/**
 * What a stored tensor holds. One of `"ones"` is zero where its data has a 0, and one elsewhere or with no data. One of
 * `"planes"` is complex: the first half of its buffer has the real parts, and the second the imaginary ones.
 */
type StoredKind = Holds | "ones" | "planes";

/** The kinds, by their numbers. */
export const storedKinds: readonly StoredKind[] = ["elements", "costs", "weights", "ones", "planes"];

/** The entries of a sparse tensor that are not zero. */
export interface SparseEntries {
  readonly count: number;
  /** One column of positions for each index of the tensor, in the order of its indices. No position appears twice. */
  readonly columns: readonly Int32Array[];
}

/** A network as plain data, with no object per dense tensor: what the engine runs, and what threads receive. */
export interface PackedNetwork {
  /** It has at least two tensors. An index that is fixed has size 1. */
  readonly structure: Structure;
  /** How many tensors were added at the end to make up the two. */
  readonly padding: number;
  /** The value of each index of size 1: where it is fixed, or 0. */
  readonly fixed: Int32Array;
  /** The name of each index. Its number if absent. */
  readonly names?: readonly Index[];
  /** The entries of tensor t lie in `buffers[bufferOf[t]]`, from `offsets[t]`. */
  readonly buffers: readonly ArrayLike<unknown>[];
  readonly bufferOf: Int32Array;
  readonly offsets: Int32Array;
  /** The stride of each entry of `structure.indices`. */
  readonly strides: Int32Array;
  /** Positions in `storedKinds`. */
  readonly kinds: Int32Array;
  /** The sparse tensors, whose buffers list only their entries. */
  readonly sparse: ReadonlyMap<number, SparseEntries>;
  /** It stays on the calling thread. */
  readonly rounding?: Rounding;
}

/** Listed entries are stored whole if at most this many positions fall to each entry, or if the tensor is tiny. */
const denseRatio = 4;
const tinyTensor = 256;

/** Builds a packed network tensor by tensor. */
export class NetworkPacker {
  private readonly sizes = new IntList();
  private readonly starts = new IntList();
  private readonly indices = new IntList();
  private readonly strides = new IntList();
  private readonly bufferOf = new IntList();
  private readonly offsets = new IntList();
  private readonly kinds = new IntList();
  private readonly buffers: ArrayLike<unknown>[] = [];
  private readonly sparse = new Map<number, SparseEntries>();

  /** Adds an index, and returns its number. */
  addIndex(size: number): number {
    this.sizes.push(size);
    return this.sizes.length - 1;
  }

  /** Adds a dense tensor without copying it. Without `strides` it is row-major. An index named twice is a diagonal. */
  addDense(
    indices: ArrayLike<number>,
    kind: StoredKind,
    data: ArrayLike<unknown>,
    offset = 0,
    strides?: ArrayLike<number>,
  ): void {
    const start = this.begin(kind, data, offset);
    for (let axis = 0; axis < indices.length; axis++) {
      let stride = strides ? strides[axis] : 1;
      for (let later = axis + 1; !strides && later < indices.length; later++) stride *= this.sizes.data[indices[later]];
      let at = start;
      while (at < this.indices.length && this.indices.data[at] !== indices[axis]) at++;
      if (at === this.indices.length) {
        this.indices.push(indices[axis]);
        this.strides.push(0);
      }
      this.strides.data[at] += stride;
    }
  }

  /** Adds a sparse tensor over distinct indices. */
  addSparse(indices: readonly number[], kind: StoredKind, data: ArrayLike<unknown>, entries: SparseEntries): void {
    this.sparse.set(this.kinds.length, entries);
    this.addDense(indices, kind, data, 0, new Int32Array(indices.length));
  }

  /** Adds a tensor over distinct indices from its entries, sparse where that pays. `zero` is what the others hold. */
  addEntries(
    indices: readonly number[],
    kind: StoredKind,
    data: ArrayLike<unknown>,
    entries: SparseEntries,
    zero: unknown,
  ): void {
    const shape = indices.map((index) => this.sizes.data[index]);
    const positions = entryCount(shape);
    if (positions > Math.max(tinyTensor, denseRatio * entries.count)) {
      this.addSparse(indices, kind, data, entries);
      return;
    }
    const whole: unknown[] | Uint8Array | Float64Array =
      kind === "ones"
        ? new Uint8Array(positions)
        : ArrayBuffer.isView(data)
          ? new Float64Array(positions).fill(zero as number)
          : new Array(positions).fill(zero);
    const strides = rowMajorStrides(shape);
    for (let entry = 0; entry < entries.count; entry++) {
      let at = 0;
      for (let axis = 0; axis < strides.length; axis++) at += strides[axis] * entries.columns[axis][entry];
      whole[at] = kind === "ones" ? 1 : data[entry];
    }
    this.addDense(indices, kind, whole);
  }

  /** The finished network. `fixed` has the value of each index that is held fixed, and −1 for the others. */
  finish(output: ArrayLike<number> = [], names?: readonly Index[], fixed: ArrayLike<number> = []): PackedNetwork {
    const padding = Math.max(0, 2 - this.kinds.length);
    for (let added = 0; added < padding; added++) this.addDense([], "ones", []);
    this.starts.push(this.indices.length);
    const [sizes, starts, indices] = [this.sizes.view(), this.starts.view(), this.indices.view()];
    const log2Density = this.sparse.size > 0 ? new Float64Array(this.kinds.length) : undefined;
    for (const [tensor, { count }] of this.sparse) {
      const log2Full = indices
        .subarray(starts[tensor], starts[tensor + 1])
        .reduce((sum, index) => sum + Math.log2(sizes[index]), 0);
      (log2Density as Float64Array)[tensor] = Math.log2(Math.max(1, count)) - log2Full;
    }
    const values = new Int32Array(sizes.length);
    for (let index = 0; index < fixed.length; index++) {
      if (fixed[index] < 0) continue;
      values[index] = fixed[index];
      sizes[index] = 1;
    }
    return {
      structure: { sizes, starts, indices, output: Int32Array.from(output), log2Density },
      padding,
      fixed: values,
      names,
      buffers: this.buffers,
      bufferOf: this.bufferOf.view(),
      offsets: this.offsets.view(),
      strides: this.strides.view(),
      kinds: this.kinds.view(),
      sparse: this.sparse,
    };
  }

  private begin(kind: StoredKind, data: ArrayLike<unknown>, offset: number): number {
    if (this.buffers.at(-1) !== data) this.buffers.push(data);
    this.bufferOf.push(this.buffers.length - 1);
    this.offsets.push(offset);
    this.kinds.push(storedKinds.indexOf(kind));
    this.starts.push(this.indices.length);
    return this.indices.length;
  }
}

/** The network with one more index held at a value. */
export function withFixed(network: PackedNetwork, index: number, value: number): PackedNetwork {
  const { structure, fixed } = network;
  return {
    ...network,
    structure: { ...structure, sizes: structure.sizes.with(index, 1) },
    fixed: fixed.with(index, value),
  };
}
