import { InputError, type LogicalTensor, logical, type Network, type Node, type Position } from "@melocoton/core";
import { checkKeys, checkList, dimAt, findEntry, resolveLimits, show } from "@melocoton/core/internal";
import ndarray from "ndarray";
import { plusNode } from "../paper/nodes.js";
import type { SparseTable } from "../problem/layered.js";
import { checkProblem, type Label, type Problem, signOf } from "../problem/problem.js";
import { constantOf } from "../problem/terms.js";
import { signed } from "./chain.js";
import { productGates, tabulate } from "./factors.js";
import { wholeLayersOf } from "./layers.js";

/** What `problemNetwork` leaves open. */
export interface ProblemNetworkOptions {
  /** The variables that stay open, by label, or by index where there are no labels. Default: none. */
  readonly open?: readonly Label[];
}

function tensorOf(table: SparseTable, sizes: readonly number[], sign: number): LogicalTensor {
  const { source, sends, columns, costs } = table;
  if (source)
    return { ...source, value: source.value && ((position) => signed(sign, source.value?.(position) as number)) };
  const axes = sizes.map((_, axis) => `axis${axis}`);
  const entryAt = (position: Position): number => findEntry(table, (axis) => position[axes[axis]]);
  return logical<string>({
    shape: Object.fromEntries(axes.map((axis, at) => [axis, sizes[at]])),
    rules: sends ? { [axes[axes.length - 1]]: (position) => columns[axes.length - 1][entryAt(position)] } : {},
    value: (position) => {
      const entry = entryAt(position);
      return entry < 0 ? Infinity : sign * (costs?.[entry] ?? 0);
    },
  });
}

/** Whether going through the positions of a table's free axes would take far longer than going through its entries. */
function isThin({ count, sends }: SparseTable, sizes: readonly number[]): boolean {
  const free = sizes.slice(0, sizes.length - Number(sends)).reduce((product, size) => product * size, 1);
  return free > 64 * count + 2 ** 16;
}

/** A table whose only free axis is a new one that runs over its entries. */
function listOf({ columns, count, costs }: SparseTable, sizes: readonly number[], sign: number): LogicalTensor {
  return logical<string>({
    shape: { entry: count, ...Object.fromEntries(sizes.map((size, axis) => [`axis${axis}`, size])) },
    rules: Object.fromEntries(columns.map((column, axis) => [`axis${axis}`, ({ entry }: Position) => column[entry]])),
    value: ({ entry }) => sign * (costs?.[entry] ?? 0),
  });
}

/**
 * The network of any problem or formulation, node by node, to contract in a semiring of your own: a + node for each
 * variable, and nodes that hold the costs, negated when maximising. A variable's index is its label, or its number
 * where there are no labels; signals get names of their own.
 *
 * @example
 * ```ts
 * contract(problemNetwork(problem), { semiring: counting });
 * ```
 */
export function problemNetwork(problem: Problem, options: ProblemNetworkOptions = {}): Network {
  checkKeys(options, ["open"], "options");
  const { n, dims, labels } = checkProblem(problem);
  const names = labels ?? Array.from({ length: n }, (_, variable) => variable);
  const taken = new Set(names);
  const output = Array.from(checkList(options.open ?? [], "open"), (label, at) => {
    if (taken.has(label)) return label;
    throw new InputError(`open[${at}]: there is no variable ${show(label)}`);
  });
  let prefix = "signal";
  while (names.some((name) => String(name).startsWith(prefix))) prefix = `_${prefix}`;
  const nameOf = (index: number): Label => (index < n ? names[index] : `${prefix}${index - n}`);

  const { signalSizes, tables } = wholeLayersOf(problem);
  const sizes = [...names.map((_, variable) => dimAt(dims, variable)), ...signalSizes];
  const nodes: Node[] = names.map((name, variable) => plusNode(sizes[variable], name));
  const add = (name: string, indices: readonly number[], tensor: Node["tensor"]): unknown =>
    nodes.push({ name, indices: indices.map(nameOf), holds: "costs", tensor });
  const addDense = (indices: readonly number[], costs: Float64Array, start: number): unknown =>
    add(
      "costs",
      indices,
      ndarray(
        costs,
        indices.map((index) => sizes[index]),
        undefined,
        start,
      ),
    );

  const { factors, longProducts } = tabulate(problem, resolveLimits({}).memory);
  factors.costStarts.forEach((start, factor) => {
    const isNil = factor < n && factors.costs.subarray(start, start + sizes[factor]).every((cost) => cost === 0);
    if (!isNil)
      addDense([...factors.sites.subarray(factors.starts[factor], factors.starts[factor + 1])], factors.costs, start);
  });
  for (const table of tables) {
    const shape = table.indices.map((index) => sizes[index]);
    if (table.source || !isThin(table, shape)) add(table.name, table.indices, tensorOf(table, shape, signOf(problem)));
    else add(table.name, [sizes.push(table.count) - 1, ...table.indices], listOf(table, shape, signOf(problem)));
  }
  for (const product of longProducts)
    for (const [indices, costs] of productGates(product, () => sizes.push(2) - 1)) addDense(indices, costs, 0);
  if (constantOf(problem) !== 0) add("offset", [], constantOf(problem));
  return { nodes, output };
}
