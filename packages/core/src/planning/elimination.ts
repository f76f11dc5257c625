import { type Path, type Structure, tensorCount } from "../packed/structure.js";
import type { Effort, Pausable } from "./effort.js";
import { Forest } from "./forest.js";
import { Heap } from "./heap.js";
import { placesIn } from "./packed-lists.js";

/** A tensor with more than 2 to this power entries takes days to write, in slices or not. */
export const LOG2_HOPELESS = 48;

/** The legs of all tensors along a path may number this many beyond those of the inputs, if the path is hopeless. */
const HOPELESS_LEGS = 4e6;

/** The legs of all tensors along any path may number this many, which bounds the memory that its tree takes. */
export function legLimit(structure: Structure): number {
  return Math.max(6e7, 8 * structure.indices.length);
}

/**
 * Turns an order of all indices into a path by bucket elimination: the tensors that carry the next index are joined,
 * the two smallest first. Open indices are taken last. Gives `undefined` as soon as a tensor passes `log2Ceiling`
 * entries or the legs grow too many.
 */
export function* eliminate(
  structure: Structure,
  order: Int32Array,
  log2Ceiling: number,
  effort: Effort,
): Pausable<Path | undefined> {
  const inputs = tensorCount(structure);
  const forest = new Forest(structure);
  const places = placesIn(order);
  for (const [place, index] of structure.output.entries()) places[index] = order.length + place;
  // The last bucket gathers the parts that share no index.
  const last = order.length + structure.output.length;
  const firstIn = new Int32Array(last + 1).fill(-1);
  const nextIn = new Int32Array(2 * inputs);
  const file = (tensor: number, after: number): void => {
    let bucket = last;
    for (let at = forest.legStarts[tensor]; at < forest.legStarts[tensor + 1]; at++) {
      const index = forest.legs.data[at];
      if (places[index] > after && places[index] < bucket && forest.holders[index] > 1) bucket = places[index];
    }
    nextIn[tensor] = firstIn[bucket];
    firstIn[bucket] = tensor;
  };
  for (let tensor = 0; tensor < inputs; tensor++) file(tensor, -1);
  if (effort.spend(1e4 + 100 * inputs + 40 * order.length)) yield;

  const queue = new Heap(2 * inputs);
  const mostLegs = legLimit(structure);
  for (let bucket = 0; bucket <= last; bucket++) {
    for (let tensor = firstIn[bucket]; tensor >= 0; tensor = nextIn[tensor]) {
      queue.set(tensor, forest.log2Entries(tensor));
    }
    while (queue.length > 1) {
      const legsBefore = forest.legs.length;
      const result = forest.join(queue.pop(), queue.pop());
      const log2Entries = forest.log2Entries(result);
      const limit = log2Entries > LOG2_HOPELESS ? structure.indices.length + HOPELESS_LEGS : mostLegs;
      if (log2Entries > log2Ceiling || forest.legs.length > limit) return undefined;
      queue.set(result, log2Entries);
      if (effort.spend(200 + 20 * (forest.legs.length - legsBefore))) yield;
    }
    if (queue.length > 0) file(queue.pop(), bucket);
  }
  return forest.path.view();
}
