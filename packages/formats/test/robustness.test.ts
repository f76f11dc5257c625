import { gzipSync } from "node:zlib";
import { InputError, LimitError } from "@melocoton/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type ReadOptions, readProblem } from "../src/index.js";
import { parseNumber, withoutExponent } from "../src/numbers.js";
import { costsIn, costsOf, doubles, npy, samples, xzSample } from "./support.js";

const dresses: Record<string, (text: string) => string | Uint8Array> = {
  "a byte-order mark": (text) => Buffer.from(`\uFEFF${text}`),
  "UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "big-endian UTF-16 without a mark": (text) => Buffer.from(text, "utf16le").swap16(),
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "empty lines and trailing spaces": (text) => `\n${text.replaceAll("\n", " \n\n")}`,
  "no last line break": (text) => text.trimEnd(),
  gzip: (text) => gzipSync(text),
  "gzip in two members": (text) => Buffer.concat([gzipSync(text.slice(0, -3)), gzipSync(text.slice(-3))]),
};

describe.each(Object.entries(samples))("%s", (format, [text, options]) => {
  test.each(Object.entries(dresses))("is the same with %s", (_, dress) => {
    const [clean, dressed] = [text, dress(text)].map((content) => readProblem(content, options));
    expect([dressed.format, dressed.problem.labels]).toEqual([format, clean.problem.labels]);
    expect(costsOf(dressed.problem)).toEqual(costsOf(clean.problem));
  });
});

test("labels in a code page get a note, since no file tells which one it is", () => {
  const { notes } = readProblem(Buffer.from(samples.json[0], "latin1"));
  expect(notes).toEqual([expect.stringContaining("Windows-1252")]);
});

const words = [
  "-",
  "−",
  "0",
  "1",
  "-1",
  "9".repeat(20),
  "1e9",
  "1e308",
  "NaN",
  "\n",
  " ",
  ",",
  ";",
  '"',
  "[",
  "]",
  "#",
  "null",
  "\0",
];
const edits = fc.array(
  fc.tuple(
    fc.nat(999),
    fc.nat(3),
    fc.oneof(fc.constantFrom(...words).map(Buffer.from), fc.uint8Array({ maxLength: 2 })),
  ),
  { minLength: 1, maxLength: 4 },
);

test.each<[string, readonly [string | Uint8Array, ReadOptions]]>([
  ...Object.entries(samples),
  ["brackets", ["[[1, 2],\n [3, 4]]", {}]],
  ["pandas", [",0,1\n0,1,\n1,,4\n", {}]],
  ["evidence", [samples.uai[0], { evidence: "1 1 2" }]],
  ["npy", [npy("'<f8'", "(2, 2)", doubles(1, 2, 3, 4)), {}]],
  ["npy tensor", [npy("'<f8'", "(1, 1, 2, 2)", doubles(1, 2, 3, 4)), {}]],
  ["gzip", [gzipSync(samples.qubo[0]), {}]],
  ["xz", [xzSample, {}]],
  [
    "keyed JSON",
    ['{"variables": ["a", "b"], "linear": {"a": 1}, "quadratic": [[0, 1, 2]], "n": 2, "offset": 1}', { binary: true }],
  ],
  ["matrix in JSON", ['{"qubo": {"Q": [[1, 2], [0, 3]], "sense": "max"}}', {}]],
  ["pairs on lines", ['key,value\n"(0, 0)",-1\n"(0, 1)",2\noffset,1\n', { binary: true }]],
  ["three lists", ['{"Q": {"shape": [2, 2], "row": [0, 1], "col": [1, 1], "data": [2, 3]}}', { spin: true }]],
  ["graph in JSON", ['{"nodes": [{"id": 0}, {"id": 1}], "edges": [[0, 1]]}', { objective: "cut" }]],
  ["range", ["min\nx\nst\nc: x + y - Rgc = 1\nbounds\nRgc <= 1\nbin\nx y\nend", {}]],
  ["array", ["%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n4\n", {}]],
  ["pairs", ["1 2\n2 3\n3 4\n4 1\n", { objective: "clique" }]],
])("a mutated %s file gives a problem or a typed error", (_, [content, options]) => {
  const property = fc.property(edits, fc.option(fc.nat(999), { freq: 2 }), (changes, cut) => {
    let bytes = Buffer.from(content);
    for (const [position, removed, inserted] of changes) {
      const at = position % (bytes.length + 1);
      bytes = Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
    }
    let outcome: unknown;
    try {
      outcome = readProblem(cut === null ? bytes : bytes.subarray(0, cut % (bytes.length + 1)), options).problem.n;
    } catch (error) {
      if (error instanceof InputError || error instanceof LimitError) return;
      throw error;
    }
    expect(outcome).toBeGreaterThan(0);
  });
  fc.assert(property, { numRuns: Number(process.env.MUTATIONS ?? 500) });
});

