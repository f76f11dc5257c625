import { beforeAll, expect, test, vi } from "vitest";
import { everyPosition, expectClose } from "../../core/test/support.js";

beforeAll(() => void vi.spyOn(console, "log").mockImplementation(() => undefined));
const example = (name) => import(`../../../examples/${name}.js`);
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

test("knapsack, against the textbook recursion", async () => {
  const { items, capacity, answer } = await example("knapsack");
  const best = (at, room) =>
    room < 0
      ? -Infinity
      : at === items.length
        ? 0
        : Math.max(best(at + 1, room), items[at].value + best(at + 1, room - items[at].weight));
  const packed = items.filter(({ name }) => answer.packed.includes(name));
  expect([answer.value, sum(packed.map(({ value }) => value))]).toEqual([best(0, capacity), best(0, capacity)]);
  expect(sum(packed.map(({ weight }) => weight))).toBeLessThanOrEqual(capacity);
});

test("the production plan, against every plan", async () => {
  const { demand, output, shortfallCost, switchCost, budget, modes, answer } = await example("production-plan");
  const costs = new Map();
  everyPosition(
    demand.map(() => 3),
    (x) => {
      const cost = sum(
        x.map(
          (mode, at) =>
            shortfallCost * Math.max(0, demand[at] - output[mode]) + (at > 0 && x[at - 1] !== mode ? switchCost : 0),
        ),
      );
      if (sum(x) <= budget) costs.set(x.map((mode) => modes[mode]).join(" "), cost);
    },
  );
  const best = [...costs.values()].sort((a, b) => a - b).slice(0, 3);
  expect([answer.map(({ cost }) => cost), answer.map(({ plan }) => costs.get(plan))]).toEqual([best, best]);
});

test("the travelling salesman, against Held–Karp", async () => {
  const { cities, distance, answer } = await example("travelling-salesman");
  const [home, ...others] = Object.keys(cities);
  const shortest = [];
  for (let set = 0; set < 2 ** others.length; set++) {
    shortest[set] = others.map((city, last) => {
      if (!((set >> last) & 1)) return Infinity;
      const rest = set ^ (1 << last);
      return rest === 0
        ? distance(home, city)
        : Math.min(...others.map((before, at) => shortest[rest][at] + distance(before, city)));
    });
  }
  const best = Math.min(...others.map((city, last) => shortest.at(-1)[last] + distance(city, home)));
  const driven = sum(answer.route.slice(1).map((city, at) => distance(answer.route[at], city)));
  expect([answer.length, driven, new Set(answer.route).size]).toEqual([best, best, 12]);
});

test("eight queens have 92 solutions", async () => {
  const { answer } = await example("queens");
  const columns = answer.oneOfThem.map((row) => row.indexOf("Q"));
  expect([
    answer.solutions,
    ...[0, 1, -1].map((slope) => new Set(columns.map((column, row) => column + slope * row)).size),
  ]).toEqual([92n, 8, 8, 8]);
});

test("the Petersen graph has 120 colourings", async () => {
  const { edges, answer } = await example("colouring");
  expect([answer.colourings, edges.filter(([a, b]) => answer.oneOfThem[a] !== answer.oneOfThem[b]).length]).toEqual([
    120n,
    15,
  ]);
});

test("factoring, against trial division", async () => {
  const { product, answer } = await example("factoring");
  const pairs = Array.from({ length: 64 }, (_, a) => [a, product / a]).filter(([, b]) => Number.isInteger(b) && b < 64);
  expect(answer.sort()).toEqual(pairs);
  expect(pairs).toHaveLength(2);
});

