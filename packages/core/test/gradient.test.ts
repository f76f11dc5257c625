import fc from "fast-check";
import { sparse } from "mathjs";
import ndarray from "ndarray";
import { expect, test } from "vitest";
import { contract, gradient, logical, minPlus, plan, real, toNested } from "../src/index.js";
import { seededRandom } from "../src/support/random.js";
import { everyPosition, expectClose, gridNetwork, naiveContraction, randomTensor } from "./support.js";

const labels = [..."abcde"];
const small = (random) => Math.floor(5 * random()) - 2;
const flat = ({ gradients }) => gradients.map(({ data }) => [...data]);

/** The value is linear in each node, so its derivative by an entry is the value with that entry's unit tensor in place. */
function byDefinition(nodes, sizes, costScale) {
  const weightOf = ({ tensor, holds }, position) =>
    holds === "costs" ? Math.exp(-costScale * tensor.get(...position)) : tensor.get(...position);
  const factors = nodes.map((node) => ({ indices: node.indices, at: (...position) => weightOf(node, position) }));
  const total = (list) => naiveContraction(list, sizes, [], real)[0];
  const gradients = nodes.map((node, at) => {
    const entries = [];
    everyPosition(node.tensor.shape, (position) => {
      const slope = node.holds === "costs" ? -costScale * weightOf(node, position) : 1;
      const unit = { indices: node.indices, at: (...other) => (other.join() === position.join() ? slope : 0) };
      entries.push(total(factors.with(at, unit)));
    });
    return entries;
  });
  return [total(factors), gradients];
}

test("equals the definition, with zeros, negative entries, costs, diagonals, odd sizes and any slices", () =>
  fc.assert(
    fc.property(
      fc.nat(),
      fc.array(fc.constantFrom(0, 1, 2, 2, 2, 3, 3), { minLength: 5, maxLength: 5 }),
      fc.array(fc.array(fc.constantFrom(...labels), { maxLength: 3 }), { maxLength: 5 }),
      fc.subarray(labels),
      (seed, dims, inputs, cut) => {
        const random = seededRandom(seed);
        const sizes = Object.fromEntries(inputs.flat().map((label) => [label, dims[labels.indexOf(label)]]));
        const nodes = inputs.map((indices) => {
          const reversed = indices.map((label) => sizes[label]).reverse();
          const tensor = randomTensor(reversed, small, random);
          const holds = ["elements", "weights", "costs"][Math.floor(3 * random())];
          return { indices, holds, tensor: tensor.transpose?.(...[...indices.keys()].reverse()) ?? tensor };
        });
        const sliced = cut.filter((label) => label in sizes);
        const options = { semiring: { ...real, costScale: 0.5 }, plan: { ...plan({ nodes }), sliced } };
        const found = gradient({ nodes }, options);
        expect(found.gradients.map(({ shape }) => shape)).toEqual(nodes.map(({ tensor }) => tensor.shape));
        expectClose([found.value, flat(found)], byDefinition(nodes, sizes, 0.5));
      },
    ),
    { numRuns: 150 },
  ));

test("of a ring of large matrices is the product of the others, transposed", () => {
  const [a, b, c] = [1, 2, 3].map((seed) => randomTensor([70, 70], small, seededRandom(seed)));
  const nodes = [a, b, c].map((tensor, at) => ({ tensor, indices: [at, (at + 1) % 3] }));
  const others = nodes.map(({ indices }, at) => contract({ nodes: nodes.toSpliced(at, 1), output: indices }));
  expectClose(flat(gradient({ nodes })), flat({ gradients: others }));
});

test("is the same within any memory that it accepts", () => {
  const random = seededRandom(1);
  const network = gridNetwork(9, () => small(random) / 4);
  const whole = gradient(network);
  for (const memory of [100_000, 30_000, 16_000]) {
    const tight = gradient(network, { memory });
    expectClose([tight.value, flat(tight)], [whole.value, flat(whole)]);
  }
  expect(() => gradient(network, { memory: 4000 })).toThrow(/the gradients need 4.53 KiB/);
});

test("takes a logical or sparse tensor as the dense one that it stands for", () => {
  const copy = logical({ shape: { i: 2, j: 2 }, rules: { j: "i" } });
  const nodes = [
    copy,
    sparse([
      [0, 2],
      [0, 3],
    ]),
  ].map((tensor) => ({ tensor, indices: ["i", "j"] }));
  const found = gradient({ nodes });
  expect([found.value, ...flat(found)]).toEqual([3, [0, 2, 0, 3], [1, 0, 0, 1]]);
  const huge = logical({ shape: { i: 1e4, j: 1e4, k: 1e4 }, rules: { j: "i", k: "i" } });
  expect(() => gradient({ nodes: [{ tensor: huge, indices: [0, 1, 2], name: "big" }] })).toThrow("big: its gradient");
});

test("is right where products leave the range of doubles on the way", () => {
  const vectors = [1e200, 1e200, 1e-200, 1e-200].map((entry) => ({ tensor: [entry, 0], indices: ["i"] }));
  const logs = (found) => [found.value, ...flat(found).flat()].map(Math.log10);
  const none = -Infinity;
  expectClose(logs(gradient({ nodes: vectors })), [0, -200, none, -200, none, 200, none, 200, none]);
  // Each state lags by 1e-900 halfway, and both end at 1.
  const nodes = [1, 1, 1, -1, -1, -1].map((sign) => ({ tensor: [1e150 ** sign, 1e150 ** -sign], indices: ["i"] }));
  const path = [
    [0, 1],
    [6, 2],
    [7, 3],
    [8, 4],
    [9, 5],
  ];
  const expected = [Math.log10(2), ...nodes.flatMap(({ tensor }) => tensor.map((entry) => -Math.log10(entry)))];
  expectClose(logs(gradient({ nodes }, { plan: { version: 1, path, sliced: [] } })), expected);
  const costs = [
    [900, Infinity],
    [-899, 0],
  ].map((tensor) => ({ tensor, indices: ["i"], holds: "costs" }));
  expectClose(flat(gradient({ nodes: costs })), [
    [-1 / Math.E, 0],
    [-1 / Math.E, 0],
  ]);
});

test("leaves its inputs alone, and refuses what has no gradient", () => {
  const nodes = [{ tensor: ndarray(Float64Array.of(1e300, 2)), indices: ["i"] }];
  expect([toNested(gradient({ nodes }).gradients[0]), [...nodes[0].tensor.data]]).toEqual([
    [1, 1],
    [1e300, 2],
  ]);
  expect(() => gradient({ nodes, output: ["i"] })).toThrow("closed network");
  expect(() => gradient({ nodes }, { semiring: minPlus })).toThrow('not in "min-plus"');
});
