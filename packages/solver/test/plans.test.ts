import { InputError } from "@melocoton/core";
import { createProblem } from "@melocoton/networks";
import { expect, test } from "vitest";
import { count, logZ, marginals, planProblem, sample, solve, top } from "../src/index.js";
import { grid, shuffledBand } from "./support.js";

const fans = Array.from({ length: 6000 }, (_, at) =>
  [
    [at, at - (at % 20), 1],
    [at, at - 1, -1],
  ].slice(0, Math.min(2, at % 20)),
).flat();

test.each([
  ["a shuffled chain", shuffledBand(30, 1), {}],
  ["a band under a budget that calls for the network", grid(10, 10), { memory: 1e6 }],
  ["a weight that is all but zero", { type: "qubo", n: 30, terms: [...grid(5, 6).terms, [0, 29, 1e-17]] }, {}],
])("every question takes the own plan of %s", (_, definition, limits) => {
  const problem = createProblem(definition);
  const { cost } = solve(problem);
  for (const plan of [planProblem(problem), planProblem(problem, { ...limits, question: "marginals" })]) {
    const options = { ...limits, plan: JSON.parse(JSON.stringify(plan)) };
    const answers = [
      solve(problem, options),
      count(problem, options),
      sample(problem, options)[0],
      top(problem, { ...options, k: 1 })[0],
    ];
    answers.push(solve(problem, { ...options, tau: 50 }));
    expect(answers.map((answer) => answer.cost)).toEqual(answers.map(() => cost));
    expect(marginals(problem, { ...options, tau: 1 }).logZ).toBeCloseTo(logZ(problem, { tau: 1 }), 6);
  }
});

test("many narrow pieces are swept for one optimum, and are a network for the rest", () => {
  const problem = createProblem({ type: "qubo", n: 6000, terms: fans });
  const plan = planProblem(problem);
  expect([plan.form, planProblem(problem, { question: "sample" }).form]).toEqual(["band", "network"]);
  expect(sample(problem, { plan })[0].cost).toBe(solve(problem, { plan }).cost);
});

test("the plan of a chain is refused for a problem that no sweep suits", () => {
  const plan = planProblem(createProblem(shuffledBand(30, 1)));
  expect(() => logZ(createProblem(grid(18, 18)), { plan, tau: 1 })).toThrow(/plan.path has 0 steps/);
});

test("a plan states what its question takes, within the default budget", () => {
  const problem = createProblem(grid(18, 18));
  const [best, total, shares] = ["solve", "logZ", "marginals"].map((question) => planProblem(problem, { question }));
  expect([best.seconds < total.seconds, total.seconds < shares.seconds, total.bytes < shares.bytes]).toEqual([
    true,
    true,
    true,
  ]);
  expect(() => planProblem(problem, { question: "all" })).toThrow(InputError);
  const everyPair = Array.from({ length: 30 }, (_, a) =>
    Array.from({ length: a }, (_, b) => [a, b, Math.sin(a * b + a)]),
  ).flat();
  expect(planProblem(createProblem({ type: "qubo", n: 30, terms: everyPair })).bytes).toBeLessThan(2.01 * 2 ** 30);
});
