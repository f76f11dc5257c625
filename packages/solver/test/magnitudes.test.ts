// Large dimensions, long chains and sums that cancel: where brute force cannot go, the right value is worked out by hand.
import { chainIsing, chainQubo, chainQudo, chainTensorQudo, createProblem, evaluate } from "@melocoton/networks";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../core/src/support/random.js";
import { count, logZ, marginals, sample, solve, top } from "../src/index.js";
import { routes } from "./support.js";

const filled = (length, at) => Float64Array.from({ length }, (_, position) => at(position));

test("a square multiplies no rounding of its weight", () => {
  const parabola = (dim, best) =>
    chainQudo({ dims: [dim], diagonal: [1 / 3], linear: [(-2 * best) / 3], coupling: [] });
  const wide = parabola(1e6, 600_001);
  expect(top(wide, { k: 3 }).map(({ solution }) => Math.abs(solution[0] - 600_001))).toEqual([0, 1, 1]);
  expect(sample(wide)[0]).toEqual({ cost: -(600_001 ** 2) / 3, solution: Int32Array.of(600_001) });
  const total = filled(41, (at) => Math.exp(-((at - 20) ** 2) / 3)).reduce((a, b) => a + b);
  const found = marginals(parabola(1e5, 60_000), { tau: 1 });
  expect(found.marginals[0][60_000]).toBeCloseTo(1 / total, 12);
  expect(found.logZ).toBeCloseTo(1.2e9 + Math.log(total), 5);
});

describe.each(Object.entries(routes))("%s", (_, route) => {
  test.each([1e15, 1e30, 1e300])("repeated terms of %d cancel, and leave a hundredth", (large) => {
    const problem = createProblem({
      type: "qubo",
      n: 2,
      terms: [
        [0, 0, large],
        [0, 0, -0.01],
        [0, 0, -large],
        [0, 1, 1],
        [1, 1, 0.5],
      ],
    });
    expect(count(problem, route(problem))).toEqual({ cost: -0.01, count: 1n });
    expect(solve(problem, route(problem))).toMatchObject({ cost: -0.01, optimal: true });
  });

  test("a huge penalty is neither capped nor a prohibition", () => {
    const table = (costs) =>
      createProblem({ type: "tensor-qudo", dims: [costs.length], tables: [{ vars: [0], costs }] });
    const [ranked, forced] = [table([1e305, 2 / 7, 1e200]), table([null, 1e305, null])];
    expect(top(ranked, { k: 3 }).map(({ cost }) => cost)).toEqual([2 / 7, 1e200, 1e305]);
    expect(count(forced)).toEqual({ cost: 1e305, count: 1n });
    const beside = createProblem({
      type: "tensor-qudo",
      dims: [2, 2],
      tables: [
        { vars: [0, 1], costs: [1e305, 1e305, null, null] },
        { vars: [1], costs: [1e-9, 2e-9] },
      ],
    });
    expect(count(beside, route(beside))).toEqual({ cost: 1e305, count: 1n });
  });

  test.each([1, 0.1, 1 / 3, Math.PI])("an offset of %d that cancels the optimum leaves log Z its ties", (size) => {
    const problem = createProblem({ type: "qubo", n: 2, offset: size, terms: [[1, 1, -size]] });
    expect(logZ(problem, { ...route(problem), tau: 1e16 })).toBeCloseTo(Math.LN2, 12);
  });
});

test("a trace does not cost a long chain its small differences", () => {
  const problem = chainQubo({
    diagonal: filled(2000, (at) => (at % 2 ? -1 : -2e13)),
    coupling: new Float64Array(1999),
    offset: 2e16,
  });
  for (const trace of [false, true]) expect(solve(problem, { trace })).toMatchObject({ cost: -1000, optimal: true });
});

