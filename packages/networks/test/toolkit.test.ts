import { contract, LimitError, logical, minPlus, toNested } from "@melocoton/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectClose, uniform } from "../../core/test/support.js";
import {
  chainNetwork,
  chainTensorQudo,
  checkFormulation,
  countingFilter,
  evaluate,
  forbiddenPatterns,
  formulate,
  gate,
  jointCosts,
  layer,
  linearConstraint,
  neighborCosts,
  ownCosts,
  problemNetwork,
  sNode,
  tensorLayer,
  variable,
  variables,
} from "../src/index.js";
import { SignalNumbers } from "../src/toolkit/signal-numbers.js";

const over = (list, ...layers) => formulate({ variables: list, layers });
const entries = (nodes, output) => toNested(contract({ nodes, output }, { semiring: minPlus }));

test("the paper's S layer, rebuilt with the toolkit, equals the built-in one", () => {
  const dims = [3, 2, 4, 3];
  const [unary, pairwise] = [uniform(12, 1), uniform(26, 2)];
  const problem = chainTensorQudo({ dims, unary, pairwise });
  const c = (n, a, b) => unary[[0, 3, 5, 9][n] + b] + (n > 0 ? pairwise[[0, 6, 14][n - 1] + a * dims[n] + b] : 0);
  const x = dims.map((dim, n) => variable(`x${n}`, dim));
  const rebuilt = over(
    x,
    layer({
      name: "S",
      over: x,
      start: 0,
      step: (previous, value, n) => ({ signal: value, cost: c(n, previous, value) }),
    }),
  );
  const names = x.map(({ name }) => name);
  const { nodes } = problemNetwork(rebuilt);

  expect(rebuilt.signals).toEqual([{ name: "S", signalSizes: [3, 2, 4] }]);
  expectClose(entries(nodes, names), entries(chainNetwork(problem).nodes, names));
  nodes
    .filter(({ name }) => name === "S")
    .forEach((node, n) => {
      // The toolkit shares the wire's index, where the built-in node copies i to μ.
      const [bondIn, bondOut] = [n > 0 ? [node.indices[0]] : [], n < 3 ? [node.indices.at(-1)] : []];
      expect(entries([node], node.indices)).toEqual(
        entries([sNode(problem, n, [names[n], ...bondIn, names[n], ...bondOut])], node.indices),
      );
    });
});

describe("ready-made layers agree with their definitions", () => {
  const x = variables("x", 5, [-1, 0, 2]);
  const bounds = fc.record(
    { min: fc.integer({ min: -5, max: 3 }), max: fc.integer({ min: 0, max: 9 }) },
    { requiredKeys: [] },
  );
  const within = (sum, { min = -Infinity, max = Infinity }) => (sum >= min && sum <= max ? 0 : undefined);
  const agree = (made, cost) => {
    expect(checkFormulation(over(x, made), (read) => cost(read(x)))).toBeUndefined();
  };

  test("linearConstraint", () =>
    fc.assert(
      fc.property(fc.array(fc.integer({ min: -4, max: 4 }), { minLength: 5, maxLength: 5 }), bounds, (factors, range) =>
        agree(linearConstraint(x, factors, range), (values) =>
          within(
            values.reduce((sum, value, at) => sum + value * factors[at], 0),
            range,
          ),
        ),
      ),
    ));

  test("countingFilter", () =>
    fc.assert(
      fc.property(bounds, (range) =>
        agree(countingFilter(x, 2, range), (values) => within(values.filter((value) => value === 2).length, range)),
      ),
    ));

  test("forbiddenPatterns", () =>
    fc.assert(
      fc.property(
        fc.array(fc.array(fc.constantFrom(-1, 0, 2), { minLength: 1, maxLength: 4 }), { maxLength: 4 }),
        (patterns) =>
          agree(forbiddenPatterns(x, patterns), (values) =>
            patterns.some((pattern) => `,${values},`.includes(`,${pattern},`)) ? undefined : 0,
          ),
      ),
    ));

  test("costs", () => {
    agree(
      ownCosts(x, (value, at) => value * at),
      (v) => v[1] + 2 * v[2] + 3 * v[3] + 4 * v[4],
    );
    agree(
      neighborCosts(x.slice(2), (a, b, at) => a * at + 10 * b),
      (v) => v[2] + 12 * v[3] + 10 * v[4],
    );
    agree(
      jointCosts([x[4], x[0]], (a, b) => (a > b ? Infinity : a - 3 * b)),
      (v) => (v[4] > v[0] ? undefined : v[4] - 3 * v[0]),
    );
  });

  test("gates and raw tensors", () => {
    agree(
      gate([x[3], x[1]], [x[0]], (a, b) => (a === 2 ? undefined : [Math.min(a, b)])),
      (v) => (v[3] !== 2 && v[0] === Math.min(v[3], v[1]) ? 0 : undefined),
    );
    const mirror = logical({ shape: { j: 3, i: 3 }, rules: { j: ({ i }) => 2 - i }, value: ({ i }) => i / 10 });
    agree(tensorLayer(mirror, [x[0], x[2]]), (v) => ({ "2,-1": 0, "0,0": 0.1, "-1,2": 0.2 })[[v[0], v[2]]]);
    const maximised = formulate({ sense: "max", variables: x, layers: [tensorLayer(mirror, [x[0], x[2]])] });
    expect(entries(problemNetwork(maximised).nodes, [])).toBe(-0.2);
  });
});

