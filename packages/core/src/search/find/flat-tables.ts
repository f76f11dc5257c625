import type { Effort, Pausable } from "../../planning/effort.js";
import { IntList } from "../../support/int-list.js";
import { denseCosts } from "../restrict.js";
import { greatestOf, leastOf, startsOf, strideOf, type Table, type Tables } from "../tables.js";

/** A network in a few long lists, with no object for a table. Every table is dense, and prohibitions are penalties. */
export interface FlatTables extends Pick<Tables, "sizes" | "starts" | "own"> {
  /** The costs of table t are at `costStarts[t]` onwards, and the least of them is 0. */
  readonly costs: Float64Array;
  readonly costStarts: Int32Array;
  /** The variables of table t and their strides are at `legStarts[t]` onwards. */
  readonly legStarts: Int32Array;
  readonly legs: Int32Array;
  readonly strides: Int32Array;
  /** The tables of variable v, and its strides in them, are at `holderStarts[v]` onwards. */
  readonly holderStarts: Int32Array;
  readonly holders: Int32Array;
  readonly holderStrides: Int32Array;
}

/** Flattens tables that have at most so many `entries` when they are dense. It keeps none of them. */
export function* flatten(
  { sizes, starts, own: given }: Pick<Tables, "sizes" | "starts" | "own">,
  tables: Iterable<Table>,
  entries: number,
  effort: Effort,
): Pausable<FlatTables> {
  const [own, costs] = [given.slice(), new Float64Array(entries)];
  const [costStarts, legStarts, legs, strides] = [new IntList(), new IntList(), new IntList(), new IntList()];
  const degrees = new Int32Array(sizes.length);
  let end = 0;
  for (const table of tables) {
    const dense = denseCosts(sizes, table);
    const least = leastOf(dense, 0, dense.length);
    costStarts.push(end);
    legStarts.push(legs.length);
    for (let at = 0; at < dense.length; at++) costs[end++] = dense[at] < Infinity ? dense[at] - least : Infinity;
    for (const variable of table.scope) {
      legs.push(variable);
      strides.push(strideOf(sizes, table.scope, variable));
      degrees[variable]++;
    }
    if (effort.spend(500 + 10 * dense.length)) yield;
  }
  legStarts.push(legs.length);
  const penalty = 2 * Math.max(greatestOf(own, 0, own.length), greatestOf(costs, 0, end)) || 1;
  for (const list of [own, costs])
    for (let at = 0; at < list.length; at++) if (list[at] === Infinity) list[at] = penalty;
  const holderStarts = startsOf(degrees);
  const [holders, holderStrides] = [new Int32Array(legs.length), new Int32Array(legs.length)];
  for (let table = 0; table < costStarts.length; table++) {
    for (let leg = legStarts.data[table]; leg < legStarts.data[table + 1]; leg++) {
      const slot = holderStarts[legs.data[leg] + 1] - degrees[legs.data[leg]]--;
      holders[slot] = table;
      holderStrides[slot] = strides.data[leg];
    }
  }
  const lists = {
    costStarts: costStarts.view(),
    legStarts: legStarts.view(),
    legs: legs.view(),
    strides: strides.view(),
  };
  return { sizes, starts, own, costs, ...lists, holderStarts, holders, holderStrides };
}
