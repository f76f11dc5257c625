import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { backends } from "../src/backends/backends.js";
import { bestOfChain } from "../src/chain/best.js";
import { chainCost } from "../src/chain/cost.js";
import { plainSweeper } from "../src/chain/plain-sweeper.js";
import {
  bestAssignment,
  contract,
  counting,
  einsum,
  LimitError,
  log,
  minPlus,
  quadraticChain,
  real,
  tableChain,
  toNested,
} from "../src/index.js";
import { seededRandom } from "../src/support/random.js";
import { runSync } from "../src/support/work.js";
import { everyPosition, expectClose, uniform } from "./support.js";

function whole(length, random, forbids = 0) {
  return Float64Array.from({ length }, () => (random() < forbids ? Infinity : Math.floor(41 * random()) - 20));
}
const values = (dims) => dims.reduce((sum, dim) => sum + dim, 0);

function randomTables(dims, seed, forbids = 0) {
  const random = seededRandom(seed);
  return tableChain({
    dims,
    unary: whole(values(dims), random),
    pairwise: whole(values(dims.slice(1).map((dim, at) => dim * dims[at])), random, forbids),
  });
}

function randomQuadratic(dims, seed, forbids = 0) {
  const random = seededRandom(seed);
  const sometimes = (length, share) => (random() < 0.7 ? whole(length, random, share) : undefined);
  return quadraticChain({
    dims,
    diagonal: sometimes(dims.length),
    linear: sometimes(dims.length),
    unary: sometimes(values(dims), forbids),
    coupling: whole(dims.length - 1, random),
  });
}

function definedCost(chain, dims, x) {
  return x.reduce((sum, b, n) => {
    const own = chain.unary?.[values(dims.slice(0, n)) + b] ?? 0;
    if (chain.kind === "quadratic")
      return (
        sum +
        own +
        (chain.diagonal?.[n] ?? 0) * b * b +
        (chain.linear?.[n] ?? 0) * b +
        (n ? chain.coupling[n - 1] * x[n - 1] * b : 0)
      );
    return (
      sum +
      own +
      (n ? chain.pairwise[values(dims.slice(1, n).map((dim, at) => dim * dims[at])) + x[n - 1] * dims[n] + b] : 0)
    );
  }, 0);
}

describe.each([randomTables, randomQuadratic])("%o", (make) => {
  test("contracts to what brute force gives", () =>
    fc.assert(
      fc.property(fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 5 }), fc.nat(), (dims, seed) => {
        const chain = make(dims, seed, 0.2);
        const costs = [];
        everyPosition(dims, (x) => costs.push(definedCost(chain, dims, x)));
        for (const base of [minPlus, log, real, counting]) {
          const semiring = { ...base, costScale: 0.25 };
          const terms = costs.map((cost) => (cost === Infinity ? base.zero : base.fromCost(cost / 4)));
          expectClose(contract(chain, { semiring }).get(), terms.reduce(base.add));
        }
        const best = bestAssignment(chain);
        const least = Math.min(...costs);
        expect(best && [best.cost + 0, definedCost(chain, dims, [...best.values])]).toEqual(
          least < Infinity ? [least, least] : undefined,
        );
      }),
    ));

  const mixed = fc.array(fc.constantFrom(1, 2, 3, 7, 13, 14, 16, 23, 64, 70, 257), { minLength: 1, maxLength: 24 });
  const even = fc
    .tuple(fc.constantFrom(1, 2, 2, 3, 4, 5, 8, 17), fc.integer({ min: 1, max: 9000 }))
    .map(([dim, length]) => new Array(length).fill(dim));
  test("the kernels choose as their plain twin does, also from checkpoints", () =>
    fc.assert(
      fc.property(fc.oneof(mixed, even), fc.nat(), fc.constantFrom(0, 0.001, 0.3), (dims, seed, forbids) => {
        const chain = make(dims, seed, forbids);
        const plain = runSync(bestOfChain(chain, Infinity, plainSweeper(chain)))?.values;
        expect(runSync(bestOfChain(chain, Infinity, backends.wasm().sweeper(chain)))?.values).toEqual(plain);
        if (dims.length > 1000) expect(runSync(bestOfChain(chain, (dims.length * dims[0]) / 2))?.values).toEqual(plain);
      }),
      { numRuns: 30 },
    ));
});

test("values past 65,535 are recorded whole", () => {
  const chain = quadraticChain({
    dims: [100_000, 100_000, 3],
    diagonal: [1, 1, 0],
    linear: [-140_000, -180_002, 1],
    coupling: [0, 0],
  });
  expect([...bestAssignment(chain).values]).toEqual([70_000, 90_001, 0]);
});

test("the envelope agrees with the full matrices on real weights", () => {
  const chain = quadraticChain({
    dims: new Array(60).fill(200),
    diagonal: uniform(60, 1).map(Math.abs),
    linear: uniform(60, 2).map((w) => 200 * w),
    coupling: uniform(59, 3),
  });
  expectClose(
    bestAssignment(chain).cost,
    chainCost(chain, runSync(bestOfChain(chain, Infinity, plainSweeper(chain))).values),
    1e-13,
  );
});

test("a difference of 1 survives a running total far beyond 2^53", () => {
  const length = 400_000;
  const unary = Float64Array.from({ length: 2 * length }, (_, at) => -1e11 - Number(at % 4 === 1 || at % 4 === 2));
  const { values } = bestAssignment(
    tableChain({ dims: new Int32Array(length).fill(2), unary, pairwise: new Float64Array(4 * length - 4) }),
  );
  expect(values.findIndex((value, site) => value === site % 2)).toBe(-1);
});

test.each([
  [{ dims: [], unary: [], pairwise: [] }, "at least one variable"],
  [{ dims: [2, 0], unary: [], pairwise: [] }, "dims[1]"],
  [{ dims: [2, 2], unary: [0, 0, 0], pairwise: [] }, "unary: expected 4 entries, found 3"],
  [{ dims: [2], unary: [0, null], pairwise: [] }, "unary[1]: expected a finite number or Infinity, found null"],
  [{ dims: [9000], unary: new Float64Array(9000).with(5000, Number.NaN), pairwise: [] }, "unary[5000]"],
  [{ dims: [9000], unary: new Float64Array(9000).with(17, -Infinity), pairwise: [] }, "unary[17]"],
  [
    { dims: [1, 1], unary: [3e307, 0], pairwise: [3e307] },
    "pairwise[0]: the weights are so large that their sum overflows",
  ],
])("bad input %# is refused by place", (input, message) => expect(() => tableChain(input)).toThrow(message));

test("a budget that no checkpoints can meet is refused", () => {
  expect(() => bestAssignment(randomTables(new Array(1000).fill(8), 1), { memory: 100 })).toThrow(LimitError);
});

describe("without WebAssembly", () => {
  afterEach(() => vi.unstubAllEnvs().unstubAllGlobals());
  test("chains and networks give the same answers", () => {
    const chain = randomQuadratic(new Array(50).fill(9), 4);
    const square = toNested(einsum("i,j", [uniform(40, 1), uniform(40, 2)]));
    const answers = () => [
      bestAssignment(chain).values,
      ...[real, log, minPlus].map((semiring) => einsum("ij,jk", [square, square], { semiring }).data),
    ];
    const fast = answers();
    vi.stubEnv("MELOCOTON_KERNELS", "plain").stubGlobal("WebAssembly", undefined);
    expectClose(answers(), fast);
  });
});
