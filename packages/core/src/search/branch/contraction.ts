// Hands narrow parts to the engine.

import { NetworkPacker, type PackedNetwork } from "../../packed/network.js";
import type { Structure } from "../../packed/structure.js";
import { cheapestAssignment } from "../../passes/cheapest.js";
import type { Pausable } from "../../planning/effort.js";
import { eliminate } from "../../planning/elimination.js";
import { LimitError } from "../../support/errors.js";
import type { Context } from "../context.js";
import { addTable } from "../packed.js";
import { costOf, forEachList, grainOf, leastOf, type Tables } from "../tables.js";
import { narrowOrder } from "./width.js";

/** A network for the engine with the same optima. Its costs are as small as they can be, which makes for narrow lanes. */
function packTables(network: Tables): PackedNetwork {
  const packer = new NetworkPacker();
  const grain = grainOf(network) || 1;
  const lists: Float64Array[] = [];
  forEachList(network, (costs, from, to) => {
    const least = leastOf(costs, from, to);
    lists.push(costs.slice(from, to).map((cost) => (cost < Infinity ? (cost - least) / grain : cost)));
  });
  for (const size of network.sizes) packer.addIndex(size);
  for (let variable = 0; variable < network.sizes.length; variable++)
    packer.addDense([variable], "costs", lists[variable]);
  for (const [at, table] of network.tables.entries())
    addTable(packer, { ...table, costs: lists[network.sizes.length + at] });
  return packer.finish();
}

/** The least cost of a network, with an assignment unless that is infinite. */
export interface Optimum {
  readonly cost: number;
  readonly values?: Int32Array;
}

/** Contracts a network whose tables link what `shape` does, if that takes at most `mostWork` and fits in memory. */
export function* contractIfCheap(
  network: Tables,
  shape: Structure,
  mostWork: number,
  { effort, memory }: Context,
): Pausable<Optimum | undefined> {
  if (network.sizes.length === 0) return { cost: network.constant, values: new Int32Array() };
  const narrow = narrowOrder(shape, mostWork, effort);
  if (!narrow) return undefined;
  const packed = packTables(network);
  const path = yield* eliminate(packed.structure, narrow.order, Infinity, effort);
  if (!path) return undefined;
  try {
    const work = cheapestAssignment(packed, {
      order: { path, sliced: [] },
      memory: memory / 2,
      timeLimit: 1 + mostWork / 1e8,
    });
    try {
      let step = work.next();
      for (let pauses = 1; !step.done; step = work.next()) if (pauses++ % 4 === 0) yield;
      effort.spent += narrow.work;
      const values = step.value && Int32Array.from(step.value);
      return { cost: values ? costOf(network, values) : Infinity, values };
    } finally {
      work.return(undefined);
    }
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    effort.spent += narrow.work;
    return undefined;
  }
}
