import { IntList } from "../support/int-list.js";
import type { Costs } from "./costs.js";
import type { SlotTree } from "./slot-tree.js";

/** What a contraction is for: its value alone, or also a backward pass that gives assignments or marginals. */
export type Purpose = "value" | "walk" | "marginals";

/** An instruction is `4 × operand + operation`. */
export const operations = { compute: 0, free: 1, visit: 2 } as const;

/**
 * What to compute, keep and drop, in order. Input tensors do not appear: they are loaded for each use. Where not all
 * results fit, some are dropped and computed again from the ones kept when the backward pass reaches them.
 */
export interface Schedule {
  /** Ends with the root in its slot. */
  readonly forward: Int32Array;
  /** Visits every step from the last to the first, with its operands in their slots. */
  readonly backward: Int32Array;
  /** Whether `backward` computes nothing, so that it can be repeated if its frees are skipped. */
  readonly keepsAll: boolean;
  /** The most bytes in use at once. */
  readonly peak: number;
  readonly forwardSeconds: number;
  readonly backwardSeconds: number;
}

/** Writes instructions while it tracks what they use. */
class Scheduler {
  private readonly forward = new IntList();
  private readonly backward = new IntList();
  private list: IntList = this.forward;
  private live = 0;
  private peak = 0;
  private readonly seconds = [0, 0];
  private keepsAll = true;
  /** The bytes of the results of all steps before each one. */
  private readonly before: Float64Array;
  private readonly needed: Uint8Array;

  constructor(
    private readonly tree: SlotTree,
    private readonly costs: Costs,
    private readonly purpose: Purpose,
  ) {
    this.before = new Float64Array(tree.steps + 1);
    for (let step = 0; step < tree.steps; step++)
      this.before[step + 1] = this.before[step] + costs.bytes[tree.inputs + step];
    this.needed = new Uint8Array(tree.steps);
  }

  /** Only the forward pass, dropping each result once it is used. */
  forwardOnly(): Schedule {
    for (let step = 0; step < this.tree.steps; step++) {
      this.compute(step);
      this.freeOperands(step, 0);
    }
    return this.finish();
  }

  /** Both passes, aiming at `budget` bytes. `share` of a stretch that does not fit goes before its checkpoint. */
  bothPasses(budget: number, share: number): Schedule {
    this.reverse(0, this.tree.steps, budget, share);
    return this.finish();
  }

  private finish(): Schedule {
    const [forwardSeconds, backwardSeconds] = this.seconds;
    return {
      forward: this.forward.view(),
      backward: this.backward.view(),
      keepsAll: this.keepsAll,
      peak: this.peak,
      forwardSeconds,
      backwardSeconds,
    };
  }

  /** Visits steps `to − 1` down to `from`. The results of earlier steps that they use are in their slots. */
  private reverse(from: number, to: number, budget: number, share: number): void {
    const { inputs, consumer, root } = this.tree;
    let end = to;
    while (end - from > 1 && this.peakIfKept(from, end) > budget) {
      const cut = this.cut(from, end, share);
      for (let step = cut - 1; step >= from; step--) {
        const user = consumer[inputs + step];
        this.needed[step] = user >= cut ? Number(user < end) : this.needed[user];
      }
      for (let step = from; step < cut; step++) {
        if (!this.needed[step]) continue;
        this.compute(step);
        this.freeOperands(step, from);
      }
      this.keepsAll = false;
      this.reverse(cut, end, budget, share);
      end = cut;
    }
    for (let step = from; step < end; step++)
      if (consumer[inputs + step] < end || inputs + step === root) this.compute(step);
    this.list = this.backward;
    for (let step = end - 1; step >= from; step--) this.visit(step);
  }

  /** The peak of keeping every result of a stretch, on the way out and on the way back. */
  private peakIfKept(from: number, end: number): number {
    let peak = 0;
    for (let step = from; step < end; step++) {
      const kept = this.before[step + 1] - this.before[from];
      peak = Math.max(peak, kept + this.leafBytes(step) + this.visitBytes(step));
    }
    return this.live + peak;
  }

  /** Among the places near `share` of the stretch's bytes, the one where the fewest bytes wait to be used. */
  private cut(from: number, end: number, share: number): number {
    const { tree, before } = this;
    const { bytes } = this.costs;
    const total = before[end] - before[from];
    const slack = (1 - share) / 3;
    let [best, bestScore, waiting] = [from + 1, Infinity, 0];
    for (let step = from; step < end - 1; step++) {
      if (tree.consumer[tree.inputs + step] < end) {
        waiting += bytes[tree.inputs + step];
      }
      for (const operand of [tree.left(step), tree.right(step)])
        if (operand >= tree.inputs + from) waiting -= bytes[operand];
      const miss = Math.max(0, Math.abs((before[step + 1] - before[from]) / total - share) - slack);
      const score = waiting + miss * total;
      if (score < bestScore) [best, bestScore] = [step + 1, score];
    }
    return best;
  }

