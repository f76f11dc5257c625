import { InputError, LimitError } from "@melocoton/core";
import {
  chainQubo,
  chainTensorQudo,
  createProblem,
  evaluate,
  formulate,
  gate,
  jointCosts,
  layer,
  ownCosts,
  randomChain,
  variables,
} from "@melocoton/networks";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../core/src/support/random.js";
import { expectClose } from "../../core/test/support.js";
import { InfeasibleError, marginals, solve } from "../src/index.js";

const range = (length) => Array.from({ length }, (_, at) => at);
const combinations = (sizes) =>
  sizes.reduce((starts, size) => starts.flatMap((start) => range(size).map((value) => [...start, value])), [[]]);
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** A formulation with a signal, a table that closes a loop, and sometimes a fixed variable, and all that it allows. */
function draw(seed) {
  const random = seededRandom(seed);
  const pick = (size) => Math.floor(random() * size);
  const x = variables("x", 3 + pick(2), 3);
  const [costs, loop] = [
    x.map(() => range(12).map(() => random())),
    range(9).map(() => (pick(6) ? random() : Infinity)),
  ];
  const load = layer({
    name: "load",
    over: x,
    start: 0,
    onDemand: pick(2) === 0,
    step: (total, value, at) =>
      total + value > 3 ? undefined : { signal: total + value, cost: costs[at][3 * total + value] },
  });
  const problem = formulate({ variables: x, layers: [load, jointCosts([x[0], x.at(-1)], (a, b) => loop[3 * a + b])] });
  const fix = pick(2) ? {} : { x1: pick(3) };
  const all = combinations(x.map(() => 3))
    .filter((values) => sum(values) <= 3 && values[1] === (fix.x1 ?? values[1]))
    .map((values) => ({
      values,
      cost:
        loop[3 * values[0] + values.at(-1)] +
        sum(values.map((value, at) => costs[at][3 * sum(values.slice(0, at)) + value])),
    }))
    .filter(({ cost }) => cost < Infinity);
  return { x, problem, fix, all, pick };
}

const weightOf = (some, tau) => sum(some.map(({ cost }) => Math.exp(-tau * cost)));

describe("joint marginals", () => {
  const jointOf = (all, chosen, sizes, tau) =>
    combinations(sizes).map(
      (wanted) =>
        weightOf(
          all.filter(({ values }) => chosen.every((variable, at) => values[variable] === wanted[at])),
          tau,
        ) / weightOf(all, tau),
    );

  test("of a formulation agree with brute force", () =>
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const { x, problem, fix, all, pick } = draw(seed);
        fc.pre(all.length > 0);
        const chosen = [...new Set(range(pick(4)).map(() => pick(x.length)))];
        const joint = chosen.map((at) => [x[at], x[at].name, at][pick(3)]);
        const sizes = chosen.map(() => 3);
        expectClose(marginals(problem, { tau: 2, fix, joint }).joint, jointOf(all, chosen, sizes, 2));
      }),
      { numRuns: 60 },
    ));

  test.each([[[5, 0]], [[2, 7, 1]], [[8, 0, 1, 2, 3, 4, 5]], [[8, 0, 1, 2, 3, 4, 5, 6]]])(
    "of the spins %j of a shuffled chain do, swept or as a network",
    (joint) => {
      const line = [3, 8, 0, 5, 1, 7, 2, 6, 4];
      const terms = line.slice(1).map((spin, at) => [line[at], spin, Math.sin(at + 1)]);
      const problem = createProblem({ type: "ising", n: 9, terms, sense: "max" });
      const all = combinations(line.map(() => 2))
        .filter((values) => values[2] === 0)
        .map((values) => ({
          values,
          cost: -sum(terms.map(([i, j, weight]) => (values[i] === values[j] ? weight : -weight))),
        }));
      const sizes = joint.map(() => 2);
      expectClose(marginals(problem, { tau: 0.7, fix: { 2: -1 }, joint }).joint, jointOf(all, joint, sizes, 0.7));
    },
  );

  test("split ties evenly at any tau", () => {
    const terms = [
      [0, 0, -0.1],
      [1, 1, -0.2],
      [2, 2, -0.3],
      [0, 2, 9],
      [1, 2, 9],
    ];
    const constraints = [{ terms: range(3).map((at) => [at, 1]), max: 2 }];
    const problem = createProblem({ type: "qubo", n: 3, terms, constraints });
    expectClose(marginals(problem, { tau: 1e18, joint: [0, 2] }).joint, [0, 0.5, 0.5, 0]);
  });

  test("refuse what is no list of distinct variables, or has too many combinations", () => {
    const problem = randomChain({ type: "qubo", n: 30 });
    for (const joint of ["0,1", [30], [1, 1], [null]])
      expect(() => marginals(problem, { tau: 1, joint })).toThrow(InputError);
    expect(() => marginals(problem, { tau: 1, joint: range(25) })).toThrow(LimitError);
    expect(marginals(chainQubo({ diagonal: [0], coupling: [] }), { tau: 1 })).not.toHaveProperty("joint");
  });
});

