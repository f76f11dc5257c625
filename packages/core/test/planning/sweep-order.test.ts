import fc from "fast-check";
import { expect, test } from "vitest";
import type { Structure } from "../../src/packed/structure.js";
import { sweepOrder } from "../../src/planning/sweep-order.js";
import { seededRandom } from "../../src/support/random.js";
import { band, networks, range, shuffled, spins, tensorsOf } from "./networks.js";

function sweptBandwidth(structure: Structure): number {
  const order = [...sweepOrder(structure)];
  expect(order.toSorted((a, b) => a - b)).toEqual(range(structure.sizes.length));
  const places = new Map(order.map((index, place) => [index, place]));
  return tensorsOf(structure)
    .map((legs) => legs.map((index) => places.get(index) as number))
    .reduce((widest, spots) => Math.max(widest, Math.max(...spots) - Math.min(...spots)), 0);
}

test("every index appears once", () => {
  fc.assert(fc.property(networks(0, 30, 20), (structure) => void sweptBandwidth(structure)));
  expect(sweptBandwidth(shuffled([[]], []))).toBe(0);
});

test("disjoint paths and isolated indices get bandwidth 1", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(3), { size: "large" }), fc.nat(), (repeats, seed) => {
      const links = repeats.flatMap((times, at) => range(times).map(() => [at, at + 1]));
      const structure = shuffled([...links, [0]], Array(repeats.length + 1).fill(2), seed);
      expect(sweptBandwidth(structure)).toBeLessThanOrEqual(1);
    }),
  );
});

test("a full band gets exactly its bandwidth, as pairs, with repeats, or as windows", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 60 }), fc.nat(), (reach, windows, seed) => {
      const pairs = band(reach + windows, reach);
      const extras = pairs.filter((_, at) => at % 7 < 2).flatMap(([a, b]) => [[b, a], [a]]);
      expect(sweptBandwidth(spins([...pairs, ...extras], seed))).toBe(reach);
      const wide = range(windows).map((first) => range(reach + 1).map((leg) => first + leg));
      expect(sweptBandwidth(spins(wide, seed))).toBe(reach);
    }),
    { numRuns: 40 },
  );
});

test.each([2, 4, 8])("a band of %d with a tenth of its links missing keeps its bandwidth", (reach) => {
  const random = seededRandom(reach);
  expect(sweptBandwidth(spins(band(2000, reach).filter(() => random() > 0.1)))).toBeLessThanOrEqual(reach);
});
