// Setting the search up takes time and memory for each tensor. Annealing alone needs a small share of both.
import type { PackedNetwork } from "../../packed/network.js";
import { tensorCount } from "../../packed/structure.js";
import type { Pausable } from "../../planning/effort.js";
import type { Context } from "../context.js";
import { entriesOf, freeIndices, freeTables } from "../packed.js";
import { expand } from "../restriction.js";
import { startsOf } from "../tables.js";
import { flatten } from "./flat-tables.js";
import { TableAnnealer } from "./table-annealing.js";

const bytesPerTensor = 64;

/**
 * Anneals a network as it is, in ever longer runs up to `mostSweeps`, and offers each outcome, which may be forbidden.
 * It does nothing where that would pass the memory, or where sparse tensors show that single changes lead nowhere.
 */
export function* annealAsItIs(
  network: PackedNetwork,
  mostSweeps: number,
  context: Context,
  offer: (assignment: Int32Array) => void,
): Pausable<void> {
  const entries = entriesOf(network);
  if (network.sparse.size > 0 || bytesPerTensor * tensorCount(network.structure) + 8 * entries > context.memory) return;
  const free = freeIndices(network);
  const starts = startsOf(free.sizes);
  const variables = { sizes: free.sizes, starts, own: new Float64Array(starts[free.sizes.length]) };
  const annealer = new TableAnnealer(
    yield* flatten(variables, freeTables(network, free), entries, context.effort),
    context,
  );
  for (let sweeps = 10; sweeps <= mostSweeps; sweeps *= 2.5)
    offer(expand(free, yield* annealer.anneal(Math.round(sweeps))));
}
