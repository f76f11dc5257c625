import type { Loop } from "../packed/loops.js";
import { type Path, type Structure, tensorCount } from "../packed/structure.js";
import { withDanglingSummed } from "../planning/dangling.js";
import { buildTree, type Tree } from "../planning/tree.js";

/** Orders the steps depth first, the branch that needs more memory before the other, so that few results wait. */
function depthFirst(inputs: number, { path, log2Entries }: Tree): Path {
  const steps = path.length / 2;
  const need = new Float64Array(inputs + steps);
  const ordered = path.slice();
  const size = (tensor: number): number => (tensor < inputs ? 0 : 2 ** log2Entries[tensor]);
  for (let step = 0; step < steps; step++) {
    let [first, second] = [path[2 * step], path[2 * step + 1]];
    if (need[second] - size(second) > need[first] - size(first)) [first, second] = [second, first];
    ordered[2 * step] = first;
    ordered[2 * step + 1] = second;
    const together = size(first) + size(second) + size(inputs + step);
    need[inputs + step] = Math.max(need[first], size(first) + need[second], together);
  }
  // Numbering from the root down, second branch first, gives the reverse of the order of execution.
  const renamed = new Int32Array(steps);
  const pending = [steps - 1];
  for (let next = steps - 1; next >= 0; next--) {
    const step = pending.pop() as number;
    renamed[step] = next;
    if (ordered[2 * step] >= inputs) pending.push(ordered[2 * step] - inputs);
    if (ordered[2 * step + 1] >= inputs) pending.push(ordered[2 * step + 1] - inputs);
  }
  const result = new Int32Array(path.length);
  for (let at = 0; at < path.length; at++) {
    const tensor = ordered[at];
    result[2 * renamed[at >> 1] + (at & 1)] = tensor < inputs ? tensor : inputs + renamed[tensor - inputs];
  }
  return result;
}

/**
 * A contraction tree laid out for execution.
 *
 * Every tensor is stored row-major with its legs in one common order: the sooner an index is summed, the slower it
 * runs, and the output indices come last. No tensor is ever permuted, and the fastest index of a step has stride 1
 * in every tensor that carries it.
 *
 * Values live in slots: tensor t in slot t, its adjoint in `adjointSlot(t)`, an index's marginal in `marginalSlot`.
 */
export class SlotTree {
  readonly structure: Structure;
  readonly inputs: number;
  /** The inputs from this one on are not the network's, but scalar ones. */
  readonly stored: number;
  readonly steps: number;
  /** The slot of the result. */
  readonly root: number;
  readonly slots: number;
  /** These are as in `Tree`. */
  readonly path: Path;
  readonly summedAt: Int32Array;
  readonly log2Entries: Float64Array;
  readonly log2StepCosts: Float64Array;
  readonly log2Cost: number;
  readonly log2Size: number;
  private readonly allLegs: Int32Array;
  private readonly legStarts: Int32Array;
  /** The place of each index in the common order. */
  readonly rank: Float64Array;
  /** The step that uses each tensor; for the root, the number of steps. */
  readonly consumer: Int32Array;

  constructor(given: Structure, givenPath: Path) {
    const { structure, path } = withDanglingSummed(given, givenPath);
    this.structure = structure;
    this.stored = tensorCount(given);
    this.inputs = tensorCount(structure);
    this.steps = path.length / 2;
    this.root = this.inputs + this.steps - 1;
    const count = structure.sizes.length;
    this.slots = 2 * (this.root + 1) + count;
    const tree = buildTree(structure, depthFirst(this.inputs, buildTree(structure, path)));
    const { summedAt, legs, legStarts } = tree;
    ({
      path: this.path,
      log2Entries: this.log2Entries,
      log2StepCosts: this.log2StepCosts,
      log2Cost: this.log2Cost,
      log2Size: this.log2Size,
    } = tree);
    [this.summedAt, this.allLegs, this.legStarts] = [summedAt, legs, legStarts];
    const rank = Float64Array.from(summedAt, (step, index) => step * count + index);
    structure.output.forEach((index, axis) => {
      rank[index] = this.steps * count + axis;
    });
    this.rank = rank;
    for (let tensor = 0; tensor <= this.root; tensor++) {
      const start = legStarts[tensor];
      if (legStarts[tensor + 1] - start > 64) this.legs(tensor).sort((a, b) => rank[a] - rank[b]);
      for (let at = start + 1; at < legStarts[tensor + 1]; at++) {
        const leg = legs[at];
        let to = at;
        for (; to > start && rank[legs[to - 1]] > rank[leg]; to--) legs[to] = legs[to - 1];
        legs[to] = leg;
      }
    }
    this.consumer = new Int32Array(this.root + 1).fill(this.steps);
    this.path.forEach((tensor, at) => {
      this.consumer[tensor] = at >> 1;
    });
  }

