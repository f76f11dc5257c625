import fc from "fast-check";
import ndarray from "ndarray";
import { expect, test } from "vitest";
import { complex, contract, counting, LimitError, logical, minPlus, real } from "../src/index.js";
import { Trial } from "../src/measured/trial.js";
import { NetworkPacker } from "../src/packed/network.js";
import { cheapestAssignment } from "../src/passes/cheapest.js";
import { sharesOf } from "../src/passes/passes.js";
import { networkValue } from "../src/passes/value.js";
import { seededRandom } from "../src/support/random.js";
import { runSync } from "../src/support/work.js";
import { expectClose } from "./support.js";

const range = (count) => Array.from({ length: count }, (_, at) => at);
const combinations = (sizes) =>
  sizes.reduce((starts, size) => starts.flatMap((start) => range(size).map((value) => [...start, value])), [[]]);

/** A random network of dense and listed tensors with many zeros, and the cost of each assignment that it allows. */
function draw(seed, output) {
  const random = seededRandom(seed);
  const pick = (count) => Math.floor(random() * count);
  const sizes = range(2 + pick(5)).map(() => 1 + pick(3));
  const fixed = sizes.map((size, index) => (index > 0 && pick(6) === 0 ? pick(size) : -1));
  const scopes = [
    ...sizes.map((_, index) => [index]),
    ...range(pick(8)).map(() => [...new Set(range(pick(4)).map(() => pick(sizes.length)))]),
  ];
  const packer = new NetworkPacker();
  for (const size of sizes) packer.addIndex(size);
  const tables = scopes.map((indices) => {
    const positions = combinations(indices.map((index) => sizes[index]));
    const costs = positions.map(() => (pick(10) < indices.length ? Infinity : pick(4)));
    const listed = range(costs.length).filter((entry) => costs[entry] < Infinity);
    const columns = indices.map((_, axis) => Int32Array.from(listed, (entry) => positions[entry][axis]));
    if (pick(2)) packer.addDense(indices, "costs", Float64Array.from(costs));
    else
      packer.addSparse(
        indices,
        "costs",
        listed.map((entry) => costs[entry]),
        { count: listed.length, columns },
      );
    return (x) => costs[indices.reduce((entry, index) => entry * sizes[index] + x[index], 0)];
  });
  const allowed = combinations(sizes)
    .filter((x) => fixed.every((value, index) => value < 0 || x[index] === value))
    .map((x) => ({ x, cost: tables.reduce((sum, costOf) => sum + costOf(x), 0) }))
    .filter(({ cost }) => cost < Infinity);
  return { network: packer.finish(output, undefined, fixed), sizes, allowed };
}

const measure = (network) => runSync(new Trial(network, Infinity).within(1e6));
const weightOf = (some) => some.reduce((sum, { cost }) => sum + Math.exp(-cost), 0);

test("the tree of real joins has the network's value, marginals and best assignment", () => {
  let [measured, empty] = [0, 0];
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const { network, sizes, allowed } = draw(seed, []);
      const tree = measure(network);
      if (!tree) return;
      measured++;
      const options = { order: tree.order };
      const best = runSync(cheapestAssignment(tree.network, options));
      const shares = runSync(sharesOf(tree.network, real, sizes.length, options));
      if (allowed.length === 0) {
        empty++;
        expect([best, shares]).toEqual([undefined, undefined]);
        return;
      }
      const found = allowed.find(({ x }) => x.every((value, index) => best[index] === value));
      expect(found.cost).toBe(Math.min(...allowed.map(({ cost }) => cost)));
      expectClose(
        sizes.map((size, index) => range(size).map((value) => shares.share(index, value))),
        sizes.map((size, index) =>
          range(size).map((value) => weightOf(allowed.filter(({ x }) => x[index] === value)) / weightOf(allowed)),
        ),
      );
      const open = measure(draw(seed, [0]).network);
      expect([...runSync(networkValue(open.network, minPlus, { order: open.order })).data]).toEqual(
        range(sizes[0]).map((value) => Math.min(...allowed.filter(({ x }) => x[0] === value).map(({ cost }) => cost))),
      );
    }),
    { numRuns: 200 },
  );
  expect([measured > 150, empty > 10]).toEqual([true, true]);
});

const pairsOf = (n, tensor) => ({
  nodes: range(n).flatMap((i) => range(i).map((j) => ({ indices: [j, i], holds: "costs", tensor: tensor(i, j) }))),
  output: [],
});

test("a network that is wide but nearly empty is contracted, whatever its estimate", () => {
  const gates = pairsOf(16, (i, j) => logical({ shape: { a: 10, b: 10 }, rules: { b: ({ a }) => (a + i - j) % 10 } }));
  expect(contract(gates, { semiring: counting }).get()).toEqual({ cost: 0, count: 10n });
  expectClose(contract(gates, { semiring: real }).get(), 10);
  const [re, im] = [1, 2].map((factor) => ndarray(Float64Array.from(range(10), (digit) => factor * digit)));
  const phased = { nodes: [...gates.nodes, { indices: [3], tensor: { re, im } }], output: [] };
  expectClose(contract(phased, { semiring: complex }).get(), { re: 45, im: 90 });
});

test("one that really fills in is still refused", () => {
  const loose = pairsOf(16, () => logical({ shape: { a: 20, b: 20 }, value: ({ a, b }) => (a === b ? Infinity : 0) }));
  expect(() => contract(loose, { semiring: minPlus, timeLimit: 0.2 })).toThrow(LimitError);
});
