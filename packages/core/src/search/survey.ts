import type { Best } from "./best.js";
import { CliqueRelaxation } from "./bound/clique-relaxation.js";
import { GlassRelaxation } from "./bound/glass-relaxation.js";
import { TableRelaxation } from "./bound/table-relaxation.js";
import { Tree } from "./branch/tree.js";
import { type Conflicts, conflictsOf } from "./conflicts.js";
import type { Context } from "./context.js";
import { type Glass, glassOf } from "./glass.js";
import { grainOf, rangeOf, type Tables } from "./tables.js";

/** What the search needs to know of a network before it starts. */
export interface Survey {
  readonly network: Tables;
  /** The costs of all allowed assignments lie between these, and differ by multiples of the grain. */
  readonly floor: number;
  readonly ceiling: number;
  readonly grain: number;
  /** The same network in one of two forms, if it is one of bits and pairs with costs. */
  readonly conflicts: Conflicts | undefined;
  readonly glass: Glass | undefined;
}

/** Surveys a network. */
export function survey(network: Tables): Survey {
  const { floor, ceiling } = rangeOf(network);
  const grain = grainOf(network);
  const conflicts = grain > 0 ? conflictsOf(network) : undefined;
  const glass = grain > 0 && !conflicts ? glassOf(network, ceiling) : undefined;
  return { network, floor, ceiling, grain: Math.max(1, grain, glass?.grain() ?? 0), conflicts, glass };
}

/** The search for a proof, with the bound that suits the network. */
export function treeFor({ network, conflicts, glass, floor }: Survey, best: Best, context: Context): Tree {
  const relaxation = conflicts
    ? new CliqueRelaxation(conflicts, best, context)
    : glass
      ? new GlassRelaxation(glass, best, context)
      : new TableRelaxation(network, best, context);
  return new Tree(network, relaxation, best, context, floor);
}
