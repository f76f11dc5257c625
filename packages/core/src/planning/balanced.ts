import { type Path, type Structure, tensorCount } from "../packed/structure.js";
import { LimitError } from "../support/errors.js";
import { legLimit } from "./elimination.js";
import { orderByKey, placesIn } from "./packed-lists.js";

/**
 * The last resort for a hopeless network: lines the tensors up along an order of the indices, and joins them as a
 * balanced binary tree. No level has more legs than the inputs, so the tree can be costed however wide it is.
 *
 * @throws LimitError if even this tree has more than `mostLegs` legs.
 */
export function balancedPath(structure: Structure, order: Int32Array, mostLegs: number = legLimit(structure)): Path {
  const { starts, indices } = structure;
  const inputs = tensorCount(structure);
  const places = placesIn(order);
  const earliest = new Int32Array(inputs).fill(order.length);
  for (let tensor = 0; tensor < inputs; tensor++) {
    for (let at = starts[tensor]; at < starts[tensor + 1]; at++) {
      earliest[tensor] = Math.min(earliest[tensor], places[indices[at]]);
    }
  }
  const line = orderByKey(earliest, order.length + 1);
  const { legs, log2Width } = survey(structure, line);
  if (legs > mostLegs) {
    throw new LimitError(
      `the network is too wide to plan: the order found has width ${Math.round(log2Width)} ` +
        `(log2 of the largest tensor), and a plan would list ${legs} indices, where the limit is ${mostLegs}`,
    );
  }

  // Joining as a binary counter carries, not level by level, lets whoever follows the path work within the cache.
  const path = new Int32Array(2 * (inputs - 1));
  const waiting: number[] = [];
  let step = 0;
  for (let place = 0; place < inputs; place++) {
    let tensor = line[place];
    for (let carry = place + 1 < inputs ? place : -1; carry & 1 && waiting.length > 0; carry >>= 1) {
      path[2 * step] = waiting.pop() as number;
      path[2 * step + 1] = tensor;
      tensor = inputs + step++;
    }
    waiting.push(tensor);
  }
  return path;
}

/** A close bound on the legs of the balanced tree over a line, and the width of a plain sweep along that line. */
function survey({ sizes, starts, indices, output }: Structure, line: Int32Array): { legs: number; log2Width: number } {
  // Two places lie in different subtrees on as many levels as this.
  const levelsApart = (first: number, second: number): number => 32 - Math.clz32(first ^ second);
  const firsts = new Int32Array(sizes.length).fill(-1);
  const lasts = new Int32Array(sizes.length);
  let legs = 0;
  for (let place = 0; place < line.length; place++) {
    for (let at = starts[line[place]]; at < starts[line[place] + 1]; at++) {
      const index = indices[at];
      if (sizes[index] === 1) continue;
      if (firsts[index] < 0) firsts[index] = place;
      else legs += levelsApart(lasts[index], place);
      lasts[index] = place;
    }
  }
  for (const index of output) lasts[index] = 2 * line.length;
  const changes = new Float64Array(line.length + 1);
  for (let index = 0; index < sizes.length; index++) {
    if (firsts[index] < 0) continue;
    legs += Math.max(1, levelsApart(firsts[index], lasts[index]));
    changes[firsts[index]] += Math.log2(sizes[index]);
    changes[Math.min(lasts[index], line.length)] -= Math.log2(sizes[index]);
  }
  let log2Width = 0;
  for (let place = 0, log2Open = 0; place < line.length; place++) {
    log2Open += changes[place];
    log2Width = Math.max(log2Width, log2Open);
  }
  return { legs, log2Width };
}
