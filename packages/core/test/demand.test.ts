import fc from "fast-check";
import { expect, test } from "vitest";
import { addDown, addUp } from "../src/demand/enclosure.js";
import { RunningSum } from "../src/demand/running-sum.js";
import { DemandSweeper } from "../src/demand/sweeper.js";
import { ranked } from "../src/demand/thinning.js";
import { seededRandom } from "../src/support/random.js";
import { runSync } from "../src/support/work.js";

const range = (count) => Array.from({ length: count }, (_, at) => at);
const combinations = (sizes) =>
  sizes.reduce((starts, size) => starts.flatMap((start) => range(size).map((value) => [...start, value])), [[]]);

/** A random network of tables and sums, and the cost in whole units of each assignment that it allows. */
function draw(seed, unit) {
  const random = seededRandom(seed);
  const pick = (count) => Math.floor(random() * count);
  const sizes = range(2 + pick(6)).map(() => 2 + (pick(4) === 0));
  const some = (most) => [...new Set(range(1 + pick(most)).map(() => pick(sizes.length)))];
  const scopes = [...sizes.map((_, at) => [at]), ...range(pick(2) * pick(6)).map(() => some(3))];
  const tables = scopes.map((indices) => ({
    indices,
    units: combinations(indices.map((index) => sizes[index])).map(() => (pick(25) === 0 ? Infinity : pick(9) - 4)),
  }));
  const sums = range(1 + pick(3)).map(() => {
    const over = pick(2) ? range(sizes.length) : [...some(8), ...some(1)];
    const scale = pick(2) ? 9 : 2 ** 45;
    const addends = over.map((at) => range(sizes[at]).map(() => pick(scale) - (scale >> 2)));
    const reached = addends.reduce((total, own) => total + own[pick(own.length)], 0);
    const [min, max] = [
      [-Infinity, reached + 0.5],
      [reached, Infinity],
      [reached - pick(scale), reached],
      [reached, reached],
    ][pick(4)];
    return { over, addends, min, max };
  });
  const costs = new Map();
  for (const x of combinations(sizes)) {
    const meets = sums.every(({ over, addends, min, max }) => {
      const total = over.reduce((sum, variable, at) => sum + addends[at][x[variable]], 0);
      return total >= min && total <= max;
    });
    const entryOf = (indices) => indices.reduce((entry, index) => entry * sizes[index] + x[index], 0);
    const cost = tables.reduce((sum, { indices, units }) => sum + units[entryOf(indices)], 0);
    if (meets && cost < Infinity) costs.set(x.join(), cost);
  }
  const factors = tables.map(({ indices, units }) => ({
    indices,
    count: units.length,
    costs: units.map((cost) => cost * unit),
    isWhole: unit === 1,
    sends: false,
  }));
  return { network: { sizes, line: Int32Array.from(sizes.keys()), factors, rows: [], sign: 1, sums }, costs };
}

function waysOf(diagram) {
  let ways = diagram ? [{ signal: 0, x: [] }] : [];
  for (const { variable, incoming, values, outgoing } of diagram?.stages ?? []) {
    ways = ways.flatMap(({ signal, x }) =>
      range(values.length)
        .filter((entry) => incoming[entry] === signal)
        .map((entry) => ({ signal: outgoing[entry], x: Object.assign([...x], { [variable]: values[entry] }) })),
    );
  }
  return ways.map(({ x }) => x.join());
}

const unlimited = { ceiling: Infinity, width: Infinity, memory: 2 ** 30, moves: Infinity, deadline: Infinity };
const drawn = fc.tuple(fc.nat(), fc.constantFrom(1, 0.1, 1 / 3, 1e-300, 1e200 * Math.PI));

test("a pass keeps what it is asked to, and nothing that is forbidden", () =>
  fc.assert(
    fc.property(drawn, fc.nat(4), fc.boolean(), ([seed, unit], slack, hasCeiling) => {
      const { network, costs } = draw(seed, unit);
      const sweeper = new DemandSweeper(network, hasCeiling);
      const kept = (options) => waysOf(runSync(sweeper.pass({ ...unlimited, ...options })).diagram).sort();
      const upTo = (most) => [...costs.keys()].filter((x) => costs.get(x) <= most).sort();
      const least = Math.min(...costs.values());
      expect(kept({ keep: "all" })).toEqual(upTo(Infinity));
      expect(kept({ keep: "optima" })).toEqual(upTo(least));
      if (costs.size === 0) return;
      expect(new Set(kept({ keep: "one" }).map((x) => costs.get(x)))).toEqual(new Set([least]));
      const last = upTo(least + slack).reduce((a, b) => (costs.get(b) > costs.get(a) ? b : a));
      const ceiling = sweeper.costOf(last.split(",").map(Number));
      expect(kept({ keep: "all", ceiling })).toEqual(expect.arrayContaining(upTo(least + slack)));
      expect(kept({ keep: "optima", ceiling })).toEqual(upTo(least));
    }),
    { numRuns: 300 },
  ));

