import { contract, LimitError, minPlus } from "@melocoton/core";
import { runSync } from "@melocoton/core/internal";
import {
  createProblem,
  evaluate,
  formulate,
  jointCosts,
  layer,
  linearConstraint,
  ownCosts,
  problemNetwork,
  variables,
} from "@melocoton/networks";
import { bitsSideBySide, deferredOf, onDemand, withShortTables } from "@melocoton/networks/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../core/src/support/random.js";
import { expectClose } from "../../core/test/support.js";
import { count, InfeasibleError, logZ, marginals, optima, planProblem, sample, solve, top } from "../src/index.js";
import { Passes } from "../src/layers/passes.js";
import { checkEveryQuestion } from "./support.js";

const range = (length) => Array.from({ length }, (_, at) => at);
const combinations = (sizes) =>
  sizes.reduce((starts, size) => starts.flatMap((start) => range(size).map((value) => [...start, value])), [[]]);

/** A random machine of four states as a layer, and its cost in whole units by a plain loop. */
function machine(pick, x, sign, parts, isOnDemand) {
  const over = pick(2) ? range(x.length) : range(1 + pick(6)).map(() => pick(x.length));
  const moves = over.map(() => range(4).map(() => range(3).map(() => (pick(9) ? [pick(4), pick(7) - 3] : undefined))));
  const ends = range(4).map(() => (pick(6) ? pick(3) : Infinity));
  const bestFrom = (state, at) =>
    at === over.length
      ? ends[state] === Infinity
        ? Infinity
        : sign * ends[state]
      : Math.min(...moves[at][state].map((move) => (move ? sign * move[1] + bestFrom(move[0], at + 1) : Infinity)));
  const slack = pick(4);
  const made = layer({
    name: "machine",
    over: over.map((at) => x[at]),
    onDemand: isOnDemand,
    start: [0],
    step: ([state], value, at) =>
      moves[at][state][value] && { signal: [moves[at][state][value][0]], cost: moves[at][state][value][1] / parts },
    end: ([state]) => ends[state] / parts,
    ...(slack < 3 && { bound: ([state], at) => (sign * (bestFrom(state, at) - slack)) / parts }),
    ...(pick(2) && { values: ([state], at) => [2, 0, 1, 2].filter((value) => moves[at][state][value]) }),
  });
  const unitsOf = (values) => {
    let [state, units] = [0, 0];
    for (const [at, variable] of over.entries()) {
      const move = moves[at][state][values[variable]];
      if (!move) return Infinity;
      [state, units] = [move[0], units + move[1]];
    }
    return units + ends[state];
  };
  return { made, unitsOf };
}

/** A formulation with some layers on demand, and its allowed assignments, best first. */
function draw(seed, parts, demanded) {
  const random = seededRandom(seed);
  const pick = (size) => Math.floor(random() * size);
  const x = variables("x", 2 + pick(4), 3);
  const sign = pick(2) ? 1 : -1;
  const machines = range(demanded + pick(2)).map((at) => machine(pick, x, sign, parts, at < demanded));
  const [own, pair] = [x.map(() => range(3).map(() => pick(3))), range(9).map(() => pick(3) - 1)];
  const fix = pick(3) ? {} : { x1: pick(3) };
  const formulation = formulate({
    sense: sign > 0 ? "min" : "max",
    offset: 2 / parts,
    variables: x,
    layers: [
      ...machines.map(({ made }) => made),
      ownCosts(x, (value, at) => own[at][value] / parts),
      jointCosts([x[0], x.at(-1)], (a, b) => pair[3 * a + b] / parts),
    ],
  });
  const all = combinations(x.map(() => 3))
    .map((values) => ({
      values,
      units:
        machines.reduce((sum, { unitsOf }) => sum + unitsOf(values), 2) +
        values.reduce((sum, value, at) => sum + own[at][value], pair[3 * values[0] + values.at(-1)]),
    }))
    .filter(({ values, units }) => units < Infinity && values[1] === (fix.x1 ?? values[1]))
    .sort((a, b) => sign * (a.units - b.units));
  return { formulation, fix, all, sign };
}

const drawn = (most) => fc.tuple(fc.nat(), fc.constantFrom(1, 10, 3, 7), fc.integer({ min: 1, max: most }));
const texts = (solutions) => solutions.map(({ solution, values }) => (solution ?? values).join()).sort();

