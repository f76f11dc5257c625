import { LimitError } from "@melocoton/core";
import { runSync, Searcher } from "@melocoton/core/internal";
import { chainQubo, createProblem, evaluate } from "@melocoton/networks";
import { asNetwork } from "@melocoton/networks/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../core/src/support/random.js";
import { definitions, dimsOf } from "../../networks/test/problems.js";
import { count, optima, solve, solveAsync, top } from "../src/index.js";
import { Model } from "../src/model.js";
import { families, rewritten, toDouble } from "./exact-weights.js";
import { grid } from "./support.js";

const numRuns = Number(process.env.SEARCH_RUNS ?? 5);

/** A QUBO with a share of all pairs, and whole weights up to `spread`. */
function randomQubo(n, density, seed = 1, spread = 100) {
  const random = seededRandom(seed);
  const terms = [];
  for (let a = 0; a < n; a++)
    for (let b = a; b < n; b++) if (random() < density) terms.push([a, b, Math.round((2 * random() - 1) * spread)]);
  return { type: "qubo", n, terms };
}

describe.each(Object.keys(families))("the search, forced on small problems with %s", (name) => {
  const dense = fc.nat().map((seed) => {
    const { terms, ...rest } = randomQubo(7, 0.9, seed, 3);
    return { ...rest, sense: seed % 2 ? "max" : "min", terms: terms.map(([a, b, weight]) => [a, b, weight / 10]) };
  });

  function check(given, seed, fix) {
    fc.pre(!(0 in fix) || dimsOf(given)[0] > 1);
    const { definition, all } = rewritten(given, families[name](seededRandom(seed)), fix);
    fc.pre(!definition.tables?.some(({ vars, costs }) => vars.length === 0 && costs[0] === null));
    const model = new Model(createProblem(definition), { fix }, asNetwork);
    const { subject, costOf } = model.exact();
    const energies = new Map(all.map(({ key, energy }) => [key, energy]));
    const energyOf = (assignment) => energies.get(model.solutionOf(assignment.slice()).solution.join());
    const sign = definition.sense === "max" ? -1 : 1;
    const optimum = all.length > 0 ? toDouble(all[0].energy) : Infinity;
    /** Wherever the work could be stopped, what is known must be true. */
    const ask = (question) => {
      const budgets = { isForced: true, cheapWork: seed % 3 === 0 ? 1e7 : 0, pauseWork: 2e4 };
      const searcher = new Searcher(subject, { seed: seed % 100, variables: model.problem.n, ...budgets });
      const onProgress = () => {
        const { assignment, bound } = searcher.known;
        // The reference rounds weights such as a third, which the solver reads as they were meant.
        expect(sign * costOf(bound)).toBeLessThanOrEqual(optimum + 2e-15 * Math.abs(optimum));
        if (assignment) expect(energyOf(assignment)).toBeDefined();
      };
      return runSync(question(searcher), { onProgress });
    };
    const ranked = (k) => {
      const ranking = ask((searcher) => searcher.rank(k));
      const found = [];
      for (let next = ranking && runSync(ranking.next()); next; next = runSync(ranking.next())) found.push(next);
      ranking?.release();
      expect(new Set(found.map(String)).size).toBe(found.length);
      return found.map(energyOf);
    };
    const best = all.map(({ energy }) => energy).filter((energy) => energy === all[0].energy);
    const cheapest = ask((searcher) => searcher.cheapest());
    expect(cheapest && energyOf(cheapest)).toBe(best[0]);
    expect(ask((searcher) => searcher.count())?.count ?? 0n).toBe(BigInt(best.length));
    expect(ranked(undefined)).toEqual(best);
    expect(ranked(5)).toEqual(all.slice(0, 5).map(({ energy }) => energy));
  }

  test("claims nothing false at any pause, and answers every question exactly", () =>
    fc.assert(
      fc.property(fc.oneof(definitions({ coarse: true }), dense), fc.nat(), fc.constantFrom({}, {}, { 0: 1 }), check),
      { numRuns, endOnFailure: true },
    ));
});

