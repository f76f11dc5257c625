import type { Path, Structure } from "../packed/structure.js";
import { IntList } from "../support/int-list.js";
import type { Effort, Pausable } from "./effort.js";
import type { Tree } from "./tree.js";

/** How one run of annealing goes. */
export interface Cooling {
  /** The work to spend. */
  readonly work: number;
  /** What writing an entry costs in multiplications. */
  readonly entryCost: number;
  /** No tensor may grow past 2 to this power entries. */
  readonly log2Ceiling?: number;
}

/** How many more legs than the tree's widest tensor has any tensor may gain. */
const SPARE_LEGS = 6;

const THRESHOLDS = 256;
const TEMPERATURES = 32;

/** The work of offering one rotation to every step of a tree, or `Infinity` if the tree is too large to anneal. */
export function workPerSweep(tree: Tree): number {
  const steps = tree.log2StepCosts.length;
  const fits = tree.log2Cost < 900 && steps * (widestOf(tree) + SPARE_LEGS) < 3e7;
  return fits ? 50 * steps + 9 * tree.legs.length : Infinity;
}

/**
 * Simulated annealing by rotations, which turn (A B) C into (A C) B and so change one tensor only. A rotation is judged
 * by the ratio of the two steps' loads before and after, not by the total, so that cheap branches stay in good order
 * too. The temperature falls to zero. The result can be worse than the start, and the caller compares them.
 */
export function* anneal(
  structure: Structure,
  tree: Tree,
  cooling: Cooling,
  random: () => number,
  effort: Effort,
): Pausable<Path> {
  const sweepWork = workPerSweep(tree);
  // A tree of a few steps has been through all its shapes long before it has used the work that a large one needs.
  const sweeps = Math.min(Math.floor(cooling.work / sweepWork), 200 * tree.log2StepCosts.length ** 2);
  if (!(sweeps >= 1) || tree.path.length < 4) return tree.path;
  const rotor = new Rotor(structure, tree, cooling, random);
  effort.spend(3 * sweepWork);
  const levels = Math.min(TEMPERATURES, sweeps);
  // A rotation that multiplies the load by r passes with chance r^(−1/T). A short run has no time to cool from far.
  const hottest = Math.min(0.4, 0.01 * Math.sqrt(sweeps));
  for (let level = 1, done = 0; level <= levels; level++) {
    rotor.setTemperature(hottest * (1 - level / levels));
    for (; done < (sweeps * level) / levels; done++) {
      rotor.sweep();
      if (!effort.spend(sweepWork)) continue;
      yield;
      if (effort.remaining() < 0) return rotor.quench();
    }
  }
  return rotor.path();
}

function widestOf({ legStarts, log2Entries, log2StepCosts }: Tree): number {
  let widest = 0;
  for (let tensor = log2Entries.length - log2StepCosts.length; tensor < log2Entries.length; tensor++) {
    widest = Math.max(widest, legStarts[tensor + 1] - legStarts[tensor]);
  }
  return widest;
}

/** A contraction tree that rotates in place. Sizes are plain products here: logarithms would cost most of the time. */
class Rotor {
  private readonly inputs: number;
  private readonly sizes: Float64Array;
  /** The operands of tensor t are `children[2t]` and `children[2t + 1]`. */
  private readonly children: Int32Array;
  /** Each result has room for `room` legs. One more such space, at `spare`, takes the legs of a proposed tensor. */
  private readonly legs: Int32Array;
  private readonly legStarts: Int32Array;
  private readonly legCounts: Int32Array;
  private readonly room: number;
  private spare: number;
  /** Per tensor, the product of the sizes of its legs, and of all indices in the step that forms it. */
  private readonly fulls: Float64Array;
  private readonly spans: Float64Array;
  /** Per tensor, the share of non-zero entries. A rotation leaves those above it stale until their next turn. */
  private readonly densities: Float64Array;
  private readonly marks: Int32Array;
  private mark = 0;
  /** Quantiles of the largest ratio of loads that passes at this temperature. */
  private readonly thresholds = new Float64Array(THRESHOLDS);
  private readonly entryCost: number;
  private readonly ceiling: number;
  private readonly random: () => number;