describe("a layer on demand", () => {
  test("leaves every question right", () =>
    fc.assert(
      fc.property(drawn(2), ([seed, parts, demanded]) => {
        const { formulation, fix, all, sign } = draw(seed, parts, demanded);
        if (all.length === 0) {
          for (const ask of [solve, count, sample]) expect(() => ask(formulation, { fix })).toThrow(InfeasibleError);
          expect(() => top(formulation, { fix, k: 2 })).toThrow(InfeasibleError);
          return;
        }
        const best = all.filter(({ units }) => units === all[0].units);
        const cost = all[0].units / parts;
        expect(solve(formulation, { fix })).toMatchObject({ cost, optimal: true });
        expect(solve(formulation, { fix, plan: planProblem(formulation, { fix }) }).cost).toBe(cost);
        expect(count(formulation, { fix })).toEqual({ cost, count: BigInt(best.length) });
        expect(texts([...optima(formulation, { fix })])).toEqual(texts(best));
        expect(texts(best)).toContain(sample(formulation, { fix })[0].solution.join());
        expect(top(formulation, { fix, k: 3 }).map((one) => one.cost)).toEqual(
          all.slice(0, 3).map(({ units }) => units / parts),
        );
        expect(evaluate(formulation, all.at(-1).values)).toBe(all.at(-1).units / parts);
        const weightOf = (some) => some.reduce((sum, { units }) => sum + Math.exp((-sign * units) / parts), 0);
        expectClose(logZ(formulation, { fix, tau: 1 }), Math.log(weightOf(all)));
        expectClose(
          marginals(formulation, { fix, tau: 1 }).marginals[0],
          range(3).map((value) => weightOf(all.filter(({ values }) => values[0] === value)) / weightOf(all)),
        );
        if (!("x1" in fix))
          expectClose(contract(problemNetwork(formulation), { semiring: minPlus }).get(), sign * cost);
      }),
      { numRuns: 120 },
    ));

  test("gives a valid bound at every width, beside other such layers too", () => {
    let unproven = 0;
    fc.assert(
      fc.property(drawn(3), ([seed, parts, demanded]) => {
        const { formulation, fix, all, sign } = draw(seed, parts, demanded);
        const fixed = Int32Array.from(formulation.labels, (name) => fix[name] ?? -1);
        const demand = runSync(onDemand(formulation, fixed, 2 ** 30, true));
        const passes = new Passes(demand, "one", { memory: 2 ** 30, moves: Infinity, seconds: Infinity });
        for (let width = 1; !passes.kept; width *= 2) {
          runSync(passes.run(width));
          if (all.length > 0)
            expect(sign * demand.ownBound(passes.bound)).toBeLessThanOrEqual((sign * all[0].units) / parts + 1e-12);
          if (!passes.kept) unproven++;
        }
        const { diagram } = passes.kept;
        const cost = diagram
          ? top(demand.problemOf(diagram), { k: 1 })[0].cost
          : passes.best && evaluate(formulation, passes.best);
        expect(cost).toBe(all[0] && all[0].units / parts);
      }),
      { numRuns: 200 },
    );
    expect(unproven).toBeGreaterThan(100);
  });

  const tour = (n, more = {}) => {
    const random = seededRandom(n);
    const distance = range(n).map(() => range(n).map(() => 1 + Math.floor(99 * random())));
    const exit = distance.map((row, city) => Math.min(...row.toSpliced(city, 1)));
    const stops = variables("stop", n - 1, range(n).slice(1));
    const calls = { steps: 0 };
    const route = layer({
      name: "route",
      over: stops,
      onDemand: true,
      start: [0, 1],
      step: ([here, seen], city) => {
        calls.steps++;
        return (seen >> city) & 1 ? undefined : { signal: [city, seen | (1 << city)], cost: distance[here][city] };
      },
      end: ([here]) => distance[here][0],
      bound: ([here, seen]) => exit.reduce((sum, cost, city) => ((seen >> city) & 1 ? sum : sum + cost), exit[here]),
      ...more,
    });
    return { formulation: formulate({ variables: stops, layers: [route] }), calls };
  };

  test("is not unrolled, and its bound spares most of its steps", () => {
    const [lazy, whole] = [tour(13), tour(13, { onDemand: false })];
    expect(lazy.calls.steps).toBe(0);
    expect(top(lazy.formulation, { k: 4 }).map(({ cost }) => cost)).toEqual(
      top(whole.formulation, { k: 4 }).map(({ cost }) => cost),
    );
    expect(lazy.calls.steps).toBeLessThan(whole.calls.steps / 3);
  });

  test("answers within a time, and is refused with its best cost where it cannot be proven", () => {
    const { formulation } = tour(16);
    const memory = 2 ** 16;
    const { cost } = solve(formulation);
    const rough = solve(formulation, { within: 60, memory });
    expect([rough.optimal, rough.bound <= cost, cost <= rough.cost]).toEqual([false, true, true]);
    expect(evaluate(formulation, rough.solution)).toBe(rough.cost);
    expect(solve(formulation, { within: 60 })).toMatchObject({ cost, bound: cost, optimal: true });
    expect(() => solve(formulation, { memory })).toThrow(
      expect.objectContaining({
        option: "memory",
        cost: expect.any(Number),
        message: expect.stringContaining('the layer "route"'),
      }),
    );
    expect(() => marginals(formulation, { tau: 1, memory })).toThrow("this question needs all");
    expect(() => solve(tour(16, { maxSignals: 10 }).formulation)).toThrow("more than 10 signals");
  });

  test("is told when its bound is none", () => {
    expect(() => solve(tour(6, { bound: () => 1000 }).formulation)).toThrow(
      "a bound must be at most what any way adds",
    );
    expect(() => solve(tour(6, { bound: () => undefined }).formulation)).toThrow("bound must give a number");
  });

  test("tells costs apart that rounding does not", () => {
    const x = variables("x", 3, 2);
    const costs = [
      [2 ** 53, 2 ** 53],
      [1, 0],
      [-(2 ** 53), -(2 ** 53)],
    ];
    const step = (signal, value, at) => ({ signal, cost: costs[at][value] });
    const formulation = formulate({
      variables: x,
      layers: [layer({ name: "large", over: x, start: 0, step, onDemand: true })],
    });
    const demand = runSync(onDemand(formulation, undefined, 2 ** 30, true));
    const passes = new Passes(demand, "one", { memory: 2 ** 30, moves: Infinity, seconds: Infinity });
    runSync(passes.toProof());
    expect([...passes.kept.diagram.stages[1].values]).toContain(1);
  });
});

