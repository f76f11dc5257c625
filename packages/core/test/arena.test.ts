import fc from "fast-check";
import ndarray from "ndarray";
import { expect, test } from "vitest";
import { bestAssignment } from "../src/index.js";
import { Arena } from "../src/storing/arena.js";

test("blocks keep their contents in a space that only just holds them", () =>
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(299), fc.integer({ min: 1, max: 9 })), { minLength: 1500, maxLength: 1500 }),
      (moves) => {
        const memory = new Float64Array(900);
        const arena = new Arena(300, memory.length, (to, from, length) => memory.copyWithin(to, from, from + length));
        const live = new Map();
        let used = 0;
        for (const [slot, entries] of moves) {
          if (live.has(slot)) {
            expect(
              [...memory.subarray(arena.offsets[slot], arena.offsets[slot] + live.get(slot))].every(
                (mark) => mark === slot,
              ),
            ).toBe(true);
            used -= live.get(slot);
            live.delete(slot);
            arena.free(slot);
          } else if (used + entries <= memory.length) {
            arena.allocate(slot, entries, entries % 2 ? [...live.keys()].at(-1) : undefined);
            memory.fill(slot, arena.offsets[slot], arena.offsets[slot] + entries);
            live.set(slot, entries);
            used += entries;
          }
        }
      },
    ),
    { numRuns: 20 },
  ));

test("a walk that keeps every result has room for a large input at its end", () => {
  const costs = (cost, ...shape) => ndarray(new Float64Array(shape.reduce((a, b) => a * b)).fill(cost), shape);
  const nodes = [
    { indices: ["a", "b"], tensor: costs(0.5, 200, 200) },
    { indices: ["a"], tensor: costs(0.25, 200) },
    ...Array.from({ length: 300 }, () => ({ indices: ["b"], tensor: costs(0.125, 200) })),
  ];
  const path = nodes.slice(1).map((_, step) => [step > 0 ? nodes.length + step - 1 : 0, step + 1]);
  expect(bestAssignment({ nodes, output: [] }, { plan: { version: 1, path, sliced: [] } }).cost).toBe(38.25);
});