  constructor(structure: Structure, tree: Tree, cooling: Cooling, random: () => number) {
    const count = tree.log2Entries.length;
    const inputs = count - tree.log2StepCosts.length;
    this.inputs = inputs;
    this.sizes = new Float64Array(structure.sizes);
    this.children = new Int32Array(2 * count);
    this.children.set(tree.path, 2 * inputs);
    this.room = widestOf(tree) + SPARE_LEGS;
    this.spare = tree.legStarts[inputs] + (count - inputs) * this.room;
    this.legs = new Int32Array(this.spare + this.room);
    this.legStarts = new Int32Array(count);
    this.legCounts = new Int32Array(count);
    this.fulls = new Float64Array(count).fill(1);
    this.spans = new Float64Array(count);
    this.densities = new Float64Array(count).fill(1);
    this.marks = new Int32Array(this.sizes.length);
    this.entryCost = cooling.entryCost;
    this.ceiling = 2 ** ((cooling.log2Ceiling ?? 960) + 1e-6);
    this.random = random;
    for (let tensor = 0; tensor < count; tensor++) {
      const from = tree.legStarts[tensor];
      const start = tensor < inputs ? from : tree.legStarts[inputs] + (tensor - inputs) * this.room;
      this.legStarts[tensor] = start;
      this.legCounts[tensor] = tree.legStarts[tensor + 1] - from;
      for (let leg = 0; leg < this.legCounts[tensor]; leg++) {
        this.legs[start + leg] = tree.legs[from + leg];
        this.fulls[tensor] *= this.sizes[tree.legs[from + leg]];
      }
      if (structure.log2Density) this.densities[tensor] = 2 ** tree.log2Entries[tensor] / this.fulls[tensor];
      if (tensor >= inputs) this.spans[tensor] = this.spanOf(this.children[2 * tensor], this.children[2 * tensor + 1]);
    }
  }

  /** Sets the temperature of the sweeps to come. */
  setTemperature(temperature: number): void {
    for (let at = 0; at < THRESHOLDS; at++) {
      this.thresholds[at] = (1 + 1e-12) * Math.exp(-temperature * Math.log((at + 0.5) / THRESHOLDS));
    }
  }

  /** Offers each step one rotation. */
  sweep(): void {
    const { inputs, children } = this;
    // One draw starts a linear congruential sequence, whose high bits are good enough here and far cheaper.
    let bits = (this.random() * 2 ** 32) | 0;
    for (let top = inputs; top < this.fulls.length; top++) {
      bits = (Math.imul(bits, 1664525) + 1013904223) | 0;
      let slot = 2 * top + (bits >>> 31);
      if (children[slot] < inputs) slot ^= 1;
      if (children[slot] < inputs) continue;
      const leaving = 2 * children[slot] + ((bits >>> 30) & 1);
      this.offer(top, slot ^ 1, leaving, (bits >>> 22) & (THRESHOLDS - 1));
    }
  }

  /** Cuts the run short with a few sweeps that only improve. */
  quench(): Path {
    this.setTemperature(0);
    for (let sweep = 0; sweep < 4; sweep++) this.sweep();
    return this.path();
  }

  /** The tree as a path, branch by branch so that few tensors wait at a time. */
  path(): Path {
    const { inputs, children } = this;
    const count = this.fulls.length;
    const names = new Int32Array(count);
    const path = new Int32Array(2 * (count - inputs));
    const pending = new IntList();
    pending.push(count - 1);
    const visited = new IntList();
    while (pending.length > 0) {
      const tensor = pending.data[--pending.length];
      names[tensor] = tensor < inputs ? tensor : count - 1 - visited.length;
      if (tensor < inputs) continue;
      visited.push(tensor);
      pending.push(children[2 * tensor]);
      pending.push(children[2 * tensor + 1]);
    }
    for (const tensor of visited.view()) {
      path[2 * (names[tensor] - inputs)] = names[children[2 * tensor]];
      path[2 * (names[tensor] - inputs) + 1] = names[children[2 * tensor + 1]];
    }
    return path;
  }

