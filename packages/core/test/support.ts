import ndarray from "ndarray";
import { expect } from "vitest";
import { complex, counting, log, minPlus, real } from "../src/index.js";
import { seededRandom } from "../src/support/random.js";

/** Calls `visit` with every combination of positions, the last running fastest. */
export function everyPosition(sizes, visit, prefix = []) {
  if (prefix.length === sizes.length) visit(prefix);
  else for (let at = 0; at < sizes[prefix.length]; at++) everyPosition(sizes, visit, [...prefix, at]);
}

/** The definition of a contraction. Each node is `{ indices, at(...positions) }`. */
export function naiveContraction(nodes, sizes, output, semiring) {
  const summed = Object.keys(sizes).filter((index) => !output.includes(index));
  const names = [...output, ...summed];
  const result = [];
  everyPosition(
    output.map((index) => sizes[index]),
    (open) => {
      let sum = semiring.zero;
      everyPosition(
        summed.map((index) => sizes[index]),
        (closed) => {
          const values = [...open, ...closed];
          const entries = nodes.map(({ indices, at }) => at(...indices.map((index) => values[names.indexOf(index)])));
          sum = semiring.add(sum, entries.reduce(semiring.multiply, semiring.one));
        },
      );
      result.push(sum);
    },
  );
  return result;
}

/** Equality up to rounding, through arrays and objects. */
export function expectClose(actual, expected, tolerance = 1e-9) {
  if (typeof expected === "number" && Number.isFinite(expected)) {
    if (!(Math.abs(actual - expected) <= tolerance * Math.max(1, Math.abs(expected)))) expect(actual).toBe(expected);
  } else if (typeof expected === "object") {
    expect(Object.keys(actual)).toEqual(Object.keys(expected));
    for (const key of Object.keys(expected)) expectClose(actual[key], expected[key], tolerance);
  } else expect(actual).toBe(expected);
}

/** Two semirings such as a user might bring. */
export const bottleneck = {
  name: "min-max",
  zero: Infinity,
  one: -Infinity,
  add: (a, b) => Math.min(a, b),
  multiply: (a, b) => Math.max(a, b),
};
export const bigIntegers = { name: "big integers", zero: 0n, one: 1n, add: (a, b) => a + b, multiply: (a, b) => a * b };

const small = (random) => Math.floor(9 * random()) - 4;

/** Each semiring, with a way to draw an element that is sometimes its zero. */
export const semirings = [
  [real, small],
  [minPlus, (random) => (random() < 0.1 ? Infinity : small(random))],
  [log, (random) => (random() < 0.1 ? -Infinity : small(random) * (random() < 0.05 ? 300 : 0.7))],
  [complex, (random) => ({ re: small(random), im: small(random) })],
  [
    counting,
    (random) => (random() < 0.1 ? counting.zero : { cost: small(random) % 2, count: BigInt(5 + small(random)) }),
  ],
  [bottleneck, small],
  [bigIntegers, (random) => BigInt(small(random))],
].map(([semiring, draw]) => ({ name: semiring.name, semiring, draw }));

export function randomTensor(shape, draw, random) {
  return ndarray(
    Array.from({ length: shape.reduce((a, b) => a * b, 1) }, () => draw(random)),
    shape,
  );
}

export function uniform(length, seed) {
  const random = seededRandom(seed);
  return Float64Array.from({ length }, () => 2 * random() - 1);
}

/** A grid of `size × size` spins with a table of costs on each edge. */
export function gridNetwork(size, draw) {
  const nodes = [];
  everyPosition([size, size], ([row, column]) => {
    for (const [r, c] of [
      [row + 1, column],
      [row, column + 1],
    ]) {
      if (r < size && c < size)
        nodes.push({
          indices: [`${row},${column}`, `${r},${c}`],
          holds: "costs",
          tensor: [
            [draw(), draw()],
            [draw(), draw()],
          ],
        });
    }
  });
  return { nodes };
}
