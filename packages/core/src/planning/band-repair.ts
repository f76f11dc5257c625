import type { Structure } from "../packed/structure.js";
import { IntList } from "../support/int-list.js";
import { seededRandom } from "../support/random.js";
import { type PackedLists, placesIn, transpose } from "./packed-lists.js";

/** How many swaps per place of bandwidth one overlong tensor gets before the repair is given up. */
const PATIENCE = 4000;

/** Bounds the whole repair to linear time. */
const MEASUREMENTS_PER_LEG = 300;

/** The chance of a swap that adds 1 to the total excess. */
const UPHILL = 0.08;

/**
 * Tries to bring an order down to a bandwidth, by swapping indices near the tensors that span more.
 * It suits an order that is right but for scattered local faults, and gives `undefined` for any other.
 */
export function repairBand(structure: Structure, order: Int32Array, bandwidth: number): Int32Array | undefined {
  const line = new Line(structure, order, bandwidth);
  const random = seededRandom(bandwidth);
  const { faults } = line;
  const mostMeasured = MEASUREMENTS_PER_LEG * structure.indices.length;
  for (let tensor = 0; tensor + 1 < structure.starts.length; tensor++) {
    faults.push(tensor);
    for (let tries = 0; faults.length > 0; ) {
      const drawn = faults.length === 1 ? 0 : Math.floor(random() * faults.length);
      const fault = faults.data[drawn];
      if (line.excess(fault) === 0) {
        faults.data[drawn] = faults.data[--faults.length];
        continue;
      }
      if (++tries > PATIENCE * bandwidth || line.measured > mostMeasured) return undefined;
      // Indices between the two ends may have to make way, so they are drawn too.
      const end = random() < 0.5 ? line.first : line.last;
      const from = random() < 0.5 ? end : end + Math.round((2 * random() - 1) * bandwidth);
      const to = from + (random() < 0.5 ? -1 : 1) * Math.ceil(random() ** 2 * bandwidth);
      if (Math.min(from, to) >= 0 && Math.max(from, to) < order.length) line.trySwap(from, to, random());
    }
  }
  return line.order;
}

class Line {
  readonly order: Int32Array;
  /** Tensors that a swap has made too long. */
  readonly faults = new IntList();
  /** The first and last place of the tensor last measured. */
  first = 0;
  last = 0;
  /** How many tensors have been measured. */
  measured = 0;
  private readonly structure: Structure;
  private readonly holders: PackedLists;
  private readonly places: Int32Array;
  private readonly bandwidth: number;

  constructor(structure: Structure, order: Int32Array, bandwidth: number) {
    this.structure = structure;
    this.holders = transpose(structure, order.length);
    this.order = order.slice();
    this.places = placesIn(order);
    this.bandwidth = bandwidth;
  }

  /** By how much a tensor spans more than the bandwidth. */
  excess(tensor: number): number {
    const { starts, indices } = this.structure;
    this.measured++;
    this.first = this.order.length;
    this.last = 0;
    for (let at = starts[tensor]; at < starts[tensor + 1]; at++) {
      this.first = Math.min(this.first, this.places[indices[at]]);
      this.last = Math.max(this.last, this.places[indices[at]]);
    }
    return Math.max(0, this.last - this.first - this.bandwidth);
  }

  /** Swaps two places by the Metropolis rule, given a uniform draw. */
  trySwap(from: number, to: number, draw: number): void {
    const known = this.faults.length;
    const before = this.excessAt(from) + this.excessAt(to);
    this.faults.length = known;
    this.swap(from, to);
    const after = this.excessAt(from) + this.excessAt(to);
    if (after <= before || draw < UPHILL ** (after - before)) return;
    this.faults.length = known;
    this.swap(from, to);
  }

  private excessAt(place: number): number {
    const { starts, indices } = this.holders;
    let total = 0;
    for (let held = starts[this.order[place]]; held < starts[this.order[place] + 1]; held++) {
      const excess = this.excess(indices[held]);
      if (excess > 0 && !this.faults.view().includes(indices[held])) this.faults.push(indices[held]);
      total += excess;
    }
    return total;
  }

  private swap(from: number, to: number): void {
    const { order, places } = this;
    [order[from], order[to]] = [order[to], order[from]];
    places[order[from]] = from;
    places[order[to]] = to;
  }
}
