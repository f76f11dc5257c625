import type { PackedNetwork } from "../packed/network.js";
import { tensorCount } from "../packed/structure.js";
import type { Work } from "../support/work.js";
import { joinAll } from "./joins.js";
import { hasZeros, storedEntries, supportOf } from "./support.js";
import { type JoinTree, treeOf } from "./tree.js";

/** Setting a tensor up takes as long as making this many entries. */
const entriesPerTensor = 100;

/** As long as the planner works between two pauses, which is how a search that races against both counts their time. */
const entriesPerPause = 4e4;

/** Yields the entries that it will have taken after its next step. A network without zeros has no tree. */
function* steps(network: PackedNetwork, zero: unknown): Generator<number, JoinTree | undefined> {
  const tensors = Array.from({ length: tensorCount(network.structure) }, (_, tensor) => tensor);
  const stored = tensors.reduce((sum, tensor) => sum + storedEntries(network, tensor), 0);
  const setUp = stored / 2 + entriesPerTensor * tensors.length;
  yield setUp;
  if (!hasZeros(network, zero)) return undefined;
  const supports = tensors.map((tensor) => supportOf(network, tensor, zero));
  const joining = joinAll(supports, network.structure.sizes);
  for (let step = joining.next(); ; step = joining.next()) {
    if (step.done) return treeOf(network, supports, step.value);
    yield setUp + step.value;
  }
}

/** An attempt to join a network by its real sizes. It goes as far as it is allowed to, and can then be continued. */
export class Trial {
  private readonly steps: Generator<number, JoinTree | undefined>;
  private step: IteratorResult<number, JoinTree | undefined> = { value: 0 };

  /** `zero` is what a tensor of elements holds where it is zero. */
  constructor(network: PackedNetwork, zero: unknown) {
    this.steps = steps(network, zero);
  }

  /** The tree, if the network has zeros and all its joins together take at most about `budget` entries. */
  *within(budget: number): Work<JoinTree | undefined> {
    for (let pause = entriesPerPause; !this.step.done; this.step = this.steps.next()) {
      if (this.step.value > budget) return undefined;
      if (this.step.value < pause) continue;
      pause = this.step.value + entriesPerPause;
      yield { phase: "planning", fraction: 0 };
    }
    return this.step.value;
  }
}
