// A chain contracted from both ends at once, which takes no more work than one sweep.

import type { Stretch } from "../backends/backend.js";
import {
  type AnyChain,
  type ChoiceTable,
  choiceWidth,
  dimAt,
  type QuadraticChain,
  unaryStarts,
  type Values,
} from "../packed/chain.js";
import { dispatch, leastParallelSeconds, type OpenExecutor, threadStartSeconds } from "../support/executor.js";
import { sharedCounters } from "../support/shared.js";
import { runSync, type Work } from "../support/work.js";
import { bestOf, bestSeconds, type Swept, sweeperFor } from "./best.js";
import { allocateChoices } from "./choices.js";
import { readChain } from "./reader.js";

/** One part of a chain, read from the middle outwards. */
interface Part {
  readonly chain: QuadraticChain;
  readonly stretch: Stretch;
  readonly table: ChoiceTable;
  readonly closeness: number;
}

/** One task: to sweep a part. */
export interface EndsJob extends Part {
  readonly kind: "ends";
  /** How far it has come, in thousandths. */
  readonly progress: Int32Array;
}

/** The vector over the middle site, and the gap of a `Sweeper`. */
interface End {
  readonly vector: Float64Array;
  readonly gap: number;
}

function* sweepPart({ chain, stretch, table, closeness }: Part): Work<End> {
  const sweeper = sweeperFor(chain);
  const vector = new Float64Array(sweeper.width);
  try {
    return { vector, gap: yield* sweeper.sweep(stretch, vector, table, closeness) };
  } finally {
    sweeper.release();
  }
}

/** Runs the task. */
export function runEnd(job: EndsJob): End {
  return runSync(sweepPart(job), { onProgress: ({ fraction }) => Atomics.store(job.progress, 0, 1000 * fraction) });
}

/**
 * Whether two threads would be quicker. Tables and two-valued sites are swept as fast as memory delivers them, so that
 * handing them to a thread would take longer than the sweep.
 */
export function paysFromBothEnds(chain: AnyChain, executor: OpenExecutor, memory: number): chain is QuadraticChain {
  if (chain.kind !== "quadratic" || chain.dims === 2 || chain.unary || chain.length < 3) return false;
  const fits = unaryStarts(chain.length, chain.dims)(chain.length) * choiceWidth(chain) + 72 * chain.length <= memory;
  return fits && executor.sharesMemory && executor.concurrency > 1 && bestSeconds(chain) > leastParallelSeconds;
}

/** Sites `middle` down to 0, as a chain of their own. */
function mirrored(chain: QuadraticChain, middle: number): QuadraticChain {
  const flip = <List extends Float64Array | Values>(list: List, count: number): List =>
    list.slice(0, count).reverse() as List;
  const { dims, diagonal, linear, coupling, handicap } = chain;
  return {
    ...chain,
    length: middle + 1,
    dims: typeof dims === "number" ? dims : flip(dims, middle + 1),
    diagonal: diagonal && flip(diagonal, middle + 1),
    linear: linear && flip(linear, middle + 1),
    coupling: flip(coupling, middle),
    handicap: handicap && { ...handicap, values: flip(handicap.values, middle + 1) },
    rounding: undefined,
  };
}

/** An assignment of least cost. Another thread sweeps from the left end, and this one, which starts sooner, from the right. */
export function* bestFromBothEnds(chain: QuadraticChain, executor: OpenExecutor, closeness: number): Work<Swept> {
  const { length, dims } = chain;
  const before = unaryStarts(length, dims);
  const leftShare = (1 - threadStartSeconds / bestSeconds(chain)) / 2;
  let middle = 1;
  while (middle < length - 2 && before(middle) < leftShare * before(length)) middle++;
  const mirror = mirrored(chain, middle);
  const left: Part = {
    chain: mirror,
    stretch: [1, middle + 1],
    table: allocateChoices(mirror, before(middle + 1), true),
    closeness,
  };
  const right: Part = {
    chain,
    stretch: [middle + 1, length],
    table: allocateChoices(chain, before(length) - before(middle)),
    closeness,
  };
  const progress = sharedCounters(1);
  // The first site of the mirrored part is the middle one, so its matrix is that site's own costs.
  const costs = new Float64Array(dimAt(dims, middle));
  readChain(mirror).rows(0, 0, 1, costs);
  const ends: End[] = [];
  const sweepRight = function* (): Work<void> {
    ends[1] = yield* sweepPart(right);
  };
  const keepLeft = (_: number, end: End): void => {
    ends[0] = end;
  };
  yield* dispatch(executor, { kind: "ends", ...left, progress }, 1, keepLeft, () => progress[0] / 1000, sweepRight());
  for (const { vector } of ends) for (let value = 0; value < costs.length; value++) costs[value] += vector[value];

  const { value: state, gap } = bestOf(costs);
  const values = new Int32Array(length);
  for (const part of [left, right]) {
    const sweeper = sweeperFor(part.chain);
    sweeper.follow(part.stretch, part.table, state, values);
    sweeper.release();
    if (part === left) values.subarray(0, middle + 1).reverse()[middle] = state;
  }
  return { values, gap: Math.min(gap, ends[0].gap, ends[1].gap) };
}
