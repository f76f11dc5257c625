import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { type Structure, structureOf, tensorCount } from "../../src/packed/structure.js";
import { entryCostOf } from "../../src/planning/objective.js";
import { findPath } from "../../src/planning/search.js";
import { buildTree, type Tree } from "../../src/planning/tree.js";
import { InputError } from "../../src/support/errors.js";
import { seededRandom } from "../../src/support/random.js";
import { allPaths, band, finish, grid, isValid, naiveCost, networks, range, shuffled, spins } from "./networks.js";

function planned(structure: Structure, options?: { seed?: number; seconds?: number }): Tree {
  const path = finish(findPath(structure, options));
  expect(isValid(structure, path)).toBe(true);
  return buildTree(structure, path);
}

describe("any network", () => {
  test("gets a valid path, which buildTree costs as the definition does", () => {
    fc.assert(
      fc.property(fc.oneof(networks(0, 12, 8), networks(10, 40, 30)), (structure) => {
        const tree = planned(structure);
        const { multiplications, largest } = naiveCost(structure, tree.path);
        expect(tree.log2Cost).toBeCloseTo(Math.log2(Math.max(1, multiplications)), 8);
        expect(tree.log2Size).toBeCloseTo(Math.log2(largest), 8);
      }),
      { numRuns: 150 },
    );
  });

  test("gets a valid path when its tensors are sparse or all zero", () => {
    const densities = fc.array(fc.constantFrom(0, -1, -4, -Infinity), { minLength: 30, maxLength: 30 });
    fc.assert(
      fc.property(networks(0, 30, 20), densities, (structure, log2Density) => {
        planned({ ...structure, log2Density: Float64Array.from(log2Density.slice(0, tensorCount(structure))) });
      }),
    );
  });

  test("may consist of scalars", () => {
    const scalars = range(50).map(() => []);
    expect(planned(structureOf(scalars, [])).log2Size).toBe(0);
  });

  test("may have sizes whose product overflows", () => {
    for (const count of [4, 12]) {
      const tensors = range(count).map((tensor) => range(80).map((leg) => 40 * tensor + leg));
      planned(structureOf(tensors, Array(40 * count + 40).fill(2 ** 30)));
    }
  });
});

test("a small network gets the best of all paths", () => {
  fc.assert(
    fc.property(networks(3, 6, 7), (structure) => {
      const load = (path: ArrayLike<number>): number => {
        const { multiplications, written } = naiveCost(structure, path);
        return multiplications + entryCostOf({}) * written;
      };
      expect(load(planned(structure).path)).toBe(Math.min(...allPaths(range(tensorCount(structure))).map(load)));
    }),
    { numRuns: 60 },
  );
});

describe("shuffled graphs", () => {
  const random = seededRandom(1);
  const count = 20_000;
  const spokes = range(count).map((leaf) => [leaf, count]);
  test.each([
    ["chain", band(count, 1), 2],
    ["ring", [...band(count, 1), [0, count - 1]], 2],
    ["tree", range(count).map((child) => [child + 1, Math.floor(random() * (child + 1))]), 2],
    ["star", spokes, 2],
    ["wheel", [...spokes, ...band(count, 1)], 3],
    ["band", band(2000, 6), 7],
    ["12 × 100 grid", grid(12, 100), 14],
    ["8 × 100 torus", grid(8, 100, true), 18],
    ["20 × 20 grid", grid(20, 20), 21],
  ])("a %s stays narrow", (_, edges, log2Size) => {
    expect(planned(spins(edges)).log2Size).toBeLessThanOrEqual(log2Size);
  });

  test("a dense graph gets its true width", () => {
    expect(planned(spins(band(200, 200))).log2Size).toBeCloseTo(199.5, -0.1);
  });
});

test("a matrix chain is swept from the end that has the vector", () => {
  const matrices = range(50).map((at) => [at, at + 1]);
  const sizes = Array(51).fill(100);
  for (const end of [0, 50]) {
    expect(2 ** planned(structureOf([...matrices, [end]], sizes, [50 - end])).log2Cost).toBeCloseTo(50 * 1e4, 3);
  }
});

test.each([
  ["a knapsack", 200, [1e4], false],
  ["a chain with a counting layer", 1000, [101], true],
  ["three stacked layers", 100, [31, 21, 11], true],
])("%s keeps to the size of its signals", (_, count, layers, linked) => {
  const tensors = [...range(count).map((index) => [index]), ...(linked ? band(count, 1) : [])];
  const log2Density = tensors.map(() => 0);
  const sizes: number[] = Array(count).fill(2);
  for (const states of layers) {
    tensors.push(...range(count).map((at) => [sizes.length + at, at, sizes.length + at + 1]));
    log2Density.push(...Array(count).fill(-Math.log2(states)));
    sizes.push(1, ...Array(count).fill(states));
  }
  const signals = layers.reduce((product, states) => product * states);
  expect(2 ** planned(shuffled(tensors, sizes, 1, log2Density)).log2Size).toBeLessThan(4.01 * signals);
});

describe("effort", () => {
  afterEach(() => vi.restoreAllMocks());

  test("without seconds, the search repeats, pauses and never reads the clock", () => {
    const structure = spins(grid(22, 22));
    const clock = vi.spyOn(performance, "now");
    expect(finish(findPath(structure, { seed: 7 }))).toEqual(finish(findPath(structure, { seed: 7 })));
    expect([...findPath(structure)].length).toBeGreaterThan(1);
    expect(clock).not.toHaveBeenCalled();
  });

  test("with seconds, it goes on until the clock says so", () => {
    let now = 0;
    vi.spyOn(performance, "now").mockImplementation(() => ++now);
    planned(spins(grid(6, 6)), { seconds: 0.2 });
    expect(now).toBeGreaterThanOrEqual(200);
  });

  test("it stops at a proven optimum, and needs no time for a valid path", () => {
    planned(spins(band(12, 1)), { seconds: 1e6 });
    planned(spins(grid(6, 6)), { seconds: 0 });
  });

  test.each([-1, Number.NaN, Infinity])("%d seconds are refused", (seconds) => {
    expect(() => finish(findPath(spins(band(3, 1)), { seconds }))).toThrow(InputError);
  });
});