describe("a constraint with large coefficients", () => {
  const definition = (seed, type, n) => {
    const random = seededRandom(seed);
    const weight = () => Math.round(20 * random() - 10) / 10;
    const terms = range(n).map((at) => [at, Math.floor(1e12 * (random() - 0.2))]);
    const links = range(seed % 2 ? n - 1 : 0).map((at) => [at, at + 1, weight()]);
    return {
      type,
      sense: seed % 3 ? "min" : "max",
      ...(type === "qudo" ? { dims: range(n).map(() => 4) } : { n }),
      terms: [...range(n).map((at) => [at, at, weight()]), ...links, ...(type === "hobo" ? [[...range(10), -3]] : [])],
      constraints: [
        { terms, max: 2e12, ...(seed > 2 && { min: 1.9e12 }) },
        {
          terms: [
            [0, 1],
            [5, 1],
          ],
          max: 1,
        },
      ],
    };
  };

  test.each([
    [1, "qubo", 15],
    [2, "ising", 15],
    [3, "hobo", 15],
    [4, "qudo", 8],
  ])("leaves every question right (%i, %s)", (...shape) => {
    checkEveryQuestion(definition(...shape), () => ({}), shape[0] === 1 ? { 3: 1 } : {});
  });

  const random = seededRandom(1);
  const weights = range(60).map(() => Math.floor(1e12 * random()));
  const terms = weights.map((weight, at) => [at, weight]);

  test("is solved where its sums could never be listed, and refused where they would have to be", () => {
    const empty = createProblem({ type: "qubo", n: 60, terms: [], constraints: [{ terms, max: 15e12 }] });
    expect(solve(empty)).toMatchObject({ cost: 0, optimal: true });
    expect(() => logZ(empty, { tau: 1, memory: 2 ** 22 })).toThrow(LimitError);
  });

  test("agrees, in a formulation, with the lightest load for each value", () => {
    const values = range(60).map(() => 1 + Math.floor(50 * random()));
    const lightest = [0, ...range(3000).map(() => Infinity)];
    for (const [at, value] of values.entries())
      for (let total = 3000; total >= value; total--)
        lightest[total] = Math.min(lightest[total], lightest[total - value] + weights[at]);
    const take = variables("take", 60, 2);
    const knapsack = formulate({
      sense: "max",
      variables: take,
      layers: [ownCosts(take, (taken, at) => taken * values[at]), linearConstraint(take, weights, { max: 9e12 })],
    });
    const best = lightest.findLastIndex((load) => load <= 9e12);
    expect([solve(knapsack).cost, count(knapsack).cost, top(knapsack, { k: 5 })[0].cost]).toEqual([best, best, best]);
    expect(
      evaluate(
        knapsack,
        take.map(() => 1),
      ),
    ).toBe(-Infinity);
  });

  test("finds the subset with an exact sum, by meeting its tail halfway", () => {
    const sum = weights.slice(0, 32).reduce((total, weight, at) => total + (at % 3 ? weight : 0), 0);
    const constraints = [{ terms: terms.slice(0, 32), min: sum, max: sum }];
    expect([...solve(createProblem({ type: "qubo", n: 32, terms: [], constraints })).solution]).toEqual(
      range(32).map((at) => Number(at % 3 > 0)),
    );
  });

  test("takes a few variables of many values in the order that leaves few sums", () => {
    const constraints = [
      {
        terms: [
          [0, 10_009],
          [1, 5003],
          [2, 8e7],
        ],
        max: 8e7,
      },
    ];
    const problem = createProblem({
      type: "qudo",
      dims: [5000, 5000, 2],
      terms: [],
      linear: [-1, -1, -1],
      constraints,
    });
    expect(count(problem)).toEqual({ cost: -9998, count: 1n });
    expectClose(logZ(problem, { tau: 0 }), Math.log(5000 ** 2 + 1));
  });
});

