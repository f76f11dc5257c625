import { InputError, LimitError } from "@melocoton/core";
import { createProblem } from "@melocoton/networks";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../core/test/support.js";
import { bruteForce, definitions, dimsOf, randomDefinition } from "../../networks/test/problems.js";
import { count, InfeasibleError, logZ, marginals, optima, planProblem, sample, solve, top } from "../src/index.js";
import { checkEveryQuestion, grid, routes, shuffledBand } from "./support.js";

describe.each(Object.entries(routes))("against brute force, %s", (_, route) => {
  test("every question", () =>
    fc.assert(
      fc.property(definitions(), (definition) => checkEveryQuestion(definition, route)),
      { numRuns: 150 },
    ));

  test("with variables fixed", () =>
    fc.assert(
      fc.property(definitions(), fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 3 }), (definition, drawn) => {
        const dims = dimsOf(definition);
        const valueAt = (position) => (definition.type === "ising" ? 2 * position - 1 : position);
        checkEveryQuestion(
          definition,
          route,
          Object.fromEntries(drawn.map(([at, value]) => [at % dims.length, valueAt(value % dims[at % dims.length])])),
        );
      }),
    ));

  test.each([1.2, undefined])("samples at τ = %s follow their distribution", (tau) => {
    const definition = randomDefinition({ seed: 5, type: "tensor-qudo", shape: "ring", n: 4, coarse: true });
    // Few distinct costs, so that many optima tie, and unevenly among the values of each variable.
    for (const table of definition.tables) table.costs = table.costs.map((cost) => cost && Number(cost > 0.15));
    const all = bruteForce({ ...definition, sense: "min" });
    const least = Math.min(...all.map(({ energy }) => energy));
    const weights = new Map(
      all
        .map(({ solution, energy }) => [solution.join(), tau ? Math.exp(-tau * energy) : Number(energy === least)])
        .filter(([, weight]) => weight > 0),
    );
    const total = [...weights.values()].reduce((a, b) => a + b);
    const problem = createProblem({ ...definition, sense: "min" });
    const n = 20_000;
    const seen = new Map();
    for (const { solution } of sample(problem, { ...route(problem), tau, n, seed: 3 }))
      seen.set(solution.join(), (seen.get(solution.join()) ?? 0) + 1);
    expect([...seen.keys()].filter((key) => !weights.has(key))).toEqual([]);
    const chiSquared = [...weights].reduce(
      (sum, [key, weight]) => sum + ((seen.get(key) ?? 0) - (n * weight) / total) ** 2 / ((n * weight) / total),
      0,
    );
    expect(weights.size).toBeGreaterThan(2);
    expect(chiSquared).toBeLessThan(weights.size + 5 * Math.sqrt(2 * weights.size));
  });
});

test("samples repeat with their seed, and differ with another", () => {
  const draw = (seed) => sample(createProblem(grid(4, 4)), { tau: 0.3, n: 5, seed });
  expect(draw(1)).toEqual(draw(1));
  expect(draw(1)).not.toEqual(draw(2));
});

describe("structure", () => {
  test.each([
    [1, "chain", 1],
    [6, "band", 6],
  ])("a shuffled band of width %i is found", (width, form, log2Size) => {
    const problem = createProblem(shuffledBand(3000, width));
    expect(planProblem(problem)).toMatchObject({ form, log2Size });
    const plan = planProblem(problem, { form: "network" });
    expect(count(problem)).toEqual(count(problem, { plan }));
  });

  test("a product of 40 variables needs no table of 2^40", () => {
    const all = Array.from({ length: 40 }, (_, at) => at);
    const problem = createProblem({ type: "hobo", n: 40, terms: [[...all, -40], ...all.map((at) => [at, 1])] });
    expect(count(problem)).toEqual({ cost: 0, count: 2n });
    expect(top(problem, { k: 3 }).map(({ cost }) => cost)).toEqual([0, 0, 1]);
  });

  test("large variables without tables between them stay small", () => {
    expect(count(createProblem({ type: "tensor-qudo", dims: [50_000, 50_000], tables: [] })).count).toBe(
      2_500_000_000n,
    );
  });

  test("a dense problem is refused with its figures, and fixing variables opens it", () => {
    const terms = Array.from({ length: 60 * 60 }, (_, at) => [at % 60, Math.floor(at / 60), 1]);
    const problem = createProblem({ type: "qubo", n: 60, terms });
    expect(() => solve(problem, { plan: planProblem(problem, { seconds: 0 }) })).toThrow(
      /width \d+.*memory.*time limit/,
    );
    expect(solve(problem, { fix: Object.fromEntries(Array.from({ length: 50 }, (_, at) => [at, 1])) }).cost).toBe(2500);
  });
});

