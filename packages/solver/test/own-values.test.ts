import { createProblem, evaluate, namedValues, qudoToQubo } from "@melocoton/networks";
import { expect, test } from "vitest";
import { count, marginals, optima, planProblem, sample, solve, top } from "../src/index.js";

// (x + 2)² − x·y, with x from −3 and y from 200.
const shifted = {
  type: "qudo",
  dims: [4, 2],
  lowest: [-3, 200],
  labels: ["x", "y"],
  terms: [
    [0, 0, 1],
    [0, 1, -1],
  ],
  linear: [4, 0],
  offset: 4,
} as const;

test.each([
  [[]],
  [
    [
      {
        terms: [
          [0, 1],
          [1, 1],
        ],
        max: 198,
      },
    ],
  ],
] as const)("every question speaks of values that start anywhere, under %j", (constraints) => {
  const problem = createProblem({ ...shifted, constraints });
  const all = [-3, -2, -1, 0].flatMap((x) =>
    [200, 201].map((y) => ({ cost: (x + 2) ** 2 - x * y, solution: Int32Array.of(x, y) })),
  );
  const allowed = all
    .filter(({ solution: [x, y] }) => constraints.length === 0 || x + y <= 198)
    .sort((a, b) => a.cost - b.cost);
  for (const { cost, solution } of allowed) expect(evaluate(problem, solution)).toBe(cost);
  for (const options of [{}, { plan: planProblem(problem, { form: "network" }) }]) {
    const fixed = { ...options, fix: { y: 200 } };
    const [best] = allowed.filter(({ solution }) => solution[1] === 200);
    for (const found of [
      solve(problem, fixed),
      solve(problem, { ...fixed, tau: 50 }),
      ...optima(problem, fixed),
      ...sample(problem, fixed),
    ])
      expect(found).toMatchObject(best);
    expect(top(problem, { ...options, k: 9 }).map(({ cost }) => cost)).toEqual(allowed.map(({ cost }) => cost));
    expect(count(problem, { ...options, fix: { x: -3 } })).toEqual({ cost: 601, count: 1n });
  }
  expect(() => solve(problem, { fix: { x: 1 } })).toThrow("from -3 to 0, found 1");
  const bits = qudoToQubo(problem);
  expect(evaluate(problem, bits.decode(solve(bits.problem).solution))).toBe(allowed[0].cost);
});

test("a variable with names is fixed by name alone, even where the names are numbers", () => {
  const problem = createProblem({
    type: "tensor-qudo",
    dims: [2, 2, 2],
    valueNames: [["yes", "no"], ["1", "2"], null],
    tables: [{ vars: [0, 1, 2], costs: [7, 6, 5, 4, 3, 2, 1, 0] }],
  });
  const { solution } = solve(problem, { fix: { 0: "yes", 1: 1 } });
  expect([[...solution], namedValues(problem, solution)]).toEqual([
    [0, 0, 1],
    ["yes", "1", 1],
  ]);
  expect(marginals(problem, { tau: 1, fix: { 0: "no" } }).marginals[0]).toEqual([0, 1]);
  expect(() => solve(problem, { fix: { 0: 0 } })).toThrow('expected one of "yes", "no", found 0');
});

test.each([
  [{ lowest: [0.5] }, /lowest\[0\]/],
  [{ lowest: [2 ** 31 - 1] }, /lowest\[0\]/],
  [{ valueNames: [["a"]] }, /valueNames\[0\]: expected 2 entries/],
  [{ valueNames: [["a", "a"]] }, /names two values/],
  [{ lowest: [1], valueNames: [["a", "b"]] }, /cannot have a lowest value/],
])("%j is refused", (own, message) => {
  expect(() => createProblem({ type: "qudo", dims: [2], terms: [], ...own })).toThrow(message);
});
