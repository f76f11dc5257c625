// Each part of the search by itself. In the whole, a good first solution would hide a bound that drops too much.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Best } from "../../src/search/best.js";
import { isDefinite } from "../../src/search/bound/definite.js";
import { LinearCycles } from "../../src/search/bound/linear-cycles.js";
import { Separation } from "../../src/search/bound/separation.js";
import { VectorCycles } from "../../src/search/bound/vector-cycles.js";
import { Vectors } from "../../src/search/bound/vectors.js";
import { Finder } from "../../src/search/find/finder.js";
import { Glass } from "../../src/search/glass.js";
import { costBelow } from "../../src/search/grid.js";
import { reduce } from "../../src/search/reduce/reduce.js";
import { everything } from "../../src/search/restriction.js";
import { survey, treeFor } from "../../src/search/survey.js";
import {
  bruteForce,
  finish,
  membersOf,
  naiveCost,
  onItsGrid,
  randomNetwork,
  recipes,
  tinyContext,
} from "./networks.js";

const runs = Number(process.env.SEARCH_RUNS ?? 30);
const check = (arbitrary, predicate, numRuns = runs) =>
  fc.assert(fc.property(arbitrary, predicate), { seed: 14, numRuns });
const glasses = ["cut", "dense", "forbidding"];

test("the grid keeps whole costs that fit it, and rounds larger ones down by no more than it says", () =>
  check(recipes(["dense", "forbidding"], [5, 2 ** 38, 2 ** 45]), (recipe) => {
    const grid = onItsGrid(recipe);
    expect(grid.loss > 0).toBe(recipe.spread === 2 ** 45);
    for (const { values, cost } of bruteForce(randomNetwork(recipe)).all.slice(0, 20)) {
      const lost = cost - costBelow(grid, naiveCost(grid.network, values));
      expect(lost >= 0 && lost <= grid.loss / grid.scale).toBe(true);
    }
  }));

describe("reducing", () => {
  test("keeps the optimum, and each reduced assignment stands for one of the same cost", () =>
    check(recipes(), (recipe) => {
      const { network } = onItsGrid(recipe);
      const reduction = finish(reduce(network, -1, tinyContext().effort));
      const { all, optimum } = reduction ? bruteForce(reduction.network) : { all: [], optimum: Infinity };
      expect(optimum).toBe(bruteForce(network).optimum);
      for (const { values, cost } of all.slice(0, 10))
        expect(naiveCost(network, reduction.assignment(values))).toBe(cost);
    }));

  test("with a margin keeps every assignment within it", () =>
    check(fc.tuple(recipes(), fc.nat(2)), ([recipe, units]) => {
      const { network, scale } = onItsGrid(recipe);
      const reduction = finish(reduce(network, units * scale, tinyContext().effort));
      const kept = new Set(reduction && membersOf([reduction.restriction(everything(reduction.network.sizes))]));
      const { all, optimum } = bruteForce(network);
      expect(all.filter(({ values, cost }) => cost <= optimum + units * scale && !kept.has(values.join()))).toEqual([]);
    }));
});

