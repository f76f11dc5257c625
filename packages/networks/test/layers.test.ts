import { contract, InputError, minPlus } from "@melocoton/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  allDifferent,
  allowedTuples,
  checkFormulation,
  countingFilter,
  evaluate,
  forbiddenTuples,
  formulate,
  formulateAsync,
  layer,
  linearConstraint,
  ownCosts,
  problemNetwork,
  variable,
  variables,
} from "../src/index.js";
import { hashOf, sameContents } from "../src/toolkit/signal-contents.js";

const range = (length) => Array.from({ length }, (_, at) => at);
const over = (list, ...layers) => formulate({ variables: list, layers });

describe("values", () => {
  const nodes = variables("node", 3, ["a", "b", "c", "d"]);
  const exits = { a: ["c", "b", "c"], b: ["d"], c: ["d", "a"], d: [] };
  const walk = {
    name: "walk",
    over: nodes,
    start: "a",
    values: (here) => exits[here],
    step: (_, next) => ({ signal: next, cost: 1 }),
  };

  test.each([false, true])("are the only ones that are accepted, in any order (on demand: %s)", (onDemand) => {
    const plain = (read) =>
      read(nodes).every((node, at, all) => exits[all[at - 1] ?? "a"].includes(node)) ? 3 : undefined;
    expect(checkFormulation(over(nodes, layer({ ...walk, onDemand })), plain)).toBeUndefined();
  });

  test("spare the steps of all others", () => {
    const path = variables("node", 40, 3000);
    let calls = 0;
    const step = (_, next) => ({ signal: next, cost: calls++ % 2 });
    const values = (here) => [(2 * here) % 3000, (2 * here + 1) % 3000];
    const { signals } = over(path, layer({ name: "walk", over: path, start: 1, values, step }));
    expect(signals[0].signalSizes.at(-1)).toBe(3000);
    expect(calls).toBeLessThan(40 * 6000);
  });

  test("may serve variables that have only some of them, but must be some variable's", () => {
    const list = [nodes[0], variable("last", ["d"])];
    expect(evaluate(over(list, layer({ ...walk, over: list })), [2, 0])).toBe(2);
    expect(() => over(nodes, layer({ ...walk, values: () => ["e"] }))).toThrow(
      'values gave "e", which none of its variables has',
    );
    expect(() => over(nodes, layer({ ...walk, values: () => 3 }))).toThrow("values must give a list");
  });
});

test("rejected steps do not count against the limit", () => {
  const path = variables("node", 2, 7200);
  const step = (here, next, at) => (at === 0 || next === here ? { signal: next } : undefined);
  expect(over(path, layer({ name: "stay", over: path, start: 0, step })).signals[0].signalSizes).toEqual([7200]);
});

test("signals with equal contents are one, and no others", () => {
  const { signal } = fc.letrec((tie) => ({
    signal: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(0, -0, 1, 0.5, 2 ** 40, "1", "", 1n, true, null, undefined),
      fc.array(tie("signal"), { maxLength: 2 }),
      fc.array(tie("signal"), { maxLength: 2 }).map((list) => new Set(list)),
      fc.array(fc.tuple(fc.nat(1), tie("signal")), { maxLength: 2 }).map((list) => new Map(list)),
      fc.dictionary(fc.constantFrom("a", "b"), tie("signal")),
    ),
  }));
  const text = (one) => {
    if (typeof one !== "object" || one === null) return `${typeof one} ${one}`;
    if (Array.isArray(one)) return `[${one.map(text)}]`;
    return `${one.constructor?.name ?? "Object"}(${(one[Symbol.iterator] ? [...one] : Object.entries(one)).map(text).sort()})`;
  };
  fc.assert(
    fc.property(fc.array(signal, { maxLength: 20 }), (list) => {
      for (const a of list) {
        const copies = structuredClone(list);
        const same = copies.filter((b) => text(a) === text(b));
        expect(copies.filter((b) => sameContents(a, b))).toEqual(same);
        expect(new Set(same.map((b) => hashOf(b, "")))).toEqual(new Set([hashOf(a, "")]));
      }
    }),
    { numRuns: 40 },
  );
});

