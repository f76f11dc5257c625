// Frustrated cycles. A cut crosses every cycle an even number of times. So if each edge of a cycle gets a claim, "is cut"
// or "is not cut", and an odd number of them say "is not cut", at least one claim is true. Then for any share y ≥ 0,
// taking y off the cost of each claim and adding y to the constant raises the cost of no assignment. What is left of the
// weights, their rests, is easier to bound.
//
// The shares are found in doubles, by coordinate ascent on an augmented Lagrangian. They are rounded down to whole
// numbers before a bound is read from them, and that is then exact whatever they are.
import type { Effort, Pausable } from "../../planning/effort.js";
import { IntList } from "../../support/int-list.js";
import type { Glass } from "../glass.js";

/** The share of the longest safe step that a cycle takes. */
const damping = 0.85;

/** A number held between 0 and 1, without a branch. */
export function clamp(pull: number): number {
  return 0.5 * (Math.abs(pull) - Math.abs(pull - 1) + 1);
}

/** Cycles of a glass with their shares. Claim 2e says that edge e is cut, and 2e + 1 that it is not. */
export abstract class Cycles {
  /** The claims of cycle c are `claims[starts[c]]` onwards. */
  readonly starts: IntList = new IntList(256);
  readonly claims: IntList = new IntList(1024);
  shares: Float64Array = new Float64Array(256);
  /** What `round` leaves of each weight. */
  readonly rests: Float64Array;
  /** How far each edge would be cut under the present shares, before clamping. A share moves it by the stiffness. */
  protected readonly pulls: Float64Array;
  protected readonly stiffness: Float64Array;
  private steps = new Float64Array(256);

  /** `cuts` tells how far each edge is cut in the relaxation, from 0 to 1. */
  constructor(
    readonly glass: Glass,
    readonly cuts: Float64Array,
    protected readonly effort: Effort,
  ) {
    this.starts.push(0);
    this.rests = glass.weights.slice();
    this.pulls = new Float64Array(cuts.length);
    this.stiffness = new Float64Array(cuts.length);
  }

  /** Moves the shares and the cuts towards their best for a while, and returns about what they would then prove. */
  abstract improve(): Pausable<number>;

  /** An exact bound on every assignment. It is as close to the last estimate as matters for passing `cutoff`. */
  abstract prove(cutoff: number): Pausable<number>;

  /** The edges that every assignment within the cutoff goes along with: it cuts them if their rests are negative. */
  abstract decided(cutoff: number): Iterable<number>;

  /** A bound of the same kind, without cycles yet, on the glass whose spins are the groups. */
  abstract successor(glass: Glass, cuts: Float64Array, groups: Int32Array): Cycles;

  get count(): number {
    return this.starts.length - 1;
  }

  /** Adds the cycle of the first `length` claims, which are on different edges. */
  add(claims: Int32Array, length: number, share: number): void {
    const { count, stiffness, pulls } = this;
    if (count === this.shares.length) {
      const [shares, steps] = [new Float64Array(2 * count), new Float64Array(2 * count)];
      shares.set(this.shares);
      steps.set(this.steps);
      [this.shares, this.steps] = [shares, steps];
    }
    let curvature = 0;
    for (let at = 0; at < length; at++) {
      const edge = claims[at] >> 1;
      this.claims.push(claims[at]);
      curvature += stiffness[edge];
      pulls[edge] += (1 - 2 * (claims[at] & 1)) * stiffness[edge] * share;
    }
    this.starts.push(this.claims.length);
    this.shares[count] = share;
    this.steps[count] = damping / curvature;
  }

  /** Raises the share of each cycle whose claims add up to less than 1, and lowers that of the others. */
  protected adjust(): void {
    const { count, shares, steps, pulls, stiffness } = this;
    const starts = this.starts.data;
    const claims = this.claims.data;
    for (let cycle = 0; cycle < count; cycle++) {
      const end = starts[cycle + 1];
      let shortfall = 1;
      for (let at = starts[cycle]; at < end; at++) {
        const claim = claims[at];
        shortfall -= Math.abs((claim & 1) - clamp(pulls[claim >> 1]));
      }
      const change = Math.max(-shares[cycle], shortfall * steps[cycle]);
      if (change === 0) continue;
      shares[cycle] += change;
      for (let at = starts[cycle]; at < end; at++) {
        const claim = claims[at];
        pulls[claim >> 1] += (1 - 2 * (claim & 1)) * stiffness[claim >> 1] * change;
      }
    }
    this.effort.spent += 14 * count + 4 * this.claims.length;
  }

  /** Forgets the cycles without a share. */
  protected prune(): void {
    const { count, shares, steps } = this;
    const starts = this.starts.data;
    const claims = this.claims.data;
    let [kept, length] = [0, 0];
    for (let cycle = 0, from = 0; cycle < count; cycle++) {
      const end = starts[cycle + 1];
      if (shares[cycle] > 0) {
        for (let at = from; at < end; at++) claims[length++] = claims[at];
        shares[kept] = shares[cycle];
        steps[kept] = steps[cycle];
        starts[++kept] = length;
      }
      from = end;
    }
    this.starts.length = kept + 1;
    this.claims.length = length;
  }

  /**
   * Takes whole shares off the weights, and returns the new constant: no assignment costs less than that plus the rests
   * of the edges that it cuts. Passes after the first set each share to its best for the rests taken one by one, which
   * mends what has not settled.
   */
  protected round(passes: number): number {
    const { count, rests } = this;
    const starts = this.starts.data;
    const claims = this.claims.data;
    const whole = new Float64Array(count);
    rests.set(this.glass.weights);
    let [constant, moved] = [this.glass.constant, 0];
    for (let pass = 0; pass < passes; pass++) {
      for (let cycle = 0; cycle < count; cycle++) {
        const end = starts[cycle + 1];
        let share = Math.floor(this.shares[cycle]);
        if (pass > 0) {
          let least = Infinity;
          let next = Infinity;
          for (let at = starts[cycle]; at < end; at++) {
            const cost = (1 - 2 * (claims[at] & 1)) * rests[claims[at] >> 1];
            next = Math.min(next, Math.max(least, cost));
            least = Math.min(least, cost);
          }
          share = Math.max(0, whole[cycle] + (pass === 1 ? Math.min(Math.max(0, least), next) : least));
        }
        const change = share - whole[cycle];
        if (change === 0) continue;
        whole[cycle] = share;
        constant += change;
        moved += Math.abs(change) * (1 + end - starts[cycle]);
        for (let at = starts[cycle]; at < end; at++) {
          rests[claims[at] >> 1] -= (1 - 2 * (claims[at] & 1)) * change;
          constant -= (claims[at] & 1) * change;
        }
      }
    }
    this.effort.spent += 1000 + passes * (14 * count + 5 * this.claims.length) + rests.length;
    // The constant and the weights add up to less than 2^51, so below this no sum of them and the rests passes 2^53.
    if (moved < 2 ** 51) return constant;
    rests.set(this.glass.weights);
    return this.glass.constant;
  }
}
