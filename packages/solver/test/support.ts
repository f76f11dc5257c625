import { createProblem } from "@melocoton/networks";
import { expect } from "vitest";
import { seededRandom } from "../../core/src/support/random.js";
import { expectClose } from "../../core/test/support.js";
import { bruteForce, dimsOf } from "../../networks/test/problems.js";
import { count, InfeasibleError, logZ, marginals, optima, planProblem, sample, solve, top } from "../src/index.js";

/** Options that send a problem down each of the engine's paths. */
export const routes = {
  "in the chosen form": () => ({}),
  "as a network": (problem) => ({ plan: planProblem(problem, { form: "network" }) }),
  sliced: (problem) => ({ plan: { ...planProblem(problem, { form: "network" }), sliced: [0, problem.n - 1] } }),
};

export function checkEveryQuestion(definition, route, fix = {}) {
  const problem = createProblem(definition);
  const options = { ...route(problem), fix };
  const all = bruteForce(definition, fix).sort((a, b) => a.energy - b.energy);
  const tau = 0.9;
  if (all.length === 0) {
    const asks = [
      solve,
      count,
      sample,
      (p, o) => [...optima(p, o)],
      (p, o) => top(p, { ...o, k: 1 }),
      ...[marginals, logZ, sample, solve].map((ask) => (p, o) => ask(p, { ...o, tau })),
    ];
    for (const ask of asks) expect(() => ask(problem, options)).toThrow(InfeasibleError);
    return;
  }
  const costOf = new Map(all.map(({ solution, cost }) => [solution.join(), cost]));
  const best = all.filter(({ energy }) => energy === all[0].energy).map(({ solution }) => solution.join());
  const solved = solve(problem, options);
  expect([solved.cost, solved.optimal, best.includes(solved.solution.join())]).toEqual([all[0].cost, true, true]);
  expect(count(problem, options)).toEqual({ cost: all[0].cost, count: BigInt(best.length) });
  expect([...optima(problem, options)].map(({ solution }) => solution.join()).sort()).toEqual(best.sort());
  expect(best).toContain(sample(problem, options)[0].solution.join());

  const ranked = top(problem, { ...options, k: 12 });
  expect(ranked.map(({ solution }) => costOf.get(solution.join()))).toEqual(all.slice(0, 12).map(({ cost }) => cost));
  expect(new Set(ranked.map(({ solution }) => solution.join())).size).toBe(ranked.length);

  const weightOf = (some) => some.reduce((sum, { energy }) => sum + Math.exp(-tau * energy), 0);
  const shares = dimsOf(definition).map((dim, at) =>
    Array.from({ length: dim }, (_, b) => weightOf(all.filter(({ positions }) => positions[at] === b)) / weightOf(all)),
  );
  expectClose(marginals(problem, { ...options, tau }), { logZ: Math.log(weightOf(all)), marginals: shares });
  expectClose(logZ(problem, { ...options, tau }), Math.log(weightOf(all)));
}

/** A ±1 spin glass. */
export function grid(rows, columns, seed = 1) {
  const random = seededRandom(seed);
  const terms = [];
  for (let at = 0; at < rows * columns; at++) {
    if ((at + 1) % columns > 0) terms.push([at, at + 1, random() < 0.5 ? -1 : 1]);
    if (at + columns < rows * columns) terms.push([at, at + columns, random() < 0.5 ? -1 : 1]);
  }
  return { type: "ising", n: rows * columns, terms };
}

export function shuffledBand(n, width, seed = 1) {
  const random = seededRandom(seed);
  const names = Array.from({ length: n }, (_, at) => [random(), at])
    .sort((a, b) => a[0] - b[0])
    .map(([, at]) => at);
  const weight = () => (random() < 0.5 ? -1 : 1) * Math.ceil(9 * random());
  return {
    type: "qubo",
    n,
    terms: names.flatMap((name, at) => names.slice(at, at + width + 1).map((other) => [name, other, weight()])),
  };
}
