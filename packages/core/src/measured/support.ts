// Where tensors are not zero. That is the same in every semiring, and is all that decides the size of a sparse join.
import { type PackedNetwork, type SparseEntries, storedKinds } from "../packed/network.js";
import { IntList } from "../support/int-list.js";

/** The entries of a tensor that are not zero, as far as they may still be part of an assignment that is not. */
export interface Support {
  /** Its indices of more than one value, and for each the position of each entry. */
  readonly legs: Int32Array;
  readonly columns: readonly Int32Array[];
  /** What each entry is: its place in an input's buffer, or while joining its number before any were struck out. */
  readonly values: Int32Array;
}

/** Some of the entries. */
export function someOf({ legs, columns, values }: Support, entries: Int32Array): Support {
  const pick = (list: Int32Array): Int32Array => {
    const picked = new Int32Array(entries.length);
    for (let at = 0; at < entries.length; at++) picked[at] = list[entries[at]];
    return picked;
  };
  return { legs, columns: columns.map(pick), values: pick(values) };
}

/** The number of entries that a tensor stores, as far as its indices are not fixed. */
export function storedEntries({ structure, sparse }: PackedNetwork, tensor: number): number {
  const { starts, indices, sizes } = structure;
  const own = indices.subarray(starts[tensor], starts[tensor + 1]);
  return sparse.get(tensor)?.count ?? own.reduce((product, index) => product * sizes[index], 1);
}

/** What a tensor holds where it is zero. No single number says so of a complex one, so all its entries are kept. */
function nothingIn({ kinds }: PackedNetwork, tensor: number, zero: unknown): unknown {
  return { elements: zero, costs: Infinity, weights: 0, ones: 0, planes: null }[storedKinds[kinds[tensor]]];
}

/** Whether any tensor may have a zero. It reads each buffer once, which is much quicker than listing supports. */
export function hasZeros(network: PackedNetwork, zero: unknown): boolean {
  const isRead = new Uint32Array(network.buffers.length);
  return (
    network.sparse.size > 0 ||
    network.bufferOf.some(
      (buffer, tensor) =>
        !isRead[buffer]++ && Array.prototype.includes.call(network.buffers[buffer], nothingIn(network, tensor, zero)),
    )
  );
}

/** The entries of a listed tensor that are not `nothing`, and agree with its fixed indices. */
function listedSupport(network: PackedNetwork, tensor: number, own: Int32Array, nothing: unknown): Support {
  const { structure, fixed } = network;
  const { count, columns } = network.sparse.get(tensor) as SparseEntries;
  const buffer = network.buffers[network.bufferOf[tensor]];
  const isOut = new Uint8Array(count);
  own.forEach((index, axis) => {
    if (structure.sizes[index] > 1) return;
    for (let entry = 0; entry < count; entry++) if (columns[axis][entry] !== fixed[index]) isOut[entry] = 1;
  });
  const [all, kept] = [new Int32Array(count), new IntList(count)];
  for (let entry = 0; entry < count; entry++) {
    all[entry] = entry;
    if (isOut[entry] === 0 && !(entry < buffer.length && buffer[entry] === nothing)) kept.push(entry);
  }
  const legs = own.filter((index) => structure.sizes[index] > 1);
  const free = columns.filter((_, axis) => structure.sizes[own[axis]] > 1);
  return someOf({ legs, columns: free, values: all }, kept.view());
}

/** The support of an input. `zero` is what a tensor of elements holds where it is zero. */
export function supportOf(network: PackedNetwork, tensor: number, zero: unknown): Support {
  const { structure, fixed, strides } = network;
  const { starts, sizes } = structure;
  const own = structure.indices.subarray(starts[tensor], starts[tensor + 1]);
  const nothing = nothingIn(network, tensor, zero);
  if (network.sparse.has(tensor)) return listedSupport(network, tensor, own, nothing);
  const buffer = network.buffers[network.bufferOf[tensor]];
  const legs = own.filter((index) => sizes[index] > 1);
  const steps = legs.map((leg) => strides[starts[tensor] + own.indexOf(leg)]);
  const [lists, places, position] = [Array.from(legs, () => new IntList()), new IntList(), new Int32Array(legs.length)];
  let place = own.reduce(
    (at, index, axis) => at + fixed[index] * strides[starts[tensor] + axis],
    network.offsets[tensor],
  );
  for (let left = storedEntries(network, tensor); left > 0; left--) {
    if (buffer[place] !== nothing) {
      places.push(place);
      for (let axis = 0; axis < legs.length; axis++) lists[axis].push(position[axis]);
    }
    for (let axis = legs.length - 1; axis >= 0; axis--) {
      place += steps[axis];
      if (++position[axis] < sizes[legs[axis]]) break;
      place -= steps[axis] * position[axis];
      position[axis] = 0;
    }
  }
  return { legs, columns: lists.map((list) => list.view()), values: places.view() };
}