test("forbidden pairs keep two paths apart to the end of a long chain, and a hundredth still decides", () => {
  const n = 30_000;
  const random = seededRandom(1);
  const cents = filled(n, () => Math.floor(8e7 + 1e7 * random()));
  // The second path pays the same costs in the opposite order.
  const paths = (extra) =>
    chainTensorQudo({
      dims: new Int32Array(n).fill(2),
      unary: filled(2 * n, (at) => (at % 2 ? cents[n - 1 - (at >> 1)] + (at === 1 ? extra : 0) : cents[at >> 1]) / 100),
      pairwise: filled(4 * (n - 1), (at) => (at % 4 === 0 || at % 4 === 3 ? 0 : Infinity)),
    });
  expect([1, -1].map((extra) => solve(paths(extra)).solution[7])).toEqual([0, 1]);
  expect(count(paths(0)).count).toBe(2n);
  expect(marginals(paths(0), { tau: 1 }).marginals[n / 2]).toEqual([0.5, 0.5].map((half) => expect.closeTo(half, 12)));
});

describe("weights without a unit", () => {
  const random = seededRandom(2);

  test("a rounded sum does not tie with its parts", () => {
    for (let round = 0; round < 200; round++) {
      const [a, b] = [1 + random() / Math.E, random() / Math.PI];
      const problem = createProblem({
        type: "qubo",
        n: 3,
        terms: [
          [0, 0, -a],
          [2, 2, -b],
          [1, 1, -(a + b)],
          [0, 1, 9],
          [1, 2, 9],
        ],
      });
      // What the sum has lost, exactly.
      const lost = b - (a + b - a);
      expect(count(problem).count).toBe(lost === 0 ? 2n : 1n);
      if (lost !== 0) expect(solve(problem).solution[1]).toBe(Number(lost < 0));
    }
  });

  test.each([2, 5, 20])(
    "a long chain of %d values follows a difference of one rounding, which its sums lose",
    (dim) => {
      const n = 300;
      for (const favoured of [0, dim - 1]) {
        const unary = filled(n * dim, () => 1000 * Math.E * random());
        const pairwise = filled((n - 1) * dim * dim, () => 1000 * Math.PI * random());
        // The last site is free of its neighbour, and its values all but tie.
        pairwise.fill(777 * Math.SQRT2, -dim * dim);
        unary.fill(Math.LN2, -dim)[(n - 1) * dim + favoured] -= 2 ** -53;
        expect(solve(chainTensorQudo({ dims: new Int32Array(n).fill(dim), unary, pairwise })).solution[n - 1]).toBe(
          favoured,
        );
      }
    },
  );

  test("an envelope, and spins, follow it too", () => {
    for (const sign of [-1, 1]) {
      const tiny = sign * Math.PI * 1e-20;
      const coupling = filled(199, () => Math.E * (random() - 0.5));
      const spins = solve(chainIsing({ field: filled(200, (at) => (at === 90 ? tiny : 0)), coupling }));
      expect(spins.solution[90]).toBe(-sign);
      // x² − 7x ties at 3 and 4.
      const qudo = chainQudo({
        dims: [40, 40, 2],
        diagonal: [Math.E / 4, 1, 0],
        linear: [-9 * Math.SQRT2, -7, -Math.LN2],
        coupling: [0, tiny],
      });
      expect(solve(qudo).solution[1]).toBe(sign > 0 ? 3 : 4);
    }
  });
});

test.each([2 ** 50, 2 ** 51 - 4, 2 ** 51, 2 ** 53, 2 ** 54])(
  "whole weights that add up to about %d keep a difference of 1",
  (total) => {
    const terms = [
      [0, 0, -total / 2],
      [1, 1, -total / 2],
      [0, 1, 1],
      [2, 2, -1],
      [1, 2, 1],
      [0, 2, -1],
    ];
    const problem = createProblem({ type: "qubo", n: 3, offset: total, terms });
    expect(top(problem, { k: 2 }).map(({ cost }) => cost)).toEqual([0, 1]);
    expect(evaluate(problem, [1, 1, 0])).toBe(1);
  },
);

test("a long chain with few optima at a time is counted in stretches, whichever states they pass", () => {
  // No two neighbours may be equal, among three colours and then among twelve.
  for (const [dim, n] of [
    [3, 3000],
    [12, 400],
  ]) {
    const pairwise = filled((n - 1) * dim * dim, (at) => Number((at % (dim * dim)) % (dim + 1) === 0));
    const problem = chainTensorQudo({ dims: new Int32Array(n).fill(dim), unary: new Float64Array(n * dim), pairwise });
    expect(count(problem).count).toBe(BigInt(dim) * BigInt(dim - 1) ** BigInt(n - 1));
  }
});