describe.each([
  ["a grid", grid(14, 14), 200_000],
  ["a strip", grid(9, 60), 200_000],
  ["a chain", shuffledBand(5000, 1), 6000],
])("%s under a tight budget", (_, definition, memory) => {
  const problem = createProblem(definition);
  test("gives the same answers", () => {
    expect(solve(problem, { memory }).cost).toBe(solve(problem).cost);
    // One search serves the rest, which slice it further as they need.
    const tight = { memory, plan: planProblem(problem, { memory }) };
    expect(count(problem, tight)).toEqual(count(problem));
    expectClose(marginals(problem, { tau: 0.8, ...tight }), marginals(problem, { tau: 0.8 }));
    if (problem.n > 1000) return;
    const costs = (options) => top(problem, { k: 4, ...options }).map(({ cost }) => cost);
    expect(costs(tight)).toEqual(costs());
    expect(sample(problem, { n: 5, ...tight }).map(({ cost }) => cost)).toEqual(new Array(5).fill(solve(problem).cost));
  });

  test("or is refused", () =>
    expect(() => marginals(problem, { tau: 1, memory: 200, timeLimit: 5 })).toThrow(LimitError));
});

/** A field without a unit takes away the narrow lanes and the symmetry. */
const inField = (glass) => createProblem({ ...glass, terms: [...glass.terms, [0, 0, Math.SQRT2], [1, 1, Math.PI]] });

test("a grid goes into a small fraction of its memory with little more work", () => {
  const problem = inField(grid(20, 20));
  const [whole, sliced] = [planProblem(problem), planProblem(problem, { memory: 2 ** 19 })];
  expect(whole.bytes).toBeGreaterThan(100 * sliced.bytes);
  expect(sliced.log2Cost).toBeLessThan(whole.log2Cost + 2);
});

test("a wide grid is sliced where that saves time", () => {
  const problem = inField(grid(26, 26));
  const plan = planProblem(problem);
  expect(plan.slices).toBeGreaterThan(1);
  expect(plan.bytes).toBeLessThan(2 ** 30);
  expect(planProblem(problem, { memory: 2 ** 31 })).toEqual(plan);
  const unsliced = planProblem(problem, { question: "logZ" });
  expect([unsliced.slices, plan.seconds < 2.5 * unsliced.seconds]).toEqual([1, true]);
});

test("optima come lazily", () => {
  const [first, second] = optima(createProblem({ type: "qubo", n: 200, terms: [] }));
  expect([first.solution.at(-1), second.solution.at(-1)]).toEqual([0, 1]);
});

test("a table without variables can forbid everything", () => {
  expect(() =>
    logZ(createProblem({ type: "tensor-qudo", dims: [2], tables: [{ vars: [], costs: [null] }] }), { tau: 1 }),
  ).toThrow(InfeasibleError);
});

describe("options", () => {
  const problem = createProblem({ type: "ising", n: 2, terms: [[0, 1, -1]], labels: ["up", 7] });
  test("fix goes by label", () => expect([...solve(problem, { fix: { 7: 1 } }).solution]).toEqual([1, 1]));
  test.each([
    [solve, { fix: { 0: 1 } }, `no variable "0"; use the problem's labels`],
    [solve, { fix: { up: 0 } }, "expected -1 or 1"],
    [solve, { fix: new Map() }, "expected a plain object"],
    [solve, { threads: 2 }, 'unknown key "threads"'],
    [solve, { executor: {} }, "needs the asynchronous call"],
    [solve, { memory: "1G" }, "memory must be a positive number"],
    [top, { k: 0 }, "k: expected a whole number"],
    [marginals, {}, "tau: expected a finite number"],
    [sample, { seed: -1 }, "seed"],
  ])("%o refuses %j", (ask, options, message) => {
    expect(() => ask(problem, options)).toThrow(InputError);
    expect(() => ask(problem, options)).toThrow(message);
  });
  test("a bare definition is not taken for a problem", () =>
    expect(() => solve({ type: "qubo", n: 1, terms: [] })).toThrow("createProblem"));
});
