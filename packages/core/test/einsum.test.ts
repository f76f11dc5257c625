import fc from "fast-check";
import { matrix, multiply } from "mathjs";
import ndarray from "ndarray";
import { describe, expect, test } from "vitest";
import {
  compileEinsum,
  complex,
  einsum,
  InputError,
  LimitError,
  log,
  logical,
  minPlus,
  toNested,
} from "../src/index.js";
import { seededRandom } from "../src/support/random.js";
import { expectClose, naiveContraction, randomTensor, semirings } from "./support.js";

const letters = [..."abcdef"];
const expressions = (size, operands) =>
  fc.record({
    seed: fc.nat(),
    dims: fc.array(size, { minLength: 6, maxLength: 6 }),
    inputs: fc.array(fc.array(fc.constantFrom(...letters), { maxLength: 4 }), operands),
    open: fc.shuffledSubarray(letters),
  });

function compare({ seed, dims, inputs, open }, semiring, draw, asOperand = (tensor) => tensor) {
  const random = seededRandom(seed);
  const sizes = Object.fromEntries(inputs.flat().map((label) => [label, dims[letters.indexOf(label)]]));
  fc.pre(Object.values(sizes).reduce((a, b) => a * b, 1) < 30000);
  const output = open.filter((label) => label in sizes);
  const tensors = inputs.map((labels) =>
    randomTensor(
      labels.map((label) => sizes[label]),
      draw,
      random,
    ),
  );
  const nodes = tensors.map((tensor, at) => ({ indices: inputs[at], at: (...position) => tensor.get(...position) }));
  const result = einsum(
    `${inputs.map((labels) => labels.join("")).join(",")}->${output.join("")}`,
    tensors.map(asOperand),
    { semiring },
  );
  expect(result.shape).toEqual(output.map((label) => sizes[label]));
  expectClose([...result.data], naiveContraction(nodes, sizes, output, semiring));
}

describe.each(semirings)("against a naive loop in $name", ({ semiring, draw }) => {
  test("small operands", () =>
    fc.assert(
      fc.property(expressions(fc.integer({ min: 0, max: 4 }), { minLength: 1, maxLength: 6 }), (drawn) =>
        compare(drawn, semiring, draw),
      ),
    ));

  test("sizes that reach every block and remainder of the kernels", () =>
    fc.assert(
      fc.property(
        expressions(fc.constantFrom(1, 2, 2, 3, 4, 9, 16, 17, 35, 600), { minLength: 2, maxLength: 2 }),
        (drawn) => compare(drawn, semiring, draw),
      ),
      { numRuns: 60 },
    ));

  test("sparse logical operands among dense ones", () => {
    const mostlyZero = (random) => (random() < 0.9 ? semiring.zero : draw(random));
    const asLogical = (tensor, at) =>
      at === 1
        ? tensor
        : logical({
            shape: Object.fromEntries(tensor.shape.map((size, axis) => [`a${axis}`, size])),
            value: (position) => tensor.get(...Object.values(position)),
          });
    fc.assert(
      fc.property(expressions(fc.constantFrom(1, 2, 5, 9, 20), { minLength: 1, maxLength: 4 }), (drawn) =>
        compare(drawn, semiring, mostlyZero, asLogical),
      ),
      { numRuns: 60 },
    );
  });
});

describe.each(semirings.slice(0, 4))("matrix products in $name", ({ semiring, draw }) => {
  test.each([
    [1, 67, 19, 21],
    [3, 17, 33, 18],
    [1, 18, 300, 17],
    [1, 70, 9, 259],
  ])("%i of %i × %i × %i", (b, i, j, k) => {
    const random = seededRandom(i);
    const [left, right] = [randomTensor([i, b, j], draw, random), randomTensor([k, j, b], draw, random)];
    const expected = [];
    for (let at = 0; at < b * i * k; at++) {
      const [batch, row, column] = [Math.floor(at / (i * k)), Math.floor(at / k) % i, at % k];
      const terms = Array.from({ length: j }, (_, term) =>
        semiring.multiply(left.get(row, batch, term), right.get(column, term, batch)),
      );
      expected.push(terms.reduce(semiring.add));
    }
    expectClose([...einsum("ibj,kjb->bik", [left, right], { semiring }).data], expected);
  });
});

const nested = (...args) => toNested(einsum(...args));
const a = [
  [1, 2],
  [3, 4],
];

