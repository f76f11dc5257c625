// The two ways in which the paper reads an assignment off a network. In min-plus they are exact, like the other passes.

import { chainInTurn, type InTurnOptions } from "../chain/in-turn.js";
import type { EngineOptions } from "../deciding/choose.js";
import type { AnyChain, Values } from "../packed/chain.js";
import type { PackedNetwork } from "../packed/network.js";
import type { Ties } from "../running/ties.js";
import { contractTies, type TiesTape } from "../running/ties-tape.js";
import { algebraOf } from "../semirings/algebra.js";
import { exactMinPlus, type Whole } from "../semirings/exact.js";
import type { Semiring } from "../semirings/semiring.js";
import type { Work } from "../support/work.js";
import { cheapestAssignment } from "./cheapest.js";
import { tracesInTurn } from "./partial-trace.js";
import { isChain, type Subject, sharesOf } from "./passes.js";
import { networkInTurn } from "./sequential.js";
import { greedyWalk, tiesOf, withTape } from "./ties.js";

/** The optima of a rounded subject, with the values that each index takes in them. `undefined` if the ties are too many. */
function* optimalValues(
  subject: Subject,
  options: EngineOptions,
): Work<{ ties: Ties; tape: TiesTape<Whole>; valuesOf: (index: number) => number[] } | undefined> {
  const ties = yield* withTape(subject, options, (tape) => tiesOf(subject, tape, options));
  if (!ties) return undefined;
  const tape = yield* contractTies(ties, exactMinPlus);
  const taken: number[][] = [];
  tape.forEachOptimalValue((index, value) => {
    taken[index] ??= [];
    if (!taken[index].includes(value)) taken[index].push(value);
  });
  return { ties, tape, valuesOf: (index) => taken[index] ?? [ties.start[index]] };
}

function isRoundedMinPlus<T>(subject: Subject, semiring: Semiring<T>): boolean {
  return subject.rounding !== undefined && algebraOf(semiring)?.name === "minPlus";
}

/** `sharesOf`. In min-plus, the share of a value is by how much it misses the optimum, which is 0 only if it truly does not. */
export function* marginalsOf<T>(
  subject: Subject,
  semiring: Semiring<T>,
  count: number,
  options: Parameters<typeof sharesOf<T>>[3],
): Work<((index: number, value: number) => T) | undefined> {
  const shares = yield* sharesOf(subject, semiring, count, options);
  if (!shares || !isRoundedMinPlus(subject, semiring)) return shares?.share;
  const optimal = yield* optimalValues(subject, options);
  const exact = optimal ? undefined : yield* sharesOf(subject, exactMinPlus, count, options);
  const isOptimal = (index: number, value: number): boolean =>
    optimal?.valuesOf(index).includes(value) ?? exact?.share(index, value) === 0n;
  return (index, value) =>
    (isOptimal(index, value) ? 0 : Math.max(Number.MIN_VALUE, shares.share(index, value) as number)) as T;
}

/** The first optimum of a rounded network in the order of its indices. */
function* firstOptimum(network: PackedNetwork, count: number, options: EngineOptions): Work<Int32Array | undefined> {
  const optimal = yield* optimalValues(network, options);
  if (!optimal) return yield* networkInTurn(network, exactMinPlus, count, options);
  const { ties, tape, valuesOf } = optimal;
  // The values on which optima differ become the digits of a number below the unit of the costs.
  const digits = new Map<number, bigint>();
  let base = 1n;
  for (let index = count - 1; index >= 0; index--) {
    if (valuesOf(index).length === 1) continue;
    digits.set(index, base);
    base *= BigInt(network.structure.sizes[index]);
  }
  const costs = Array.from({ length: ties.owners.length }, (_, option) => {
    let cost = (ties.costs[option] ?? 0n) * base;
    tape.forEachValue(option, (index, value) => {
      cost += (digits.get(index) ?? 0n) * BigInt(value);
    });
    return cost;
  });
  return (yield* greedyWalk(yield* contractTies(ties, exactMinPlus, costs), exactMinPlus)).slice(0, count);
}

/**
 * Gives the first `count` indices their weightiest value one after another, each with the earlier ones fixed and the
 * later ones summed. `undefined` if the sum over all assignments is zero. To dress or watch a network takes a
 * contraction for each index, and the `dims` that they have where they are not fixed.
 */
export function* assignInTurn<T>(
  subject: Subject,
  semiring: Semiring<T>,
  count: number,
  options: EngineOptions & InTurnOptions<T> & { readonly dims?: AnyChain["dims"] },
): Work<Values | undefined> {
  const isRounded = isRoundedMinPlus(subject, semiring);
  const { opening, dress, onWeights, dims } = options;
  if (!isChain(subject) && dims && (opening || dress || onWeights)) {
    const traced = yield* tracesInTurn(subject, semiring, count, dims, options);
    if (!traced || !isRounded) return traced;
  }
  if (!isChain(subject))
    return yield* isRounded ? firstOptimum(subject, count, options) : networkInTurn(subject, semiring, count, options);
  const values = yield* chainInTurn(subject, semiring, options);
  return values && isRounded ? yield* cheapestAssignment(subject, options) : values;
}
