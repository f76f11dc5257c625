import { type Structure, tensorCount } from "../packed/structure.js";
import { IntList } from "../support/int-list.js";

/** A path under construction, for methods that choose each step by looking at the tensors formed so far. */
export class Forest {
  /** The steps so far. */
  readonly path: IntList;
  /** Tensor t carries `legs.data[legStarts[t]]` up to `legs.data[legStarts[t + 1] - 1]`, none of size 1. */
  readonly legStarts: Int32Array;
  readonly legs: IntList;
  /** Per tensor, log2 of the product of its legs' sizes, and of the share of its entries that are not zero. */
  readonly log2Full: Float64Array;
  readonly log2Density: Float64Array;
  /** Per index, how many of the tensors not yet joined carry it, plus one if it is open. */
  readonly holders: Int32Array;
  /** The number of tensors, inputs and results. */
  count = 0;
  /** log2 of the product of the sizes of all indices in the step last previewed. */
  log2Span = 0;
  private readonly log2Sizes: Float64Array;
  private readonly marks: Int32Array;
  private mark = 0;

  constructor(structure: Structure) {
    const { sizes, starts, indices, output } = structure;
    const inputs = tensorCount(structure);
    this.path = new IntList(2 * inputs);
    this.legStarts = new Int32Array(2 * inputs + 1);
    this.legs = new IntList(3 * indices.length);
    this.log2Full = new Float64Array(2 * inputs);
    this.log2Density = new Float64Array(2 * inputs);
    this.log2Density.set(structure.log2Density ?? []);
    this.holders = new Int32Array(sizes.length);
    this.marks = new Int32Array(sizes.length);
    this.log2Sizes = new Float64Array(sizes).map(Math.log2);
    for (const index of output) this.holders[index] = 1;
    while (this.count < inputs) {
      for (let at = starts[this.count]; at < starts[this.count + 1]; at++) {
        if (sizes[indices[at]] > 1) this.addLeg(indices[at]);
      }
      this.legStarts[++this.count] = this.legs.length;
    }
  }

  /** log2 of the estimated number of a tensor's entries that are not zero. */
  log2Entries(tensor: number): number {
    return this.log2Full[tensor] + this.log2Density[tensor];
  }

  /** `log2Full` of the tensor that joining two would give. Also sets `log2Span`. */
  preview(left: number, right: number): number {
    const { legStarts, marks, holders, log2Sizes } = this;
    const legs = this.legs.data;
    const mark = ++this.mark;
    let shared = 0;
    let summed = 0;
    for (let at = legStarts[left]; at < legStarts[left + 1]; at++) {
      marks[legs[at]] = mark;
      if (holders[legs[at]] === 1) summed += log2Sizes[legs[at]];
    }
    for (let at = legStarts[right]; at < legStarts[right + 1]; at++) {
      const index = legs[at];
      if (marks[index] === mark) shared += log2Sizes[index];
      if (holders[index] === (marks[index] === mark ? 2 : 1)) summed += log2Sizes[index];
    }
    this.log2Span = this.log2Full[left] + this.log2Full[right] - shared;
    return this.log2Span - summed;
  }

  /** Appends a step and returns its result. */
  join(left: number, right: number): number {
    const result = this.count;
    const log2Summed = -this.preview(left, right) + this.log2Span;
    this.log2Density[result] = Math.min(0, this.log2Density[left] + this.log2Density[right] + log2Summed);
    this.release(left);
    this.release(right);
    this.mark++;
    this.inherit(left);
    this.inherit(right);
    this.legStarts[++this.count] = this.legs.length;
    return result;
  }

  private release(operand: number): void {
    this.path.push(operand);
    for (let at = this.legStarts[operand]; at < this.legStarts[operand + 1]; at++) this.holders[this.legs.data[at]]--;
  }

  private inherit(operand: number): void {
    for (let at = this.legStarts[operand]; at < this.legStarts[operand + 1]; at++) {
      const index = this.legs.data[at];
      if (this.holders[index] > 0 && this.marks[index] !== this.mark) this.addLeg(index);
      this.marks[index] = this.mark;
    }
  }

  private addLeg(index: number): void {
    this.legs.push(index);
    this.holders[index]++;
    this.log2Full[this.count] += this.log2Sizes[index];
  }
}
