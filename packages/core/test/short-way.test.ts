// Small and single-step contractions, which bypass the engine, and what is remembered between calls.
import fc from "fast-check";
import ndarray from "ndarray";
import { afterEach, describe, expect, test, vi } from "vitest";
import { backends } from "../src/backends/backends.js";
import { complex, contract, einsum, minPlus, real, toNested } from "../src/index.js";
import { seededRandom } from "../src/support/random.js";
import { RecentValues } from "../src/support/recent.js";
import { expectClose, gridNetwork, naiveContraction, uniform } from "./support.js";

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

/** A tensor with its axes in a random order, in a larger buffer whose other entries are to be left alone. */
function scattered(shape, draw, random) {
  const stride = shape.map(() => 0);
  let span = random() < 0.2 ? 2 : 1;
  for (const axis of [...shape.keys()].sort(() => random() - 0.7)) {
    stride[axis] = span;
    span *= shape[axis] + Number(random() < 0.2);
  }
  return ndarray(Float64Array.from({ length: span + 3 }, draw), shape, stride, 3);
}

const started = Object.keys(backends).filter((name) => backends[name]());

describe.each(started)("on the back end %s", (name) => {
  test.each([
    ["reals", real, 9],
    ["complex parts", complex, 9],
    ["narrow costs", minPlus, 9],
    ["wider costs", minPlus, 1e6],
    ["fractional costs", minPlus, 0],
  ])("%s in any layout equal a naive loop", (_, semiring, reach) => {
    vi.stubEnv("MELOCOTON_KERNELS", name);
    const expressions = ["ij,jk->ik", "ij,kj->ki", "bij,bjk->bik", "ij,j->i", "ij,ij->", "i,j->ji", "ij,jk->i"];
    expressions.push("ij->ji", "bij->jbi", "ij->j", "iij->ij", "ij,ji->ij", "ib,bj,jk->ki");
    const size = fc.constantFrom(1, 3, 8, 33, 50);
    fc.assert(
      fc.property(fc.nat(), fc.constantFrom(...expressions), size, size, size, (seed, expression, i, j, k) => {
        const random = seededRandom(seed);
        const number = () => (reach ? Math.round(reach * (2 * random() - 1)) : random());
        const draw = () => (semiring === minPlus && random() < 0.1 ? Infinity : number());
        const [inputs, [output]] = expression.split("->").map((side) => side.split(",").map((labels) => [...labels]));
        const sizes = Object.fromEntries(inputs.flat().map((label) => [label, { b: 2, i, j, k }[label]]));
        fc.pre(Object.values(sizes).reduce((a, b) => a * b) < 20000);
        const part = (labels) =>
          scattered(
            labels.map((label) => sizes[label]),
            draw,
            random,
          );
        const parts = semiring === complex;
        const operands = inputs.map((labels) =>
          parts && random() < 0.8 ? { re: part(labels), im: part(labels) } : part(labels),
        );
        const entryOf = (tensor, at) =>
          parts ? { re: (tensor.re ?? tensor).get(...at), im: tensor.im?.get(...at) ?? 0 } : tensor.get(...at);
        const nodes = operands.map((tensor, at) => ({ indices: inputs[at], at: (...where) => entryOf(tensor, where) }));
        const expected = naiveContraction(nodes, sizes, output, semiring);
        // A plan with a slice goes through the engine.
        const path = [
          [0, 1],
          [2, 3],
        ].slice(0, inputs.length - 1);
        for (const plan of [undefined, { version: 1, path, sliced: i <= 8 ? ["i"] : [] }]) {
          const { data, re, im } = einsum(expression, operands, { semiring, parts, plan });
          expectClose(parts ? [...re.data].map((entry, at) => ({ re: entry, im: im.data[at] })) : [...data], expected);
        }
      }),
      { numRuns: 30 },
    );
  });

  // The sum of two entries, each raised by the largest magnitude, has to stay below 2^15 − 1 or 2^31 − 1.
  test.each([
    [8191, "minPlus16"],
    [8192, "minPlus32"],
    [2 ** 29 - 1, "minPlus32"],
    [2 ** 29, "minPlus"],
    [0.5, "minPlus"],
  ])("costs of up to ±%d run as %s", (largest, type) => {
    vi.stubEnv("MELOCOTON_KERNELS", name);
    const [backend, types] = [backends[name](), []];
    const { open } = backend;
    vi.spyOn(backend, "open").mockImplementation((bytes) => {
      const workspace = open(bytes);
      return { ...workspace, multiply: (product) => types.push(product.type) && workspace.multiply(product) };
    });
    const rows = [-largest, largest, Infinity];
    const a = ndarray(
      Float64Array.from({ length: 64 * 64 }, (_, at) => rows[(at >> 6) % 3]),
      [64, 64],
    );
    const sums = Array.from(a.data, (entry, at) => entry + rows[(at % 64) % 3]);
    expect([...einsum("ij,kj->ik", [a, a], { semiring: minPlus }).data]).toEqual(sums);
    expect(types).toEqual([type]);
  });
});

