// Real and complex contractions whose numbers leave the range of doubles.
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { complex, contract, contractScaled, einsum, log, logical, plan, real, toNested } from "../src/index.js";
import { wide } from "../src/semirings/wide.js";
import { seededRandom } from "../src/support/random.js";
import { expectClose, naiveContraction, randomTensor } from "./support.js";

const inTurn = (count, sliced = []) => ({
  version: 1,
  sliced,
  path: Array.from({ length: count - 1 }, (_, step) => [step === 0 ? 0 : count + step - 1, step + 1]),
});
const onOneIndex = (vectors, output = []) => ({ nodes: vectors.map((tensor) => ({ tensor, indices: ["i"] })), output });
const logOf = ({ tensor, exponent }) => [...tensor.data].map((entry) => Math.log(entry) + exponent * Math.LN2);

describe.each([
  ["dense", (entry) => [entry]],
  ["sparse", (entry) => logical({ shape: { i: 1000 }, value: ({ i }) => (i === 7 ? entry : complex.zero) })],
])("complex numbers carry a scale, when %s", (_, vectorOf) => {
  const times = (count, re, im) => new Array(count).fill(vectorOf({ re, im }));

  test.each([
    [[...times(200, 0, 100), ...times(200, 0, 0.01)]],
    [[...times(2, 1e200, 0), ...times(2, 1e-200, 0)]],
    [[...times(2, 0, 1e-200), ...times(2, 0, 1e200)]],
  ])("factors that cancel, case %#", (vectors) => {
    for (const plan of [undefined, inTurn(vectors.length)])
      expectClose(contract(onOneIndex(vectors), { semiring: complex, plan }).get(), { re: 1, im: 0 });
  });

  test("and contractScaled returns it", () => {
    const { tensor, exponent } = contractScaled(onOneIndex(times(3, 0, 2 ** 900)), { semiring: complex });
    expect([Math.abs(tensor.get().re), tensor.get().im, exponent]).toEqual([0, -1, 2700]);
  });
});

describe("a hidden Markov chain with no way back, whose data favour the last state first", () => {
  const emissions = (steps) =>
    Array.from({ length: steps }, (_, at) => (at < steps / 2.2 ? [0.002, 0.9] : [0.9, 0.002]));
  const chainOf = (steps) => ({
    nodes: emissions(steps).flatMap((tensor, at) => [
      at === 0
        ? { tensor: [0.5, 0.5], indices: [0] }
        : {
            tensor: [
              [0.9, 0.1],
              [0, 1],
            ],
            indices: [at - 1, at],
          },
      { tensor, indices: [at] },
    ]),
  });
  const forward = (steps) =>
    emissions(steps).reduce(
      ([first, last], [a, b], at) =>
        at === 0
          ? [first + Math.log(a), last + Math.log(b)]
          : [first + Math.log(0.9 * a), log.add(first + Math.log(0.1), last) + Math.log(b)],
      [-Math.LN2, -Math.LN2],
    );

  // One exponent serves the first, and the second has to be run again.
  test.each([300, 1200])("has the forward algorithm's likelihood after %i steps", (steps) => {
    for (const plan of [undefined, inTurn(2 * steps)])
      expectClose(logOf(contractScaled(chainOf(steps), { plan })), [log.add(...forward(steps))]);
  });
});

