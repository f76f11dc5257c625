// Takes out the variables whose tables, joined and minimised over them, make a table that is hardly larger.
import type { Effort, Pausable } from "../../planning/effort.js";
import { combinations, entryOf, holdersOf, isOfPairs, strideOf, type Table, type Tables } from "../tables.js";

/** A variable that was taken out, with what is needed to give it its best value afterwards. */
export interface Eliminated {
  readonly variable: number;
  readonly own: Float64Array;
  readonly tables: readonly Table[];
}

/** A new table of up to this many entries is accepted even if it is larger than those that it replaces. */
const smallTable = 16;

/** The most entries in the join of one variable's tables. */
const largestJoin = 2 ** 16;

/** The least cost over a variable, for each combination of `scope`. */
function minimise(sizes: Int32Array, { variable, own, tables }: Eliminated, scope: readonly number[]): Float64Array {
  const costs = new Float64Array(combinations(sizes, scope));
  const strides = scope.map((other) => tables.map((table) => strideOf(sizes, table.scope, other)));
  const steps = tables.map((table) => strideOf(sizes, table.scope, variable));
  const offsets = steps.map(() => 0);
  const digits = scope.map(() => 0);
  for (let entry = 0; entry < costs.length; entry++) {
    let least = Infinity;
    for (let value = 0; value < own.length; value++) {
      let cost = own[value];
      for (let at = 0; at < tables.length; at++) cost += tables[at].costs[offsets[at] + value * steps[at]];
      if (cost < least) least = cost;
    }
    costs[entry] = least;
    for (let axis = scope.length - 1; axis >= 0; axis--) {
      const move = digits[axis] + 1 < sizes[scope[axis]] ? 1 : -digits[axis];
      digits[axis] += move;
      for (let at = 0; at < tables.length; at++) offsets[at] += move * strides[axis][at];
      if (move === 1) break;
    }
  }
  return costs;
}

/**
 * Eliminates cheap variables, which stay in the numbering at no cost and in no table. With `keepsLinks`, the new tables
 * are marked as links.
 */
export function* eliminateCheap(
  network: Tables,
  keepsLinks: boolean,
  effort: Effort,
): Pausable<{ network: Tables; eliminated: Eliminated[] }> {
  const { sizes, starts } = network;
  const own = network.own.slice();
  const tables: (Table | undefined)[] = [...network.tables];
  const holders = holdersOf(network);
  let { constant } = network;
  // Tables of three bits would shut out the bound from cycles.
  const isPairwise = isOfPairs(network);
  const eliminated: Eliminated[] = [];
  const isGone = new Uint8Array(sizes.length);
  const isWaiting = new Uint8Array(sizes.length).fill(1);
  const waiting = Array.from(sizes, (_, variable) => variable).sort((a, b) => holders[a].length - holders[b].length);
  for (const variable of waiting) {
    isWaiting[variable] = 0;
    if (effort.spend(300)) yield;
    const held: Table[] = [];
    const scope: number[] = [];
    let [entries, replaced] = [1, 0];
    const isCheap = holders[variable].every((number) => {
      const table = tables[number];
      if (!table) return true;
      held.push(table);
      replaced += table.costs.length;
      for (const other of table.scope) {
        if (other === variable || scope.includes(other)) continue;
        scope.push(other);
        entries *= sizes[other];
      }
      return !table.rows && entries * sizes[variable] <= largestJoin && !(isPairwise && scope.length > 2);
    });
    if (!isCheap || entries > Math.max(smallTable, replaced)) continue;

    const taken = { variable, own: own.slice(starts[variable], starts[variable + 1]), tables: held };
    const costs = minimise(sizes, taken, scope);
    effort.spend(3000 + 4 * entries * sizes[variable] * held.length);
    eliminated.push(taken);
    isGone[variable] = 1;
    own.fill(0, starts[variable], starts[variable + 1]);
    for (const number of holders[variable]) tables[number] = undefined;
    if (scope.length === 0) constant += costs[0];
    else if (scope.length === 1) for (let at = 0; at < entries; at++) own[starts[scope[0]] + at] += costs[at];
    else tables.push({ scope, costs, rows: undefined, isLink: keepsLinks });
    for (const other of scope) {
      if (scope.length > 1) holders[other].push(tables.length - 1);
      if (!isWaiting[other] && !isGone[other]) waiting.push(other);
      isWaiting[other] = 1;
    }
  }
  return { network: { ...network, own, constant, tables: tables.filter((table) => table !== undefined) }, eliminated };
}

/** Gives the eliminated variables their best values, given those of the others. */
export function completeAssignment(sizes: Int32Array, eliminated: readonly Eliminated[], values: Int32Array): void {
  for (let at = eliminated.length - 1; at >= 0; at--) {
    const { variable, own, tables } = eliminated[at];
    let [least, best] = [Infinity, 0];
    for (let value = 0; value < own.length; value++) {
      values[variable] = value;
      const cost = tables.reduce((sum, table) => sum + entryOf(sizes, table, values), own[value]);
      if (cost < least) [least, best] = [cost, value];
    }
    values[variable] = best;
  }
}