describe("the bounds of a glass", () => {
  const bounds = {
    linear: (glass, { effort }) =>
      new LinearCycles(
        glass,
        glass.weights.map((weight) => Number(weight < 0)),
        effort,
      ),
    vectors: (glass, { effort, random }) =>
      new VectorCycles(
        glass,
        new Vectors(glass, effort, (entries) => entries.set(entries.map(() => random() - 0.5))),
        effort,
      ),
  };

  test("a glass costs what its network does, and more than the ceiling where that forbids", () =>
    check(
      recipes(glasses),
      (recipe) => {
        const { network } = onItsGrid(recipe);
        const { glass, ceiling, grain } = survey(network);
        const { all, optimum } = bruteForce(network);
        expect(
          all.every(({ values, cost }) => glass.costOf([...values, 0]) === cost && (cost - optimum) % grain === 0),
        ).toBe(true);
        const ones = new Array(10).fill(1);
        expect(glass.costOf([...ones, 0]) > ceiling).toBe(naiveCost(network, ones) === Infinity);
      },
      runs / 2,
    ));

  test.each(Object.keys(bounds))("the %s bound never passes the optimum, and mostly comes close", (name) => {
    let [close, total] = [0, 0];
    check(
      recipes(["cut", "dense"]),
      (recipe) => {
        const { network } = onItsGrid(recipe);
        const { glass, floor } = survey(network);
        const { optimum } = bruteForce(network);
        const context = tinyContext(recipe.seed);
        const cycles = bounds[name](glass, context);
        const separation = new Separation(glass.spins, context.effort, context.random);
        const near = optimum - Math.ceil(0.05 * (optimum - floor));
        for (let round = 0; round < 12; round++) {
          separation.extend(cycles, 1e6);
          finish(cycles.improve());
          // A cutoff at the optimum tempts it to prove what is false.
          expect(finish(cycles.prove(optimum))).toBeLessThanOrEqual(optimum);
        }
        total++;
        if (finish(cycles.prove(near)) > near) close++;
      },
      runs / 2,
    );
    expect(close).toBeGreaterThan(0.7 * total);
  });

  test.each([3, 4, 9])("the matrix of a ring of %i is definite only above its least eigenvalue", (spins) => {
    const ends = Int32Array.from({ length: 2 * spins }, (_, at) => ((at + 1) >> 1) % spins);
    const weights = new Float64Array(spins).fill(2 ** 40);
    const holds = (diagonal) =>
      finish(
        isDefinite(
          new Glass(spins, ends, weights, 0),
          weights,
          new Float64Array(spins).fill(diagonal),
          tinyContext().effort,
        ),
      );
    expect([2 ** 41 - 1, 2 ** 41, 2 ** 41 + 1].map(holds)).toEqual([false, false, true]);
  });
});

describe("branching, with no help from the finder", () => {
  function branch(network, margin, seed, ceiling) {
    const surveyed = survey(network);
    const best = new Best(Math.min(ceiling, surveyed.ceiling), margin < 0 ? -surveyed.grain : margin);
    const tree = treeFor(surveyed, best, tinyContext(seed));
    const { all, optimum } = bruteForce(network);
    finish(tree.run(Infinity), () => expect(Math.min(tree.bound, best.cost)).toBeLessThanOrEqual(optimum));
    expect(best.cost).toBe(optimum);
    return { best, all, optimum };
  }

  test("finds the optimum, also when the cutoff leaves it no room", () =>
    check(
      fc.tuple(recipes(), fc.boolean()),
      ([recipe, isTight]) => {
        const { network } = onItsGrid(recipe);
        const { best, optimum } = branch(network, -1, recipe.seed, isTight ? bruteForce(network).optimum : Infinity);
        if (best.values) expect(naiveCost(network, best.values)).toBe(optimum);
      },
      2 * runs,
    ));

  test("has the cover by cliques for most networks of bits that exclude each other", () => {
    const seeds = Array.from({ length: 20 }, (_, seed) => seed);
    const covered = seeds.filter((seed) => survey(onItsGrid({ kind: "exclusive", seed, spread: 3 }).network).conflicts);
    expect(covered.length).toBeGreaterThan(12);
  });

  test("leaves disjoint parts with every assignment within the margin", () =>
    check(
      fc.tuple(recipes(), fc.nat(3)),
      ([recipe, units]) => {
        const { network, scale } = onItsGrid(recipe);
        const { best, all, optimum } = branch(network, units * scale, recipe.seed, Infinity);
        const members = membersOf(best.leaves.map(({ restriction }) => restriction));
        const kept = new Set(members);
        expect(kept.size).toBe(members.length);
        expect(all.filter(({ values, cost }) => cost <= optimum + units * scale && !kept.has(values.join()))).toEqual(
          [],
        );
      },
      2 * runs,
    ));
});

test("the finder by itself reaches the optimum of a small network, and states its cost truly", () =>
  check(
    recipes(),
    (recipe) => {
      const { network } = onItsGrid(recipe);
      const { optimum } = bruteForce(network);
      fc.pre(optimum < Infinity && network.sizes.length > 0);
      const surveyed = survey(network);
      const best = new Best(surveyed.ceiling, -surveyed.grain);
      const finding = new Finder(surveyed, best, tinyContext(recipe.seed)).run();
      for (let step = 0; step < 2000 && best.cost > optimum; step++) finding.next();
      expect([best.cost, naiveCost(network, best.values)]).toEqual([optimum, optimum]);
    },
    runs / 2,
  ));
