// Every question against brute force in exact arithmetic.
import { allowedTuples, createProblem, formulate, jointCosts, layer, variable } from "@melocoton/networks";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../core/src/support/random.js";
import { definitions, dimsOf } from "../../networks/test/problems.js";
import { count, InfeasibleError, marginals, optima, sample, solve, top } from "../src/index.js";
import { families, rewritten, toDouble } from "./exact-weights.js";
import { routes } from "./support.js";

function checkExactly({ definition, all }, route, fix, problem = createProblem(definition)) {
  const options = { ...route(problem), fix };
  if (all.length === 0) return expect(() => count(problem, options)).toThrow(InfeasibleError);
  const byKey = new Map(all.map((assignment) => [assignment.key, assignment]));
  const energyOf = ({ solution }) => byKey.get(solution.join()).energy;
  const best = all.filter(({ energy }) => energy === all[0].energy).map(({ key }) => key);
  for (const method of [undefined, "equation", "reuse"]) {
    const solved = solve(problem, method ? { fix, method } : options);
    expect([solved.optimal, energyOf(solved)]).toEqual([true, all[0].energy]);
  }
  const counted = count(problem, options);
  expect(counted.count).toBe(BigInt(best.length));
  expect(Math.abs(counted.cost - toDouble(all[0].cost))).toBeLessThanOrEqual(2e-15 * Math.abs(counted.cost));
  expect([...optima(problem, options)].map(({ solution }) => solution.join()).sort()).toEqual(best.sort());
  expect(sample(problem, { ...options, n: 4 }).map(energyOf)).toEqual(new Array(4).fill(all[0].energy));
  expect(top(problem, { ...options, k: 9 }).map(energyOf)).toEqual(all.slice(0, 9).map(({ energy }) => energy));

  // At this τ the runners-up matter, however small their gap is beside the costs.
  const tau = 1 / toDouble((all[best.length] ?? all[0]).energy - all[0].energy);
  const logLeading = -tau * toDouble(all[0].energy);
  if (!(tau < 1e300 && Math.abs(logLeading) < 1e300)) return;
  const weightOf = (some) =>
    some.reduce((sum, { energy }) => sum + Math.exp(-tau * toDouble(energy - all[0].energy)), 0);
  const found = marginals(problem, { ...options, tau });
  expect(Math.abs(found.logZ - logLeading - Math.log(weightOf(all)))).toBeLessThan(1e-7 + 1e-12 * Math.abs(logLeading));
  found.marginals.forEach((row, at) => {
    expect(row[0]).toBeCloseTo(weightOf(all.filter(({ positions }) => positions[at] === 0)) / weightOf(all), 6);
  });
}

const namedByIndex = (dims) => dims.map((dim, at) => variable(String(at), dim));

/** Tables as one layer on demand, which goes through their variables one table after another. */
function onDemand({ dims, tables, sense }) {
  const x = namedByIndex(dims);
  const steps = tables.flatMap(({ vars, costs }) =>
    vars.map((at, axis) => ({ at, costs: axis === vars.length - 1 && costs })),
  );
  const step = (before, value, position) => {
    const { at, costs } = steps[position];
    const entry = before * dims[at] + value;
    return costs ? { signal: 0, cost: costs[entry] ?? Infinity } : { signal: entry };
  };
  const over = steps.map(({ at }) => x[at]);
  return formulate({ sense, variables: x, layers: [layer({ name: "tables", over, start: 0, step, onDemand: true })] });
}

/** Tables beside so many rules on copies of one variable that the network is joined by its real sizes. */
function amongRules({ dims, tables, sense }) {
  const x = namedByIndex(dims);
  const costsOf = ({ vars, costs }) =>
    jointCosts(
      vars.map((at) => x[at]),
      (...values) => costs[vars.reduce((entry, at, axis) => entry * dims[at] + values[axis], 0)] ?? Infinity,
    );
  const pairs = x[0].values.flatMap((a) => x[1].values.flatMap((b) => (a === 0 && b === 0 ? [] : [[a, b]])));
  const rules = Array.from({ length: 60 }, () => allowedTuples([x[0], x[1]], pairs));
  return formulate({ sense, variables: x, layers: [...tables.map(costsOf), ...rules] });
}

/** Four variables of two values and one of three, under tables in tenths. The first two are not both 0. */
function tablesOf(random) {
  const dims = [2, 2, 3, 2, 2];
  const tableOn = (vars) => ({
    vars,
    costs: Array.from({ length: dims[vars[0]] * dims[vars[1]] }, () => Math.floor(7 * random() - 3) / 10),
  });
  const tables = [
    { vars: [0, 1], costs: [null, 0, 0, 0] },
    ...[
      [1, 2],
      [2, 3],
      [4, 0],
      [3, 4],
      [0, 2],
    ].map(tableOn),
  ];
  return { type: "tensor-qudo", sense: random() < 0.5 ? "min" : "max", dims, tables };
}

describe.each(Object.keys(families))("%s", (name) => {
  test("every question is exact", () =>
    fc.assert(
      fc.property(
        definitions({ coarse: true }),
        fc.nat(),
        fc.constantFrom(...Object.keys(routes)),
        fc.constantFrom({}, {}, { 0: 1 }),
        (given, seed, route, fix) => {
          fc.pre(!(0 in fix) || dimsOf(given)[0] > 1);
          checkExactly(rewritten(given, families[name](seededRandom(seed)), fix), routes[route], fix);
        },
      ),
      { numRuns: 40, endOnFailure: true },
    ));

  test.each([onDemand, amongRules])("and so with %o", (formulated) => {
    for (let seed = 0; seed < 2; seed++) {
      const random = seededRandom(seed);
      const exact = rewritten(tablesOf(random), families[name](random), {});
      checkExactly(exact, () => ({}), {}, formulated(exact.definition));
    }
  });
});
