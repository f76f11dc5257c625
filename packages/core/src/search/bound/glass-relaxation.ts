import type { Structure } from "../../packed/structure.js";
import type { Pausable } from "../../planning/effort.js";
import { Heap } from "../../planning/heap.js";
import { IntList } from "../../support/int-list.js";
import type { Best } from "../best.js";
import type { Context } from "../context.js";
import { type Glass, valuesOf } from "../glass.js";
import type { Restriction } from "../restriction.js";
import { restrictionOfGroups, Ties } from "../ties.js";
import type { Cycles } from "./cycles.js";
import { envelopeOf } from "./definite.js";
import { LinearCycles } from "./linear-cycles.js";
import { merge } from "./merging.js";
import type { Relaxation } from "./relaxation.js";
import { Separation } from "./separation.js";
import { VectorCycles } from "./vector-cycles.js";
import { Vectors } from "./vectors.js";

/** A round looks for cycles and then sweeps. Rounds go on while each closes this share of the gap. */
const usefulGain = 0.12;
const usefulRootGain = 0.01;

/** Vectors are not used where one proof by them takes more work than this. */
const dearestProof = 3e9;

/**
 * Nor are they used with fewer edges for each spin than this. On a sparse glass of some hundred spins, the cycles alone
 * come to a proof sooner. A smaller one has cheap vectors, and a larger one no proof in reach, but a closer bound.
 */
function leastDensity(spins: number): number {
  return spins > 200 && spins < 700 ? 5.5 : 4;
}

/** A slice of the assignments: the glass of some groups of spins. */
interface State {
  readonly cycles: Cycles;
  /** For each first spin, twice its group, plus 1 if it is opposite to it. */
  readonly groups: Int32Array;
}

/**
 * The bound from frustrated cycles. Decision a × spins + b + 1 puts the spins a and b on one side, and its opposite
 * puts them on different sides.
 */
export class GlassRelaxation implements Relaxation {
  private state: State;
  private readonly saved: State[] = [];
  /** Ties between the groups that have not been merged yet. */
  private ties: Ties;
  private hasFailed = false;
  /** About what vectors would prove: `Infinity` before they are tried, and `-Infinity` once that is settled. */
  private vectorBound = Infinity;
  private readonly separation: Separation;

  constructor(
    private readonly glass: Glass,
    private readonly best: Best,
    private readonly context: Context,
  ) {
    const cuts = glass.weights.map((weight) => Number(weight < 0));
    this.ties = new Ties(glass.spins);
    this.state = { cycles: new LinearCycles(glass, cuts, context.effort), groups: this.ties.groups() };
    this.separation = new Separation(glass.spins, context.effort, context.random);
  }

  descend(): void {
    this.saved.push(this.state);
  }

  ascend(): void {
    this.state = this.saved.pop() as State;
    this.ties = new Ties(this.state.cycles.glass.spins);
    this.hasFailed = false;
  }

  decide(decision: number): void {
    const { groups } = this.state;
    const pair = Math.abs(decision) - 1;
    const [a, b] = [groups[Math.floor(pair / groups.length)], groups[pair % groups.length]];
    if (!this.ties.tie(a >> 1, b >> 1, (a ^ b ^ Number(decision < 0)) & 1)) this.hasFailed = true;
  }

