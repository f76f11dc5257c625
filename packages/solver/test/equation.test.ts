import { contract, LimitError, real } from "@melocoton/core";
import {
  allDifferent,
  allowedTuples,
  atTau,
  createProblem,
  equationNetwork,
  formulate,
  gate,
  layer,
  neighborCosts,
  randomChain,
  variables,
} from "@melocoton/networks";
import fc from "fast-check";
import { evaluate } from "mathjs";
import { expect, test } from "vitest";
import { bruteForce, definitions, dimsOf } from "../../networks/test/problems.js";
import { equation } from "../src/decimals.js";
import { grid } from "./support.js";

const tau = 0.7;

/** Ω both as a network and as text, against a plain sum over the assignments. */
function checkOmega(problem, variable, bit, assignments) {
  const weights = assignments.map(({ position, energy }) => ((position >> bit) & 1 ? 1 : -1) * Math.exp(-tau * energy));
  const [omega, total] = [weights.reduce((a, b) => a + b, 0), weights.reduce((a, b) => a + Math.abs(b), 0)];
  const contracted = contract(equationNetwork(problem, { variable, bit }), { semiring: atTau(real, tau) }).get();
  for (const found of [contracted, evaluate(equation(problem, { variable, bit }), { tau })])
    expect(Math.abs(found - omega)).toBeLessThanOrEqual(1e-11 * total);
}

test("Ω is right on any graph, under constraints too", () =>
  fc.assert(
    fc.property(definitions(), fc.nat(), fc.boolean(), (drawn, pick, isConstrained) => {
      const dims = dimsOf(drawn);
      const definition = {
        ...drawn,
        ...(isConstrained && { constraints: [{ terms: dims.map((_, at) => [at, 1 + at]), max: 6 }] }),
      };
      const variable = pick % dims.length;
      const assignments = bruteForce(definition).map(({ positions, energy }) => ({
        position: positions[variable],
        energy,
      }));
      checkOmega(createProblem(definition), variable, dims[variable] > 2 ? pick % 2 : 0, assignments);
    }),
  ));

test.each([false, true])("Ω is right on a formulation (on demand: %s)", (onDemand) => {
  const x = variables("x", 3, [5, 6, 7]);
  const rises = layer({
    name: "rises",
    over: x,
    start: 6,
    onDemand,
    step: (last, value) => ({ signal: value, cost: (value - last) ** 2 / 4 }),
  });
  const orders = ["567", "576", "657", "675", "756", "765"].map((text) => [...text].map(Number));
  const assignments = orders.map(([a, b, c]) => ({
    position: b - 5,
    energy: -1 - ((a - 6) ** 2 + (b - a) ** 2 + (c - b) ** 2) / 4,
  }));
  checkOmega(
    formulate({ sense: "max", offset: 1, variables: x, layers: [rises, allDifferent(x)] }),
    "x1",
    1,
    assignments,
  );
});

test("a few tuples over many variables stay few", () => {
  const x = variables("x", 9, 10);
  const tuples = [1, 2, 3].map((digit) => x.map(() => digit));
  const assignments = [1, 2, 3].map((position) => ({ position, energy: 8 * position }));
  checkOmega(
    formulate({ variables: x, layers: [allowedTuples(x, tuples), neighborCosts(x, (a) => a)] }),
    "x4",
    0,
    assignments,
  );
});

test("it reads as one would write it", () => {
  const problem = createProblem({
    type: "qubo",
    n: 2,
    terms: [
      [0, 0, 0.1],
      [1, 1, -1],
      [0, 1, 1.2],
    ],
  });
  expect(equation(problem, { variable: 0 })).toBe("-(1 + exp(tau)) + exp(-0.1 * tau) * (1 + exp(-0.2 * tau))");
  expect(equation(problem, { variable: 0, tex: true })).toBe(
    String.raw`-\left(1 + e^{\tau}\right) + e^{-0.1\tau} \, \left(1 + e^{-0.2\tau}\right)`,
  );
  const tiny = createProblem({ type: "qubo", n: 1, terms: [[0, 0, 2e-30]] });
  expect(equation(tiny, { variable: 0, tex: true })).toBe(String.raw`-1 + e^{-2 \cdot 10^{-30} \tau}`);
});

test("a chain is cut in halves, a long sum into groups, and gates leave only their solutions", () => {
  const chain = randomChain({ type: "qubo", n: 40 });
  const omega = contract(equationNetwork(chain, { variable: 3 }), { semiring: atTau(real, tau) }).get();
  expect(evaluate(equation(chain, { variable: 3 }), { tau }) / omega).toBeCloseTo(1, 9);
  const many = createProblem({ type: "qudo", dims: [6000], terms: [], linear: [0.001] });
  checkOmega(
    many,
    0,
    12,
    Array.from({ length: 6000 }, (_, position) => ({ position, energy: position / 1000 })),
  );
  const x = variables("x", 20, 10);
  const gates = x.flatMap((later, i) =>
    x.slice(0, i).map((earlier, j) => gate([earlier], [later], (v) => [(v + i - j) % 10])),
  );
  expect(equation(formulate({ variables: x, layers: gates }), { variable: "x7", bit: 3 })).toBe("-6");
});

test("one that is too long is refused, as is a bit that does not exist", () => {
  expect(() => equation(randomChain({ type: "qubo", n: 2000 }), { variable: 0 })).toThrow("too long to be of use");
  expect(() => equation(createProblem(grid(12, 12)), { variable: 0 })).toThrow(LimitError);
  expect(() => equation(createProblem(grid(2, 2)), { variable: 0, bit: 1 })).toThrow("for a variable with 2 values");
});
