import { entryCount } from "../packed/loops.js";
import { type Index, NetworkPacker, type PackedNetwork } from "../packed/network.js";
import type { Holds, Semiring } from "../semirings/semiring.js";
import { LimitError } from "../support/errors.js";
import { IntList } from "../support/int-list.js";
import { formatBytes } from "../support/limits.js";
import { copyEntries } from "./copy.js";
import type { Strided } from "./dense.js";
import { checkedView, type EntryRule, entryError, entryRule, rowMajorView } from "./entries.js";
import { forEachEntry, freePositions, isLogical, type LogicalTensor } from "./logical.js";
import { IndexSizes, type Network, placeOf } from "./network.js";
import { shareCopies } from "./simplify.js";
import type { ViewedNetwork } from "./views.js";

/** A user's network, ready for the engine. */
export interface Packing {
  /** Absent when some index has size 0, so that there is nothing to sum. */
  readonly network: PackedNetwork | undefined;
  /** The shape of the result. */
  readonly shape: number[];
  /** The number in `network` of each index of the user's. Indices joined by copy rules share one. */
  readonly numbers: ReadonlyMap<Index, number>;
}

/** How to pack. */
export interface PackOptions<T> {
  /** The semiring to check entries against. Without one, only the structure is of use. */
  readonly semiring?: Semiring<T>;
  /** Whether an axis of size 1 fits an index of any size. */
  readonly broadcast?: boolean;
  /** The most bytes that the entries of one logical tensor may take. */
  readonly memory: number;
}

/** `numbers` has −1 for an axis that is broadcast. */
function addLogical<T>(
  packer: NetworkPacker,
  tensor: LogicalTensor<T>,
  numbers: number[],
  holds: Holds,
  rule: EntryRule,
  place: string,
  memory: number,
): void {
  const axes = numbers.flatMap((index, axis) => (index >= 0 && numbers.indexOf(index) === axis ? [axis] : []));
  const indices = axes.map((axis) => numbers[axis]);
  const kind = tensor.value ? holds : "ones";
  if (kind === "ones" && Object.keys(tensor.rules).length === 0) {
    packer.addDense(indices, kind, [], 0, new Int32Array(indices.length));
    return;
  }
  const bytes = freePositions(tensor) * (8 + 4 * axes.length);
  if (bytes > memory) {
    const need = `${freePositions(tensor)} positions of its free axes need ${formatBytes(bytes)}`;
    throw new LimitError(`${place}: the ${need}; the limit is ${formatBytes(memory)}`, "memory");
  }
  const columns = axes.map(() => new IntList());
  const values: unknown[] = [];
  const repeats = numbers.flatMap((index, axis) =>
    index >= 0 && !axes.includes(axis) ? [[axis, numbers.indexOf(index)]] : [],
  );
  let count = 0;
  forEachEntry(tensor, place, (coordinates, value) => {
    if (repeats.some(([axis, first]) => coordinates[axis] !== coordinates[first])) return;
    if (kind !== "ones") {
      const entry = rule.convert(value);
      if (entry === undefined) throw entryError(rule, place, coordinates, value);
      if (entry === rule.zero) return;
      values.push(entry);
    }
    for (let at = 0; at < axes.length; at++) columns[at].push(coordinates[axes[at]]);
    count++;
  });

  const data = rule.numeric ? Float64Array.from(values as number[]) : values;
  packer.addEntries(indices, kind, data, { count, columns: columns.map((column) => column.view()) }, rule.zero);
}

/** The real parts of a tensor and then its imaginary ones, in one array. */
function inPlanes(...parts: readonly Strided[]): Strided {
  const { shape } = parts[0];
  const entries = entryCount(shape);
  const planes = new Float64Array(2 * entries);
  for (const [plane, part] of parts.entries()) copyEntries(part, planes.subarray(plane * entries));
  return rowMajorView(planes, shape);
}

/** Checks the shapes and entries of a network, and packs it. Tensors keep their positions, and dense typed arrays are not copied. */
export function packNetwork<T>(network: ViewedNetwork<T>, { semiring, broadcast, memory }: PackOptions<T>): Packing {
  const { output } = network;
  const collected = new IndexSizes(broadcast);
  const { sizes } = collected;
  for (const [position, node] of network.nodes.entries())
    collected.add(node.indices, node.tensor.shape, placeOf(node, position));
  collected.checkOutput(output);
  const shape = output.map((index) => sizes.get(index) as number);
  if ([...sizes.values()].includes(0)) return { network: undefined, shape, numbers: new Map() };

  // A copy between axes that are broadcast says nothing about their indices.
  const stretched = network.nodes.some(
    ({ tensor, indices }) =>
      isLogical(tensor) && indices.some((index, axis) => tensor.shape[axis] !== sizes.get(index)),
  );
  const { nodes, nameOf } = stretched
    ? { nodes: network.nodes, nameOf: (index: Index): Index => index }
    : shareCopies(network as Network<T>);
  const packer = new NetworkPacker();
  const names = [...sizes.keys()].filter((index) => nameOf(index) === index);
  const numbers = new Map(names.map((index) => [index, packer.addIndex(sizes.get(index) as number)]));
  for (const index of sizes.keys()) numbers.set(index, numbers.get(nameOf(index)) as number);

  const rules = new Map<Holds, EntryRule>();
  nodes.forEach((node, position) => {
    const { tensor, indices, holds = "elements" } = node;
    const place = placeOf(node, position);
    const ruled = isLogical(tensor) && !tensor.value ? "elements" : holds;
    const rule = rules.get(ruled) ?? entryRule(semiring, ruled);
    rules.set(ruled, rule);
    const axisSizes = (tensor as Strided).shape;
    const own = indices.map((index, axis) =>
      axisSizes[axis] === sizes.get(index) ? (numbers.get(index) as number) : -1,
    );
    if (isLogical(tensor)) {
      addLogical(packer, tensor, own, holds, rule, place, memory);
      return;
    }
    const view = semiring ? checkedView(tensor as Strided, rule, place) : (tensor as Strided);
    const { data, offset, stride } = rule.isComplex && view.imaginary ? inPlanes(view, view.imaginary) : view;
    const kind = !rule.isComplex ? holds : view.imaginary ? "planes" : "weights";
    const kept = (_: number, axis: number): boolean => own[axis] >= 0;
    packer.addDense(own.filter(kept), kind, data, offset, stride.filter(kept));
  });
  return {
    network: packer.finish(
      output.map((index) => numbers.get(index) as number),
      names,
    ),
    shape,
    numbers,
  };
}
