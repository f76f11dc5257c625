// The conformance suite: every back end, on every type of number, against naive loops.
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { backends, currentBackend } from "../src/backends/backends.js";
import { nativeAddon } from "../src/backends/native/addon.js";
import { bestOfChain } from "../src/chain/best.js";
import { plainSweeper } from "../src/chain/plain-sweeper.js";
import { complex, einsum, InputError, log, minPlus, real, tableChain } from "../src/index.js";
import { tally } from "../src/semirings/counting.js";
import { seededRandom } from "../src/support/random.js";
import { runSync } from "../src/support/work.js";

/** Which tensors a loop runs through: the batch, rows, columns and the sum. */
const kinds = {
  B: ["left", "right", "result"],
  M: ["left", "result"],
  N: ["right", "result"],
  K: ["left", "right"],
};

/** Loops from a text such as "M4 K2", fastest first, and the length of each tensor. */
function layOut(shape) {
  const lengths = { left: 1, right: 1, result: 1 };
  const loops = shape.split(" ").map((word) => {
    const loop = { size: Number(word.slice(1)), left: 0, right: 0, result: 0 };
    for (const side of kinds[word[0]]) {
      loop[side] = lengths[side];
      lengths[side] *= loop.size;
    }
    return loop;
  });
  return { loops, lengths };
}

function naive(semiring, loops, tensors, left, right, result, level = 0) {
  const loop = loops[level];
  if (!loop)
    tensors.result[result] = semiring.add(
      tensors.result[result],
      semiring.multiply(tensors.left[left], tensors.right[right]),
    );
  for (let at = 0; at < (loop?.size ?? 0); at++)
    naive(
      semiring,
      loops,
      tensors,
      left + at * loop.left,
      right + at * loop.right,
      result + at * loop.result,
      level + 1,
    );
}

// Small whole numbers, so that the order of a sum does not matter and −0 comes up.
const small = (random) => Math.floor(9 * random()) - 4;
const counted = (random) =>
  random() < 0.3 ? tally(0).zero : { cost: small(random) % 2, count: 15 + 3 * small(random) };
const inLanes = (Lanes) => {
  const zero = 2 ** (8 * Lanes.BYTES_PER_ELEMENT - 1) - 1;
  // Sums come right up to the entry that stands for a forbidden one.
  const draw = (random) => (random() < 0.3 ? zero : (zero - 1) / 2 - Math.floor(9 * random()));
  return { type: `minPlus${8 * Lanes.BYTES_PER_ELEMENT}`, semiring: { ...minPlus, zero }, draw, Lanes };
};
const viewOf = ({ doubles }, Type = Float64Array) =>
  new Type(doubles.buffer, doubles.byteOffset, doubles.byteLength / Type.BYTES_PER_ELEMENT);
const types = [
  inLanes(Uint16Array),
  inLanes(Uint32Array),
  { type: "real", semiring: real, draw: small },
  { type: "minPlus", semiring: minPlus, draw: (random) => (random() < 0.2 ? Infinity : small(random)) },
  { type: "log", semiring: log, draw: (random) => (random() < 0.2 ? -Infinity : small(random) * 20), isRounded: true },
  {
    type: "complex",
    semiring: complex,
    draw: (random) => ({ re: small(random), im: small(random) }),
    fields: ["re", "im"],
  },
  { type: "tally", semiring: tally(0), draw: counted, fields: ["cost", "count"] },
  { type: "tally", semiring: tally(101), draw: counted, fields: ["cost", "count"], modulus: 101 },
];

// Between them these reach every variant of the streaming loop, and both sides of the choice to pack.
const shapes = [
  ...["B2", "M2", "N2", "K2", "M3", "B2 M2"].flatMap((fastest) =>
    [1, 2, 4, 16].flatMap((columns) => [1, 2, 3, 8, 24].map((depth) => `${fastest} M32 N${columns} K${depth}`)),
  ),
  ...[
    "M1",
    "K777",
    "M67 N5 K131",
    "K130 N259 M5",
    "N7 B3 M71 K5",
    "M2 N2 B2 M2 N2 B2 M9 N6 K2 B3 K5",
    "B601 N3 K2",
    "N21 M10 K259",
    "K2 M48 N2",
    "M3 N3 M9 B3 M7 K3",
    "K130 M9",
    "M2 N2 M2 B2 M2 N2 M36 N3 K8",
  ],
];

