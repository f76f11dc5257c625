import { runSync } from "@melocoton/core/internal";
import {
  createProblem,
  evaluate,
  forbiddenTuples,
  formulate,
  jointCosts,
  layer,
  linearConstraint,
  ownCosts,
  variables,
} from "@melocoton/networks";
import { looseRules, withoutRules } from "@melocoton/networks/internal";
import fc from "fast-check";
import { expect, test } from "vitest";
import { rules } from "../../bench/src/formulations/scheduling.js";
import { seededRandom } from "../../core/src/support/random.js";
import { everyPosition } from "../../core/test/support.js";
import { count, InfeasibleError, optima, solve, top } from "../src/index.js";
import { inRounds } from "../src/layers/lazy.js";

const range = (length) => Array.from({ length }, (_, at) => at);

/** Five variables under rules of every form, each with a plain twin, and the allowed assignments, best first. */
function draw(seed) {
  const random = seededRandom(seed);
  const pick = (size) => Math.floor(random() * size);
  const x = variables("x", 5, 4);
  const [own, sign] = [x.map(() => range(4).map(() => pick(4))), pick(2) ? 1 : -1];
  const drawn = range(12 + pick(40)).map(() => {
    const over = [0, 1, 2]
      .map((step) => (pick(2) + 2 * step) % 5)
      .filter((at, place, all) => all.indexOf(at) === place);
    const [scope, banned, form] = [over.map((at) => x[at]), over.map(() => pick(4)), pick(4)];
    const isBanned = (values) => banned.every((value, at) => values[at] === value);
    const step = (holds, value, at) => ({ signal: holds && value === banned[at] });
    const made = [
      () => jointCosts(scope, (...values) => (isBanned(values) ? Infinity : 0)),
      () => layer({ name: "rule", over: scope, start: true, step, end: (holds) => !holds }),
      () => forbiddenTuples(scope, [banned]),
      () => linearConstraint(scope, banned, { max: 16 }),
    ][form]();
    const breaks =
      form < 3 ? isBanned : (values) => values.reduce((sum, value, at) => sum + value * banned[at], 0) > 16;
    return { made, allows: (values) => !breaks(over.map((at) => values[at])) };
  });
  const layers = [ownCosts(x, (value, at) => own[at][value] / 3), ...drawn.map(({ made }) => made)];
  const all = [];
  everyPosition([4, 4, 4, 4, 4], (values) => {
    const thirds = values.reduce((sum, value, at) => sum + own[at][value], 0);
    if (values[0] === 1 && drawn.every(({ allows }) => allows(values)))
      all.push({ key: values.join(), cost: thirds / 3 });
  });
  const problem = formulate({ sense: sign > 0 ? "min" : "max", variables: x, layers });
  return { problem, all: all.sort((a, b) => sign * (a.cost - b.cost)) };
}

test("rounds that leave rules out end with the problem's own best, or give up", () => {
  let [ended, bitten] = [0, 0];
  const options = { fix: { x0: 1 } };
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const { problem, all } = draw(seed);
      const best = all.filter(({ cost }) => cost === all[0].cost);
      const [one, tied, first] = ["one", "optima", 4].map((wanted) => runSync(inRounds(problem, options, wanted)));
      if (!one || !tied || !first) return;
      ended++;
      expect(tied.map(({ solution }) => solution.join()).sort()).toEqual(best.map(({ key }) => key).sort());
      for (const { cost, solution } of [...one, ...first]) expect(all).toContainEqual({ key: solution.join(), cost });
      expect([...one, ...first].map(({ cost }) => cost)).toEqual([best[0], ...all.slice(0, 4)].map(({ cost }) => cost));
      if (count(withoutRules(problem, looseRules(problem)), options).count !== BigInt(best.length)) bitten++;
    }),
    { numRuns: 40 },
  );
  expect([ended > 20, bitten > 8]).toEqual([true, true]);
});

test("a file's tables and constraints are rules too, and may leave nothing", () => {
  const dims = range(12).map(() => 2);
  const tables = [
    ...range(12).map((at) => ({ vars: [at], costs: [0, 1 + at] })),
    ...range(11).map((at) => ({ vars: [at, at + 1], costs: [0, 0, 0, null] })),
  ];
  const atLeast = (min) => {
    const constraints = [{ terms: range(3).map((at) => [at, 1]), min }];
    return createProblem({ type: "tensor-qudo", dims, tables, constraints });
  };
  expect(runSync(inRounds(atLeast(2), {}, "one"))[0].cost).toBe(4);
  expect(() => runSync(inRounds(atLeast(3), {}, "one"))).toThrow(InfeasibleError);
});

test.each(["tables", "layers"])(
  "150 conditional rules on 20 machines, as %s, need few of themselves",
  (form) => {
    const { formulation, byHand } = rules(20, 150, form);
    const problem = formulation();
    const { cost } = byHand();
    const [solved, tied] = [solve(problem, { within: 60 }), [...optima(problem)]];
    expect(solved).toMatchObject({ cost, bound: cost, optimal: true });
    expect(tied.map(({ solution }) => evaluate(problem, solution))).toEqual(tied.map(() => cost));
    expect(count(problem)).toEqual({ cost, count: BigInt(tied.length) });
    expect(top(problem, { k: tied.length + 1 }).findLastIndex((one) => one.cost === cost)).toBe(tied.length - 1);
  },
  60_000,
);
