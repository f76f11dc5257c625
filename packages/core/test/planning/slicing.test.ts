import fc from "fast-check";
import { expect, test } from "vitest";
import { sliceStructure, structureOf } from "../../src/packed/structure.js";
import { breadthFirst } from "../../src/planning/breadth-first.js";
import { Effort } from "../../src/planning/effort.js";
import { eliminate } from "../../src/planning/elimination.js";
import { reshapings } from "../../src/planning/reshaping.js";
import { findPath } from "../../src/planning/search.js";
import { sliceOnce } from "../../src/planning/slicing.js";
import { buildTree } from "../../src/planning/tree.js";
import { seededRandom } from "../../src/support/random.js";
import { band, finish, grid, isValid, naiveCost, networks, plainPath, spins } from "./networks.js";

test("a slice takes an allowed index, repeats, and enlarges no tensor", () => {
  const goals = fc.constantFrom("memory" as const, "parallel" as const);
  fc.assert(
    fc.property(networks(0, 20, 14), goals, fc.boolean(), (structure, goal, allowOutput) => {
      const path = plainPath(structure);
      const slice = finish(sliceOnce(structure, path, { goal, allowOutput }));
      expect(finish(sliceOnce(structure, path, { goal, allowOutput }))).toEqual(slice);
      if (!slice) return;
      expect(structure.sizes[slice.index]).toBeGreaterThan(1);
      expect(allowOutput || !structure.output.includes(slice.index)).toBe(true);
      expect(isValid(structure, slice.path)).toBe(true);
      const sliced = sliceStructure(structure, [slice.index]);
      expect(naiveCost(sliced, slice.path).largest).toBeLessThanOrEqual(naiveCost(sliced, path).largest);
    }),
  );
});

test.each([
  ["grid", grid(20, 20)],
  ["long torus", grid(8, 100, true)],
])("slicing a %s for memory makes it narrow at little overhead", (_, edges) => {
  let structure = spins(edges);
  let tree = buildTree(structure, finish(findPath(structure)));
  const { log2Cost, log2Size } = tree;
  let slices = 0;
  for (; tree.log2Size > log2Size - 4 && slices < 20; slices++) {
    const slice = finish(sliceOnce(structure, tree.path, { goal: "memory", allowOutput: false }));
    if (!slice) throw new Error("no index was found");
    structure = sliceStructure(structure, [slice.index]);
    tree = buildTree(structure, slice.path);
  }
  expect(tree.log2Cost + slices).toBeLessThan(log2Cost + 1);
});

test("every other shape of a tree is a path of the same network", () => {
  const found = reshapings.map(() => 0);
  fc.assert(
    fc.property(networks(4, 20, 14), (structure) => {
      const tree = buildTree(structure, plainPath(structure));
      for (const [at, reshape] of reshapings.entries()) {
        const path = finish(reshape(structure, tree, { work: 3e5, halvings: 2.5, random: seededRandom(1) }));
        if (!path) continue;
        found[at]++;
        expect(isValid(structure, path)).toBe(true);
      }
    }),
    { seed: 1 },
  );
  expect(found).not.toContain(0);
});

test("a square lattice is halved four times at little overhead, starting from a plain sweep", () => {
  let structure = spins(grid(24, 24));
  let tree = buildTree(
    structure,
    finish(eliminate(structure, breadthFirst(structure).order, Infinity, new Effort(Infinity))),
  );
  const { log2Cost, log2Size } = tree;
  let slices = 0;
  for (; tree.log2Size > log2Size - 4; slices++) {
    const halvings = tree.log2Size - log2Size + 4;
    const slice = finish(sliceOnce(structure, tree.path, { goal: "memory", allowOutput: false, halvings }));
    structure = sliceStructure(structure, [slice.index]);
    tree = buildTree(structure, slice.path);
  }
  expect(tree.log2Cost + slices).toBeLessThan(log2Cost + 1);
});

test("a long torus goes on eight threads at little overhead", () => {
  let structure = spins(grid(8, 100, true));
  let path = finish(findPath(structure));
  const { log2Cost } = buildTree(structure, path);
  for (let slices = 0; slices < 3; slices++) {
    const slice = finish(sliceOnce(structure, path, { goal: "parallel", allowOutput: false }));
    expect(slice).toBeDefined();
    if (slice) [structure, path] = [sliceStructure(structure, [slice.index]), slice.path];
  }
  expect(buildTree(structure, path).log2Cost + 3).toBeLessThan(log2Cost + 1.2);
});

test("threads get the index that every step carries", () => {
  const tensors = band(6, 1).map((legs) => [...legs, 6]);
  const structure = structureOf(tensors, [300, 300, 300, 300, 300, 300, 4], [0, 5, 6]);
  const slice = finish(sliceOnce(structure, plainPath(structure), { goal: "parallel", allowOutput: true }));
  expect(slice?.index).toBe(6);
});

test("no index helps an outer product whose output must stay whole, or spreads a long chain over threads", () => {
  const outer = structureOf([[0], [1]], [1000, 1000], [0, 1]);
  expect(finish(sliceOnce(outer, plainPath(outer), { goal: "memory", allowOutput: false }))).toBeUndefined();
  expect(finish(sliceOnce(outer, plainPath(outer), { goal: "memory", allowOutput: true }))).toBeDefined();
  const chain = structureOf(band(200, 1), Array(200).fill(50));
  expect(finish(sliceOnce(chain, plainPath(chain), { goal: "parallel", allowOutput: true }))).toBeUndefined();
});
