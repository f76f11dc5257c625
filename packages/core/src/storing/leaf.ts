// Reads an input tensor from the network into a store.

import type { Workspace } from "../backends/backend.js";
import type { SlotTree } from "../deciding/slot-tree.js";
import { type Loop, Odometer } from "../packed/loops.js";
import { type PackedNetwork, storedKinds } from "../packed/network.js";
import type { Complex } from "../semirings/complex.js";
import { type Elements, lifter, type Semiring } from "../semirings/semiring.js";

/** The function that turns the stored entries of an input tensor, at their positions in its buffer, into elements. */
export function leafLifter<T>(
  network: PackedNetwork,
  tensor: number,
  semiring: Semiring<T>,
): (entry: number, position: number) => T {
  const kind = storedKinds[network.kinds[tensor]];
  const { zero, one, fromExact } = semiring;
  if (kind === "ones") return (mark) => (mark === 0 ? zero : one);
  if (kind === "planes") {
    const planes = network.buffers[network.bufferOf[tensor]] as ArrayLike<number>;
    const embed = lifter(semiring, "weights") as (part: number) => Complex<unknown>;
    return (re, position) => ({ re: embed(re).re, im: embed(planes[position + planes.length / 2]).re }) as T;
  }
  const { rounding } = network;
  if (!fromExact || !rounding) return lifter(semiring, kind);
  return (cost, position) => (cost === Infinity ? zero : fromExact(rounding.exactCost(tensor, position)));
}

/** Rows from this length on repay being copied or transposed in blocks. */
const longRow = 64;

const isEvenAndLong = (length: number): boolean => length >= longRow && length % 2 === 0;

/**
 * Copies a dense input tensor into the order of its legs. Without `lift`, entries stay as they are.
 * `workspace` may be given if `target` lies in it.
 */
export function gatherLeaf<T>(
  network: PackedNetwork,
  tree: SlotTree,
  tensor: number,
  assignment: Int32Array,
  lift: ((entry: number, position: number) => T) | undefined,
  target: Elements<T>,
  workspace?: Workspace,
): void {
  const { starts, indices, sizes } = tree.structure;
  const source = network.buffers[network.bufferOf[tensor]] as ArrayLike<number>;
  const legs = tree.legs(tensor);
  const loops: Loop[] = [];
  let offset = network.offsets[tensor];
  for (let at = starts[tensor]; at < starts[tensor + 1]; at++) {
    if (sizes[indices[at]] === 1) offset += network.strides[at] * assignment[indices[at]];
  }
  for (let leg = legs.length - 1; leg >= 0; leg--) {
    loops.push({
      size: sizes[legs[leg]],
      left: network.strides[indices.indexOf(legs[leg], starts[tensor])],
      right: 0,
      result: 0,
    });
  }
  const { size, left: stride } = loops.shift() ?? { size: 1, left: 0 };
  const data = !lift && size >= longRow && source instanceof Float64Array ? source : undefined;
  const transposes = workspace && data && isEvenAndLong(size) && loops[0]?.left === 1 && isEvenAndLong(loops[0].size);
  const columns = transposes ? (loops.shift() as Loop).size : 1;
  const at = new Odometer(loops);
  let next = 0;
  do {
    let from = offset + at.left;
    const end = next + size * columns;
    if (transposes)
      workspace.transpose(
        { data, offset: from, rows: size, columns, rowStride: stride },
        (target as Elements<number> as Float64Array).subarray(next, end),
      );
    else if (data && stride === 1 && target instanceof Float64Array) target.set(data.subarray(from, from + size), next);
    else if (lift) for (; next < end; from += stride) target[next++] = lift(source[from], from);
    else for (; next < end; from += stride) target[next++] = source[from] as T;
    next = end;
  } while (at.advance());
}
