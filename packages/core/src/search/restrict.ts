import type { Effort, Pausable } from "../planning/effort.js";
import { Gatherer } from "./gather.js";
import type { Restriction } from "./restriction.js";
import { combinations, startsOf, type Table, type Tables } from "./tables.js";

/** A sparse table is stored whole if at most this many positions fall to each tuple, or if it is tiny. */
const denseRatio = 4;
const tinyTable = 64;

/** The costs of a sparse table, row-major. */
export function denseCosts(sizes: Int32Array, { scope, costs, rows }: Table): Float64Array {
  if (!rows) return costs;
  const whole = new Float64Array(combinations(sizes, scope)).fill(Infinity);
  for (let row = 0; row < costs.length; row++) {
    let at = 0;
    for (let axis = 0; axis < scope.length; axis++) at = at * sizes[scope[axis]] + rows[row * scope.length + axis];
    whole[at] = costs[row];
  }
  return whole;
}

/** Whether all entries are equal. */
export function isFlat(costs: Float64Array): boolean {
  for (let at = 1; at < costs.length; at++) if (costs[at] !== costs[0]) return false;
  return true;
}

/**
 * The network of the assignments within a restriction, at the same costs. Dense tables of one scope become one, and
 * those that link nothing go. It shares no costs with the network given.
 */
export function* restrict(network: Tables, restriction: Restriction, effort: Effort): Pausable<Tables> {
  const { sizes, leaders, values } = restriction;
  const starts = startsOf(sizes);
  const own = new Float64Array(starts[sizes.length]);
  const isSignal = new Uint8Array(sizes.length).fill(1);
  let { constant } = network;
  leaders.forEach((leader, variable) => {
    const [from, first] = [restriction.starts[variable], network.starts[variable]];
    if (leader < 0) constant += network.own[first + values[from]];
    else isSignal[leader] &= network.isSignal[variable];
    for (let value = 0; leader >= 0 && value < sizes[leader]; value++)
      own[starts[leader] + value] += network.own[first + values[from + value]];
  });
  effort.spend(5000 + 20 * leaders.length);

  const gatherer = new Gatherer(network.sizes, restriction);
  const tables: Table[] = [];
  const byScope = new Map<number | string, number>();
  /** The dense table that gets the costs of a scope. */
  const sumFor = (scope: number[], isLink: boolean | undefined): Float64Array => {
    const key = scope.length === 2 ? scope[0] * sizes.length + scope[1] : scope.join();
    let at = byScope.get(key);
    if (at === undefined) {
      at = tables.push({ scope, costs: new Float64Array(combinations(sizes, scope)), rows: undefined, isLink }) - 1;
      byScope.set(key, at);
      effort.spent += 300;
    } else if (isLink) tables[at] = { ...tables[at], isLink };
    return tables[at].costs;
  };
  for (const { scope: old, costs: oldCosts, rows: oldRows, isLink } of network.tables) {
    const rows = oldRows && gatherer.sparse(old, oldCosts.length, (row, axis) => oldRows[row * old.length + axis]);
    if (!rows) gatherer.dense(old);
    const { scope, positions, count } = gatherer;
    if (effort.spend(80 + 6 * count + (rows ? 1000 + 3 * (oldRows as Int32Array).length : 0))) yield;
    let whole: Float64Array | undefined;
    if (rows) {
      const costs = new Float64Array(count);
      for (let row = 0; row < count; row++) costs[row] = oldCosts[positions[row]];
      const table = { scope, costs, rows, isLink };
      if (scope.length > 1 && combinations(sizes, scope) > Math.max(tinyTable, denseRatio * count)) {
        tables.push(table);
        continue;
      }
      whole = denseCosts(sizes, table);
    }
    if (scope.length === 0) {
      constant += whole ? whole[0] : oldCosts[positions[0]];
      continue;
    }
    const sum = scope.length === 1 ? own : sumFor(scope, isLink);
    const first = scope.length === 1 ? starts[scope[0]] : 0;
    if (whole) for (let at = 0; at < whole.length; at++) sum[first + at] += whole[at];
    else for (let at = 0; at < count; at++) sum[first + at] += oldCosts[positions[at]];
  }
  const linking = tables.filter(({ costs, rows, isLink }) => {
    if (rows || isLink || !isFlat(costs)) return true;
    constant += costs[0];
    return false;
  });
  return { sizes, starts, own, tables: linking, constant, isSignal };
}