test("entries of any size give what logarithms give, in any slices, or the loss is owned up to", () =>
  fc.assert(
    fc.property(
      fc.nat(),
      fc.array(fc.subarray([..."abcd"], { minLength: 1, maxLength: 2 }), { minLength: 2, maxLength: 10 }),
      fc.subarray([..."abcd"], { maxLength: 1 }),
      fc.subarray([..."abcd"]),
      fc.constantFrom(100, 300, 700),
      (seed, inputs, open, cut, reach) => {
        const random = seededRandom(seed);
        const draw = () => (random() < 0.2 ? 0 : Math.exp(reach * (2 * random() - 1)));
        const nodes = inputs.map((indices) => ({
          indices,
          tensor: randomTensor(
            indices.map(() => 2),
            draw,
            random,
          ),
        }));
        const sizes = Object.fromEntries(inputs.flat().map((label) => [label, 2]));
        const [output, sliced] = [open, cut].map((labels) => labels.filter((label) => label in sizes));
        const factors = nodes.map(({ indices, tensor }) => ({ indices, at: (...at) => Math.log(tensor.get(...at)) }));
        const expected = naiveContraction(factors, sizes, output, log);
        const network = { nodes, output };
        const options = { plan: { ...plan(network), sliced } };
        const scaled = contractScaled(network, options);
        const least = scaled.underflow ? Math.max(...expected) - 665 : -Infinity;
        for (const [at, found] of logOf(scaled).entries()) if (expected[at] >= least) expectClose(found, expected[at]);
        for (const semiring of [real, complex]) {
          const plain = contract(network, { ...(seed % 2 === 0 && options), semiring }).data;
          for (const [at, entry] of plain.entries())
            if (Math.abs(expected[at]) < 665) expectClose(Math.log(entry.re ?? entry), expected[at]);
        }
      },
    ),
    { numRuns: 400 },
  ));

test("a scaled result says so when, and only when, one exponent cannot hold it", () => {
  const powers = (count) => contractScaled(onOneIndex(new Array(count).fill([1, 2 ** -500, 0]), ["i"]));
  expectClose(logOf(powers(3)), [0, -1500 * Math.LN2, -Infinity]);
  expect([powers(3).underflow, powers(5).underflow, logOf(powers(5))[0]]).toEqual([undefined, true, 0]);
});

test("a result within the range of doubles has the exponent 0", () => {
  const { tensor, exponent } = contractScaled(onOneIndex([[2 ** 900], [2 ** 900], [2 ** -1000]]), { plan: inTurn(3) });
  expect([tensor.get(), exponent]).toEqual([2 ** 800, 0]);
});

test("weights too small or large for a double are not lost as costs are lifted", () => {
  const costs = (...vectors) => ({ nodes: vectors.map((tensor) => ({ tensor, indices: ["i"], holds: "costs" })) });
  expectClose(logOf(contractScaled(costs([2000, 2000]))), [Math.LN2 - 2000]);
  expectClose(contract(costs([800, 0], [-801, 0])).get(), Math.E + 1);
});

test("the tails of a bell curve underflow, but that is no reason to contract again", () => {
  const bell = Array.from({ length: 60 }, (_, i) => Array.from({ length: 60 }, (_, j) => Math.exp(-((i - j) ** 2))));
  const nodes = [0, 1, 2].map((at) => ({ tensor: bell, indices: [at, at + 1] }));
  const slow = vi.spyOn(wide, "multiply");
  const found = contract({ nodes, output: [0, 3] });
  const terms = bell[0].flatMap((first, j) => bell[j].map((second, k) => first * second * bell[k][30]));
  expectClose(found.get(0, 30) / terms.reduce(real.add), 1);
  expect(slow).not.toHaveBeenCalled();
  contractScaled({ nodes: [{ tensor: [2000], indices: [0], holds: "costs" }] });
  expect(slow).toHaveBeenCalled();
  slow.mockRestore();
});

test("a refusal of the second run tells why there was one", () => {
  const costs = randomTensor([150, 150], (random) => 2000 + random(), seededRandom(1));
  const nodes = [0, 1, 2].map((at) => ({ tensor: costs, indices: [at, (at + 1) % 3], holds: "costs" }));
  expect(() => contractScaled({ nodes }, { timeLimit: 0.08 })).toThrow(/lost to underflow.*time limit/);
});

test("NaN and infinities spread as usual beside entries that need a scale", () => {
  const vectors = [
    [1e-300, Number.NaN, 1, 1e300],
    [1e-300, 1, Infinity, 1e300],
    [1e300, 1, 1, 1e-300],
    [1e300, 1, -1, 1e-300],
  ];
  expectClose([...contract(onOneIndex(vectors, ["i"]), { plan: inTurn(4) }).data], [1, Number.NaN, -Infinity, 1]);
});

test("terms that overflow may have a sum that does not", () => {
  expect(
    toNested(
      einsum("i,i", [
        [2 ** 1023, 2 ** 1023],
        [3, -2],
      ]),
    ),
  ).toBe(2 ** 1023);
});
