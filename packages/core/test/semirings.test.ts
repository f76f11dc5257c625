import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { complex, contract, counting, einsum, InputError, log, minPlus, real } from "../src/index.js";
import { tally } from "../src/semirings/counting.js";
import { timesPowerOfTwo, wide } from "../src/semirings/wide.js";
import { seededRandom } from "../src/support/random.js";
import { expectClose, semirings } from "./support.js";

const internal = [
  { name: "wide", semiring: wide, draw: (random) => wide.fromWeight(Math.floor(9 * random()) - 4) },
  {
    name: "tally",
    semiring: tally(7),
    draw: (random) => ({ cost: Math.floor(2 * random()), count: Math.floor(7 * random()) }),
  },
];

describe.each([...semirings, ...internal])("the laws in $name", ({ semiring, draw }) => {
  const { zero, one, add, multiply } = semiring;
  const forAll = (law) =>
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const random = seededRandom(seed);
        expectClose(...law(draw(random), draw(random), draw(random)));
      }),
    );
  test("add is associative", () => forAll((a, b, c) => [add(add(a, b), c), add(a, add(b, c))]));
  test("add is commutative", () => forAll((a, b) => [add(a, b), add(b, a)]));
  test("multiply is associative", () =>
    forAll((a, b, c) => [multiply(multiply(a, b), c), multiply(a, multiply(b, c))]));
  test("multiply is commutative", () => forAll((a, b) => [multiply(a, b), multiply(b, a)]));
  test("multiply distributes", () =>
    forAll((a, b, c) => [multiply(a, add(b, c)), add(multiply(a, b), multiply(a, c))]));
  test("zero and one are neutral", () =>
    forAll((a) => [
      [add(a, zero), multiply(a, one)],
      [a, a],
    ]));
  test("zero annihilates", () => forAll((a) => [multiply(a, zero), zero]));
});

describe.each([real, log, minPlus, complex, counting, wide])("costs in $name", (semiring) => {
  const { fromCost, multiply, compare, divide } = semiring;
  test("lift sums to products", () => expectClose(multiply(fromCost(1.5), fromCost(-4)), fromCost(-2.5)));
  test("weigh more when lower", () => {
    expect([
      compare(fromCost(1), fromCost(2)),
      compare(fromCost(2), fromCost(2)),
      compare(semiring.zero, fromCost(2)),
    ]).toEqual([-1, 0, 1]);
  });
  test.runIf(divide)("divide to differences", () => expectClose(divide(fromCost(1), fromCost(3)), fromCost(-2)));
});

test("wide reals keep their digits far outside the range of doubles", () => {
  const { mantissa, exponent } = wide.multiply(wide.fromCost(-5000), wide.fromCost(4999));
  expectClose(timesPowerOfTwo(mantissa, exponent), Math.E);
});

test("a built-in semiring with a replaced member gets the replacement", () => {
  expect(
    einsum(
      "i,i",
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
      { semiring: { ...real, add: (a, b) => Math.max(a, b) } },
    ).get(),
  ).toBe(18);
});

test("a missing member is named", () => {
  expect(() => einsum("i", [[1]], { semiring: { name: "half", zero: 0, one: 1, add: Math.max } })).toThrow(
    "it has no multiply",
  );
  const nodes = [{ tensor: [1, -1], indices: ["i"], holds: "weights" }];
  expect(() => contract({ nodes }, { semiring: minPlus })).toThrow(/"min-plus" has no fromWeight/);
  expect(() => contract({ nodes }, { semiring: log })).toThrow(InputError);
});
