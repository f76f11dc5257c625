import type { Effort, Pausable } from "../../planning/effort.js";
import type { Glass } from "../glass.js";
import { Cycles } from "./cycles.js";
import type { Vectors } from "./vectors.js";

/** How far a cut is taken to move for a change of its weight. Less makes the shares swing. */
const stiffnessFactor = 1.8;
const sweepsPerRound = 10;

/** The bound for dense glasses: what the cycles leave of the weights is bounded by vectors. */
export class VectorCycles extends Cycles {
  private constant = 0;

  constructor(
    glass: Glass,
    private readonly vectors: Vectors,
    effort: Effort,
  ) {
    super(glass, new Float64Array(glass.weights.length), effort);
    vectors.measure(this.cuts);
    // A vector gives way to a change of weight the less, the harder its other edges hold it.
    const squares = new Float64Array(glass.spins).fill(1);
    for (let at = 0; at < glass.ends.length; at++) squares[glass.ends[at]] += glass.weights[at >> 1] ** 2;
    const mean = squares.reduce((sum, square) => sum + square) / glass.spins;
    const yielding = squares.map((square) => stiffnessFactor / Math.sqrt(square + mean / 100));
    for (let at = 0; at < glass.ends.length; at++) this.stiffness[at >> 1] += yielding[glass.ends[at]];
    effort.spent += 5000 + 10 * glass.ends.length;
  }

  *improve(): Pausable<number> {
    const { vectors, cuts, pulls, rests } = this;
    this.round(1);
    for (let sweep = 0; sweep < sweepsPerRound; sweep++) {
      pulls.set(cuts);
      this.adjust();
      this.lookAhead();
      vectors.relax(pulls);
      if (this.count > 0 || sweep + 1 === sweepsPerRound) vectors.measure(cuts);
      if (this.effort.spend(4 * cuts.length)) yield;
    }
    this.prune();
    this.constant = this.round(1);
    return rests.reduce((sum, rest, edge) => sum + rest * cuts[edge], this.constant);
  }

  *prove(cutoff: number): Pausable<number> {
    const { rests, constant, glass } = this;
    // The vectors lag behind the shares, and a proof needs them settled.
    const settled = this.vectors.copy();
    // A failed attempt on a large glass costs much more than a cautious one loses.
    for (let attempt = glass.spins > 1500 ? 1 : 0; attempt < 4; attempt++) {
      for (let sweep = 0; sweep < sweepsPerRound + glass.spins / 50; sweep++) {
        settled.relax(rests);
        if (this.effort.spend(0)) yield;
      }
      const estimate = constant + settled.estimate(rests);
      // The bound is tried just past the cutoff, or else ever further below the estimate.
      const loss =
        estimate > cutoff
          ? 0.99 * (estimate - cutoff)
          : (Math.min(cutoff - estimate, settled.pull / 16) / 16) * 4 ** attempt;
      const bound = constant + (yield* settled.prove(rests, loss));
      if (bound > -Infinity) return bound;
    }
    return -Infinity;
  }

  decided(): number[] {
    return [];
  }

  successor(glass: Glass, _cuts: Float64Array, groups: Int32Array): Cycles {
    return new VectorCycles(glass, this.vectors.merged(glass, groups), this.effort);
  }

  /** Takes the last change of the shares off the rests, and leaves in `pulls` what a second such change would make them. */
  private lookAhead(): void {
    const { cuts, pulls, rests, stiffness } = this;
    for (let edge = 0; edge < rests.length; edge++) {
      const change = (pulls[edge] - cuts[edge]) / stiffness[edge];
      rests[edge] -= change;
      pulls[edge] = rests[edge] - change;
    }
  }
}
