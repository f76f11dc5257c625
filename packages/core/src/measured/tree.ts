// A network's joins as a network of their own: a tree whose bonds run over the entries that are really there. It has the
// same value, assignments and marginals in every semiring, and its sizes are known, so the engine runs it as any other.
import { NetworkPacker, type PackedNetwork, storedKinds } from "../packed/network.js";
import type { Order } from "../packed/structure.js";
import { IntList } from "../support/int-list.js";
import type { Join } from "./joins.js";
import { type Support, someOf } from "./support.js";

/** The tree of a network's joins, and the order that follows it. */
export interface JoinTree {
  readonly network: PackedNetwork;
  readonly order: Order;
}

/** Numbers the distinct members of a list as they come. */
function numbering(list: Int32Array): { numbers: Int32Array; numberOf: Map<number, number> } {
  const numberOf = new Map<number, number>();
  const numbers = list.map((member) => numberOf.get(member) ?? numberOf.set(member, numberOf.size).size - 1);
  return { numbers, numberOf };
}

/** From the root down, keeps the pairs that lead to a kept entry. Each tensor's kept entries are numbered from 0. */
function pruned(inputs: number, joins: readonly Join[]): { kept: Map<number, number>[]; columns: Int32Array[][] } {
  const kept = Array.from({ length: inputs + joins.length }, () => new Map<number, number>());
  if (joins.length > 0) kept[kept.length - 1].set(0, 0);
  const columns: Int32Array[][] = [];
  for (let step = joins.length - 1; step >= 0; step--) {
    const { operands, pairs } = joins[step];
    const [wanted, useful] = [kept[inputs + step], new IntList()];
    for (let pair = 0; pair < pairs[2].length; pair++) if (wanted.has(pairs[2][pair])) useful.push(pair);
    const sides = operands.map((operand, side) => {
      const { numbers, numberOf } = numbering(useful.view().map((pair) => pairs[side][pair]));
      kept[operand] = numberOf;
      return numbers;
    });
    columns[step] = [...sides, useful.view().map((pair) => wanted.get(pairs[2][pair]) as number)];
  }
  return { kept, columns };
}

/**
 * The tree of some joins. The network's indices and inputs keep their numbers; each index stays on one of its inputs
 * only. With no joins, the tree is zero.
 */
export function treeOf(network: PackedNetwork, supports: readonly Support[], joins: readonly Join[]): JoinTree {
  const { structure, fixed, names, rounding: whole } = network;
  const inputs = supports.length;
  const { kept, columns } = pruned(inputs, joins);
  const packer = new NetworkPacker();
  for (const size of structure.sizes) packer.addIndex(size);
  const bonds = kept.map(({ size }) => packer.addIndex(Math.max(1, size)));
  const placed = new Set<number>();
  const places = supports.map((support, tensor) => {
    const entries = Int32Array.from(kept[tensor].keys());
    const { legs, columns: positions, values } = someOf(support, entries);
    const own = [...legs.keys()].filter((axis) => !placed.has(legs[axis]) && placed.add(legs[axis]));
    const kind = storedKinds[network.kinds[tensor]];
    const buffer = network.buffers[network.bufferOf[tensor]];
    const planes = kind === "ones" ? [] : kind === "planes" ? [0, buffer.length / 2] : [0];
    packer.addSparse(
      [bonds[tensor], ...own.map((axis) => legs[axis])],
      kind,
      planes.flatMap((start) => Array.from(values, (place) => buffer[start + place])),
      { count: entries.length, columns: [entries.map((_, entry) => entry), ...own.map((axis) => positions[axis])] },
    );
    return values;
  });
  // Each join takes two steps: its table of pairs meets one operand, and then the other.
  const total = inputs + joins.length;
  const resultOf = (tensor: number): number => (tensor < inputs ? tensor : total + 2 * (tensor - inputs) + 1);
  const path = joins.flatMap(({ operands }, step) => {
    const indices = [...operands, inputs + step].map((tensor) => bonds[tensor]);
    packer.addSparse(indices, "ones", [], { count: columns[step][0].length, columns: columns[step] });
    return [inputs + step, resultOf(operands[0]), total + 2 * step, resultOf(operands[1])];
  });
  for (let tensor = 1; joins.length === 0 && tensor < inputs; tensor++)
    path.push(tensor > 1 ? inputs + tensor - 2 : 0, tensor);
  const held = Array.from(structure.sizes, (size, index) => (size > 1 ? -1 : fixed[index]));
  const rounding = whole && {
    ...whole,
    exactCost: (tensor: number, entry: number) => whole.exactCost(tensor, places[tensor][entry]),
  };
  const tree = { ...packer.finish(structure.output, names, held), rounding };
  return { network: tree, order: { path: Int32Array.from(path), sliced: [] } };
}