test("a narrow pass encloses the optimum, and has it when it lost nothing", () => {
  let narrowed = 0;
  fc.assert(
    fc.property(drawn, fc.integer({ min: 1, max: 3 }), ([seed, unit], width) => {
      const { network, costs } = draw(seed, unit);
      const pass = runSync(new DemandSweeper(network, true).pass({ ...unlimited, keep: "one", width }));
      const least = Math.min(...costs.values());
      const found = pass.diagram ? costs.get(pass.diagram.cheapest.join()) : Infinity;
      expect(pass.bound).toBeLessThanOrEqual(least * unit);
      expect(pass.best).toBeGreaterThanOrEqual(found * unit);
      if (pass.isComplete) expect(found).toBe(least);
      else narrowed++;
    }),
    { numRuns: 400 },
  );
  expect(narrowed).toBeGreaterThan(50);
});

test("a narrow pass that calls itself complete has every optimum", () => {
  let complete = 0;
  fc.assert(
    fc.property(drawn, fc.integer({ min: 1, max: 4 }), ([seed, unit], width) => {
      const { network, costs } = draw(seed, unit);
      const pass = runSync(new DemandSweeper(network, true).pass({ ...unlimited, keep: "optima", width }));
      if (!pass.isComplete) return;
      complete++;
      const least = Math.min(...costs.values());
      expect(waysOf(pass.diagram).sort()).toEqual([...costs.keys()].filter((x) => costs.get(x) === least).sort());
    }),
    { numRuns: 300 },
  );
  expect(complete).toBeGreaterThan(100);
});

test("rearranging gives an allowed assignment that costs no more, and mostly less", () => {
  let [improvable, improved] = [0, 0];
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const { network, costs } = draw(seed, 1);
      if (costs.size === 0) return;
      const sweeper = new DemandSweeper(network, true);
      runSync(sweeper.pass({ ...unlimited, keep: "one", width: 1 }));
      const worst = [...costs.keys()].reduce((a, b) => (costs.get(b) > costs.get(a) ? b : a));
      const cost = costs.get(runSync(sweeper.improve(Int32Array.from(worst.split(",")), 1000, Infinity)).join());
      expect(cost).toBeLessThanOrEqual(costs.get(worst));
      if (new Set(costs.values()).size > 1) improvable++;
      if (cost < costs.get(worst)) improved++;
    }),
  );
  expect(improved).toBeGreaterThan(0.7 * improvable);
});

test.each([
  ["memory", 1e4],
  ["moves", 1e3],
  ["deadline", 0],
])("a pass gives up beyond its %s", (limit, value) => {
  const random = seededRandom(1);
  const addends = range(40).map(() => [0, Math.floor(1e12 * random())]);
  const sums = [{ over: range(40), addends, min: 1e13, max: 1e13 }];
  const network = {
    sizes: addends.map(() => 2),
    line: Int32Array.from(range(40)),
    factors: [],
    rows: [],
    sign: 1,
    sums,
  };
  const options = { ...unlimited, memory: 2 ** 22, keep: "all", [limit]: value };
  expect(runSync(new DemandSweeper(network, false).pass(options))).toMatchObject({ stopped: limit, isComplete: false });
});

test("directed sums enclose the exact one, and are it where a double can be", () => {
  const whole = fc.tuple(fc.maxSafeInteger(), fc.nat(60)).map(([digits, shift]) => digits * 2 ** shift);
  fc.assert(
    fc.property(whole, whole, (a, b) => {
      const [exact, low, high] = [BigInt(a) + BigInt(b), BigInt(addDown(a, b)), BigInt(addUp(a, b))];
      expect([low <= exact, exact <= high, low === high]).toEqual([true, true, BigInt(a + b) === exact]);
    }),
    {
      numRuns: 500,
      examples: [
        [2 ** 53 - 1, 1],
        [2 ** 53, 1],
        [-(2 ** 53), -1],
      ],
    },
  );
});

test("the estimate of a sum's steps is never too low", () =>
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      for (const { addends, min, max } of draw(seed, 1).network.sums) {
        const sum = new RunningSum(addends, min, max);
        let [signals, pairs] = [[0], 0];
        for (const [at, own] of addends.entries()) {
          pairs += signals.length * own.length;
          const next = signals.flatMap((signal) => own.map((addend) => sum.signalOf(signal + addend, at + 1)));
          signals = [...new Set(next.filter((signal) => !Number.isNaN(signal)))];
        }
        expect(sum.pairs()).toBeGreaterThanOrEqual(pairs);
      }
    }),
  ));

test("selection agrees with sorting", () =>
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.nat(5), fc.constant(Number.NaN))), fc.nat(9), (list, rank) => {
      expect(ranked(Float64Array.from(list), rank)).toBe(list.filter((x) => x >= 0).sort()[rank]);
    }),
  ));
