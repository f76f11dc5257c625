import { type Path, type Structure, tensorCount } from "../packed/structure.js";
import { IntList } from "../support/int-list.js";
import type { Effort, Pausable } from "./effort.js";

/** The work that `optimalPath` takes on so many tensors. */
export function workForOptimal(tensors: number): number {
  return 5 * 3 ** tensors;
}

/**
 * The path with the least multiplications plus `entryCost` per entry written, by dynamic programming over the subsets
 * of two or more tensors. It is exact for dense tensors. For sparse ones it keeps only the cheapest way to form each
 * subset, though a dearer way may have a lower estimate of the density. Gives `undefined` if a deadline passes first.
 */
export function* optimalPath(structure: Structure, entryCost: number, effort: Effort): Pausable<Path | undefined> {
  const inputs = tensorCount(structure);
  const all = 2 ** inputs - 1;
  const subsets = new Subsets(structure, entryCost);
  for (let subset = 1; subset <= all; subset++) {
    if (!effort.spend(10 * subsets.solve(subset))) continue;
    yield;
    if (effort.remaining() < 0) return undefined;
  }

  const path = new IntList(2 * inputs);
  const form = (subset: number): number => {
    const part = subsets.splits[subset];
    if (part === 0) return 31 - Math.clz32(subset);
    const operands = [form(part), form(subset ^ part)];
    for (const operand of operands) path.push(operand);
    return inputs + path.length / 2 - 1;
  };
  form(all);
  return path.view();
}

/** The best way to form each subset of the tensors, which is a bit mask. */
class Subsets {
  /** Per subset, one operand of its last step; 0 for a single tensor. */
  readonly splits: Int32Array;
  /** Per subset, the product of the sizes of the indices that no other tensor carries. */
  private readonly confined: Float64Array;
  /** The same without the output indices: what has been summed once the subset is formed. */
  private readonly summed: Float64Array;
  /** Per subset, the share of non-zero entries divided by `summed`, which is its factor in a step's cost. */
  private readonly factors: Float64Array;
  private readonly entries: Float64Array;
  private readonly loads: Float64Array;
  private readonly log2Density: Float64Array | undefined;
  private readonly entryCost: number;

  constructor(structure: Structure, entryCost: number) {
    const { sizes, starts, indices, output } = structure;
    const inputs = tensorCount(structure);
    const count = 2 ** inputs;
    this.splits = new Int32Array(count);
    // One allocation, because allocating is most of the time that a network of a few tensors takes.
    const tables = new Float64Array(5 * count);
    const table = (number: number): Float64Array => tables.subarray(number * count, (number + 1) * count);
    this.confined = table(0).fill(1);
    this.summed = table(1).fill(1);
    this.factors = table(2);
    this.entries = table(3);
    this.loads = table(4);
    this.log2Density = structure.log2Density;
    this.entryCost = entryCost;

    const holders = new Int32Array(sizes.length);
    for (let tensor = 0; tensor < inputs; tensor++) {
      for (let at = starts[tensor]; at < starts[tensor + 1]; at++) holders[indices[at]] |= 1 << tensor;
    }
    const open = new Set(output);
    for (let index = 0; index < sizes.length; index++) {
      if (holders[index] === 0) continue;
      this.confined[holders[index]] *= sizes[index];
      if (!open.has(index)) this.summed[holders[index]] *= sizes[index];
    }
    for (let bit = 1; bit < count; bit *= 2) {
      for (let subset = bit; subset < count; subset = (subset + 1) | bit) {
        this.confined[subset] *= this.confined[subset ^ bit];
        this.summed[subset] *= this.summed[subset ^ bit];
      }
    }
  }

  /** Solves a subset whose own subsets are solved, and returns how many splits it tried. */
  solve(subset: number): number {
    const { confined, factors, entries, loads } = this;
    const all = confined.length - 1;
    const carried = confined[all] / confined[all ^ subset];
    const others = subset & (subset - 1);
    if (others === 0) {
      // An input still carries the indices that it alone holds.
      entries[subset] = Math.max(1, carried * 2 ** (this.log2Density?.[31 - Math.clz32(subset)] ?? 0));
      factors[subset] = entries[subset] / carried;
      return 1;
    }
    const full = carried / this.summed[subset];
    let tried = 0;
    let least = Infinity;
    // This split stands if every cost overflows.
    this.splits[subset] = subset ^ others;
    for (let right = others; right > 0; right = (right - 1) & others, tried++) {
      const left = subset ^ right;
      const before = loads[left] + loads[right];
      if (before >= least) continue;
      const joined = carried * factors[left] * factors[right];
      const written = Math.max(1, Math.min(full, joined));
      const load = before + Math.max(joined, entries[left], entries[right]) + this.entryCost * written;
      if (load < least) {
        least = load;
        entries[subset] = written;
        this.splits[subset] = left;
      }
    }
    loads[subset] = least;
    factors[subset] = entries[subset] / carried;
    return tried;
  }
}
