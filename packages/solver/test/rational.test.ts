// Every question against brute force in exact arithmetic.
import { createProblem } from "@melocoton/networks";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../core/src/support/random.js";
import { definitions, dimsOf } from "../../networks/test/problems.js";
import { count, InfeasibleError, marginals, optima, sample, solve, top } from "../src/index.js";
import { families, rewritten, toDouble } from "./exact-weights.js";
import { routes } from "./support.js";

function checkExactly({ definition, all }, route, fix) {
  const problem = createProblem(definition);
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
});
