import type { Stretch, Sweeper } from "../backends/backend.js";
import { currentBackend } from "../backends/backends.js";
import {
  type AnyChain,
  type ChoiceTable,
  choiceWidth,
  dimAt,
  largestDim,
  pairwiseStarts,
  unaryStarts,
  type Values,
  valuesType,
} from "../packed/chain.js";
import { ascending } from "../semirings/numbers.js";
import { weightiest } from "../semirings/semiring.js";
import { asPartOf, type Work } from "../support/work.js";
import { bandSeconds } from "./band.js";
import { segmentLength } from "./chain-tape.js";
import { allocateChoices, choiceStarts } from "./choices.js";
import { plainSweeper } from "./plain-sweeper.js";
import { readChain } from "./reader.js";

/** The fastest sweeper that this runtime has for a chain. */
export function sweeperFor(chain: AnyChain): Sweeper {
  return (chain.kind !== "band" && currentBackend().sweeper?.(chain)) || plainSweeper(chain);
}

/** The rough time of `bestOfChain`. */
export function bestSeconds(chain: AnyChain): number {
  const { length, dims } = chain;
  const values = unaryStarts(length, dims)(length);
  if (chain.kind === "band") return values * largestDim(dims) ** chain.reach * 8e-9 + bandSeconds(chain);
  if (!currentBackend().sweeper) return (values + pairwiseStarts(length, dims)(length)) * 5e-9;
  return chain.kind === "tables" ? (values + chain.pairwise.length) * 1e-9 : values * (dims === 2 ? 2e-9 : 6e-9);
}

/** The least of some costs, and by how much the next one is worse. */
export function bestOf(costs: Float64Array): { value: number; gap: number } {
  const value = weightiest(costs, costs.length, ascending);
  return {
    value,
    gap: costs.reduce((gap, cost, at) => (at === value ? gap : Math.min(gap, cost - costs[value])), Infinity),
  };
}

/** What a sweep of a whole chain has found. */
export interface Swept {
  readonly values: Values;
  /** A lower bound on how much worse than its choice any other value is, after any state. */
  readonly gap: number;
  /** The choices from site 1 on, if all were kept. */
  readonly table?: ChoiceTable;
}

/**
 * An assignment of least cost in doubles, or `undefined` if all are forbidden. Where the choices of all sites pass
 * `memory`, those of one segment are kept at a time, and the chain is swept twice. `closeness` is as in `Sweeper`.
 */
export function* bestOfChain(
  chain: AnyChain,
  memory: number,
  sweeper: Sweeper = sweeperFor(chain),
  closeness = 0,
): Work<Swept | undefined> {
  try {
    const { length } = chain;
    const { width } = sweeper;
    const reader = readChain(chain);
    const startOf = choiceStarts(chain, reader);
    const fitsWhole = startOf(length) * choiceWidth(chain) <= memory;
    const segment = fitsWhole ? length : segmentLength(length, width * choiceWidth(chain), 8 * width, memory);
    const stretches: Stretch[] = [];
    for (let from = 1; from < length; from += segment) stretches.push([from, Math.min(length, from + segment)]);
    const table = allocateChoices(chain, fitsWhole ? startOf(length) : segment * width);

    const vector = new Float64Array(width);
    const checkpoints: Float64Array[] = [];
    let gap = Infinity;
    for (const [done, stretch] of stretches.toReversed().entries()) {
      checkpoints.push(vector.slice());
      const work = sweeper.sweep(stretch, vector, table, closeness);
      gap = Math.min(gap, yield* asPartOf(work, "contracting", done / stretches.length, (done + 1) / stretches.length));
    }
    const costs = new Float64Array(dimAt(chain.dims, 0));
    reader.rows(0, 0, 1, costs);
    const first = bestOf(costs.map((cost, value) => cost + vector[value]));
    if (costs[first.value] + vector[first.value] === Infinity) return undefined;

    const values = new (valuesType(chain.dims))(length);
    values[0] = first.value;
    let state = first.value;
    for (const [done, stretch] of stretches.entries()) {
      const checkpoint = checkpoints.pop() as Float64Array;
      if (done > 0) {
        const work = sweeper.sweep(stretch, checkpoint, table, closeness);
        yield* asPartOf(work, "decoding", done / stretches.length, (done + 1) / stretches.length);
      }
      state = sweeper.follow(stretch, table, state, values);
    }
    // Spins without fields cost the same when all are flipped, so the first may keep its lower value. Only fields as they were
    // given tell that, since a sum may have rounded to 0.
    const isSymmetric =
      chain.kind === "quadratic" && chain.spins && chain.checked && chain.linear?.every((field) => field === 0);
    return { values, gap: isSymmetric ? gap : Math.min(gap, first.gap), table: fitsWhole ? table : undefined };
  } finally {
    sweeper.release();
  }
}