const sides = ["left", "result", "right"];

/** The naive loop takes longest, so all back ends share its results. */
const cases = new Map();

const addon = nativeAddon();
const widths = addon ? [...new Set([16, 32, 64].map((bytes) => addon.limitVectors(bytes)))] : [];
const variants = [...widths.map((bytes) => ["native", bytes]), ["wasm", 16], ["plain", 8]];

describe.each(variants)("the back end %s, on %d bytes at a time,", (name, bytes) => {
  const backend = backends[name]();
  beforeAll(() => void addon?.limitVectors(bytes));
  afterAll(() => void addon?.limitVectors(Infinity));

  test.each(
    types.filter(({ type }) => backend.rates[type]).flatMap((type) => [false, true].map((add) => ({ ...type, add }))),
  )(
    "multiplies every shape in $type (modulus $modulus), adding: $add",
    ({ type, semiring, draw, fields, modulus, isRounded, Lanes, add }) => {
      const random = seededRandom(1);
      const numbers = (elements) =>
        fields ? fields.flatMap((field) => elements.map((element) => element[field])) : elements;
      const residues = (list) =>
        list.map((value, at) => (modulus && 2 * at >= list.length ? ((value % modulus) + modulus) % modulus : value));
      for (const shape of shapes) {
        const { loops, lengths } = layOut(shape);
        const workspace = backend.open(16 * (lengths.left + lengths.right + lengths.result) + 256);
        const key = [type, modulus, add, shape].join();
        if (!cases.has(key)) {
          const tensors = Object.fromEntries(
            sides.map((side) => [side, Array.from({ length: lengths[side] }, () => draw(random))]),
          );
          const before = sides.map((side) => Float64Array.from(numbers(tensors[side])));
          if (!add) tensors.result.fill(semiring.zero);
          naive(semiring, loops, tensors, 0, 0, 0);
          cases.set(key, { before, after: before.with(1, Float64Array.from(numbers(tensors.result))) });
        }
        const { before, after } = cases.get(key);
        const views = {};
        let end = 0;
        for (const [at, side] of sides.entries()) {
          views[side] = viewOf(workspace, Lanes).subarray(end, end + before[at].length);
          views[side].set(before[at]);
          end += before[at].length;
        }
        workspace.multiply({ type, modulus, loops, ...views, add });
        for (const [at, side] of sides.entries()) {
          const [actual, expected] = [views[side], after[at]].map(residues);
          if (isRounded && side === "result")
            expect(
              expected.findIndex(
                (value, at) => !(value === actual[at] || Math.abs(value - actual[at]) < 1e-13 * (1 + Math.abs(value))),
              ),
              shape,
            ).toBe(-1);
          else
            expect(
              expected.findIndex(
                (value, at) => value !== actual[at] || (!add && !fields && !Object.is(value, actual[at])),
              ),
              `${shape}: ${side}`,
            ).toBe(-1);
        }
        workspace.release();
      }
    },
  );

  test("finds the range of the positive entries, wherever the zeros and the extremes lie", () => {
    const random = seededRandom(2);
    const workspace = backend.open(256);
    for (let round = 0; round < 300; round++) {
      const values = workspace.doubles.subarray(0, 1 + (round % 15));
      values.set(values.map(() => (random() < 0.5 ? 0 : 2 ** (900 * random() - 450))));
      const positive = values.filter((value) => value > 0);
      expect(workspace.positiveRange(values)).toEqual({ least: Math.min(...positive), largest: Math.max(...positive) });
    }
    workspace.release();
  });

  test.each([Uint16Array, Uint32Array].map(inLanes))(
    "takes the least entry out of $type",
    ({ Lanes, draw, semiring: { zero } }) => {
      const random = seededRandom(4);
      const workspace = backend.open(256);
      for (let round = 0; round < 300; round++) {
        const values = viewOf(workspace, Lanes).subarray(0, 1 + (round % 27));
        const before = values.map(() => draw(random));
        values.set(before);
        const allowed = before.filter((cost) => cost !== zero);
        const [least, largest] = allowed.length > 0 ? [Math.min(...allowed), Math.max(...allowed)] : [0, 0];
        expect(workspace.lower(values)).toEqual({ least, largest });
        expect(values).toEqual(before.map((cost) => (cost === zero ? zero : cost - least)));
      }
      workspace.release();
    },
  );

  test("transposes", () => {
    const [rows, columns, rowStride, offset] = [70, 250, 253, 5];
    const data = Float64Array.from({ length: rows * rowStride + offset }, (_, at) => at);
    const workspace = backend.open(8 * rows * columns);
    workspace.transpose({ data, offset, rows, columns, rowStride }, workspace.doubles);
    expect(
      workspace.doubles.findIndex((value, at) => value !== offset + (at % rows) * rowStride + Math.floor(at / rows)),
    ).toBe(-1);
    workspace.release();
  });

  test.runIf(backend.inPlace)("multiplies the caller's arrays, with any strides and loops in any order", () => {
    const random = seededRandom(5);
    const pick = (list) => list[Math.floor(random() * list.length)];
    for (let round = 0; round < 400; round++) {
      const { type, semiring, draw, Lanes = Float64Array } = types[round % 4];
      const loops = Array.from({ length: 1 + (round % 5) }, () => ({
        size: pick([1, 2, 2, 3, 4, 8, round % 5 < 3 ? 67 : 5]),
        left: 0,
        right: 0,
        result: 0,
      }));
      const tensors = {};
      for (const side of ["left", "right", "result"]) {
        let length = 1;
        for (const loop of loops.filter(() => random() < 0.7).sort(() => random() - 0.5)) {
          loop[side] = length * (side === "result" ? 1 : pick([1, 1, 1, 2]));
          length += loop[side] * (loop.size - 1);
        }
        tensors[side] = Array.from({ length }, () => draw(random));
      }
      // Guards on both sides of the result show a stray write.
      const guarded = new Lanes(tensors.result.length + 80).fill(7);
      const result = guarded.subarray(40, -40);
      backend
        .open(0)
        .multiply({ type, loops, left: Lanes.from(tensors.left), right: Lanes.from(tensors.right), result });
      tensors.result.fill(semiring.zero);
      naive(semiring, loops, tensors, 0, 0, 0);
      expect(guarded.join(), JSON.stringify(loops)).toBe(
        [...new Array(40).fill(7), ...tensors.result, ...new Array(40).fill(7)].join(),
      );
    }
  });

  // Past 512 KiB a product runs in pieces, and an operand with more than 8 rows in a piece is copied first.
  test.runIf(backend.inPlace).each([
    ["real", "N2 M1024 N2 K8"],
    ["real", "N2 M2048 N2 K8"],
    ["real", "N2 M2048 N2 K9"],
    ["real", "M2 N2 M4 B2 N4 B2 K2051"],
    ["minPlus", "M3 N3 B3 M243 N3 K27"],
    ["minPlus32", "N32 M2 B2 N64 M8 K48"],
    ["minPlus16", "N4 B2 N2 B2 M8 B2 N2 M256 K16"],
    ["minPlus16", "N16 M2 M1030 K32"],
    ["real", "N2 M4096 N2 K16", "overlapping"],
  ])("multiplies a large product in %s: %s %s", (name, shape, overlapping) => {
    const { type, semiring, draw, Lanes = Float64Array } = types.find(({ type }) => type === name);
    const { loops, lengths } = layOut(shape);
    if (overlapping) loops[2].left = 3;
    const key = [type, shape].join();
    if (!cases.has(key)) {
      const random = seededRandom(7);
      const [left, before, right] = sides.map((side) => new Lanes(lengths[side] + 3).map(() => draw(random)));
      const [sum, added] = [before.slice().fill(semiring.zero, 0, -3), before.slice()];
      naive(semiring, loops, { left, right, result: sum }, 0, 0, 0);
      added.set(sum.subarray(0, -3).map((entry, at) => semiring.add(entry, before[at])));
      cases.set(key, { left, right, before, after: [sum, added] });
    }
    const { left, right, before, after } = cases.get(key);
    for (const add of [false, true]) {
      const result = before.slice();
      backend.open(0).multiply({ type, loops, left, right, result: result.subarray(0, -3), add });
      expect(after[Number(add)].findIndex((entry, at) => entry !== result[at])).toBe(-1);
    }
  });

  test.runIf(backend.sweeper)("sweeps chains of tables as plain JavaScript does, and sees close rows", () => {
    const random = seededRandom(6);
    for (let round = 0; round < 40; round++) {
      const dims = Array.from({ length: 2 + (round % 9) }, () =>
        round % 2 ? 16 + round : round === 38 ? 300 : 1 + Math.floor(45 * random()),
      );
      const table = (length) =>
        Float64Array.from({ length }, () => (random() < 0.1 ? Infinity : round % 4 < 2 ? small(random) : random()));
      const pairs = dims.reduce((sum, dim, at) => sum + dim * (dims[at - 1] ?? 0), 0);
      const chain = tableChain({ dims, unary: table(dims.reduce((a, b) => a + b)), pairwise: table(pairs) });
      const best = (sweeper, closeness) => runSync(bestOfChain(chain, Infinity, sweeper, closeness));
      expect(best(backend.sweeper(chain))?.values).toEqual(best(plainSweeper(chain))?.values);
      if (round % 2) expect(best(backend.sweeper(chain), 1e-12).gap > 0).toBe(round % 4 === 3);
    }
  });

  test("measures magnitudes, and lets no NaN through", () => {
    const values = Float64Array.from({ length: 9000 }, (_, at) => (at % 7 === 0 ? Infinity : -(at % 5)));
    const finite = values.filter(Number.isFinite);
    expect(backend.magnitudes(values, Infinity)).toMatchObject({ sum: -finite.reduce((a, b) => a + b), largest: 4 });
    for (const at of [1, 8999]) expect(backend.magnitudes(values.with(at, Number.NaN), Infinity).sum).toBeNaN();
  });
});

