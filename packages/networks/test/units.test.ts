import { expect, test } from "vitest";
import { seededRandom } from "../../core/src/support/random.js";
import { nearestDouble } from "../src/numbers/ratio.js";
import { exactSum } from "../src/numbers/sums.js";
import { coarsened, readUnits } from "../src/numbers/units.js";

const countsOf = (weights) => {
  const units = coarsened(readUnits([weights]), [weights]);
  return units.kind === "binary" ? undefined : weights.map((weight) => Number(units.exact(weight)));
};

test.each([1, 1e-3, 1 / 3, 1 / 977, Math.PI, 1e-300, 7e299, Math.SQRT2 * 1e-200, 2 ** -70])(
  "multiples of %d are read as such",
  (unit) => {
    for (const counts of [
      [2, -3, 0, 5],
      [1009, 2003, -100_003],
      [1, 2 ** 36],
    ].filter((list) => list.every((count) => count * unit < 1e308)))
      expect(countsOf(counts.map((count) => count * unit))).toEqual(counts);
  },
);

test("a unit is believed while chance would give it once in a thousand times, and not beyond", () => {
  expect(countsOf([100_003, 100_019].map((count) => count * Math.PI))).toEqual([100_003, 100_019]);
  expect(countsOf([10_000_019, 10_000_079].map((count) => count * Math.PI))).toBeUndefined();
});

test("distinct doubles stay distinct, and random ones have no unit, wherever in a long list they lie", () => {
  const random = seededRandom(1);
  const [a, b] = countsOf([1, 1 + 2 ** -52, 2]) ?? [0, 1];
  expect(a).toBeLessThan(b);
  expect(
    countsOf(Array.from({ length: 3000 }, (_, at) => (at < 2990 ? (at % 7) / 3 : Math.E * random()))),
  ).toBeUndefined();
});

test("a fraction becomes its nearest double, halves going to the even one", () => {
  const random = seededRandom(2);
  for (let round = 0; round < 500; round++) {
    const [top, bottom] = [0, 1].map(() => Math.ceil(2 ** (53 * random())));
    expect(nearestDouble([-BigInt(top) << 400n, BigInt(bottom) << 100n])).toBe((-top / bottom) * 2 ** 300);
  }
  expect([1n, 3n].map((odd) => nearestDouble([2n ** 53n + odd, 1n]) - 2 ** 53)).toEqual([0, 4]);
  expect(nearestDouble([((2n ** 53n + 1n) << 200n) + 1n, 1n << 200n]) - 2 ** 53).toBe(2);
});

test.each([
  [[0.1, 0.2], 0.3],
  [[1 / 3, 1 / 7, -10 / 21], 0],
  [[1e300, Math.PI, -1e300, Math.E, -Math.PI], Math.E],
  [[1, Infinity], Infinity],
])("the exact sum of %j is %d", (weights, sum) => {
  expect(exactSum((add) => weights.map((weight) => add(weight, 1)))).toBe(sum);
});