describe("ready-made relations", () => {
  const differ = (list) => (read) => (new Set(read(list)).size === list.length ? 0 : undefined);

  test.each([
    ["as a set", [variable("a", ["x", "y"]), variable("b", ["y", "z"]), variable("c", ["z", "x", "w"])]],
    ["as pairs", variables("x", 3, 33)],
    ["with too few values", variables("x", 4, 3)],
  ])("allDifferent holds %s", (_, list) => {
    expect(checkFormulation(over(list, allDifferent(list)), differ(list))).toBeUndefined();
  });

  test.each([20, 21])("allDifferent holds as a layer for each of %i values", (size) => {
    const list = variables("x", 20, size);
    const formulation = over(list, allDifferent(list));
    expect(formulation.signals).toHaveLength(size);
    fc.assert(
      fc.property(
        fc.shuffledSubarray(range(size), { minLength: 20, maxLength: 20 }),
        fc.nat(19),
        fc.nat(19),
        (values, from, to) => {
          expect([evaluate(formulation, values), evaluate(formulation, values.with(to, values[from]))]).toEqual([
            0,
            from === to ? 0 : Infinity,
          ]);
        },
      ),
    );
  });

  test.each([2, 7])("tuples over %i variables are allowed or forbidden", (length) => {
    const list = variables("x", length, ["a", "b", "c"]);
    const tuple = fc.array(fc.constantFrom("a", "b", "c"), { minLength: length, maxLength: length });
    fc.assert(
      fc.property(fc.array(tuple), (tuples) => {
        const isListed = (read) => tuples.some((one) => one.join() === read(list).join());
        expect(
          checkFormulation(over(list, allowedTuples(list, tuples)), (read) => (isListed(read) ? 0 : undefined)),
        ).toBeUndefined();
        expect(
          checkFormulation(over(list, forbiddenTuples(list, tuples)), (read) => (isListed(read) ? undefined : 0)),
        ).toBeUndefined();
      }),
      { numRuns: 6, examples: [[[]]] },
    );
  });

  test("name their slips", () => {
    const x = variables("x", 2, 2);
    expect(() =>
      over(
        x,
        allowedTuples(x, [
          [0, 1],
          [0, 2],
        ]),
      ),
    ).toThrow('tuples[1]: 2 is not a value of "x1"');
    expect(() => over(x, forbiddenTuples(x, [[0]]))).toThrow("tuples[0]: expected 2 entries");
    expect(() => over(x, allDifferent([x[0], x[0]]))).toThrow("listed twice");
  });
});

test("a constraint with many sums is unrolled only when it is asked for its sizes", () => {
  const x = variables("x", 300, 2);
  const formulation = over(
    x,
    countingFilter(x, 1, { min: 150, max: 150 }),
    linearConstraint(
      x,
      x.map((_, at) => at ** 5),
      { max: 1e3 },
    ),
  );
  expect(formulation.layered.sums.map(({ name }) => name)).toContain("countingFilter of 1");
  expect(formulation.signals[0].signalSizes).toEqual(range(299).map((at) => Math.min(at + 2, 300 - at)));
});

test("variables are fixed by their own values", () => {
  const [digits, point] = [
    variables("d", 3, [1, 2, 3]),
    variable("point", [
      [0, 0],
      [0, 1],
    ]),
  ];
  const { fixing } = over([...digits, point]);
  expect({ ...fixing(digits, [3, undefined, 1]), ...fixing(point, [0, 1]) }).toEqual({ d0: 2, d2: 0, point: 1 });
  expect(() => fixing(digits[0], 0)).toThrow('0 is not a value of "d0"');
  expect(() => fixing(digits, [1])).toThrow("expected 3 entries");
  expect(() => fixing(variable("other", 2), 0)).toThrow("not among the formulation's variables");
});