  /** The first operand of a step. */
  left(step: number): number {
    return this.path[2 * step];
  }

  /** The second operand of a step. */
  right(step: number): number {
    return this.path[2 * step + 1];
  }

  /** The slot for the contraction of everything but a tensor, which has that tensor's legs. */
  adjointSlot(tensor: number): number {
    return this.root + 1 + tensor;
  }

  /** The slot for a vector over one index. */
  marginalSlot(index: number): number {
    return 2 * (this.root + 1) + index;
  }

  /** The indices of a slot, slowest first. */
  legs(slot: number): Int32Array {
    if (slot >= this.marginalSlot(0)) return Int32Array.of(slot - this.marginalSlot(0));
    const tensor = slot > this.root ? slot - this.root - 1 : slot;
    return this.allLegs.subarray(this.legStarts[tensor], this.legStarts[tensor + 1]);
  }

  /** The number of entries of a slot when it is dense. */
  entries(slot: number): number {
    const { sizes } = this.structure;
    if (slot >= this.marginalSlot(0)) return sizes[slot - this.marginalSlot(0)];
    const { allLegs: legs, legStarts } = this;
    const tensor = slot > this.root ? slot - this.root - 1 : slot;
    let entries = 1;
    for (let at = legStarts[tensor]; at < legStarts[tensor + 1]; at++) entries *= sizes[legs[at]];
    return entries;
  }

  /** The loops of `result = left ⊗ right`, fastest first. Neighbours that run alike in all three slots are fused. */
  loops(result: number, left: number, right: number): Loop[] {
    const { rank, structure } = this;
    const [leftLegs, rightLegs, resultLegs] = [this.legs(left), this.legs(right), this.legs(result)];
    let [inLeft, inRight, inResult] = [leftLegs.length - 1, rightLegs.length - 1, resultLegs.length - 1];
    let [leftStride, rightStride, resultStride] = [1, 1, 1];
    const loops: Loop[] = [];
    while (inLeft >= 0 || inRight >= 0 || inResult >= 0) {
      let index = inLeft >= 0 ? leftLegs[inLeft] : -1;
      if (inRight >= 0 && (index < 0 || rank[rightLegs[inRight]] > rank[index])) index = rightLegs[inRight];
      if (inResult >= 0 && (index < 0 || rank[resultLegs[inResult]] > rank[index])) index = resultLegs[inResult];
      const size = structure.sizes[index];
      const loop = { size, left: 0, right: 0, result: 0 };
      if (inLeft >= 0 && leftLegs[inLeft] === index) {
        loop.left = leftStride;
        leftStride *= size;
        inLeft--;
      }
      if (inRight >= 0 && rightLegs[inRight] === index) {
        loop.right = rightStride;
        rightStride *= size;
        inRight--;
      }
      if (inResult >= 0 && resultLegs[inResult] === index) {
        loop.result = resultStride;
        resultStride *= size;
        inResult--;
      }
      const last = loops[loops.length - 1];
      const alike =
        loops.length > 0 && !last.left === !loop.left && !last.right === !loop.right && !last.result === !loop.result;
      if (alike) last.size *= size;
      else loops.push(loop);
    }
    return loops;
  }

  /** Whether a step sums any index. Those come first among an operand's legs. */
  sums(step: number): boolean {
    const { allLegs: legs, legStarts, summedAt } = this;
    const leads = (tensor: number): boolean =>
      legStarts[tensor] < legStarts[tensor + 1] && summedAt[legs[legStarts[tensor]]] === step;
    return leads(this.left(step)) || leads(this.right(step));
  }
}