describe("signals that run side by side", () => {
  const random = seededRandom(3);
  const pick = (size) => Math.floor(random() * size);

  test("of small constraints are swept together, in a file and in a formulation", () => {
    const rows = range(5).map(() => range(12).map(() => 1 + pick(30)));
    const values = range(12).map(() => pick(9));
    const constraints = rows.map((row) => ({ terms: row.map((weight, at) => [at, weight]), max: 90 }));
    const terms = values.map((value, at) => [at, at, value]);
    const definition = { type: "qubo", sense: "max", n: 12, terms, constraints };
    const take = variables("take", 12, 2);
    const limits = rows.map((row) => linearConstraint(take, row, { max: 90 }));
    const formulated = (some) =>
      formulate({ sense: "max", variables: take, layers: [ownCosts(take, (x, at) => x * values[at]), ...some] });
    const problems = [createProblem(definition), formulated(limits), formulated(limits.slice(0, 1))];
    expect(problems.map((problem) => deferredOf(problem).sums.length)).toEqual([5, 5, 0]);
    checkEveryQuestion(definition, () => ({}));
    expect(count(problems[1])).toEqual(count(problems[0]));
  });

  test("of a layer for each bin agree with brute force", () => {
    const [sizes, costs] = [range(8).map(() => 1000 + pick(1000)), range(32).map(() => pick(4))];
    const x = variables("item", 8, 4);
    const bin = (own) =>
      layer({
        name: "bin",
        over: x,
        start: 0,
        step: (load, chosen, at) => ({ signal: load + (chosen === own ? sizes[at] : 0) }),
        end: (load) => load <= 6000 && Math.ceil(load / 1000) ** 2 / 3,
      });
    const layers = [ownCosts(x, (chosen, at) => costs[4 * at + chosen]), ...range(4).map(bin)];
    const problem = formulate({ variables: x, layers });
    expect(bitsSideBySide(problem)).toBeGreaterThan(24);
    const thirds = combinations(x.map(() => 4)).map((bins) => {
      const loads = range(4).map((own) => bins.reduce((load, chosen, at) => load + (chosen === own) * sizes[at], 0));
      const paid = bins.reduce((sum, chosen, at) => sum + 3 * costs[4 * at + chosen], 0);
      return loads.reduce((sum, load) => sum + (load > 6000 ? Infinity : Math.ceil(load / 1000) ** 2), paid);
    });
    const best = [...Float64Array.from(thirds).sort().subarray(0, 9)].map((units) => units / 3);
    expect([solve(problem).cost, ...top(problem, { k: 9 }).map(({ cost }) => cost)]).toEqual([best[0], ...best]);
    expect(count(problem).count).toBe(BigInt(thirds.filter((units) => units / 3 === best[0]).length));
  });
});

test.each([8, 9])("a constraint over %i bits is a table only up to 256 combinations", (length) => {
  const constraints = [{ terms: range(length).map((at) => [at, [-1, 2, 1][at % 3]]), min: 1, max: 2 }];
  const definition = { type: "ising", n: 9, terms: range(8).map((at) => [at, at + 1, (at % 3) - 0.5]), constraints };
  expect(withShortTables(createProblem(definition)).layered?.tables.length).toBe(length === 8 ? 1 : undefined);
  checkEveryQuestion(definition, () => ({}), { 2: -1 });
});