test.runIf(addon)("the addon refuses what would leave an array, on either side of each limit", () => {
  const doubles = (length) => new Float64Array(length);
  const product =
    (loop, lengths, type = 0) =>
    () =>
      addon.multiply(type, Float64Array.from(loop), 1, ...lengths.map(doubles), 0);
  const transposing =
    (source, target, stride = 4) =>
    () =>
      addon.transpose(doubles(source), 1, 2, 3, stride, doubles(target));
  const sweep = (unary, pairwise, vector, spare, choices) => () =>
    addon.sweep(1, Int32Array.of(2, 3), ...[unary, pairwise, vector, spare].map(doubles), new Uint8Array(choices), 0);
  for (const call of [product([4, 1, 2, 1], [4, 7, 4]), transposing(8, 6), sweep(3, 6, 3, 11, 2)])
    expect(call).not.toThrow();
  const wrong = [
    ...[
      [3, 7, 4],
      [4, 6, 4],
      [4, 7, 3],
    ].map((lengths) => product([4, 1, 2, 1], lengths)),
    ...[
      [0, 1, 1, 1],
      [2, -1, 1, 1],
      [1.5, 1, 1, 1],
      [Number.NaN, 1, 1, 1],
      [2 ** 40, 2 ** 24, 0, 0],
      [2, 1, 1],
    ].map((loop) => product(loop, [9, 9, 9])),
    ...[4, 5, -1].map((type) => product([2, 1, 1, 1], [9, 9, 9], type)),
    ...[transposing(7, 6), transposing(8, 5), transposing(8, 6, -2)],
    ...[0, 1, 2, 3, 4].map((at) => sweep(...[3, 6, 3, 11, 2].map((length, which) => length - Number(which === at)))),
    () => addon.convert(doubles(3), new Uint16Array(2), 0, 0),
    () => addon.measure([1, 2], 0, doubles(3)),
    () => addon.range(doubles(2), doubles(1)),
    () => addon.lower(),
  ];
  for (const [at, call] of wrong.entries()) expect(call, `call ${at}`).toThrow(RangeError);
});

describe("the choice of a back end", () => {
  afterEach(() => vi.unstubAllEnvs().unstubAllGlobals());

  test("follows MELOCOTON_KERNELS, and refuses what is unknown or missing", () => {
    for (const name of ["wasm", "plain"])
      expect(vi.stubEnv("MELOCOTON_KERNELS", name) && currentBackend().name).toBe(name);
    vi.stubEnv("MELOCOTON_KERNELS", "gpu");
    expect(() => einsum("i->", [[1, 2]])).toThrow(InputError);
    vi.stubEnv("MELOCOTON_KERNELS", "wasm").stubGlobal("WebAssembly", undefined);
    expect(() => einsum("i->", [[1, 2]])).toThrow(/wasm cannot start/);
  });
});
