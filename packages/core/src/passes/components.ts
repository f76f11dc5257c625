import { NetworkPacker, type PackedNetwork, storedKinds } from "../packed/network.js";
import type { Rounding } from "../packed/rounding.js";
import { tensorCount } from "../packed/structure.js";

/** A connected piece of a network, with its indices numbered afresh in the same order. */
export interface Component {
  readonly network: PackedNetwork;
  /** The number in the whole network of each index of the piece. */
  readonly indices: Int32Array;
}

/** Groups the tensors that are linked through indices of more than one value. A tensor with no such index is left out. */
function linkedTensors({ structure }: PackedNetwork): number[][] {
  const { starts, indices, sizes } = structure;
  const parent = Int32Array.from(sizes, (_, index) => index);
  const find = (index: number): number => {
    let root = index;
    for (; parent[root] !== root; root = parent[root]) parent[root] = parent[parent[root]];
    return root;
  };
  const anchors = new Int32Array(tensorCount(structure)).fill(-1);
  anchors.forEach((_, tensor) => {
    for (let at = starts[tensor]; at < starts[tensor + 1]; at++) {
      if (sizes[indices[at]] === 1) continue;
      if (anchors[tensor] < 0) anchors[tensor] = indices[at];
      else parent[find(indices[at])] = find(anchors[tensor]);
    }
  });
  const groups = new Map<number, number[]>();
  anchors.forEach((anchor, tensor) => {
    if (anchor < 0) return;
    const group = groups.get(find(anchor)) ?? [];
    if (group.push(tensor) === 1) groups.set(find(anchor), group);
  });
  return [...groups.values()];
}

/** The pieces into which a network falls, given its fixed indices. Constant factors are dropped. */
export function componentsOf(whole: PackedNetwork): Component[] {
  const { starts, indices, sizes, log2Density } = whole.structure;
  const renamed = new Int32Array(sizes.length);
  return linkedTensors(whole).map((tensors) => {
    const own = (tensor: number): Int32Array => indices.subarray(starts[tensor], starts[tensor + 1]);
    const used = Int32Array.from(new Set(tensors.flatMap((tensor) => [...own(tensor)]))).sort();
    const packer = new NetworkPacker();
    for (const index of used) renamed[index] = packer.addIndex(sizes[index]);
    for (const tensor of tensors) {
      const legs = Array.from(own(tensor), (index) => renamed[index]);
      const [kind, data, entries] = [
        storedKinds[whole.kinds[tensor]],
        whole.buffers[whole.bufferOf[tensor]],
        whole.sparse.get(tensor),
      ];
      if (entries) packer.addSparse(legs, kind, data, entries);
      else
        packer.addDense(
          legs,
          kind,
          data,
          whole.offsets[tensor],
          whole.strides.subarray(starts[tensor], starts[tensor + 1]),
        );
    }
    const rounding = whole.rounding && {
      ...whole.rounding,
      exactCost: (tensor: number, position: number) =>
        (whole.rounding as Rounding).exactCost(tensors[tensor], position),
    };
    const network = { ...packer.finish(), fixed: used.map((index) => whole.fixed[index]), rounding };
    // The packer sees a fixed index as one of size 1, which would make the sparse tensors look fuller than they are.
    if (log2Density) network.structure.log2Density?.set(tensors.map((tensor) => log2Density[tensor]));
    return { network, indices: used };
  });
}
