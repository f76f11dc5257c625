import type { Pausable } from "../../planning/effort.js";
import type { Context } from "../context.js";
import { type Glass, valuesOf } from "../glass.js";
import { type Annealer, Thresholds } from "./annealer.js";

/** Annealing by single flips. The cost of a flip is kept up to date, so a refused one takes a single comparison. */
export class SpinAnnealer implements Annealer {
  /** Each spin as 1 or −1, and the sum of its neighbours times their weights: their product is the cost of a flip. */
  private readonly signs: Float64Array;
  private readonly fields: Float64Array;
  /** Twice the weight of each entry of `neighbours`. */
  private readonly pushes: Float64Array;
  private readonly thresholds: Thresholds;
  private hot = 0;
  private cold = 0;

  constructor(
    private readonly glass: Glass,
    private readonly context: Context,
  ) {
    this.signs = new Float64Array(glass.spins);
    this.fields = new Float64Array(glass.spins);
    this.pushes = Float64Array.from(glass.edgesAt, (edge) => 2 * glass.weights[edge]);
    this.thresholds = new Thresholds(glass.spins, context.random);
  }

  *anneal(sweeps: number, start?: Int32Array): Pausable<Int32Array> {
    const { signs, fields, glass } = this;
    const { effort, random } = this.context;
    const { ends, weights } = glass;
    for (let spin = 0; spin < glass.spins; spin++) signs[spin] = (start ? start[spin] : random() < 0.5) ? -1 : 1;
    fields.fill(0);
    for (let at = 0; at < ends.length; at++) fields[ends[at]] += weights[at >> 1] * signs[ends[at ^ 1]];
    effort.spent += 30 * glass.spins + 4 * ends.length;
    if (this.hot === 0) yield* this.calibrate();
    let [change, least] = [0, Infinity];
    const kept = signs.slice();
    for (let sweep = 0; sweep < sweeps; sweep++) {
      change += this.sweep(this.hot + ((this.cold - this.hot) * sweep) / sweeps);
      if (change < least && 2 * sweep > sweeps) {
        least = change;
        kept.set(signs);
      }
      if (effort.spend(0)) yield;
    }
    if (sweeps > 0) signs.set(kept);
    yield* this.descend();
    return valuesOf(signs.map((sign) => Number(sign < 0)));
  }

  private *descend(): Pausable<void> {
    while (this.sweep(0) < 0) if (this.context.effort.spend(0)) yield;
  }

  /** Sets the temperatures by what a flip typically costs at a local minimum. */
  private *calibrate(): Pausable<void> {
    const { signs, fields } = this;
    const before = [signs.slice(), fields.slice()];
    yield* this.descend();
    const costs = fields
      .map(Math.abs)
      .filter((cost) => cost > 0)
      .sort();
    const typical = costs[costs.length >> 1] ?? 1;
    this.hot = 0.5 * typical;
    this.cold = 0.06 * typical;
    signs.set(before[0]);
    fields.set(before[1]);
  }

  /** Offers each spin a flip, and returns the change in cost. */
  private sweep(temperature: number): number {
    const { signs, fields, pushes } = this;
    const { spins, starts, neighbours } = this.glass;
    const { draws } = this.thresholds;
    const first = this.thresholds.shuffle();
    let change = 0;
    let work = 50 + 3 * spins;
    for (let spin = 0; spin < spins; spin++) {
      const sign = signs[spin];
      const cost = sign * fields[spin];
      if (cost >= temperature * draws[first + spin]) continue;
      change += cost;
      signs[spin] = -sign;
      const end = starts[spin + 1];
      for (let at = starts[spin]; at < end; at++) fields[neighbours[at]] -= sign * pushes[at];
      work += 20 + 2 * (end - starts[spin]);
    }
    this.context.effort.spent += work;
    return change;
  }
}
