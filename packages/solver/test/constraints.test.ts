import { contract, LimitError, minPlus } from "@melocoton/core";
import {
  chainQubo,
  createProblem,
  evaluate,
  formulate,
  isingToQubo,
  layer,
  problemNetwork,
  quboToIsing,
  qudoToQubo,
  variables,
} from "@melocoton/networks";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { everyPosition, expectClose, uniform } from "../../core/test/support.js";
import { bruteForce, definitions, dimsOf } from "../../networks/test/problems.js";
import { certifiedTau, count, InfeasibleError, marginals, planProblem, sample, solve, top } from "../src/index.js";
import { checkEveryQuestion, routes } from "./support.js";

const bound = (least, most) => fc.option(fc.integer({ min: least, max: most }), { nil: undefined, freq: 3 });
const constraint = fc.record({
  terms: fc.array(fc.tuple(fc.nat(), fc.integer({ min: -9, max: 30 })), { maxLength: 7 }),
  min: bound(-20, 15),
  max: bound(0, 60),
});
const constrained = (fixed) =>
  fc
    .tuple(definitions(fixed), fc.array(constraint, { minLength: 1, maxLength: 3 }))
    .map(([definition, constraints]) => ({
      ...definition,
      constraints: constraints.map(({ terms, min, max }) => ({
        terms: terms.map(([at, coefficient]) => [at % dimsOf(definition).length, coefficient]),
        min,
        max,
      })),
    }));

describe("constraints", () => {
  test.each(Object.entries(routes))("hold in every question, %s", (_, route) =>
    fc.assert(
      fc.property(constrained(), (definition) => checkEveryQuestion(definition, route)),
      { numRuns: 80 },
    ),
  );

  test("hold in the problem's own network", () =>
    fc.assert(
      fc.property(constrained(), (definition) => {
        const energies = new Map(bruteForce(definition).map(({ positions, energy }) => [positions.join(), energy]));
        const tensor = contract(problemNetwork(createProblem(definition), { open: [...dimsOf(definition).keys()] }), {
          semiring: minPlus,
        });
        everyPosition(tensor.shape, (x) => expectClose(tensor.get(...x), energies.get(x.join()) ?? Infinity));
      }),
    ));

  test.each([
    ["qubo", quboToIsing],
    ["ising", isingToQubo],
    ["qudo", qudoToQubo],
  ])("survive the transform of a %s", (type, transform) =>
    fc.assert(
      fc.property(constrained({ type }), (drawn) => {
        const definition = type === "qudo" ? { ...drawn, dims: drawn.dims.map((dim) => (dim > 2 ? 4 : 2)) } : drawn;
        fc.pre(bruteForce(definition).length > 0);
        expect(count(transform(createProblem(definition)).problem)).toEqual(count(createProblem(definition)));
      }),
      { numRuns: 30 },
    ),
  );

  test.each([
    [{ terms: [[0, 1.5]], max: 1 }, "constraints[0].terms[0][1]: expected a whole coefficient"],
    [{ terms: [[2, 1]], max: 1 }, "constraints[0].terms[0][0]"],
    [{ terms: [[0, 1]], equals: 1 }, 'constraints[0]: unknown key "equals"'],
    [{ terms: [[0, 1]], min: "1" }, "constraints[0].min"],
    [{ terms: [[0, 2 ** 53]], max: 1 }, "2^53"],
  ])("refuse %j", (wrong, message) =>
    expect(() => createProblem({ type: "qubo", n: 2, terms: [], constraints: [wrong] })).toThrow(message),
  );

  test("are never dropped by what needs a plain chain", () => {
    const problem = chainQubo({
      diagonal: [-1, -1],
      coupling: [0],
      constraints: [
        {
          terms: [
            [0, 1],
            [1, 1],
          ],
          max: 1,
        },
      ],
    });
    expect([solve(problem).cost, solve(problem, { tau: 5 }).cost, evaluate(problem, [1, 1])]).toEqual([
      -1,
      -1,
      Infinity,
    ]);
    expect(() => certifiedTau(problem)).toThrow("without constraints");
    expect(solve(problem, { tau: 1, humbucker: true, jitter: 0.1 }).cost).toBe(-1);
    expect(() => solve(problem, { tau: 1, normalize: true })).toThrow("without constraints");
  });
});