describe("on a formulation", () => {
  test("the trace holds each variable's half partial trace, given the earlier ones", () =>
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const { x, problem, fix, all } = draw(seed);
        if (all.length === 0) {
          expect(() => solve(problem, { fix, trace: true })).toThrow(InfeasibleError);
          return;
        }
        const warm = solve(problem, { tau: 1.5, fix, trace: true, arithmetic: "float" });
        const limit = solve(problem, { fix, trace: true });
        const rows = ({ solution }, site) =>
          range(3).map((value) =>
            all.filter(
              ({ values }) => values[site] === value && range(site).every((at) => values[at] === solution[at]),
            ),
          );
        const shares = (row) => row.map((weight) => weight / sum(row));
        const regrets = (row) => row.map((cost) => Math.min(99, cost - Math.min(...row)));
        for (const site of range(x.length)) {
          expectClose(shares(warm.trace.P[site]), shares(rows(warm, site).map((some) => weightOf(some, 1.5))));
          expectClose(
            regrets(limit.trace.P[site]),
            regrets(rows(limit, site).map((some) => Math.min(...some.map(({ cost }) => cost)))),
          );
        }
        expectClose(sum(warm.trace.P[0]), weightOf(all, 1.5));
        expect([...warm.solution]).toEqual([...solve(problem, { tau: 1.5, fix }).solution]);
        expectClose([limit.cost, +limit.optimal], [Math.min(...all.map(({ cost }) => cost)), 1]);
      }),
      { numRuns: 40 },
    ));

  test.each([{}, { humbucker: true }, { humbucker: true, jitter: 0.1 }, { schedule: true }, { plusScaling: true }])(
    "an S layer has the trace of its chain, with %j",
    (aids) => {
      const random = seededRandom(2);
      const [unary, pairwise] = [15, 36].map((length) => range(length).map(() => random()));
      const x = variables("x", 5, 3);
      const step = (before, value, at) => ({
        signal: value,
        cost: unary[3 * at + value] + (at > 0 ? pairwise[9 * (at - 1) + 3 * before + value] : 0),
      });
      const [layered, chain] = [
        formulate({ variables: x, layers: [layer({ name: "S", over: x, start: 0, step })] }),
        chainTensorQudo({ dims: x.map(() => 3), unary, pairwise }),
      ].map((problem) => solve(problem, { tau: 2, trace: true, method: "recompute", ...aids }));
      expectClose([layered.trace.P, layered.trace.logSigma], [chain.trace.P, chain.trace.logSigma]);
      expect(layered.solution).toEqual(chain.solution);
    },
  );

  test("the Humbucker finds the optimum at a high tau, and warns of ties", () => {
    const { problem, fix, all } = draw(7);
    const { solution, notes } = solve(problem, { tau: 1e4, fix, humbucker: true });
    expectClose(evaluate(problem, solution), Math.min(...all.map(({ cost }) => cost)));
    expect(notes).toEqual([]);
    const x = variables("x", 3, 2);
    const parity = gate([x[0], x[1]], [x[2]], (a, b) => [a ^ b]);
    const tied = formulate({ variables: x, layers: [parity, ownCosts([x[0]], (bit) => bit)] });
    expect(solve(tied, { tau: 9, humbucker: true, jitter: 0.1 }).notes.join()).toContain("2 optima");
  });
});