describe("notation", () => {
  test.each([
    [
      "ij,jk",
      [a, a],
      [
        [7, 10],
        [15, 22],
      ],
    ],
    [
      "ji",
      [a],
      [
        [1, 3],
        [2, 4],
      ],
    ],
    [
      "aB",
      [a],
      [
        [1, 3],
        [2, 4],
      ],
    ],
    ["ii", [a], 5],
    [" i i -> i ", [a], [1, 4]],
    [",i", [2, [1, 2]], [2, 4]],
    ["", [7], 7],
    ["...i,...i->...", [a, [10, 1]], [12, 34]],
    [
      "i...",
      [a],
      [
        [1, 3],
        [2, 4],
      ],
    ],
    [
      "ab,ab->ab",
      [[[1], [2]], [[10, 20]]],
      [
        [10, 20],
        [20, 40],
      ],
    ],
    ["a,a", [[1, 2, 3], [2]], 12],
    ["ij->i", [[[], []]], [0, 0]],
  ])("%j", (expression, operands, expected) => expect(nested(expression, operands)).toEqual(expected));

  test("label lists, with thousands of indices", () => {
    const inputs = Array.from({ length: 3000 }, (_, at) => [at, at + 1]);
    expect(
      nested(
        { inputs },
        inputs.map(() => [
          [1, 1],
          [0, 1],
        ]),
      ),
    ).toEqual([
      [1, 3000],
      [0, 1],
    ]);
  });

  test.each([
    ["ij,jk", [a, [[1], [2], [3]]], 'index "j" has size 2 in operand 0 but size 3 in operand 1'],
    ["ii", [[[1, 2]]], 'index "i" has size 1 in operand 0 but size 2 in operand 0'],
    ["ij,j", [a], "has 2 operands, but 1 were given"],
    ["i", [a], "operand 0 has 2 axes"],
    ["ij->k", [a], 'the output index "k" is on no tensor'],
    ["ij->ii", [a], '"i" twice'],
    ["i1", [a], 'unexpected "1" at position 1'],
    ["i..", [a], 'unexpected "."'],
    ["i->i->i", [a], 'unexpected "->"'],
    ["......", [a], "more than one ellipsis"],
    ["...i->i", [a], "the output has none"],
    ["ij", [[[1, 2], [3]]], "operand 0[1]: expected a list of 2, found a list of 1"],
    ["i", [[1, "2"]], 'operand 0 at [1]: expected a number that a double holds, found "2"'],
    ["i", [ndarray(new Float64Array(2), [3])], "reaches outside"],
  ])("refuses %j", (expression, operands, message) => {
    expect(() => einsum(expression, operands)).toThrow(InputError);
    expect(() => einsum(expression, operands)).toThrow(message);
  });
});

describe("operands", () => {
  test.each([Int8Array, Uint16Array, Float32Array, Float64Array, Array])(
    "%o with strides and an offset stays as it was",
    (Type) => {
      const data = Type.from([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
      const view = ndarray(data, [3, 4]).lo(1, 0).step(1, -2).transpose(1, 0);
      expect(nested("ij,j->i", [view, [1, 100]])).toEqual([1107, 905]);
      expect([...data]).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
    },
  );

  test("64-bit integers are taken only where a double holds them", () => {
    expect(nested("i->", [ndarray(BigInt64Array.of(2n, -5n))])).toBe(-3);
    expect(() => einsum("i->", [ndarray(BigInt64Array.of(2n ** 53n + 1n))])).toThrow("9007199254740993");
  });

  test("an ndarray on storage with its own get", () => {
    expect(nested("ij->j", [ndarray({ length: 4, get: (at) => at * at, set() {} }, [2, 2])])).toEqual([4, 10]);
  });

  test("mathjs matrices go in and come out", () => {
    const [dense, sparse] = [
      matrix(a),
      matrix(
        [
          [0, 5],
          [6, 0],
        ],
        "sparse",
      ),
    ];
    expect(matrix(nested("ij,jk", [dense, sparse])).toArray()).toEqual(multiply(dense, sparse).toArray());
  });

  test("plain numbers are complex numbers too", () => {
    expect(
      nested(
        "i,i",
        [
          [2, { re: 0, im: 1 }],
          [3, { re: 0, im: 1 }],
        ],
        { semiring: complex },
      ),
    ).toEqual({ re: 5, im: 0 });
  });

  test("NaN spreads in reals, and is refused where a minimum would hide it", () => {
    expect(
      nested("i,i", [
        [0, 1],
        [Number.NaN, 1],
      ]),
    ).toBeNaN();
    expect(() => einsum("i->", [Float64Array.of(1, Number.NaN)], { semiring: minPlus })).toThrow("operand 0 at [1]");
    expect(() => einsum("i->", [ndarray(Float64Array.of(1, -Infinity))], { semiring: minPlus })).toThrow(
      "found -Infinity",
    );
    expect(() => einsum("i->", [[Infinity]], { semiring: log })).toThrow(InputError);
  });

  test("an index of one operand alone is summed before it meets another", () => {
    const ones = ndarray(new Float64Array(4e6).fill(1), [2000, 2000]);
    expect(einsum("ij,kl->", [ones, ones], { timeLimit: 10 }).get()).toBe(16e12);
  });

  test("a result too large for the budget is refused", () => {
    const long = ndarray(new Float64Array(30000));
    expect(() => einsum("i,j", [long, long])).toThrow(LimitError);
  });
});

test("long rows are read from within a larger buffer", () => {
  const data = Float64Array.from({ length: 300 }, (_, at) => at);
  const rows = ndarray(data, [2, 70], [100, 1], 5);
  const expected = [5, 105].map((start) => Array.from({ length: 70 }, (_, at) => start + at));
  expect(nested("ij->ij", [rows])).toEqual(expected);
});

test.each([
  [1, 64, 64],
  [2, 70, 250],
  [3, 66, 65],
])("a batch of %i matrices of %i × %i is transposed, also upside down", (batch, rows, columns) => {
  const data = Float64Array.from({ length: 3 + batch * rows * (columns + 5) }, (_, at) => at);
  const upright = ndarray(data, [batch, rows, columns], [rows * (columns + 5), columns + 5, 1], 3);
  for (const matrices of [upright, upright.step(1, -1, 1)]) {
    expect(nested("bij->bji", [matrices])).toEqual(toNested(matrices.transpose(0, 2, 1)));
  }
});

test("a compiled expression runs many times, on its own shapes only", () => {
  const product = compileEinsum("ij,j", [[2, 2], [2]], { semiring: minPlus });
  expect([toNested(product([a, [0, 5]])), toNested(product([a, [5, 0]]))]).toEqual([
    [1, 3],
    [2, 4],
  ]);
  expect(product.plan.path).toHaveLength(1);
  expect(() => product([a, [1, 2, 3]])).toThrow("operand 1 has the shape [3], but was compiled for [2]");
});