  *tighten(slice: { bound: number }, isRoot: boolean): Pausable<void> {
    const { best } = this;
    const { effort, memory } = this.context;
    if (this.hasFailed) slice.bound = Infinity;
    let estimates: number[] = [];
    for (let [isStalled, nextProof] = [false, 0]; slice.bound <= best.cutoff; ) {
      yield* this.simplify(isRoot ? Math.max(0, best.margin) : best.margin);
      if (isRoot && (isStalled || estimates.length > 3)) {
        const [before, last] = estimates.slice(-2);
        if (yield* this.takeVectors(last + (isStalled ? 0 : 4 * (last - before))))
          [isStalled, estimates, nextProof] = [false, [], 0];
      }
      const { cycles } = this.state;
      const edges = cycles.cuts.length;
      if (edges === 0) slice.bound = Math.max(slice.bound, cycles.glass.constant);
      if (edges === 0 || isStalled) return;

      const began = effort.own;
      const isLinear = cycles instanceof LinearCycles;
      if (20 * cycles.claims.length * (this.saved.length + 1) < memory / 2 && (isLinear || !isRoot || nextProof > 0))
        this.separation.extend(cycles, Math.min(5e7, isLinear ? 70 * cycles.claims.length + 280 * edges : 350 * edges));
      const estimate = Math.max(yield* cycles.improve(), isLinear ? (estimates.at(-1) ?? -Infinity) : -Infinity);
      const window = isRoot ? 4 : 1;
      const gain = estimate - (estimates.at(-window) ?? -Infinity);
      estimates.push(estimate);
      isStalled = gain <= window * (isRoot ? usefulRootGain : usefulGain) * Math.abs(best.cutoff - estimate);
      // A proof by vectors is dear, so the root gives it a third of the time, and a slice waits until it counts.
      if (isLinear || isStalled || estimate > best.cutoff || (isRoot && began >= nextProof)) {
        const before = effort.own;
        slice.bound = Math.max(slice.bound, yield* cycles.prove(best.cutoff));
        nextProof = 3 * effort.own - 2 * before;
      }
      if (slice.bound > best.cutoff) return;
      const { ends } = cycles.glass;
      // Ties that contradict each other leave nothing within the cutoff, so either may stand.
      for (const edge of cycles.decided(best.cutoff))
        this.ties.tie(ends[2 * edge], ends[2 * edge + 1], Number(cycles.rests[edge] < 0));
    }
  }

  /** Ties the ends of an edge that the relaxation leaves open, between spins that much depends on. */
  choose(): number {
    const { cycles, groups } = this.state;
    const { ends, weights } = cycles.glass;
    const strengths = cycles.glass.strengths();
    let [chosen, highest] = [-1, -1];
    for (let edge = 0; edge < weights.length; edge++) {
      const doubt = 0.501 - Math.abs(cycles.cuts[edge] - 0.5);
      const score = doubt * strengths[ends[2 * edge]] * strengths[ends[2 * edge + 1]];
      if (score > highest) [chosen, highest] = [edge, score];
    }
    this.context.effort.spent += 20 * weights.length;
    if (chosen < 0) return 0;
    const [a, b] = [0, 1].map((end) => groups.findIndex((group) => group >> 1 === ends[2 * chosen + end]));
    const isOpposite = (groups[a] ^ groups[b] ^ Number(cycles.cuts[chosen] > 0.5)) & 1;
    return (isOpposite ? -1 : 1) * (a * groups.length + b + 1);
  }

  /** Follows the edges that the relaxation is surest of, along a spanning forest. */
  guess(): Int32Array {
    const { cycles, groups } = this.state;
    const { spins, starts, edgesAt, neighbours } = cycles.glass;
    const queue = new Heap(spins);
    const doubts = new Float64Array(spins).fill(1);
    const sides = new Uint8Array(spins);
    for (let spin = 0; spin < spins; spin++) queue.set(spin, 1);
    while (queue.length > 0) {
      const spin = queue.pop();
      for (let at = starts[spin]; at < starts[spin + 1]; at++) {
        const [other, cut] = [neighbours[at], cycles.cuts[edgesAt[at]]];
        const doubt = 0.5 - Math.abs(cut - 0.5);
        if (doubt >= doubts[other] || !queue.has(other)) continue;
        doubts[other] = doubt;
        sides[other] = sides[spin] ^ Number(cut > 0.5);
        queue.set(other, doubt);
      }
    }
    this.context.effort.spent += 100 * spins + 10 * neighbours.length + 10 * this.glass.spins;
    return valuesOf(groups.map((group) => sides[group >> 1] ^ (group & 1)));
  }