describe("a problem that is too wide to contract", () => {
  const easy = createProblem(randomQubo(70, 0.16));
  const hard = createProblem({ ...randomQubo(300, 0.1), sense: "max" });

  test("is solved, counted and ranked if the search can, and the same way each time", () => {
    // With no limit there is no refusal, so the outcome does not depend on the clock.
    const options = { timeLimit: Infinity };
    const phases = new Set();
    const solved = solve(easy, { ...options, onProgress: ({ phase }) => phases.add(phase) });
    expect(phases).toContain("searching");
    expect(solved).toEqual({
      cost: evaluate(easy, solved.solution),
      solution: solved.solution,
      optimal: true,
      notes: [],
    });
    expect(solve(easy, { ...options, within: 60 })).toMatchObject({
      cost: solved.cost,
      bound: solved.cost,
      optimal: true,
    });
    expect(solve(easy, options)).toEqual(solved);
    expect(count(easy, options)).toEqual({ cost: solved.cost, count: BigInt([...optima(easy, options)].length) });
    // The runner-up is the best of those that differ from the optimum in one variable or another.
    const [first, second] = top(easy, { ...options, k: 2 });
    const flipped = first.solution.findIndex((value, at) => value !== second.solution[at]);
    expect(solve(easy, { ...options, fix: { [flipped]: second.solution[flipped] } }).cost).toBe(second.cost);
  });

  test("gets an answer and a bound with within, and they only ever close", () => {
    const seen = [];
    const result = solve(hard, { within: 0.7, onProgress: (progress) => seen.push(progress) });
    expect(result).toMatchObject({ optimal: false, cost: evaluate(hard, result.solution) });
    const steps = [...seen.filter(({ cost }) => cost !== undefined), result];
    expect(steps.length).toBeGreaterThan(1);
    steps.forEach(({ cost, bound }, at) => {
      expect(cost).toBeLessThan(bound);
      expect(at === 0 || (cost >= steps[at - 1].cost && bound <= steps[at - 1].bound)).toBe(true);
    });
  });

  test("is refused without within, and the refusal has the best so far", async () => {
    const error = await solveAsync(hard, { timeLimit: 0.2 }).catch((error) => error);
    expect(error).toBeInstanceOf(LimitError);
    expect(evaluate(hard, error.solution)).toBe(error.cost);
    expect(error.message).toMatch(new RegExp(`costs ${error.cost}, and none can beat ${error.bound}.*--within`));
  });

  test("can be aborted while it is searched", async () => {
    const controller = new AbortController();
    const onProgress = ({ phase }) => phase === "searching" && controller.abort(new Error("enough"));
    await expect(solveAsync(hard, { within: 600, signal: controller.signal, onProgress })).rejects.toThrow("enough");
  });
});

describe("within", () => {
  test("gives an answer however short it is, for a network and for a chain", () => {
    const random = seededRandom(2);
    const weights = (length) => Array.from({ length }, () => Math.round(20 * random() - 10));
    const chain = chainQubo({ diagonal: weights(3e5), coupling: weights(3e5 - 1) });
    for (const problem of [createProblem(grid(12, 12)), chain]) {
      const { cost, bound, solution } = solve(problem, { within: 1e-6 });
      const optimum = solve(problem).cost;
      expect([bound <= optimum, optimum <= cost, evaluate(problem, solution)]).toEqual([true, true, cost]);
    }
  });

  test("is over a limit if no solution was found by then", () => {
    // Twelve pigeons do not fit in eleven holes, which takes long to see.
    const apart = Array.from({ length: 121 }, (_, at) => (at % 12 === 0 ? null : 0));
    const tables = Array.from({ length: 12 }, (_, a) =>
      Array.from({ length: a }, (_, b) => ({ vars: [b, a], costs: apart })),
    );
    const pigeons = createProblem({ type: "tensor-qudo", dims: new Array(12).fill(11), tables: tables.flat() });
    expect(() => solve(pigeons, { within: 0.1 })).toThrow(/no solution was found/);
  });

  test.each([
    [{ within: 0 }, /positive number of seconds, found 0/],
    [{ within: Infinity }, /positive number of seconds/],
    [{ within: "5" }, /positive number of seconds/],
    [{ within: 1, tau: 2 }, /takes no tau/],
  ])("refuses %o", (options, message) => expect(() => solve(createProblem(grid(2, 2)), options)).toThrow(message));
});
