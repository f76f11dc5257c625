import type { EngineOptions } from "../deciding/choose.js";
import { prepareBySize } from "../measured/prepare.js";
import { type PackedNetwork, storedKinds } from "../packed/network.js";
import { runValue } from "../running/assemble.js";
import { isCounting } from "../semirings/counting.js";
import type { Elements, Semiring } from "../semirings/semiring.js";
import type { Scaled } from "../storing/store.js";
import type { Work } from "../support/work.js";
import { countByResidues } from "./residues.js";

/** Contracts a network to its output indices, in row-major order. */
export function* networkValue<T>(
  network: PackedNetwork,
  semiring: Semiring<T>,
  options: EngineOptions,
): Work<Scaled<T>> {
  const holdsCosts = (kind: number): boolean => storedKinds[kind] === "costs" || storedKinds[kind] === "ones";
  if (isCounting(semiring) && network.sparse.size === 0 && network.kinds.every(holdsCosts)) {
    const counted = yield* countByResidues(network, semiring.costScale, options);
    if (counted) return { data: counted as Elements<unknown> as Elements<T>, exponent: 0 };
  }
  return yield* runValue(yield* prepareBySize(network, semiring, "value", options));
}
