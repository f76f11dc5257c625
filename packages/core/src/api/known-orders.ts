import type { EngineOptions } from "../deciding/choose.js";
import type { PackedNetwork } from "../packed/network.js";
import type { Structure } from "../packed/structure.js";
import { RecentValues } from "../support/recent.js";

/** The key of a larger network would push all others out. */
const mostLegs = 2 ** 15;

const structures = new RecentValues<Structure>();

/**
 * The same network, which is not searched again if one of its structure was lately, with the same options. `findOrder`
 * remembers an order for as long as the object of its structure lives, so it is enough to hand it that object.
 */
export function withKnownOrder(
  network: PackedNetwork,
  options: EngineOptions & { semiring?: { name: string } },
): PackedNetwork {
  const { sizes, starts, indices, output, log2Density } = network.structure;
  const { plan, seed, seconds, timeLimit, executor, semiring } = options;
  // A search by the clock is asked for anew each time.
  if (plan !== undefined || seconds !== undefined || indices.length > mostLegs) return network;
  const key = [
    sizes,
    starts,
    indices,
    output,
    log2Density,
    seed,
    timeLimit,
    executor?.concurrency,
    semiring?.name,
  ].join(";");
  return { ...network, structure: structures.get(key) ?? structures.set(key, network.structure) };
}