describe("signals", () => {
  const x = variables("x", 4, 3);
  const sizes = (definition) => over(x, layer({ name: "test", over: x, ...definition })).signals[0].signalSizes;

  test("dead ends are pruned", () => {
    const step = (sum, value) => ({ signal: sum + value });
    expect([sizes({ start: 0, step }), sizes({ start: 0, step, end: (sum) => sum === 7 })]).toEqual([
      [3, 5, 7],
      [2, 2, 2],
    ]);
  });

  test("are equal by their contents, in any order, or by their key", () => {
    expect(sizes({ start: new Set(), step: (seen, value) => ({ signal: new Set([...seen, value]) }) })).toEqual([
      3, 6, 7,
    ]);
    expect(sizes({ start: {}, step: (seen, value) => ({ signal: { [`v${value}`]: true, ...seen } }) })).toEqual([
      3, 6, 7,
    ]);
    expect(sizes({ start: 0, step: (_, value) => ({ signal: [1, "1", [1]][value] }) })).toEqual([3, 3, 3]);
    expect(
      sizes({ start: new Date(0), key: Number, step: (date, value) => ({ signal: new Date(Number(date) + value) }) }),
    ).toEqual([3, 5, 7]);
  });

  test("that run away are stopped, by name", () => {
    const history = { start: [], step: (seen, value) => ({ signal: [...seen, value] }), maxSignals: 20 };
    expect(() => sizes(history)).toThrow(LimitError);
    expect(() => sizes(history)).toThrow('the layer "test" at "x2" (position 2) has more than 20 signals');
  });

  test.each([
    [{ start: new Set(), step: (seen, value) => ({ signal: seen.add(value) }) }, "changed its incoming signal"],
    [{ start: 0, step: (sum, value) => sum + value }, "a step returns { signal, cost }"],
    [{ start: 0, step: () => ({ signal: 0, cost: Number.NaN }) }, "expected a finite cost"],
    [{ start: 0, step: () => ({ signal: 0, costs: 1 }) }, 'unknown key "costs"'],
    [{ start: 0, step: () => ({ signal: Number.NaN }) }, "the signal NaN"],
    [{ start: new Date(), step: (signal) => ({ signal }) }, "of the kind Date cannot be compared"],
    [{ start: 0, step: () => ({ signal: 0 }), end: () => undefined }, 'the end of the layer "test"'],
    [
      { start: 0, step: () => ({ signal: 0 }), over: [variable("y", 2)] },
      `"y" is not among the formulation's variables`,
    ],
  ])("mistakes are named (%#)", (definition, message) => {
    expect(() => sizes(definition)).toThrow(
      expect.objectContaining({ name: "InputError", message: expect.stringContaining(message) }),
    );
  });

  test("a layer over no variables still has its end", () => {
    const costs = [true, false, 2.5].map((verdict) =>
      evaluate(over(x, layer({ name: "empty", over: [], start: 0, step() {}, end: () => verdict })), [0, 0, 0, 0]),
    );
    expect(costs).toEqual([0, Infinity, 2.5]);
  });
});

describe("the checker", () => {
  const x = variables("x", 3, ["a", "b"]);
  const formulation = over(
    x,
    countingFilter(x, "b", { max: 1 }),
    ownCosts(x, (value) => (value === "b" ? 1 : 1e9)),
  );

  test("shows the first assignment that disagrees", () => {
    expect(
      checkFormulation(formulation, (read) => read(x).reduce((sum, value) => sum + (value === "b" ? 1 : 1e9), 0)),
    ).toEqual({
      assignment: { x0: "a", x1: "b", x2: "b" },
      expected: 1e9 + 2,
      actual: undefined,
      message: 'at x0 = "a", x1 = "b", x2 = "b" the formulation forbids it, but the cost function gives 1000000002',
    });
  });

  test("sees a difference of 1 beside large costs", () =>
    expect(checkFormulation(formulation, () => 3e9 + 1)).toMatchObject({ actual: 3e9 }));

  test("refuses to run for ever", () =>
    expect(() => checkFormulation(over(variables("x", 40, 2)), () => 0)).toThrow(LimitError));
});

test("slips in ready-made layers are named", () => {
  const x = variables("x", 2, ["a", "b"]);
  expect(() => countingFilter(x, "c", { max: 1 })).toThrow('none of its variables has the value "c"');
  expect(() => linearConstraint(variables("y", 1, 2), [0.5], { max: 1 })).toThrow("not a whole number");
  expect(() =>
    over(
      x,
      gate([x[0]], [x[1]], () => ["c"]),
    ),
  ).toThrow('"c" is not a value of "x1"');
  expect(() => over([x[0], variable("x0", 2)])).toThrow('two are named "x0"');
  expect(() => over([x])).toThrow("spread lists");
});

test("signals are numbered as a Map would number them", () => {
  const key = fc.oneof(
    fc.integer({ min: -5, max: 5 }),
    fc.integer({ min: -40_000, max: 40_000 }),
    fc.constantFrom(-0, 0.5, "1", 1n),
  );
  fc.assert(
    fc.property(fc.array(key, { maxLength: 60 }), (keys) => {
      const [numbers, distinct] = [new SignalNumbers({ place: "test" }), [...new Set(keys)]];
      expect(keys.map((one) => numbers.numberOf(one))).toEqual(keys.map((one) => distinct.indexOf(one)));
    }),
  );
});
