import type { Stretch, Sweeper } from "../backends/backend.js";
import { currentBackend } from "../backends/backends.js";
import type { Plan } from "../deciding/plan.js";
import {
  type AnyChain,
  choiceWidth,
  dimAt,
  largestDim,
  pairwiseStarts,
  unaryStarts,
  type Values,
  valuesType,
} from "../packed/chain.js";
import { ascending, minPlus } from "../semirings/numbers.js";
import { weightiest } from "../semirings/semiring.js";
import { asPartOf, type Work } from "../support/work.js";
import { segmentLength } from "./chain-tape.js";
import { allocateChoices, choiceStarts } from "./choices.js";
import { plainSweeper } from "./plain-sweeper.js";
import { readChain } from "./reader.js";
import { ChainStepper } from "./stepper.js";

/** The fastest sweeper that this runtime has for a chain. */
export function sweeperFor(chain: AnyChain): Sweeper {
  return (chain.kind !== "band" && currentBackend().sweeper?.(chain)) || plainSweeper(chain);
}

/** The rough time of `bestOfChain`. */
export function bestSeconds(chain: AnyChain): number {
  const { length, dims } = chain;
  const values = unaryStarts(length, dims)(length);
  if (chain.kind === "band") return values * largestDim(dims) ** chain.reach * 5e-9;
  if (!currentBackend().sweeper) return (values + pairwiseStarts(length, dims)(length)) * 5e-9;
  return chain.kind === "tables" ? (values + chain.pairwise.length) * 1e-9 : values * (dims === 2 ? 2e-9 : 6e-9);
}

/** The best value of site 0, given the vector after it, or `undefined` if every assignment is forbidden. */
export function bestFirstValue(chain: AnyChain, vector: Float64Array): number | undefined {
  const costs = new Float64Array(dimAt(chain.dims, 0));
  readChain(chain).rows(0, 0, 1, costs);
  for (let value = 0; value < costs.length; value++) costs[value] += vector[value];
  const best = weightiest(costs, costs.length, ascending);
  return costs[best] < Infinity ? best : undefined;
}

/**
 * An assignment of least cost, or `undefined` if all are forbidden. Where the choices of all sites pass `memory`,
 * those of one segment are kept at a time, and the chain is swept twice.
 */
export function* bestOfChain(
  chain: AnyChain,
  memory: number,
  sweeper: Sweeper = sweeperFor(chain),
): Work<Values | undefined> {
  try {
    const { length } = chain;
    const { width } = sweeper;
    const startOf = choiceStarts(chain, readChain(chain));
    const fitsWhole = startOf(length) * choiceWidth(chain) <= memory;
    const segment = fitsWhole ? length : segmentLength(length, width * choiceWidth(chain), 8 * width, memory);
    const stretches: Stretch[] = [];
    for (let from = 1; from < length; from += segment) stretches.push([from, Math.min(length, from + segment)]);
    const table = allocateChoices(chain, fitsWhole ? startOf(length) : segment * width);

    const vector = new Float64Array(width);
    const checkpoints: Float64Array[] = [];
    for (const [done, stretch] of stretches.toReversed().entries()) {
      checkpoints.push(vector.slice());
      const work = sweeper.sweep(stretch, vector, table);
      yield* asPartOf(work, "contracting", done / stretches.length, (done + 1) / stretches.length);
    }
    let state = bestFirstValue(chain, vector);
    if (state === undefined) return undefined;

    const values = new (valuesType(chain.dims))(length);
    values[0] = state;
    for (const [done, stretch] of stretches.entries()) {
      const checkpoint = checkpoints.pop() as Float64Array;
      if (done > 0) {
        const work = sweeper.sweep(stretch, checkpoint, table);
        yield* asPartOf(work, "decoding", done / stretches.length, (done + 1) / stretches.length);
      }
      state = sweeper.follow(stretch, table, state, values);
    }
    return values;
  } finally {
    sweeper.release();
  }
}

/** The figures of `bestOfChain`, as a plan without steps. */
export function planChain(chain: AnyChain): Plan {
  const { length, dims } = chain;
  const { entries, width, reader } = new ChainStepper(chain, minPlus);
  const operations = chain.kind === "quadratic" && dims !== 2 ? unaryStarts(length, dims)(length) : entries;
  const bytes = choiceStarts(chain, reader)(length) * choiceWidth(chain) + 4 * length;
  const log2Size = Math.log2(Math.max(width, largestDim(dims)));
  return {
    version: 1,
    path: [],
    sliced: [],
    slices: 1,
    log2Cost: Math.log2(operations),
    log2Size,
    bytes,
    seconds: bestSeconds(chain),
  };
}
