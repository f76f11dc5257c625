import type { Structure } from "../packed/structure.js";
import { repairBand } from "./band-repair.js";
import { breadthFirst } from "./breadth-first.js";
import { orderByKey, placesIn } from "./packed-lists.js";

const MOST_SMOOTHING_PASSES = 12;

/** Each place of bandwidth multiplies the cost of a band, so it is worth fighting for while the band is tractable. */
const WIDEST_TO_REPAIR = 12;

/**
 * An order of all indices in which those of each tensor lie close together, in near-linear time.
 * Disjoint paths get bandwidth 1 and a full band of k neighbours gets bandwidth k, however they are numbered.
 */
export function sweepOrder(structure: Structure): Int32Array {
  const sweep = breadthFirst(structure);
  let { order } = sweep;
  let { bandwidth, midpoints } = measure(structure, order);
  // An index with d neighbours needs d / 2 places on one side, so there is nothing to gain on paths and full bands.
  const leastPossible = Math.ceil(sweep.degrees.reduce((most, degree) => Math.max(most, degree), 0) / 2);
  let smoothed = order;
  // Breadth-first search misplaces an index that lacks its longest link back; its other neighbours pull it into place.
  for (let pass = 0, idle = 0; pass < MOST_SMOOTHING_PASSES && idle < 3 && bandwidth > leastPossible; pass++) {
    const previous = smoothed;
    smoothed = orderByKey(midpoints, 2 * order.length).map((place) => previous[place]);
    const measured = measure(structure, smoothed);
    midpoints = measured.midpoints;
    idle++;
    if (measured.bandwidth < bandwidth) [order, bandwidth, idle] = [smoothed, measured.bandwidth, 0];
    // Large wide networks are no bands, and a pass over them is slow.
    if (bandwidth * structure.indices.length > 1e9) break;
  }
  while (bandwidth > leastPossible && bandwidth <= WIDEST_TO_REPAIR) {
    const repaired = repairBand(structure, order, --bandwidth);
    if (!repaired) break;
    order = repaired;
  }
  return order;
}

/** The bandwidth of an order, and per place the sum of the first and last place among the index and its neighbours. */
function measure(structure: Structure, order: Int32Array): { bandwidth: number; midpoints: Int32Array } {
  const { starts, indices } = structure;
  const places = placesIn(order);
  const firsts = order.map((_, place) => place);
  const lasts = firsts.slice();
  let bandwidth = 0;
  for (let tensor = 0; tensor + 1 < starts.length; tensor++) {
    let first = order.length;
    let last = 0;
    for (let at = starts[tensor]; at < starts[tensor + 1]; at++) {
      first = Math.min(first, places[indices[at]]);
      last = Math.max(last, places[indices[at]]);
    }
    bandwidth = Math.max(bandwidth, last - first);
    for (let at = starts[tensor]; at < starts[tensor + 1]; at++) {
      const place = places[indices[at]];
      firsts[place] = Math.min(firsts[place], first);
      lasts[place] = Math.max(lasts[place], last);
    }
  }
  return { bandwidth, midpoints: firsts.map((first, place) => first + lasts[place]) };
}