  /** Swaps an operand of `top` with an operand of its other operand, both given as slots of `children`, if it pays. */
  private offer(top: number, enteringSlot: number, leavingSlot: number, quantile: number): void {
    const { children, legs, legStarts, legCounts, marks, sizes, fulls, spans, densities, room, spare } = this;
    const middle = leavingSlot >> 1;
    const entering = children[enteringSlot];
    const leaving = children[leavingSlot];
    const staying = children[leavingSlot ^ 1];

    // The new middle tensor keeps those legs of its operands that the top tensor or the leaving one carries.
    this.mark += 3;
    const onTop = this.mark;
    const onLeaving = onTop + 1;
    const taken = onTop + 2;
    for (let at = legStarts[top], end = at + legCounts[top]; at < end; at++) marks[legs[at]] = onTop;
    for (let at = legStarts[leaving], end = at + legCounts[leaving]; at < end; at++) marks[legs[at]] = onLeaving;
    let kept = 0;
    let summed = 1;
    let shared = 1;
    let passed = 1;
    for (let side = 0; side < 2; side++) {
      const operand = side === 0 ? staying : entering;
      for (let at = legStarts[operand], end = at + legCounts[operand]; at < end; at++) {
        const index = legs[at];
        const mark = marks[index];
        if (mark === taken) continue;
        marks[index] = taken;
        if (mark < onTop) {
          summed *= sizes[index];
          continue;
        }
        if (kept === room) return;
        legs[spare + kept++] = index;
        if (mark === onTop) passed *= sizes[index];
        else shared *= sizes[index];
      }
    }
    const full = passed * shared;
    const middleSpan = full * summed;
    const topSpan = passed * fulls[leaving];

    const before = this.load(middle, staying, leaving) + this.load(top, middle, entering);
    const oldFull = fulls[middle];
    const oldMiddleSpan = spans[middle];
    const oldTopSpan = spans[top];
    const oldMiddleDensity = densities[middle];
    const oldTopDensity = densities[top];
    fulls[middle] = full;
    spans[middle] = middleSpan;
    spans[top] = topSpan;
    const after = this.load(middle, staying, entering) + this.load(top, middle, leaving);
    if (after <= before * this.thresholds[quantile] && full * densities[middle] <= this.ceiling) {
      children[enteringSlot] = leaving;
      children[leavingSlot] = entering;
      this.spare = legStarts[middle];
      legStarts[middle] = spare;
      legCounts[middle] = kept;
      return;
    }
    fulls[middle] = oldFull;
    spans[middle] = oldMiddleSpan;
    spans[top] = oldTopSpan;
    densities[middle] = oldMiddleDensity;
    densities[top] = oldTopDensity;
  }

  /**
   * The load of one step, its multiplications as `buildTree` reckons them plus the cost of writing. Refreshes the
   * result's density.
   */
  private load(result: number, left: number, right: number): number {
    const { fulls, densities } = this;
    if (densities[left] === 1 && densities[right] === 1) {
      densities[result] = 1;
      return this.spans[result] + this.entryCost * fulls[result];
    }
    const joined = this.spans[result] * densities[left] * densities[right];
    const entries = Math.max(1, Math.min(fulls[result], joined));
    densities[result] = entries / fulls[result];
    return Math.max(joined, fulls[left] * densities[left], fulls[right] * densities[right]) + this.entryCost * entries;
  }

  private spanOf(left: number, right: number): number {
    const { legs, legStarts, legCounts, marks } = this;
    const mark = ++this.mark;
    let span = this.fulls[left];
    for (let leg = 0; leg < legCounts[left]; leg++) marks[legs[legStarts[left] + leg]] = mark;
    for (let leg = 0; leg < legCounts[right]; leg++) {
      const index = legs[legStarts[right] + leg];
      if (marks[index] !== mark) span *= this.sizes[index];
    }
    return span;
  }
}
