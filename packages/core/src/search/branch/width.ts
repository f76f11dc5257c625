import { type Structure, tensorCount } from "../../packed/structure.js";
import type { Effort } from "../../planning/effort.js";
import { Heap } from "../../planning/heap.js";

/** The work of the engine for each entry of a join, and for each tensor, in the units of `Effort`. */
const workPerEntry = 1;
const workPerTensor = 6000;

/** The work of contracting a network, however narrow it is. */
function leastWork({ starts, sizes }: Structure): number {
  let free = 0;
  for (let index = 0; index < sizes.length; index++) if (sizes[index] > 1) free++;
  return 2e5 + workPerTensor * (starts.length + free);
}

/**
 * An order that always sums the index with the smallest join, and the work of contracting along it. It gives up as soon
 * as that passes `mostWork`, so a wide network costs little more than reading it.
 */
export function narrowOrder(
  structure: Structure,
  mostWork: number,
  effort: Effort,
): { order: Int32Array; work: number } | undefined {
  const { sizes, starts, indices } = structure;
  let work = leastWork(structure);
  if (work > mostWork) return undefined;
  const neighbours = Array.from(sizes, (): number[] => []);
  for (let tensor = 0; tensor < tensorCount(structure); tensor++) {
    for (let at = starts[tensor]; at < starts[tensor + 1]; at++) {
      for (let other = starts[tensor]; other < starts[tensor + 1]; other++)
        neighbours[indices[at]].push(indices[other]);
    }
  }
  const logs = Float64Array.from(sizes, Math.log2);
  const marks = new Int32Array(sizes.length);
  const queue = new Heap(sizes.length);
  let mark = 0;
  /** Gives an index the neighbours of one that goes, without repeats. */
  const update = (index: number, gone: number): void => {
    const list = neighbours[index];
    let [length, log] = [0, logs[index]];
    marks[index] = marks[gone] = ++mark;
    for (let pass = 0; pass < (gone === index ? 1 : 2); pass++) {
      const source = pass === 0 ? list : neighbours[gone];
      for (let at = 0; at < source.length; at++) {
        if (marks[source[at]] === mark) continue;
        marks[source[at]] = mark;
        log += logs[source[at]];
        list[length++] = source[at];
      }
      effort.spent += 40 + 5 * source.length;
    }
    list.length = length;
    queue.set(index, log);
  };
  for (let index = 0; index < sizes.length; index++) update(index, index);
  effort.spent += 30 * indices.length;
  const order = new Int32Array(sizes.length);
  for (let place = 0; place < order.length; place++) {
    const index = queue.pop();
    order[place] = index;
    work += workPerEntry * neighbours[index].reduce((entries, other) => entries * sizes[other], sizes[index]);
    if (work > mostWork) return undefined;
    for (const other of neighbours[index]) update(other, index);
  }
  return { order, work };
}
