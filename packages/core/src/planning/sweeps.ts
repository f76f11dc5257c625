import { type Structure, tensorCount } from "../packed/structure.js";
import { breadthFirst } from "./breadth-first.js";
import { orderByKey, placesIn, withoutValues } from "./packed-lists.js";

/** The same network with the flagged indices on no tensor. */
export function without(structure: Structure, ignored: Uint8Array): Structure {
  return { ...structure, ...withoutValues(structure, ignored) };
}

/** Flags the indices that no step sums, and that therefore tie no tensors together. */
export function neverSummed(structure: Structure): Uint8Array {
  const flags = new Uint8Array(structure.sizes.map((size) => Number(size === 1)));
  for (const index of structure.output) flags[index] = 1;
  return flags;
}

/** An elimination order that sweeps through the network as if the flagged indices were absent, and ends with those. */
export function sweepAround(structure: Structure, ignored: Uint8Array): Int32Array {
  // Backwards, a breadth-first order takes the leaves of a tree before their parents.
  const order = breadthFirst(without(structure, ignored)).order.reverse();
  if (!ignored.includes(1)) return order;
  const lastOrNot = order.map((index) => ignored[index]);
  return orderByKey(lastOrNot, 2).map((place) => order[place]);
}

/**
 * A sweep goes round a ring or a torus both ways at once. This one holds one of the two fronts still and sends the
 * other all the way round. That costs the same, but the indices of the still front are then on every large tensor, and
 * can be sliced for free. Gives `undefined` if the sweep has a single front.
 */
export function oneWaySweep(structure: Structure): Int32Array | undefined {
  const ignored = neverSummed(structure);
  const summed = without(structure, ignored);
  const { starts, indices } = summed;
  const { order: all, degrees } = breadthFirst(summed);
  // Indices without neighbours come first, and would shift the middle.
  const middle = (all.length + degrees.filter((degree) => degree === 0).length) >> 1;
  if (middle === all.length) return undefined;
  const places = placesIn(all);
  const reach = (all.length - middle) / 2;
  const outsideMiddle = new Uint8Array(places.map((place) => Number(Math.abs(place - middle) > reach)));
  const arm = breadthFirst(without(summed, outsideMiddle), all[middle]);
  const placesInArm = placesIn(arm.order);

  let hasOtherFront = false;
  for (let tensor = 0; tensor < tensorCount(summed); tensor++) {
    const legs = indices.subarray(starts[tensor], starts[tensor + 1]);
    if (!legs.some((index) => places[index] < middle)) continue;
    for (const index of legs) {
      if (places[index] < middle) continue;
      if (placesInArm[index] < arm.reached) ignored[index] = 1;
      else hasOtherFront = true;
    }
  }
  return hasOtherFront ? sweepAround(structure, ignored) : undefined;
}
