import fc from "fast-check";
import { expect, test } from "vitest";
import { type Path, structureOf } from "../../src/packed/structure.js";
import { absorbTrivial } from "../../src/planning/absorption.js";
import { anneal } from "../../src/planning/annealing.js";
import { balancedPath } from "../../src/planning/balanced.js";
import { dissect } from "../../src/planning/dissection.js";
import { Effort } from "../../src/planning/effort.js";
import { eliminate } from "../../src/planning/elimination.js";
import { Heap } from "../../src/planning/heap.js";
import { minFillOrder } from "../../src/planning/min-fill.js";
import { optimalPath } from "../../src/planning/optimal.js";
import { identityOrder } from "../../src/planning/packed-lists.js";
import { runTournament } from "../../src/planning/tournament.js";
import { buildTree } from "../../src/planning/tree.js";
import { LimitError } from "../../src/support/errors.js";
import { seededRandom } from "../../src/support/random.js";
import { band, finish, grid, isValid, naiveCost, networks, plainPath, range, spins, tensorsOf } from "./networks.js";

const unlimited = (): Effort => new Effort(Infinity);

test("the heap pops by the latest key of each item", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(19), fc.integer()), { size: "large" }), (changes) => {
      const heap = new Heap(20);
      const keys = new Map(changes);
      for (const [item, key] of changes) heap.set(item, key);
      expect(range(heap.length).map(() => keys.get(heap.pop()))).toEqual([...keys.values()].sort((a, b) => a - b));
    }),
  );
});

test("min-fill always takes an index that adds the fewest links", () => {
  fc.assert(
    fc.property(networks(0, 25, 16), (network) => {
      const tensors = tensorsOf(network);
      const order = finish(minFillOrder(structureOf(tensors, Array(16).fill(2)), {}, Infinity, unlimited()));
      const left = new Set(range(16));
      const linked = (a: number, b: number): boolean => tensors.some((legs) => legs.includes(a) && legs.includes(b));
      const around = (index: number): number[] => [...left].filter((other) => other !== index && linked(index, other));
      const fill = (index: number): number =>
        around(index).flatMap((a, _, all) => all.filter((b) => a < b && !linked(a, b))).length;
      for (const index of order as Int32Array) {
        expect(fill(index)).toBe(Math.min(...[...left].map(fill)));
        tensors.push(around(index));
        left.delete(index);
      }
      expect(left.size).toBe(0);
    }),
    { numRuns: 30 },
  );
});

test("a dissection cuts a strip straight across", () => {
  const rule = { leafShare: 0.7, largestShare: 0.6, boundaryShare: 0 };
  const stages = finish(dissect(spins(grid(6, 60)), rule, seededRandom(1), unlimited()));
  expect(stages.filter((stage) => stage > 0)).toHaveLength(6);
});

test("annealing takes a poor path close to the optimum", () => {
  fc.assert(
    fc.property(networks(3, 9, 10), (structure) => {
      const start = buildTree(structure, plainPath(structure));
      const path = finish(anneal(structure, start, { work: 3e6, entryCost: 0 }, seededRandom(1), unlimited()));
      const optimum = naiveCost(structure, finish(optimalPath(structure, 0, unlimited())) as Path).multiplications;
      expect(isValid(structure, path)).toBe(true);
      expect(naiveCost(structure, path).multiplications).toBeGreaterThanOrEqual(optimum);
      expect(naiveCost(structure, path).multiplications).toBeLessThanOrEqual(1.5 * optimum);
    }),
  );
});

test("a tournament on what absorption leaves gives a path of the whole network, with no larger tensor", () => {
  fc.assert(
    fc.property(networks(1, 120, 80), (structure) => {
      const remainder = finish(absorbTrivial(structure, 20, unlimited()));
      const terms = { work: 1e7, entryCost: 4, bestScore: Infinity };
      const path = finish(runTournament(remainder.structure, terms, seededRandom(1), unlimited())) as Path;
      expect(isValid(structure, remainder.complete(path))).toBe(true);
      const bound = Math.max(naiveCost(remainder.structure, path).largest, naiveCost(structure, []).largest);
      expect(naiveCost(structure, remainder.complete(path)).largest).toBe(bound);
    }),
    { numRuns: 40 },
  );
});

test("elimination gives up on a hopeless order before its legs fill the memory", () => {
  const structure = spins(grid(150, 150));
  expect(finish(eliminate(structure, identityOrder(150 * 150), Infinity, unlimited()))).toBeUndefined();
});

test("the balanced path is valid, and is refused if it has more legs than the limit", () => {
  fc.assert(
    fc.property(networks(1, 40, 20), (structure) => {
      const path = balancedPath(structure, identityOrder(20));
      expect(isValid(structure, path)).toBe(true);
      const legs = buildTree(structure, path).legs.length;
      expect(() => balancedPath(structure, identityOrder(20), legs - 1)).toThrow(LimitError);
    }),
  );
  expect(() => balancedPath(spins(band(30, 30)), identityOrder(30), 100)).toThrow(/width 29 /);
});
