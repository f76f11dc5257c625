// Makes one spin of each group of tied spins, and carries the cycles and their shares over.
import type { Effort } from "../../planning/effort.js";
import { Glass } from "../glass.js";
import type { Cycles } from "./cycles.js";

/** What an edge within a group becomes, by whether it is cut. An edge between groups becomes its claim to be cut. */
const [alwaysCut, neverCut] = [-1, -2];

/** The glass of the groups, how far its edges are cut, and what became of each old edge. */
function mergeEdges(
  { glass, cuts }: Cycles,
  groups: Int32Array,
  spins: number,
): { glass: Glass; cuts: Float64Array; images: Int32Array } {
  const edges = glass.weights.length;
  const images = new Int32Array(edges);
  const firstAt = new Int32Array(spins).fill(-1);
  const next = new Int32Array(edges);
  let { constant } = glass;
  for (let edge = 0; edge < edges; edge++) {
    const a = groups[glass.ends[2 * edge]];
    const b = groups[glass.ends[2 * edge + 1]];
    if ((a ^ b) & 1) constant += glass.weights[edge];
    if (a >> 1 === b >> 1) images[edge] = a === b ? neverCut : alwaysCut;
    else {
      next[edge] = firstAt[Math.min(a, b) >> 1];
      firstAt[Math.min(a, b) >> 1] = edge;
    }
  }
  const ends = new Int32Array(2 * edges);
  const [weights, sums, masses] = [new Float64Array(edges), new Float64Array(edges), new Float64Array(edges)];
  const edgeTo = new Int32Array(spins).fill(-1);
  let count = 0;
  for (let spin = 0; spin < spins; spin++) {
    const first = count;
    for (let edge = firstAt[spin]; edge >= 0; edge = next[edge]) {
      const a = groups[glass.ends[2 * edge]];
      const b = groups[glass.ends[2 * edge + 1]];
      const other = Math.max(a, b) >> 1;
      if (edgeTo[other] < first) {
        ends[2 * count] = spin;
        ends[2 * count + 1] = other;
        edgeTo[other] = count++;
      }
      const parity = (a ^ b) & 1;
      const mass = 1 + Math.abs(glass.weights[edge]);
      images[edge] = 2 * edgeTo[other] + parity;
      weights[edgeTo[other]] += (1 - 2 * parity) * glass.weights[edge];
      sums[edgeTo[other]] += mass * Math.abs(parity - cuts[edge]);
      masses[edgeTo[other]] += mass;
    }
  }
  for (let edge = 0; edge < count; edge++) sums[edge] /= masses[edge];
  const merged = new Glass(spins, ends.subarray(0, 2 * count), weights.subarray(0, count), constant);
  return { glass: merged, cuts: sums.subarray(0, count), images };
}

/** The cycles of the glass whose `spins` are the groups, as from `Ties.groups`. Edges whose weights cancel stay. */
export function merge(old: Cycles, groups: Int32Array, spins: number, effort: Effort): Cycles {
  const { glass, cuts, images } = mergeEdges(old, groups, spins);
  const cycles = old.successor(glass, cuts, groups);
  const starts = old.starts.data;
  const claims = old.claims.data;
  const lastCycles = new Int32Array(cuts.length).fill(-1);
  const kept = new Int32Array(cuts.length);
  for (let cycle = 0; cycle < old.count; cycle++) {
    let length = 0;
    let at = starts[cycle];
    // A false claim leaves its cycle. A cycle says nothing once a claim is true, and little once it repeats an edge.
    for (; at < starts[cycle + 1]; at++) {
      const image = images[claims[at] >> 1] ^ (claims[at] & 1);
      if (image === neverCut) continue;
      if (image === alwaysCut || lastCycles[image >> 1] === cycle) break;
      lastCycles[image >> 1] = cycle;
      kept[length++] = image;
    }
    if (at === starts[cycle + 1] && length > 2) cycles.add(kept, length, old.shares[cycle]);
  }
  effort.spent += 1e4 + 40 * images.length + 20 * old.count + 10 * old.claims.length;
  return cycles;
}