  /** The glass without the ground's group, which is fixed. */
  shape(): Structure {
    const { cycles, groups } = this.state;
    const { spins, ends } = cycles.glass;
    const ground = groups[groups.length - 1] >> 1;
    const [starts, indices] = [new IntList(), new IntList()];
    for (let at = 0; at < ends.length; at += 2) {
      if (ends[at] === ground || ends[at + 1] === ground) continue;
      starts.push(indices.length);
      indices.push(ends[at]);
      indices.push(ends[at + 1]);
    }
    starts.push(indices.length);
    this.context.effort.spent += 8 * ends.length;
    const sizes = new Int32Array(spins).fill(2).fill(1, ground, ground + 1);
    return { sizes, starts: starts.view(), indices: indices.view(), output: new Int32Array() };
  }

  restriction(): Restriction {
    this.context.effort.spent += 2000 + 40 * this.glass.spins;
    return restrictionOfGroups(this.state.groups);
  }

  private mergeTies(): void {
    if (this.ties.joined === 0) return;
    const { cycles, groups } = this.state;
    const merged = this.ties.groups();
    const spins = cycles.glass.spins - this.ties.joined;
    this.state = {
      cycles: merge(cycles, merged, spins, this.context.effort),
      groups: groups.map((group) => merged[group >> 1] ^ (group & 1)),
    };
    this.ties = new Ties(spins);
  }

  /** Merges what is tied, and what is dominated then. */
  private *simplify(margin: number): Pausable<void> {
    do {
      this.mergeTies();
      if (this.context.effort.spend(0)) yield;
    } while (this.tieDominant(margin));
  }

  /** Changes to the bound by vectors once the linear one cannot be expected to get beyond `reach`, if that is less. */
  private *takeVectors(reach: number): Pausable<boolean> {
    const { effort, memory, random } = this.context;
    const { glass } = this.state.cycles;
    if (!(this.vectorBound > reach) || this.best.cost === Infinity) return false;
    this.vectorBound = -Infinity;
    if (glass.weights.length < leastDensity(glass.spins) * glass.spins) return false;
    const { work, entries } = envelopeOf(glass);
    if (work > dearestProof || 8 * entries > memory / 2) return false;
    const vectors = new Vectors(glass, effort, (entries) => entries.set(entries.map(() => random() - 0.5)));
    for (let sweep = 0; sweep < 20; sweep++) {
      vectors.relax(glass.weights);
      if (effort.spend(0)) yield;
    }
    const estimate = glass.constant + vectors.estimate(glass.weights);
    if (estimate <= reach) this.vectorBound = estimate;
    else this.state = { ...this.state, cycles: new VectorCycles(glass, vectors, effort) };
    return estimate > reach;
  }

  /**
   * Ties a spin along an edge that outweighs all its others, since turning the spin over to suit that edge never loses.
   * The argument holds only while nothing else is tied to the spin. A negative `margin` drops optima that tie, which
   * the root must not do: slices that are closed already may have dropped the others.
   */
  private tieDominant(margin: number): boolean {
    const { glass } = this.state.cycles;
    const { ends, weights } = glass;
    const strengths = glass.strengths();
    const isTied = new Uint8Array(glass.spins);
    for (let at = 0; at < ends.length; at++) {
      const saving = 2 * Math.abs(weights[at >> 1]) - strengths[ends[at]];
      if (saving < 0 || saving <= margin || isTied[ends[at]]) continue;
      this.ties.tie(ends[at], ends[at ^ 1], Number(weights[at >> 1] < 0));
      isTied[ends[at]] = isTied[ends[at ^ 1]] = 1;
    }
    this.context.effort.spent += 1000 + 6 * ends.length;
    return this.ties.joined > 0;
  }
}
