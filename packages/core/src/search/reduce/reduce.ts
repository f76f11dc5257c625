import type { Effort, Pausable } from "../../planning/effort.js";
import { restrict } from "../restrict.js";
import { compose, expand, keeping, type Restriction } from "../restriction.js";
import { forbids, grainOf, type Tables } from "../tables.js";
import { removeDominated } from "./dominance.js";
import { completeAssignment, type Eliminated, eliminateCheap } from "./elimination.js";
import { Propagation } from "./propagation.js";

/** One way of getting smaller: some variables are eliminated, and then the rest are restricted. */
interface Stage {
  readonly sizes: Int32Array;
  readonly eliminated: readonly Eliminated[];
  readonly restriction: Restriction;
}

/** A smaller network with the same optimum, and the way back from it. */
export class Reduction {
  private readonly stages: Stage[] = [];

  constructor(public network: Tables) {}

  /** The best assignment of the first network that goes with one of the reduced. It costs the same. */
  assignment(reduced: Int32Array): Int32Array {
    return this.stages.reduceRight((inner, { sizes, eliminated, restriction }) => {
      const values = expand(restriction, inner);
      completeAssignment(sizes, eliminated, values);
      return values;
    }, reduced);
  }

  /** A restriction of the reduced network as one of the first. Eliminated variables are free in it. */
  restriction(reduced: Restriction): Restriction {
    return this.stages.reduceRight(
      (inner, { sizes, eliminated, restriction }) =>
        compose(restriction, inner, new Map(eliminated.map(({ variable }) => [variable, sizes[variable]]))),
      reduced,
    );
  }

  /** Goes on to the live values of `network`, which is the present one without the `eliminated`. */
  *shrink(network: Tables, isLive: Uint8Array, eliminated: readonly Eliminated[], effort: Effort): Pausable<void> {
    const { sizes, starts } = network;
    for (const { variable } of eliminated) isLive.fill(0, starts[variable] + 1, starts[variable + 1]);
    if (!isLive.includes(0)) return;
    const restriction = keeping(starts, (value) => isLive[value] === 1);
    this.stages.push({ sizes, eliminated, restriction });
    this.network = yield* restrict(network, restriction, effort);
  }
}

/** Flags the values that survive the propagation of prohibitions, or gives `undefined` if some variable has none. */
function* liveValues(network: Tables, effort: Effort): Pausable<Uint8Array | undefined> {
  const isLive = new Uint8Array(network.own.length).fill(1);
  if (network.constant === Infinity) return undefined;
  if (!forbids(network)) return isLive;
  const propagation = new Propagation(network, effort);
  if (!propagation.start()) return undefined;
  while (propagation.isUnsettled) {
    if (!propagation.propagate()) return undefined;
    if (effort.spend(0)) yield;
  }
  return isLive.map((_, value) => Number(propagation.has(value)));
}

/** Rounds go on while they leave at most this share of the values. */
const usefulShare = 0.97;

/**
 * Reduces a network so that, of every assignment within `margin` of the optimum, the variables that stay keep their
 * values. With a negative margin one optimum is kept. Gives `undefined` if it finds everything forbidden.
 */
export function* reduce(network: Tables, margin: number, effort: Effort): Pausable<Reduction | undefined> {
  const reduction = new Reduction(network);
  for (let before = Infinity; reduction.network.own.length < usefulShare * before; ) {
    before = reduction.network.own.length;
    const isLive = yield* liveValues(reduction.network, effort);
    if (!isLive) return undefined;
    yield* removeDominated(reduction.network, isLive, margin, effort);
    yield* reduction.shrink(reduction.network, isLive, [], effort);
    // Where all that is allowed will be counted or listed, eliminating only makes the parts larger.
    if (margin >= 0 && grainOf(reduction.network) === 0) continue;
    const { network: rest, eliminated } = yield* eliminateCheap(reduction.network, margin >= 0, effort);
    yield* reduction.shrink(rest, new Uint8Array(rest.own.length).fill(1), eliminated, effort);
  }
  return reduction.network.constant < Infinity ? reduction : undefined;
}
