// The bound for dense glasses, where cycles alone are weak. Each spin becomes a unit vector, and an edge is cut as far as
// its vectors point apart: the semidefinite relaxation, in low rank (Burer and Monteiro). It takes the place of "each
// rest at its best" in the bound from cycles. Vectors and shares only steer; the bound comes from `isDefinite`.
import type { Effort, Pausable } from "../../planning/effort.js";
import type { Glass } from "../glass.js";
import { isDefinite } from "./definite.js";

/** The length of a vector. The loops below take eight entries at a time. */
const rank = 16;

/** A unit vector for each spin of a glass. */
export class Vectors {
  private readonly entries: Float64Array;
  /** For each spin, the length of the sum of its neighbours' vectors times their weights. */
  private readonly forces: Float64Array;
  private readonly sum = new Float64Array(rank);

  /** It starts from the directions that `start` writes. */
  constructor(
    private readonly glass: Glass,
    private readonly effort: Effort,
    start: (entries: Float64Array) => void,
  ) {
    this.entries = new Float64Array(rank * glass.spins);
    this.forces = new Float64Array(glass.spins);
    start(this.entries);
    for (let spin = 0; spin < glass.spins; spin++) {
      for (let axis = 0; axis < rank; axis++) this.sum[axis] = this.entries[rank * spin + axis];
      this.turn(spin);
    }
  }

  /** The vectors of the glass whose spins are the groups, as from `Ties.groups`. */
  merged(glass: Glass, groups: Int32Array): Vectors {
    return new Vectors(glass, this.effort, (entries) => {
      groups.forEach((group, spin) => {
        const weight = (1 - 2 * (group & 1)) * (1 + this.forces[spin]);
        for (let axis = 0; axis < rank; axis++)
          entries[rank * (group >> 1) + axis] += weight * this.entries[rank * spin + axis];
      });
    });
  }

  /** Turns each vector to its best for the others. */
  relax(weights: Float64Array): void {
    const { entries, sum, forces } = this;
    const { spins, starts, neighbours, edgesAt } = this.glass;
    for (let spin = 0; spin < spins; spin++) {
      for (let axis = 0; axis < rank; axis += 8) {
        let [a, b, c, d, e, f, g, h] = [0, 0, 0, 0, 0, 0, 0, 0];
        for (let at = starts[spin], end = starts[spin + 1]; at < end; at++) {
          const weight = weights[edgesAt[at]];
          const from = rank * neighbours[at] + axis;
          a += weight * entries[from];
          b += weight * entries[from + 1];
          c += weight * entries[from + 2];
          d += weight * entries[from + 3];
          e += weight * entries[from + 4];
          f += weight * entries[from + 5];
          g += weight * entries[from + 6];
          h += weight * entries[from + 7];
        }
        sum[axis] = a;
        sum[axis + 1] = b;
        sum[axis + 2] = c;
        sum[axis + 3] = d;
        sum[axis + 4] = e;
        sum[axis + 5] = f;
        sum[axis + 6] = g;
        sum[axis + 7] = h;
      }
      forces[spin] = this.turn(spin);
    }
    this.effort.spent += 80 * spins + 12 * neighbours.length;
  }

  /** Writes how far each edge is cut. */
  measure(cuts: Float64Array): void {
    const { entries } = this;
    const { ends } = this.glass;
    for (let edge = 0; edge < cuts.length; edge++) {
      const a = rank * ends[2 * edge];
      const b = rank * ends[2 * edge + 1];
      let product = 0;
      for (let axis = 0; axis < rank; axis += 2)
        product += entries[a + axis] * entries[b + axis] + entries[a + axis + 1] * entries[b + axis + 1];
      cuts[edge] = 0.5 - 0.5 * product;
    }
    this.effort.spent += 14 * cuts.length;
  }

  /** The same vectors, to be turned apart from these. */
  copy(): Vectors {
    return new Vectors(this.glass, this.effort, (entries) => entries.set(this.entries));
  }

  /** How much the vectors gain over cutting every edge by half. */
  get pull(): number {
    return this.forces.reduce((sum, force) => sum + force, 0) / 4;
  }

  /** The least of the sum of the weights times the cuts, if the vectors have settled. It proves nothing. */
  estimate(weights: Float64Array): number {
    return weights.reduce((sum, weight) => sum + weight, 0) / 2 - this.pull;
  }

  /**
   * A bound on the weight of any cut that lies about `loss` below the estimate, or `-Infinity` if that is not one.
   * With spins of ±1, four times that weight is 2·Σ weights − Σ diagonal + sᵀ(diagonal − weights)s, for any diagonal.
   */
  *prove(weights: Float64Array, loss: number): Pausable<number> {
    const total = 4 * this.pull;
    const extra = (2 * loss) / this.forces.length;
    const diagonal = this.forces.map((force) =>
      Math.max(1, Math.floor(force + (2 * loss * force) / (1 + total) + extra)),
    );
    let [sum, magnitude] = [0, 0];
    for (let edge = 0; edge < weights.length; edge++) {
      sum += 2 * weights[edge];
      magnitude += 2 * Math.abs(weights[edge]);
    }
    const trace = diagonal.reduce((total, entry) => total + entry, 0);
    return magnitude + trace < 2 ** 52 && (yield* isDefinite(this.glass, weights, diagonal, this.effort))
      ? Math.ceil((sum - trace) / 4)
      : -Infinity;
  }

  /** Points a vector along `sum`, unless that is nothing, and returns the length of that. */
  private turn(spin: number): number {
    const { entries, sum } = this;
    let square = 0;
    for (let axis = 0; axis < rank; axis++) square += sum[axis] * sum[axis];
    const length = Math.sqrt(square);
    for (let axis = 0; axis < rank && length > 0; axis++) entries[rank * spin + axis] = sum[axis] / length;
    return length;
  }
}