  private leafBytes(step: number): number {
    const { tree, costs } = this;
    const [left, right] = [tree.left(step), tree.right(step)];
    return (left < tree.inputs ? costs.bytes[left] : 0) + (right < tree.inputs ? costs.bytes[right] : 0);
  }

  /** What a visit takes beyond its operands: their adjoints and a marginal, or the weights of its options. */
  private visitBytes(step: number): number {
    const { tree, costs } = this;
    const [left, right] = [tree.left(step), tree.right(step)];
    if (this.purpose === "marginals") return costs.bytes[left] + costs.bytes[right] + this.leafBytes(step);
    const options = 2 ** (tree.log2StepCosts[step] - tree.log2Entries[tree.inputs + step]);
    return options * (costs.elementBytes === 8 ? 16 : 64);
  }

  private compute(step: number): void {
    this.list.push(4 * step + operations.compute);
    this.live += this.costs.bytes[this.tree.inputs + step];
    this.peak = Math.max(this.peak, this.live + this.leafBytes(step));
    this.seconds[this.list === this.forward ? 0 : 1] += this.costs.seconds[step];
  }

  private visit(step: number): void {
    const { tree, costs } = this;
    this.list.push(4 * step + operations.visit);
    // A walk that can be repeated skips its frees.
    const live = this.keepsAll && this.purpose === "walk" ? this.before[tree.steps] : this.live;
    this.peak = Math.max(this.peak, live + this.leafBytes(step) + this.visitBytes(step));
    this.freeOperands(step, 0);
    if (this.purpose === "walk" && step < costs.visitSeconds.length) this.seconds[1] += costs.visitSeconds[step];
    if (this.purpose !== "marginals") return;
    for (const operand of [tree.left(step), tree.right(step)])
      if (operand >= tree.inputs) this.live += costs.bytes[operand];
    if (step < tree.steps - 1) this.live -= costs.bytes[tree.inputs + step];
    this.seconds[1] += 2 * costs.seconds[step];
  }

  /** Frees the operands of a step that steps from `from` on have made. */
  private freeOperands(step: number, from: number): void {
    for (let side = 0; side < 2; side++) {
      const operand = this.tree.path[2 * step + side];
      if (operand < this.tree.inputs + from) continue;
      this.list.push(4 * operand + operations.free);
      this.live -= this.costs.bytes[operand];
    }
  }
}

/** The time of a schedule whose backward pass runs `passes` times. */
export function scheduleSeconds(
  { keepsAll, forwardSeconds, backwardSeconds, peak }: Schedule,
  { backend }: Costs,
  passes: number,
): number {
  return forwardSeconds * (keepsAll ? 1 : passes) + backwardSeconds * passes + peak * backend.secondsPerFreshByte;
}

/** Below this, computing again saves some hundredths of a second of fresh memory at most, and loses on every later call. */
const smallTape = 2 ** 26;

/** The quickest schedule found within `memory` bytes; if there is none, one that passes it. */
export function chooseSchedule(
  tree: SlotTree,
  costs: Costs,
  purpose: Purpose,
  memory: number,
  passes: number,
): Schedule {
  const scheduler = (): Scheduler => new Scheduler(tree, costs, purpose);
  const forward = scheduler().forwardOnly();
  if (purpose === "value") return forward;
  const whole = scheduler().bothPasses(Infinity, 0);
  if (forward.peak > memory || whole.peak <= Math.min(memory, smallTape) || whole.peak === Infinity) return whole;
  let best = whole;
  const budgets = [memory, whole.peak / 2, whole.peak / 4, whole.peak / 16];
  for (const budget of budgets.filter((bytes) => bytes <= memory && bytes < whole.peak && bytes >= forward.peak)) {
    // The further on the checkpoints lie, the fewer are held at once, and the more often the start is computed.
    for (const share of [1 / 2, 3 / 4, 7 / 8]) {
      const schedule = scheduler().bothPasses(budget, share);
      const isBetter =
        best.peak > memory
          ? schedule.peak < best.peak
          : schedule.peak <= memory && scheduleSeconds(schedule, costs, passes) < scheduleSeconds(best, costs, passes);
      if (isBetter) best = schedule;
      if (schedule.peak <= budget) break;
    }
  }
  return best;
}
