// Goldstein's dead-end elimination: a value goes if changing it to some other never raises the cost, whatever the
// neighbours take.
import type { Effort, Pausable } from "../../planning/effort.js";
import { holdersOf, leastOf, strideOf, type Table, type Tables } from "../tables.js";

/** Each value is compared with this many of the cheapest others. */
const mostRivals = 4;

/** The least by which a dense table's cost falls when a variable changes from one value to another. */
function leastSaving({ costs }: Table, stride: number, size: number, value: number, rival: number): number {
  let least = Infinity;
  for (let block = 0; block < costs.length; block += stride * size) {
    for (let at = block; at < block + stride; at++) {
      const cost = costs[at + value * stride];
      if (cost < Infinity) least = Math.min(least, cost - costs[at + rival * stride]);
    }
  }
  return least;
}

/**
 * Clears in `isLive` the values that another beats by more than `margin`. With a negative margin a tie is enough.
 * Variables of sparse tables are left alone.
 */
export function* removeDominated(network: Tables, isLive: Uint8Array, margin: number, effort: Effort): Pausable<void> {
  const { sizes, starts, own, tables } = network;
  const holders = holdersOf(network);
  const enough = margin < 0 ? 0 : margin + 1;
  for (let variable = 0; variable < sizes.length; variable++) {
    const [first, size] = [starts[variable], sizes[variable]];
    const held = holders[variable].map((table) => tables[table]);
    if (held.some(({ rows }) => rows) || leastOf(own, first, first + size) === Infinity) continue;
    const strides = held.map(({ scope }) => strideOf(sizes, scope, variable));
    const live: number[] = [];
    for (let value = 0; value < size; value++)
      if (isLive[first + value] && own[first + value] < Infinity) live.push(value);
    const rivals = live.toSorted((a, b) => own[first + a] - own[first + b]).slice(0, mostRivals);
    for (const value of live) {
      for (const rival of rivals) {
        if (rival === value || !isLive[first + rival]) continue;
        let saving = own[first + value] - own[first + rival];
        for (let at = 0; at < held.length && Number.isFinite(saving); at++) {
          saving += leastSaving(held[at], strides[at], size, value, rival);
          effort.spent += 20 + (3 * held[at].costs.length) / size;
        }
        if (saving >= enough) isLive[first + value] = 0;
        if (saving >= enough) break;
      }
      if (effort.spend(200)) yield;
    }
  }
}