test("a cost of undefined counts as 0, and is reported", () => {
  const x = variables("x", 2, 3);
  const prices = [5, 6];
  const formulation = over(
    x,
    layer({ name: "pay", over: x, start: 0, step: (signal, value) => ({ signal, cost: prices[value] }) }),
  );
  expect(evaluate(formulation, [2, 1])).toBe(6);
  expect(formulation.notes).toEqual([expect.stringContaining('"pay" at "x0" = 2 gave cost: undefined')]);
  expect(checkFormulation(formulation, (read) => prices[read(x[0])] + prices[read(x[1])]).message).toContain(
    "cost: undefined",
  );
});

test("the checker tries a bound on every assignment", () => {
  const x = variables("x", 3, 2);
  const gain = (bound) => layer({ name: "gain", over: x, start: 0, step: (signal, cost) => ({ signal, cost }), bound });
  const check = (bound) =>
    checkFormulation(formulate({ sense: "max", variables: x, layers: [gain(bound)] }), (read) =>
      read(x).reduce((a, b) => a + b),
    );
  expect(check((_, at) => 3 - at)).toBeUndefined();
  expect(() => check(() => 2)).toThrow("its bound is 2, but there is a way on that adds 3");
});

describe("building", () => {
  const x = variables("x", 18, 2);
  const history = layer({ name: "history", over: x, start: 1, step: (seen, bit) => ({ signal: 2 * seen + bit }) });
  const definition = { variables: x, layers: [ownCosts(x, (bit) => bit), history] };

  test("shows its progress", () => {
    const seen = [];
    formulate(definition, { onProgress: (progress) => seen.push(progress) });
    const fractions = seen.map(({ fraction }) => fraction);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(seen.filter(({ layer, fraction }) => layer === "history" && fraction < 1).length).toBeGreaterThan(5);
    expect(seen.at(-1)).toEqual({ phase: "building", layer: "history", fraction: 1 });
  });

  test("is aborted within a layer", async () => {
    const aborting = () => {
      const controller = new AbortController();
      const onProgress = ({ fraction }) => fraction > 0.5 && controller.abort(new Error(`at ${fraction < 1}`));
      return { signal: controller.signal, onProgress };
    };
    expect(() => formulate(definition, aborting())).toThrow("at true");
    await expect(formulateAsync(definition, aborting())).rejects.toThrow("at true");
  });
});

describe("an opened signal", () => {
  const x = variables("x", 3, [1, 2, 4]);
  const totals = () =>
    layer({
      name: "total",
      over: x,
      start: { sum: 0 },
      step: ({ sum }, value) => ({ signal: { sum: sum + value }, cost: value % 2 }),
      end: ({ sum }) => sum !== 7 && sum / 10,
    });

  test("is a variable of the user's own values, which other layers can use", () => {
    const total = totals();
    const [half, last] = [total.open("half", 2), total.open("last")];
    const formulation = over(
      [half, ...x, last],
      total,
      ownCosts([half], ({ sum }) => sum),
    );
    const plain = (read) => {
      const [a, b, c] = read(x);
      if (a + b + c === 7) return undefined;
      expect([read(half), read(last)]).toEqual([{ sum: a + b }, { sum: a + b + c }]);
      return (a % 2) + (b % 2) + (c % 2) + (a + b + c) / 10 + a + b;
    };
    expect(checkFormulation(formulation, plain)).toBeUndefined();
    const least = contract(problemNetwork(formulation, { open: ["last"] }), { semiring: minPlus });
    expect(least.get(last.values.findIndex(({ sum }) => sum === 12))).toBeCloseTo(9.2);
  });

  test("names its slips", () => {
    const total = totals();
    const last = total.open("last");
    expect(() => over([...x, last])).toThrow('"last" is a signal of "total", which is not among the layers');
    expect(() => total.open("again")).toThrow('already open, as "last"');
    expect(() => total.open("early", 0)).toThrow(InputError);
  });
});