describe("containers", () => {
  const packed = gzipSync("1,2\n0,3\n", { level: 0 });

  test("a gzip that is cut off or altered is refused", () => {
    for (let length = 2; length < packed.length; length++)
      expect(() => readProblem(packed.subarray(0, length))).toThrow("the gzip ends too early");
    const altered = Buffer.from(packed);
    altered[altered.indexOf("1,2")] = "7".charCodeAt(0);
    expect(() => readProblem(altered)).toThrow("the gzip is damaged");
  });

  test("zeros may stand between and after the members of a gzip, and nothing else", () => {
    const [first, second, zeros] = [gzipSync("1,2\n"), gzipSync("0,3\n"), Buffer.alloc(5)];
    expect(costsIn(Buffer.concat([first, zeros, second, zeros]))).toEqual([0, 3, 1, 6]);
    expect(() => readProblem(Buffer.concat([packed, zeros, Buffer.from("4,5")]))).toThrow("other data follow");
  });

  test("an .xz archive is read to its last stream, and refused if it is cut off or any bit differs", () => {
    expect(costsIn(xzSample)).toEqual([0, -3, -1, -20]);
    expect(costsIn(Buffer.concat([xzSample, Buffer.alloc(4), xzSample]))).toEqual([0, -6, -2, -40]);
    for (let length = 6; length < xzSample.length; length++)
      expect(() => readProblem(xzSample.subarray(0, length))).toThrow("ends too early");
    // The last two bytes are a signature, which carries nothing.
    for (let bit = 48; bit < 8 * (xzSample.length - 2); bit++) {
      const altered = xzSample.map((byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte));
      expect(() => readProblem(altered), `bit ${bit}`).toThrow(/\.xz archive/);
    }
  });

  test("an .xz archive that would expand past the limit is refused by the sizes of its chunks", () => {
    const chunk = Buffer.of(0xff, 0xff, 0xff, 0, 0, 0x5d, 0);
    expect(() =>
      readProblem(Buffer.concat([xzSample.subarray(0, 12 + 4 * (xzSample[12] + 1)), ...Array(300).fill(chunk)])),
    ).toThrow(LimitError);
  });

  test("a gzip that expands past the limit is refused", () => {
    const member = gzipSync(Buffer.alloc(2 ** 20, "0"));
    const bomb = Buffer.concat(Array(600).fill(member));
    bomb.writeUInt32LE(600 * 2 ** 20, bomb.length - 4);
    expect(() => readProblem(bomb)).toThrow(LimitError);
  });

  test.each([
    ["BZh91AY", /bzip2 -d/],
    ["PK\x03\x04", /\.npz/],
    ["\x80\x04\x95", /pickle/],
    ["\x01\x02\x03\0\0", /binary data/],
  ])("%j is refused by name", (start, message) => {
    expect(() => readProblem(Buffer.from(start, "latin1"))).toThrow(message);
  });
});

test("numbers are read as the language reads them, and written back without an exponent", () => {
  const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  fc.assert(
    fc.property(finite, fc.stringMatching(/^-?\d{1,9}\.\d{0,9}$/), (value, text) => {
      expect(parseNumber(text) + 0).toBe(Number(text) + 0);
      expect(withoutExponent(value)).toMatch(/^-?\d+(\.\d+)?$/);
      expect(parseNumber(withoutExponent(value))).toBe(value);
    }),
    { numRuns: 2000 },
  );
  for (const text of ["", "-", ".", "1.2.3", "0x1", "Infinity", "1e", "1_0"]) expect(parseNumber(text)).toBeNaN();
});