test.each([-401, -400, 400, 401, 600])("three small operands near 2^%i keep their range", (power) => {
  const operands = [power, power, -power, -power].map((exponent) => [2 ** exponent, 0]);
  const plan = {
    version: 1,
    sliced: [],
    path: [
      [0, 1],
      [4, 2],
      [5, 3],
    ],
  };
  expect(einsum("i,i,i,i->", operands, { plan }).get()).toBe(1);
});

test("a repeated expression sees new entries, layouts and faults, and shares nothing with its results", () => {
  const a = ndarray(Float64Array.of(1, 2, 3, 4), [2, 2]);
  const same = einsum("ij->ij", [a]);
  same.shape.length = 0;
  same.data.fill(0);
  expect([a, a.transpose(1, 0), a.step(-1, 1)].map((view) => toNested(einsum("ij->ij", [view])).join())).toEqual([
    "1,2,3,4",
    "1,3,2,4",
    "3,4,1,2",
  ]);
  a.set(1, 0, Number.NaN);
  expect(() => einsum("ij->ij", [a], { semiring: minPlus })).toThrow("operand 0 at [1, 0]");
});

test("labels that are written alike are still told apart", () => {
  const sumOf = (...labels) =>
    einsum({ inputs: labels.map((label) => [label]), output: [] }, [
      [1, 2],
      [1, 2],
    ]).get();
  expect([sumOf(1, "1"), sumOf(1, 1), sumOf(Infinity, -Infinity), sumOf(Infinity, Infinity)]).toEqual([9, 5, 9, 5]);
});

test("the limits hold for a single step too", () => {
  const a = ndarray(uniform(300 * 300, 1), [300, 300]);
  expect(() => einsum("ij,jk", [a, a], { timeLimit: 1e-5 })).toThrow("time limit");
  expect(() => einsum("ij,jk", [a, a], { memory: 5e5 })).toThrow("the limit is 488 KiB");
});

test("an order is searched for once, and again for another seed", () => {
  const searches = (seed) => {
    const phases = new Set();
    const stop = new AbortController();
    const onProgress = ({ phase }) => phases.add(phase) && phase !== "planning" && stop.abort(new Error("enough"));
    const network = gridNetwork(21, () => 1);
    expect(() => contract(network, { seed, onProgress, signal: stop.signal })).toThrow("enough");
    return phases.has("planning");
  };
  expect([searches(1), searches(1), searches(2)]).toEqual([true, false, true]);
});

test("what is remembered is bounded, in number and in size, and what is used stays", () => {
  const recent = new RecentValues();
  for (let at = 0; at <= 256; at++) recent.set(`${at}`, at) && recent.get("0");
  expect(["0", "1", "2", "256"].map((key) => recent.get(key))).toEqual([0, undefined, 2, 256]);
  const keys = ["a", "b", "c"].map((letter) => letter.repeat(400_000));
  for (const key of keys) recent.set(key, 1);
  expect(keys.map((key) => recent.get(key))).toEqual([undefined, 1, 1]);
});
