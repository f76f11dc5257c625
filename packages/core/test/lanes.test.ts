// Whole costs in narrow lanes, against the same contraction in a semiring that no back end knows.
import { describe, expect, test } from "vitest";
import { prepare } from "../src/deciding/choose.js";
import { minPlus } from "../src/index.js";
import { NetworkPacker } from "../src/packed/network.js";
import { cheapestAssignment, countCheapest } from "../src/passes/cheapest.js";
import { totalOf } from "../src/passes/passes.js";
import { isFlipSymmetric } from "../src/passes/symmetry.js";
import { seededRandom } from "../src/support/random.js";
import { runSync } from "../src/support/work.js";
import { everyPosition } from "./support.js";

function networkOf(sizes, tensors) {
  const packer = new NetworkPacker();
  for (const size of sizes) packer.addIndex(size);
  for (const [indices, costs] of tensors) packer.addDense(indices, "costs", Float64Array.from(costs));
  return packer.finish();
}

const typeOf = (network) => runSync(prepare(network, minPlus, "value", {})).program.costs.type;
const onTheHeap = { ...minPlus, name: "twin", add: (a, b) => Math.min(a, b) };

describe.each([0, 0.3])("with a share of %d forbidden", (forbidden) => {
  test.each([
    [2 ** 15 - 2, "minPlus16"],
    [2 ** 15 - 1, "minPlus32"],
    [2 ** 31 - 2, "minPlus32"],
    [2 ** 31 - 1, "minPlus"],
  ])("spreads that add up to %d run in %s", (total, type) => {
    const random = seededRandom(total);
    const spreads = [1, 2, total - 3];
    // Nearly every entry is the largest, so that sums reach the bound; the floors are far from 0.
    const matrix = (spread, floor) =>
      Array.from({ length: 64 * 64 }, (_, at) =>
        at > 1 && random() < forbidden ? Infinity : floor + (at === 0 ? 0 : spread),
      );
    const tensors = [
      [0, 1],
      [1, 2],
      [2, 0],
    ].map((indices, at) => [indices, matrix(spreads[at], (at - 1) * 1e12 - 7)]);
    for (const [at, [, costs]] of tensors.entries()) if (at > 0) [costs[0], costs[65]] = [Infinity, costs[0]];
    const network = networkOf([64, 64, 64], tensors);
    expect(typeOf(network)).toBe(type);
    expect(runSync(totalOf(network, minPlus, {}))).toBe(runSync(totalOf(network, onTheHeap, {})));
  });
});

function gridOf(rows, columns, table) {
  const links = Array.from({ length: rows * columns }, (_, at) => [
    ...((at + 1) % columns > 0 ? [[at, at + 1]] : []),
    ...(at + columns < rows * columns ? [[at, at + columns]] : []),
  ]).flat();
  return links.map((link) => [link, table()]);
}

test("a long strip stays narrow by losing its minimum, unless forbidden pairs could drive its entries apart", () => {
  const random = seededRandom(3);
  const tensors = gridOf(60, 9, () => [0, 1, 2, 3].map(() => Math.floor(200 * random())));
  const strip = () => networkOf(new Array(540).fill(2), tensors);
  for (const type of ["minPlus16", "minPlus32"]) {
    expect(typeOf(strip())).toBe(type);
    expect(runSync(totalOf(strip(), minPlus, {}))).toBe(runSync(totalOf(strip(), onTheHeap, {})));
    tensors[500][1][1] = Infinity;
  }
});

test("a network without fields holds one index fixed, and one with the least field does not", () => {
  const random = seededRandom(4);
  for (const field of [0, 1]) {
    // Couplings written for bits, whose fields cancel only in the sum.
    const couplings = gridOf(3, 4, () => [0, 0, 0, random() < 0.5 ? -2 : 2]);
    const fields = couplings.flatMap(([link, costs]) => link.map((index) => [[index], [0, -costs[3] / 2]]));
    const tensors = [...couplings, ...fields, [[5], [0, field]]];
    const network = networkOf(new Array(12).fill(2), tensors);
    const costOf = (x) =>
      tensors.reduce((sum, [indices, costs]) => sum + costs[indices.reduce((at, index) => 2 * at + x[index], 0)], 0);
    const costs = [];
    everyPosition(new Array(12).fill(2), (x) => costs.push(costOf(x)));
    const least = Math.min(...costs);
    expect(isFlipSymmetric(network)).toBe(field === 0);
    expect(costOf(runSync(cheapestAssignment(network, {})))).toBe(least);
    expect(runSync(countCheapest(network, {})).count).toBe(BigInt(costs.filter((cost) => cost === least).length));
  }
});
