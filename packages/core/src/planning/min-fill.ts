import { type Structure, tensorCount } from "../packed/structure.js";
import { IntList } from "../support/int-list.js";
import type { Effort, Pausable } from "./effort.js";
import { LOG2_HOPELESS } from "./elimination.js";
import { Heap } from "./heap.js";

/** Variations on the choice of the next index. */
export interface FillRule {
  /** Per index, its stage. No index goes before one of a lower stage. */
  readonly stages?: Int32Array;
  /** Per index, a factor on its fill, to vary the outcome. */
  readonly biases?: Float64Array;
  /** Whether to divide the fill by the degree, which favours growing one tensor over starting many. */
  readonly perNeighbour?: boolean;
}

const STAGE_GAP = 2 ** 32;

/**
 * Orders all indices so that each, when it is summed, newly links the fewest pairs of others, weighted by log2 of
 * their sizes. Gives `undefined` if that takes more than `mostWork`.
 */
export function* minFillOrder(
  structure: Structure,
  rule: FillRule,
  mostWork: number,
  effort: Effort,
): Pausable<Int32Array | undefined> {
  const { sizes, starts, indices, output } = structure;
  const stopAt = effort.spent + mostWork;
  const graph = new FillGraph(sizes);
  for (let tensor = 0; tensor < tensorCount(structure); tensor++) {
    for (let at = starts[tensor]; at + 1 < starts[tensor + 1]; at++) {
      if (effort.spend(graph.link(indices, at, starts[tensor + 1]))) yield;
      if (effort.spent > stopAt) return undefined;
    }
  }

  const queue = new Heap(sizes.length);
  const open = new Uint8Array(sizes.length);
  for (const index of output) open[index] = 1;
  const workToQueue = 8 * Math.log2(sizes.length + 1);
  const enqueue = (index: number): void => {
    if (open[index]) return;
    const degree = graph.degrees[index];
    const fill = graph.fills[index] / (rule.perNeighbour ? degree + 1 : 1);
    queue.set(index, (rule.stages?.[index] ?? 0) * STAGE_GAP + (fill + degree / 1024) * (rule.biases?.[index] ?? 1));
  };
  for (let index = 0; index < sizes.length; index++) enqueue(index);
  graph.takeChanged();

  const order = new Int32Array(sizes.length);
  let place = 0;
  while (queue.length > 0) {
    const index = queue.pop();
    // No tensor this wide is contracted, and filling in its neighbours would take seconds.
    if (!structure.log2Density && graph.fills[index] > 0 && graph.degrees[index] > 4 * LOG2_HOPELESS) return undefined;
    order[place++] = index;
    if (graph.fills[index] > 0) {
      const neighbours = graph.neighboursOf(index);
      for (let at = 0; at + 1 < neighbours.length; at++) {
        if (effort.spend(graph.link(neighbours, at, neighbours.length))) yield;
      }
    }
    const work = graph.remove(index);
    const changed = graph.takeChanged();
    for (let at = 0; at < changed.length; at++) if (queue.has(changed[at])) enqueue(changed[at]);
    if (effort.spend(work + workToQueue * (changed.length + 3))) yield;
    if (effort.spent > stopAt) return undefined;
  }
  order.set(output, place);
  return order;
}

/** The graph of indices that share a tensor, which keeps each index's fill up to date as links come and go. */
class FillGraph {
  /** Per index, the total weight of its neighbours. */
  readonly degrees: Float64Array;
  /** Per index, the sum of the products of the weights of those pairs of its neighbours that are not linked. */
  readonly fills: Float64Array;
  private readonly weights: Float64Array;
  /** Every list of neighbours lies in here, with room up to a power of two, and moves to the end when it is full. */
  private readonly pool = new IntList(1024);
  private readonly starts: Int32Array;
  private readonly lengths: Int32Array;
  private readonly capacities: Int32Array;
  private readonly marks: Int32Array;
  private mark = 0;
  private readonly changed = new IntList();
  private readonly isChanged: Uint8Array;

  constructor(sizes: Int32Array) {
    // Sixteenths add up without rounding, so a fill that should be zero is zero.
    this.weights = new Float64Array(sizes).map((size) => Math.max(1, Math.round(16 * Math.log2(size))) / 16);
    this.degrees = new Float64Array(sizes.length);
    this.fills = new Float64Array(sizes.length);
    this.starts = new Int32Array(sizes.length);
    this.lengths = new Int32Array(sizes.length);
    this.capacities = new Int32Array(sizes.length);
    this.marks = new Int32Array(sizes.length);
    this.isChanged = new Uint8Array(sizes.length);
  }

  /** The neighbours of an index. The view stays true while only other indices gain links. */
  neighboursOf(index: number): Int32Array {
    return this.pool.data.subarray(this.starts[index], this.starts[index] + this.lengths[index]);
  }

  /** Links `group[from]` to the rest of the group up to `end`, and returns the work done. */
  link(group: Int32Array, from: number, end: number): number {
    const { starts, lengths, marks, weights, fills, degrees } = this;
    const first = group[from];
    const mark = ++this.mark;
    let pool = this.pool.data;
    for (let at = starts[first], stop = at + lengths[first]; at < stop; at++) marks[pool[at]] = mark;
    let work = 20 + 2 * (lengths[first] + end - from);
    for (let member = from + 1; member < end; member++) {
      const second = group[member];
      if (marks[second] === mark) continue;
      let common = 0;
      pool = this.pool.data;
      for (let at = starts[second], stop = at + lengths[second]; at < stop; at++) {
        const third = pool[at];
        if (marks[third] !== mark) continue;
        common += weights[third];
        fills[third] -= weights[first] * weights[second];
        this.touch(third);
      }
      fills[first] += weights[second] * (degrees[first] - common);
      fills[second] += weights[first] * (degrees[second] - common);
      this.append(first, second);
      this.append(second, first);
      marks[second] = mark;
      work += 80 + 5 * lengths[second];
    }
    return work;
  }

  /** Removes an index whose neighbours are all linked, and returns the work done. */
  remove(index: number): number {
    const { starts, lengths, weights, degrees } = this;
    const pool = this.pool.data;
    let work = 0;
    for (let at = starts[index]; at < starts[index] + lengths[index]; at++) {
      const neighbour = pool[at];
      degrees[neighbour] -= weights[index];
      this.fills[neighbour] -= weights[index] * (degrees[neighbour] - degrees[index] + weights[neighbour]);
      let slot = starts[neighbour];
      while (pool[slot] !== index) slot++;
      pool[slot] = pool[starts[neighbour] + --lengths[neighbour]];
      this.touch(neighbour);
      work += 20 + slot - starts[neighbour];
    }
    return work;
  }

  /** The indices whose fill or degree changed through others since the last call. */
  takeChanged(): Int32Array {
    const changed = this.changed.view();
    for (let at = 0; at < changed.length; at++) this.isChanged[changed[at]] = 0;
    this.changed.length = 0;
    return changed;
  }

  private touch(index: number): void {
    if (!this.isChanged[index]) this.changed.push(index);
    this.isChanged[index] = 1;
  }

  private append(index: number, neighbour: number): void {
    const { pool, starts, lengths, capacities } = this;
    if (lengths[index] === capacities[index]) {
      const old = starts[index];
      starts[index] = pool.length;
      capacities[index] = Math.max(4, 2 * lengths[index]);
      for (let at = 0; at < capacities[index]; at++) pool.push(at < lengths[index] ? pool.data[old + at] : 0);
    }
    pool.data[starts[index] + lengths[index]++] = neighbour;
    this.degrees[index] += this.weights[neighbour];
  }
}
