import type { LogicalTensor } from "@melocoton/core";
import { findEntry } from "@melocoton/core/internal";
import type { LayerRow } from "../toolkit/row.js";
import type { NamedSum } from "../toolkit/sums.js";

/** A table that lists the combinations it allows, in lexicographic order. All others are forbidden. */
export interface SparseTable {
  readonly name: string;
  /** Variables, and signals, which are numbered after them. */
  readonly indices: readonly number[];
  /** For each index, its position in each entry. */
  readonly columns: readonly Int32Array[];
  readonly count: number;
  /** The cost of each entry, in the problem's own sense. Absent where all are 0. */
  readonly costs: Float64Array | undefined;
  /** Whether the last index is a signal, which the others determine. */
  readonly sends: boolean;
  /** The user's own tensor, if the table was made from one. */
  readonly source?: LogicalTensor;
}

/** The tensors of a problem's layers or constraints. A signal is sent by one table, and received by a later one. */
export interface Layered {
  readonly signalSizes: readonly number[];
  readonly tables: readonly SparseTable[];
  /** The `onDemand` layers. Their costs are not known yet, so a problem must be unfolded before it is weighed or packed. */
  readonly rows?: readonly LayerRow[];
  /** The linear constraints that have too many sums to be unrolled unasked. */
  readonly sums?: readonly NamedSum[];
  /** Every layer of the user's own, unrolled or not, for checks and notes. */
  readonly written?: readonly LayerRow[];
}

/** The tables in groups that signals hold together. A table that receives a signal has it as its first index. */
export function tableGroups(tables: readonly SparseTable[], n: number): SparseTable[][] {
  const [groups, groupOf] = [[] as SparseTable[][], new Map<number, SparseTable[]>()];
  for (const table of tables) {
    const group = groupOf.get(table.indices[0]) ?? groups[groups.push([]) - 1];
    group.push(table);
    for (const index of table.indices) if (index >= n) groupOf.set(index, group);
  }
  return groups;
}

/** Follows the signals under an assignment of the variables, and passes on each cost; `Infinity` if a table rejects. */
export function forEachLayerCost(
  { signalSizes, tables, rows = [], sums = [] }: Layered,
  positions: ArrayLike<number>,
  pay: (cost: number) => unknown,
): void {
  const signals = new Int32Array(signalSizes.length);
  for (const table of tables) {
    const { indices, columns, costs, sends } = table;
    const entry = findEntry(table, (axis) =>
      indices[axis] < positions.length ? positions[indices[axis]] : signals[indices[axis] - positions.length],
    );
    if (pay(entry < 0 ? Infinity : (costs?.[entry] ?? 0)) === false || entry < 0) return;
    if (sends) signals[indices[indices.length - 1] - positions.length] = columns[indices.length - 1][entry];
  }
  for (const { over, addends, min, max } of sums) {
    const total = over.reduce((sum, variable, at) => sum + addends[at][positions[variable]], 0);
    if (total >= min && total <= max) continue;
    pay(Infinity);
    return;
  }
  for (const row of rows) for (const cost of row.walk(positions).costs) if (pay(cost) === false) return;
}
