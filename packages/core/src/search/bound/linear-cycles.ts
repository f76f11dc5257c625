import type { Effort, Pausable } from "../../planning/effort.js";
import type { Glass } from "../glass.js";
import { Cycles, clamp } from "./cycles.js";

/** How hard an edge answers to an overdrawn weight. */
const stiffnessFactor = 5;
const sweepsPerRound = 10;

/** The bound for sparse glasses: what the cycles leave of each weight is taken at its best. It solves their linear program. */
export class LinearCycles extends Cycles {
  private bound = -Infinity;

  constructor(glass: Glass, cuts: Float64Array, effort: Effort) {
    super(glass, cuts, effort);
    const { weights } = glass;
    // The mean of the roots is not swayed by a few heavy edges, nor by many that are next to nothing.
    let sum = 0;
    for (let edge = 0; edge < weights.length; edge++) sum += Math.sqrt(Math.abs(weights[edge]));
    const typical = Math.max(1, (sum / weights.length) ** 2);
    for (let edge = 0; edge < weights.length; edge++) {
      this.stiffness[edge] = stiffnessFactor / (Math.abs(weights[edge]) + typical);
      this.pulls[edge] = cuts[edge] - this.stiffness[edge] * weights[edge];
    }
    effort.spent += 3000 + 15 * weights.length;
  }

  *improve(): Pausable<number> {
    for (let sweep = 0; sweep < sweepsPerRound; sweep++) {
      this.adjust();
      this.advance();
      if (this.effort.spend(2 * this.cuts.length)) yield;
    }
    this.prune();
    const constant = this.round(3);
    this.bound = this.rests.reduce((sum, rest) => sum + Math.min(0, rest), constant);
    return this.bound;
  }

  *prove(): Pausable<number> {
    if (this.effort.spend(10 * this.rests.length)) yield;
    return this.bound;
  }

  /** Going against a rest adds its magnitude to the bound. */
  decided(cutoff: number): number[] {
    const { rests, bound } = this;
    const edges: number[] = [];
    for (let edge = 0; edge < rests.length; edge++) if (bound + Math.abs(rests[edge]) > cutoff) edges.push(edge);
    return edges;
  }

  successor(glass: Glass, cuts: Float64Array): Cycles {
    return new LinearCycles(glass, cuts, this.effort);
  }

  /** A pull is the cut less the stiffness times the rest, so it moves along with the cut. */
  private advance(): void {
    const { cuts, pulls } = this;
    for (let edge = 0; edge < cuts.length; edge++) {
      const cut = clamp(pulls[edge]);
      pulls[edge] += cut - cuts[edge];
      cuts[edge] = cut;
    }
  }
}