describe("a knapsack whose signals are large enough to be sparse", () => {
  const n = 14;
  const weights = [...uniform(n, 1)].map((u) => Math.round(300 + 250 * u));
  const definition = {
    type: "qubo",
    sense: "max",
    n,
    terms: [...uniform(n, 2)].map((u, at) => [at, at, Math.round(3 + 2 * u)]),
    constraints: [{ terms: weights.map((weight, at) => [at, weight]), min: 1500, max: 2100 }],
  };

  test.each(Object.entries(routes))("answers every question, %s", (_, route) => {
    checkEveryQuestion(definition, route);
    checkEveryQuestion(definition, route, { 3: 1, 8: 0 });
  });

  test("is solved in its variables' order at a finite τ", () => {
    const problem = createProblem(definition);
    const fix = {};
    for (let at = 0; at < n; at++) fix[at] = Number(marginals(problem, { tau: 0.3, fix }).marginals[at][1] > 0.5);
    expect([...solve(problem, { tau: 0.3 }).solution]).toEqual(Object.values(fix));
  });

  test("is sampled in proportion", () => {
    const problem = createProblem(definition);
    const drawn = sample(problem, { tau: 0.3, n: 4000 });
    marginals(problem, { tau: 0.3 }).marginals.forEach(([, taken], at) => {
      expect(Math.abs(drawn.filter(({ solution }) => solution[at] === 1).length / 4000 - taken)).toBeLessThan(0.035);
    });
  });
});

test("a signal of 1e4 states never becomes a dense square", () => {
  const terms = [...uniform(40, 1)].map((u, at) => [at, Math.round(600 + 500 * u)]);
  const problem = createProblem({
    type: "qubo",
    sense: "max",
    n: 40,
    terms: terms.map(([at, weight]) => [at, at, weight]),
    constraints: [{ terms, max: 10_000 }],
  });
  expect(planProblem(problem).log2Size).toBeLessThan(17);
  expect(solve(problem, { memory: 2 ** 25 }).cost).toBe(10_000);
});

test("the costs of layers tie exactly, also when maximising and at the end", () => {
  const bits = variables("x", 2, 2);
  const step = (_, bit, at) => ({ signal: bit, cost: bit * [0.1, 0.3][at] });
  const both = layer({
    name: "not both",
    over: bits,
    start: 0,
    step: (ones, bit) => ({ signal: ones + bit }),
    end: (ones) => ones < 2,
  });
  const problem = formulate({
    sense: "max",
    variables: bits,
    layers: [both, layer({ name: "pay", over: bits, start: 0, step, end: (last) => (last ? 0 : 0.2) })],
  });
  expect(count(problem)).toEqual({ cost: 0.3, count: 2n });
  expect(top(problem, { k: 9 }).map(({ cost }) => cost)).toEqual([0.3, 0.3, 0.2]);
  expect(() => solve(problem, { fix: { x0: 1, x1: 1 } })).toThrow(InfeasibleError);
});

test("sparse tensors that fill in beyond the budget are stopped", () => {
  const sums = [1, 2, 3].map((seed) => ({
    terms: [...uniform(40, seed)].map((u, at) => [at, Math.round(400 + 300 * u)]),
    min: 8000,
    max: 8000,
  }));
  expect(() =>
    solve(createProblem({ type: "qubo", n: 40, terms: [], constraints: sums }), { memory: 2 ** 24, timeLimit: 5 }),
  ).toThrow(LimitError);
});
