// The conformance suite: every back end, on every type of number, against naive loops.
import { afterEach, describe, expect, test, vi } from "vitest";
import { backends, currentBackend } from "../src/backends/backends.js";
import { complex, einsum, InputError, log, minPlus, real } from "../src/index.js";
import { tally } from "../src/semirings/counting.js";
import { seededRandom } from "../src/support/random.js";
import { expectClose } from "./support.js";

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

function naive(semiring, [loop, ...rest], tensors, left, right, result) {
  if (!loop)
    tensors.result[result] = semiring.add(
      tensors.result[result],
      semiring.multiply(tensors.left[left], tensors.right[right]),
    );
  for (let at = 0; at < (loop?.size ?? 0); at++)
    naive(semiring, rest, tensors, left + at * loop.left, right + at * loop.right, result + at * loop.result);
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
  ],
];

describe.each(Object.keys(backends).filter((name) => backends[name]()))("the back end %s", (name) => {
  const backend = backends[name]();

  test.each(types.flatMap((type) => [false, true].map((add) => ({ ...type, add }))))(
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
        const [tensors, views] = [{}, {}];
        let end = 0;
        for (const side of ["left", "result", "right"]) {
          tensors[side] = Array.from({ length: lengths[side] }, () => draw(random));
          const stored = numbers(tensors[side]);
          views[side] = viewOf(workspace, Lanes).subarray(end, end + stored.length);
          views[side].set(stored);
          end += stored.length;
        }
        workspace.multiply({ type, modulus, loops, ...views, add });
        if (!add) tensors.result.fill(semiring.zero);
        naive(semiring, loops, tensors, 0, 0, 0);
        for (const side of ["left", "result", "right"]) {
          const [actual, expected] = [[...views[side]], numbers(tensors[side])].map(residues);
          if (isRounded) expectClose(actual, expected, 1e-13);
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

  test("measures magnitudes, and lets no NaN through", () => {
    const values = Float64Array.from({ length: 9000 }, (_, at) => (at % 7 === 0 ? Infinity : -(at % 5)));
    const finite = values.filter(Number.isFinite);
    expect(backend.magnitudes(values, Infinity)).toMatchObject({ sum: -finite.reduce((a, b) => a + b), largest: 4 });
    for (const at of [1, 8999]) expect(backend.magnitudes(values.with(at, Number.NaN), Infinity).sum).toBeNaN();
  });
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