test("the hidden Markov model, against every path", async () => {
  const { initial, transition, emission, seen, answer } = await example("hidden-markov");
  const paths = [];
  everyPosition(
    seen.map(() => 2),
    (x) => {
      const path = x.map((wet) => (wet ? "wet" : "dry"));
      paths.push({
        path,
        p: path.reduce(
          (p, state, day) => p * (day ? transition[path[day - 1]][state] : initial[state]) * emission[state][seen[day]],
          1,
        ),
      });
    },
  );
  const likelihood = sum(paths.map(({ p }) => p));
  const chanceOfWet = seen.map((_, day) => sum(paths.map(({ path, p }) => (path[day] === "wet" ? p : 0))) / likelihood);
  expectClose(answer, { likeliest: paths.sort((a, b) => b.p - a.p)[0].path, chanceOfWet, likelihood }, 1e-13);
});

test("the density of states, against the count of compositions", async () => {
  const { answer } = await example("density-of-states");
  const choose = (n, k) => (k === 0 ? 1n : (choose(n - 1, k - 1) * BigInt(n)) / BigInt(k));
  // w walls make w + 1 runs, which alternate, starting with either spin.
  const rows = (walls) => 2n * choose(19, Math.floor(walls / 2)) * choose(19, Math.ceil(walls / 2) - 1);
  expect([...answer]).toEqual(Array.from({ length: 39 }, (_, at) => [at + 1, rows(at + 1)]));
});

test("the Sudoku keeps its clues and has each digit once in every row, column and box", async () => {
  const { puzzle, answer } = await example("sudoku");
  const groups = Array.from({ length: 27 }, () => new Set());
  for (const [row, line] of answer.rows.entries()) {
    expect(line).toMatch(new RegExp(`^${puzzle[row]}$`));
    for (const [column, digit] of [...line].entries())
      for (const group of [row, 9 + column, 18 + row - (row % 3) + Math.floor(column / 3)]) groups[group].add(digit);
  }
  expect([groups.filter(({ size }) => size === 9).length, answer.solutions]).toEqual([27, 1n]);
}, 30_000);

test("task scheduling, against every assignment", async () => {
  const { times, rules, answer } = await example("task-scheduling");
  const timeOf = (x) => {
    const holds = ([machine, task]) => x[machine] === task;
    const isAllowed = rules.every((rule) => holds(rule.at(-1)) || !rule.slice(0, -1).every(holds));
    return isAllowed ? sum(x.map((task, machine) => times[machine][task])) : Infinity;
  };
  let best = Infinity;
  everyPosition([3, 3, 3, 3, 3], (x) => {
    best = Math.min(best, timeOf([...x]));
  });
  expect([answer.time, timeOf(answer.tasks)]).toEqual([best, best]);
  expect(best).toBeGreaterThan(sum(times.map((row) => Math.min(...row))));
});

test("the time-dependent path, against every route", async () => {
  const { roads, minutes, answer } = await example("time-dependent-path");
  const arrival = (place, clock) =>
    place === "work"
      ? clock
      : Math.min(...Object.keys(roads[place]).map((next) => arrival(next, clock + minutes(place, next, clock))));
  const driven = answer.route.slice(1).reduce((clock, to, at) => clock + minutes(answer.route[at], to, clock), 0);
  expect([answer.minutes, driven, answer.route.at(-1)]).toEqual([arrival("home", 0), arrival("home", 0), "work"]);
});

test("the fitted Ising chain has the means of its samples, and weights near the true ones", async () => {
  const { terms, observed, answer } = await example("ising-fit");
  const states = [];
  everyPosition(new Array(8).fill(2), (bits) => {
    const signs = terms.map(([i, j]) => (2 * bits[i] - 1) * (i === j ? 1 : 2 * bits[j] - 1));
    states.push({ signs, weight: Math.exp(-sum(signs.map((sign, at) => sign * answer[at]))) });
  });
  const total = sum(states.map(({ weight }) => weight));
  const means = terms.map((_, at) => sum(states.map(({ signs, weight }) => signs[at] * weight)) / total);
  expectClose(means, observed, 1e-4);
  expectClose(
    answer,
    terms.map(([, , weight]) => weight),
    0.05,
  );
});
