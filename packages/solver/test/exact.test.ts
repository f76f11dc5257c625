import { chainQubo, createProblem } from "@melocoton/networks";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../core/test/support.js";
import { count, marginals, sample, solve, top } from "../src/index.js";
import { grid, routes } from "./support.js";

/** Either the middle bit, or both outer ones. */
const rivals = (outerA, outerB, middle, penalty) =>
  createProblem({
    type: "qubo",
    n: 3,
    terms: [
      [0, 0, -outerA],
      [2, 2, -outerB],
      [1, 1, -middle],
      [0, 1, penalty],
      [1, 2, penalty],
    ],
  });

describe.each(Object.entries(routes))("ties %s", (_, route) => {
  test.each([
    [0.1, 0.2, 0.3, 5, 2n],
    [1e-31, 2e-31, 3e-31, 1e-29, 2n],
    [0.1, 0.2, 0.3, 1e30, 2n],
    [1e-14, 2e-14, 3.0001e-14, 1e11, 1n],
    [1e11, 1, 1e11 + 2, 1e12, 1n],
    [Math.SQRT2, Math.SQRT2, 2 * Math.SQRT2 + 1e-12, 1e20, 1n],
  ])("%d + %d against %d, beside %d", (a, b, middle, penalty, expected) => {
    const problem = rivals(a, b, middle, penalty);
    expect(count(problem, route(problem))).toEqual({ cost: expect.closeTo(-middle, 13), count: expected });
    expect(solve(problem, route(problem)).optimal).toBe(true);
  });

  test("equal weights tie however many digits they have", () => {
    const whole = grid(6, 6);
    const scaled = createProblem({
      ...whole,
      terms: whole.terms.map(([i, j, weight]) => [i, j, weight / Math.sqrt(60)]),
    });
    expect(count(scaled, route(scaled)).count).toBe(count(createProblem(whole)).count);
  });

  test.each([1e9, 1e20, 1e300])("marginals at τ = %d still split a decimal tie evenly", (tau) => {
    const problem = rivals(0.1, 0.2, 0.3, 5);
    const found = marginals(problem, { ...route(problem), tau });
    expectClose(
      found,
      {
        logZ: 0.3 * tau + Math.LN2,
        marginals: [
          [0.5, 0.5],
          [0.5, 0.5],
          [0.5, 0.5],
        ],
      },
      1e-14,
    );
    expect(
      new Set(sample(problem, { ...route(problem), tau, n: 30 }).map(({ solution }) => solution.join())).size,
    ).toBe(2);
  });
});

test("200 free bits give 2^200, and 100,000 give 2^100,000", () => {
  for (const n of [200, 100_000])
    expect(count(createProblem({ type: "qubo", n, terms: [] })).count).toBe(2n ** BigInt(n));
});

test("bits of which no neighbours may both be set are counted by Fibonacci's numbers", () => {
  let [a, b] = [1n, 2n];
  for (let n = 1; n < 5000; n++) [a, b] = [b, a + b];
  expect(count(chainQubo({ diagonal: new Float64Array(5000), coupling: new Float64Array(4999).fill(1) })).count).toBe(
    b,
  );
});

test("a long chain of large rewards keeps its differences of 1", () => {
  const n = 200_001;
  const problem = chainQubo({
    diagonal: Float64Array.from({ length: n }, (_, at) => (at % 2 ? -1 : -1e11)),
    coupling: new Float64Array(n - 1),
  });
  expect(count(problem).count).toBe(1n);
  expect(solve(problem)).toMatchObject({ optimal: true, solution: new Int8Array(n).fill(1) });
});

test("whole weights too far apart for doubles are still told apart", () => {
  const problem = createProblem({
    type: "qubo",
    n: 2,
    terms: [
      [0, 0, -1e18],
      [0, 1, -1],
    ],
  });
  expect(solve(problem)).toMatchObject({ optimal: true, solution: Int8Array.of(1, 1) });
  expect(count(problem).count).toBe(1n);
  expect(top(problem, { k: 2 }).map(({ solution }) => solution.join())).toEqual(["1,1", "1,0"]);
});
