// The ways between the engine's packed networks and the search.
import { NetworkPacker, type PackedNetwork, storedKinds } from "../packed/network.js";
import { tensorCount } from "../packed/structure.js";
import type { Effort, Pausable } from "../planning/effort.js";
import { Gatherer } from "./gather.js";
import { isFlat } from "./restrict.js";
import { type Restriction, RestrictionWriter } from "./restriction.js";
import { combinations, startsOf, type Table, type Tables } from "./tables.js";

/** The number of entries that the free indices reach. */
export function entriesOf({ structure, sparse }: PackedNetwork): number {
  const { sizes, starts, indices } = structure;
  let entries = 0;
  for (let tensor = 0; tensor < tensorCount(structure); tensor++) {
    let own = 1;
    for (let leg = starts[tensor]; leg < starts[tensor + 1]; leg++) own *= sizes[indices[leg]];
    entries += sparse.get(tensor)?.count ?? own;
  }
  return entries;
}

/** The indices of a packed network that are free, as a restriction of all. */
export function freeIndices({ structure, fixed }: PackedNetwork): Restriction {
  const writer = new RestrictionWriter();
  structure.sizes.forEach((size, index) => {
    if (size === 1) writer.fix(fixed[index]);
    else writer.free(size);
  });
  return writer.finish();
}

/**
 * Goes through the tensors of a network of costs, with the entries that a restriction keeps of each, and where those
 * lay. The positions are valid until the next tensor.
 */
function* tablesWithin(network: PackedNetwork, restriction: Restriction): Generator<[Table, number, Int32Array]> {
  const { sizes, starts, indices } = network.structure;
  // A sparse tensor lists values of a fixed index beyond the one that it is fixed at, which the gatherer must know of.
  const reach = sizes.map((size, index) => size + network.fixed[index]);
  for (const [tensor, { count, columns }] of network.sparse) {
    columns.forEach((column, axis) => {
      const index = indices[starts[tensor] + axis];
      for (let row = 0; sizes[index] === 1 && row < count; row++)
        reach[index] = Math.max(reach[index], column[row] + 1);
    });
  }
  const gatherer = new Gatherer(reach, restriction);
  for (let tensor = 0; tensor < tensorCount(network.structure); tensor++) {
    const old = indices.subarray(starts[tensor], starts[tensor + 1]);
    const sparse = network.sparse.get(tensor);
    const rows = sparse && gatherer.sparse(old, sparse.count, (row, axis) => sparse.columns[axis][row]);
    if (!rows)
      gatherer.dense(old, network.strides.subarray(starts[tensor], starts[tensor + 1]), network.offsets[tensor]);
    const { scope, positions, count } = gatherer;
    const data = network.buffers[network.bufferOf[tensor]] as ArrayLike<number>;
    const costs = new Float64Array(count);
    if (storedKinds[network.kinds[tensor]] !== "ones")
      for (let at = 0; at < count; at++) costs[at] = data[positions[at]];
    else for (let at = 0; at < count; at++) if (data[positions[at]] === 0) costs[at] = Infinity;
    yield [{ scope, costs, rows, isLink: false }, tensor, positions];
  }
}

/** Goes through the tensors of a network of costs, as tables over its `free` indices. */
export function* freeTables(network: PackedNetwork, free: Restriction): Generator<Table> {
  for (const [table] of tablesWithin(network, free)) yield table;
}

/**
 * The tensors of a network of costs over its free indices, one table for each, whatever its scope. The indices from
 * `variables` on are signals.
 */
export function* readTables(network: PackedNetwork, variables: number, effort: Effort): Pausable<Tables> {
  const restriction = freeIndices(network);
  const tables: Table[] = [];
  for (const table of freeTables(network, restriction)) {
    tables.push(table);
    if (effort.spend(700 + 10 * table.costs.length)) yield;
  }
  const { sizes, leaders } = restriction;
  const isSignal = new Uint8Array(sizes.length);
  for (const leader of leaders.subarray(variables)) if (leader >= 0) isSignal[leader] = 1;
  const starts = startsOf(sizes);
  return { sizes, starts, own: new Float64Array(starts[sizes.length]), tables, constant: 0, isSignal };
}

/** Packs tables over the new variables of a restriction. */
function packOver({ sizes }: Restriction, tables: readonly Table[]): PackedNetwork {
  const packer = new NetworkPacker();
  for (const size of sizes) packer.addIndex(size);
  for (const table of tables) addTable(packer, table);
  for (let index = 0; index < sizes.length; index++) packer.addDense([index], "ones", []);
  return packer.finish();
}

/** Adds a table to a packed network. */
export function addTable(packer: NetworkPacker, { scope, costs, rows }: Table): void {
  const columnOf = (axis: number): Int32Array =>
    Int32Array.from(costs, (_, row) => (rows as Int32Array)[row * scope.length + axis]);
  if (!rows) packer.addDense(scope, "costs", costs);
  else
    packer.addEntries(
      scope,
      "costs",
      costs,
      { count: costs.length, columns: scope.map((_, axis) => columnOf(axis)) },
      Infinity,
    );
}

/** The network of the assignments within a restriction. Each truly costs what it did, less one amount for all. */
export function restrictPacked(network: PackedNetwork, restriction: Restriction): PackedNetwork {
  const { rounding, kinds } = network;
  const tables: Table[] = [];
  /** Where doubles are rounded: each table with the positions of its entries in their place, and its tensor. */
  const places: Table[] = [];
  const origins: number[] = [];
  const exactCost = (tensor: number, position: number): bigint =>
    rounding && storedKinds[kinds[tensor]] !== "ones" ? rounding.exactCost(tensor, position) : 0n;
  for (const [table, tensor, positions] of tablesWithin(network, restriction)) {
    const { scope, costs } = table;
    const isLikeFirst = (_: number, at: number): boolean =>
      at === 0 || exactCost(tensor, positions[at]) === exactCost(tensor, positions[0]);
    const isFull = costs.length === combinations(restriction.sizes, scope);
    if (isFull && costs[0] < Infinity && isFlat(costs) && costs.every(isLikeFirst)) continue;
    tables.push(table);
    if (!rounding) continue;
    places.push({ ...table, costs: Float64Array.from(positions.subarray(0, costs.length)) });
    origins.push(tensor);
  }
  const packed = packOver(restriction, tables);
  if (!rounding) return packed;
  const { buffers, bufferOf } = packOver(restriction, places);
  const own = (node: number, position: number): bigint =>
    exactCost(origins[node], buffers[bufferOf[node]][position] as number);
  return { ...packed, rounding: { ...rounding, exactCost: own } };
}
