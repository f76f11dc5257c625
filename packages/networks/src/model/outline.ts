import { dimAt, resolveLimits } from "@melocoton/core/internal";
import type { Problem } from "../problem/problem.js";
import { constantOf, isNil } from "../problem/terms.js";
import { productGates, tabulate } from "./factors.js";
import { wholeLayersOf } from "./layers.js";

/** Where a node of a problem's network comes from: a variable, its terms, or a layer or a constraint. */
export type NodeRole = "plus" | "costs" | "layer";

/**
 * Walks over the nodes of `problemNetwork`, in its order, without building them. Index v is variable v, and signals
 * are numbered after the variables.
 * @returns The size of each index.
 */
export function forEachNode(
  problem: Problem,
  visit: (role: NodeRole, name: string, indices: ArrayLike<number>) => void,
): number[] {
  const { n, dims } = problem;
  const { signalSizes, tables } = wholeLayersOf(problem);
  const sizes = Array.from({ length: n }, (_, variable) => dimAt(dims, variable)).concat(signalSizes);
  for (let variable = 0; variable < n; variable++) visit("plus", "+", [variable]);
  const { factors, longProducts } = tabulate(problem, resolveLimits({}).memory, true);
  const { starts, sites, costStarts, costs } = factors;
  costStarts.forEach((start, factor) => {
    if (factor >= n || !isNil(costs, start, sizes[factor]))
      visit("costs", "costs", sites.subarray(starts[factor], starts[factor + 1]));
  });
  for (const { name, indices } of tables) visit("layer", name, indices);
  for (const product of longProducts)
    for (const [indices] of productGates(product, () => sizes.push(2) - 1)) visit("costs", "costs", indices);
  if (constantOf(problem) !== 0) visit("layer", "offset", []);
  return sizes;
}
