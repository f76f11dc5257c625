// The search's own form of a network of costs: no index is fixed, and tables can be replaced one by one.
import type { Structure } from "../packed/structure.js";
import { structureOf } from "../packed/structure.js";

/** The costs of some variables together. `Infinity` forbids. */
export interface Table {
  /** At least two distinct variables. */
  readonly scope: readonly number[];
  /** Row-major over the scope, or one for each of `rows`. */
  readonly costs: Float64Array;
  /** In a sparse table, the allowed tuples back to back. */
  readonly rows?: Int32Array;
  /**
   * Whether it stands for variables that were eliminated and will be contracted again. Even if its costs are all equal
   * it then links its scope.
   */
  readonly isLink?: boolean;
}

/** A sum of costs to minimise. */
export interface Tables {
  /** The number of values of each variable. */
  readonly sizes: Int32Array;
  /** The values of all variables are numbered in one run, and those of variable v begin at `starts[v]`. */
  readonly starts: Int32Array;
  /** The cost of each value by itself. */
  readonly own: Float64Array;
  readonly tables: readonly Table[];
  readonly constant: number;
  /** Flags the variables that only carry what the others decide. */
  readonly isSignal: Uint8Array;
}

/** The running sums of `sizes`, from 0 to their total. */
export function startsOf(sizes: ArrayLike<number>): Int32Array {
  const starts = new Int32Array(sizes.length + 1);
  for (let at = 0; at < sizes.length; at++) starts[at + 1] = starts[at] + sizes[at];
  return starts;
}

/** The number of combinations of some variables. */
export function combinations(sizes: Int32Array, scope: readonly number[]): number {
  let count = 1;
  for (const variable of scope) count *= sizes[variable];
  return count;
}

/** How far apart the entries of a dense table lie for neighbouring values of a variable: 0 if it is not in the scope. */
export function strideOf(sizes: Int32Array, scope: readonly number[], variable: number): number {
  let stride = 1;
  for (let axis = scope.length - 1; axis >= 0; axis--) {
    if (scope[axis] === variable) return stride;
    stride *= sizes[scope[axis]];
  }
  return 0;
}

/** The cost of a table under an assignment. */
export function entryOf(sizes: Int32Array, { scope, costs, rows }: Table, values: Int32Array): number {
  if (!rows) {
    let at = 0;
    for (const variable of scope) at = at * sizes[variable] + values[variable];
    return costs[at];
  }
  for (let row = 0; row < costs.length; row++) {
    let axis = 0;
    while (axis < scope.length && rows[row * scope.length + axis] === values[scope[axis]]) axis++;
    if (axis === scope.length) return costs[row];
  }
  return Infinity;
}

/** The cost of an assignment. */
export function costOf({ sizes, starts, own, tables, constant }: Tables, values: Int32Array): number {
  let cost = constant;
  for (let variable = 0; variable < sizes.length; variable++) cost += own[starts[variable] + values[variable]];
  for (const table of tables) cost += entryOf(sizes, table, values);
  return cost;
}

/** Calls `visit` with the costs of each variable and of each table. */
export function forEachList(
  { sizes, starts, own, tables }: Tables,
  visit: (costs: Float64Array, from: number, to: number) => void,
): void {
  for (let variable = 0; variable < sizes.length; variable++) visit(own, starts[variable], starts[variable + 1]);
  for (const { costs } of tables) visit(costs, 0, costs.length);
}

/** The least of some costs. */
export function leastOf(costs: Float64Array, from: number, to: number): number {
  let least = Infinity;
  for (let at = from; at < to; at++) if (costs[at] < least) least = costs[at];
  return least;
}

/** The greatest of some costs that forbids nothing, or `-Infinity`. */
export function greatestOf(costs: Float64Array, from: number, to: number): number {
  let greatest = -Infinity;
  for (let at = from; at < to; at++) if (costs[at] > greatest && costs[at] < Infinity) greatest = costs[at];
  return greatest;
}

/** Bounds on the cost of every allowed assignment, from each table taken alone. */
export function rangeOf(network: Tables): { floor: number; ceiling: number } {
  let [floor, ceiling] = [network.constant, network.constant];
  forEachList(network, (costs, from, to) => {
    floor += leastOf(costs, from, to);
    ceiling += Math.max(0, greatestOf(costs, from, to));
  });
  return { floor, ceiling };
}

/** Whether every variable has two values, and every table is a dense one of two variables. */
export function isOfPairs({ sizes, tables }: Tables): boolean {
  return sizes.every((size) => size === 2) && tables.every(({ scope, rows }) => scope.length === 2 && !rows);
}

/** Whether anything is forbidden. */
export function forbids({ own, tables }: Tables): boolean {
  return own.includes(Infinity) || tables.some(({ costs, rows }) => rows || costs.includes(Infinity));
}

/** The work of going through all of a network once, in the units of `Effort`. */
export function workToRead({ own, tables }: Tables): number {
  return tables.reduce((work, { scope, costs }) => work + 40 + 2 * scope.length * costs.length, 10 * own.length);
}

/** Which table carries which variable. */
export function shapeOf({ sizes, tables }: Tables): Structure {
  return structureOf(
    tables.map(({ scope }) => scope),
    sizes,
  );
}

/** The tables that each variable is in, by their numbers. */
export function holdersOf({ sizes, tables }: Tables): number[][] {
  const holders = Array.from(sizes, (): number[] => []);
  tables.forEach(({ scope }, table) => {
    for (const variable of scope) holders[variable].push(table);
  });
  return holders;
}

/** The greatest common divisor of whole numbers. */
export function commonDivisor(first: number, second: number): number {
  let [larger, smaller] = [Math.abs(first), Math.abs(second)];
  while (smaller > 0) {
    const rest = larger % smaller;
    larger = smaller;
    smaller = rest;
  }
  return larger;
}

/** A number that divides the difference between the costs of any two assignments, or 0 if they all cost the same. */
export function grainOf(network: Tables): number {
  let grain = 0;
  forEachList(network, (costs, from, to) => {
    const least = leastOf(costs, from, to);
    for (let at = from; at < to; at++) if (costs[at] < Infinity) grain = commonDivisor(costs[at] - least, grain);
  });
  return grain;
}
