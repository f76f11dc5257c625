// Chooses the part of a network that is drawn, where the whole is too large.
import { LimitError } from "@melocoton/core";
import { indicesOf, type Outline } from "./outline.js";
import { grouped } from "./text.js";

/** Some tensors of a network, in rising order, and their indices. */
export interface Part {
  readonly tensors: readonly number[];
  /** For each index, the tensor at each of its legs. */
  readonly legs: ReadonlyMap<number, readonly number[]>;
  /** The indices that go on to tensors outside the part. */
  readonly cut: ReadonlySet<number>;
}

/** The tensors at index i are `tensors[starts[i]]` up to `tensors[starts[i + 1] - 1]`. */
function incidenceOf(outline: Outline): { starts: Int32Array; tensors: Int32Array } {
  const starts = new Int32Array(outline.sizes.length + 1);
  for (const index of outline.indices) starts[index + 1]++;
  for (let index = 1; index < starts.length; index++) starts[index] += starts[index - 1];
  const [next, tensors] = [starts.slice(), new Int32Array(outline.indices.length)];
  for (let tensor = 0; tensor < outline.families.length; tensor++)
    for (let at = outline.starts[tensor]; at < outline.starts[tensor + 1]; at++)
      tensors[next[outline.indices[at]]++] = tensor;
  return { starts, tensors };
}

/**
 * At most `limit` tensors. Indices are taken breadth first from `origin`, and a tensor joins once all of its own are
 * taken, so that the part is a whole neighbourhood and keeps the look of the network.
 */
export function partOf(outline: Outline, limit: number, origin = 0): Part {
  const { sizes, families } = outline;
  const { starts, tensors } = incidenceOf(outline);
  const rankOf = (tensor: number): number => outline.starts[tensor + 1] - outline.starts[tensor];
  // Legs take as long to lay out as tensors do.
  const mostLegs = Math.max(4000, 3 * limit);
  const chosen: number[] = [];
  let legCount = 0;
  const choose = (tensor: number): void => {
    if (chosen.length >= limit || legCount + rankOf(tensor) > mostLegs) return;
    chosen.push(tensor);
    legCount += rankOf(tensor);
  };

  const [taken, isQueued] = [new Int32Array(families.length), new Uint8Array(sizes.length)];
  const queue: number[] = [];
  const enqueue = (index: number): void => {
    if (!isQueued[index]) queue.push(index);
    isQueued[index] = 1;
  };
  if (sizes.length > 0) enqueue(origin);
  for (let head = 0, unseen = 0; head < sizes.length && chosen.length < limit; head++) {
    while (head === queue.length) enqueue(unseen++);
    const complete: number[] = [];
    for (const tensor of tensors.subarray(starts[queue[head]], starts[queue[head] + 1])) {
      if (taken[tensor]++ === 0) indicesOf(outline, tensor).forEach(enqueue);
      if (taken[tensor] === rankOf(tensor)) complete.push(tensor);
    }
    // An index with only some of these would seem to stand apart from its neighbours.
    if (chosen.length + complete.length > limit && chosen.length > limit / 2) break;
    complete.forEach(choose);
  }
  for (let tensor = 0; tensor < families.length; tensor++) if (rankOf(tensor) === 0) choose(tensor);
  if (chosen.length === 0 && families.length > 0)
    throw new LimitError(
      `every tensor of this network has more than the ${grouped(mostLegs)} legs that a picture can show`,
    );

  const legs = new Map<number, number[]>();
  for (const tensor of chosen.sort((a, b) => a - b)) {
    for (const index of indicesOf(outline, tensor)) {
      if (!legs.has(index)) legs.set(index, []);
      legs.get(index)?.push(tensor);
    }
  }
  const cut = [...legs].filter(([index, { length }]) => length < starts[index + 1] - starts[index]);
  return { tensors: chosen, legs, cut: new Set(cut.map(([index]) => index)) };
}
