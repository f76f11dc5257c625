import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  bestAssignment,
  contract,
  contractAsync,
  contractScaled,
  counting,
  describePlan,
  InputError,
  log,
  logical,
  minPlus,
  plan,
  real,
  simplify,
  toNested,
} from "../src/index.js";
import { threads } from "../src/node.js";
import { seededRandom } from "../src/support/random.js";
import { everyPosition, expectClose, gridNetwork, semirings } from "./support.js";

const integers = (seed) => {
  const random = seededRandom(seed);
  return () => Math.floor(5 * random()) - 2;
};
const costOf = ({ nodes }, values) =>
  nodes.reduce((sum, { tensor, indices: [a, b] }) => sum + tensor[values.get(a)][values.get(b)], 0);

describe("logical tensors", () => {
  test("rules fix the dependent axes, and undefined leaves an entry out", () => {
    const tensor = logical({
      shape: { a: 2, b: 3, sum: 3 },
      rules: { sum: ({ a, b }) => (a + b < 3 ? a + b : undefined) },
      value: ({ a, sum }) => 10 * a + sum + 1,
    });
    expect(toNested(contract({ nodes: [{ tensor, indices: ["a", "b", "s"] }], output: ["a", "s"] }))).toEqual([
      [1, 2, 3],
      [0, 12, 13],
    ]);
  });

  test("1e12 positions with 1e4 entries are visited 1e4 times", () => {
    let calls = 0;
    const scatter = (factor) =>
      logical({
        shape: { i: 1e4, j: 1e4, k: 1e4 },
        rules: { j: ({ i }) => (factor * i + 1) % 1e4, k: ({ i }) => (i * i) % 1e4 },
        value: ({ i }) => {
          calls++;
          return i;
        },
      });
    let expected = 0;
    for (let i = 0; i < 1e4; i++) if ((7 * i) % 1e4 === (107 * i) % 1e4) expected += i * i;
    const indices = ["i", "j", "k"];
    expect(
      contract(
        {
          nodes: [
            { tensor: scatter(7), indices },
            { tensor: scatter(107), indices },
          ],
        },
        { memory: 2 ** 22 },
      ).get(),
    ).toBe(expected);
    expect(calls).toBe(2e4);
  });

  test.each([
    [{ shape: [2, 2] }, "expected the axes' sizes by name"],
    [{ shape: { i: 1.5 } }, "shape.i"],
    [{ shape: { i: 2 }, rules: { j: "i" } }, 'unknown key "j"'],
    [{ shape: { i: 2, j: 2 }, rules: { j: "k" } }, "rules.j"],
    [{ shape: { i: 3, j: 2 }, rules: { j: "i" } }, "cannot copy the larger axis"],
  ])("refuses %j", (definition, message) => expect(() => logical(definition)).toThrow(message));

  test("a rule that leaves the shape is an error, not a missing entry", () => {
    const tensor = logical({ shape: { i: 3, j: 3 }, rules: { j: ({ i }) => i + 1 } });
    expect(() => contract({ nodes: [{ tensor, indices: [0, 1], name: "shift" }] })).toThrow(
      "shift: at i = 2 the rule for j gives 3",
    );
  });
});

describe("simplify", () => {
  const copy = logical({ shape: { i: 2, j: 2, k: 2 }, rules: { j: "i", k: "j" }, value: ({ k }) => k + 2 });
  const ones = logical({ shape: { i: 2 } });
  const nodes = [
    { tensor: copy, indices: ["a", "b", "c"] },
    { tensor: ones, indices: ["a"] },
    { tensor: [5, 7], indices: ["b"] },
    { tensor: ones, indices: ["loose"] },
  ];

  test("shares copied indices, and drops only the ones that change nothing", () => {
    const simple = simplify({ nodes, output: ["c"] });
    expect(simple.nodes.map(({ indices }) => indices)).toEqual([["c"], ["c"], ["loose"]]);
    expect(toNested(contract(simple))).toEqual([20, 42]);
  });

  test("keeps a copy between two outputs", () => {
    expect(toNested(contract(simplify({ nodes, output: ["a", "c"] })))).toEqual([
      [20, 0],
      [0, 42],
    ]);
  });
});

describe("range", () => {
  const powers = (matrix, count) => ({
    nodes: Array.from({ length: count }, (_, at) => ({ tensor: matrix, indices: [at, at + 1] })),
  });

  test.each([3, 1 / 1024])("a long product of %d carries its scale", (entry) => {
    const { tensor, exponent } = contractScaled(
      powers(
        [
          [entry, entry],
          [entry, entry],
        ],
        3000,
      ),
    );
    expectClose(Math.log2(tensor.get()) + exponent, 1 + 3000 * Math.log2(2 * entry), 1e-12);
  });

  test("an overflow on the way does not reach the result", () => {
    const nodes = [1e200, 1e200, 1e200, 1e-250, 1e-250].map((entry) => ({ tensor: [entry, entry], indices: ["i"] }));
    const inOrder = {
      version: 1,
      sliced: [],
      path: [
        [0, 1],
        [5, 2],
        [6, 3],
        [7, 4],
      ],
    };
    expectClose(contract({ nodes }, { plan: inOrder }).get(), 2e100);
  });

  test("what plain doubles get right stays right", () => {
    expectClose(
      contract({
        nodes: [
          [1e300, 1e-300],
          [1e-300, 1e300],
        ].map((tensor) => ({ tensor, indices: ["i"] })),
      }).get(),
      2,
    );
  });

  test("logarithms keep an entry that lags far behind and wins in the end", () => {
    const network = powers(
      [
        [0, -Infinity],
        [-Infinity, -100],
      ],
      50,
    );
    network.nodes.push({ tensor: [-9000, 0], indices: [50] });
    expectClose(contract(network, { semiring: log }).get(), -5000);
  });

  test.each([40, 60, 200, 1100])("%i free bits are counted exactly", (bits) => {
    const nodes = Array.from({ length: bits }, (_, at) => ({
      tensor: at === 0 ? [1, 1, 1] : [1, 2, 1],
      indices: [at],
      holds: "costs",
    }));
    expect(contract({ nodes }, { semiring: counting }).get()).toEqual({
      cost: bits,
      count: 3n * 2n ** BigInt(bits - 1),
    });
  });
});

describe("plans", () => {
  const network = gridNetwork(9, integers(1));

  test("survive JSON, and serve another semiring", () => {
    const saved = JSON.parse(JSON.stringify(plan(network, { memory: 6000 })));
    expect(saved.slices).toBeGreaterThan(1);
    expect(saved.bytes).toBeLessThanOrEqual(6000);
    expect(describePlan(saved)).toMatch(/cost .*width .*slices .*memory /s);
    expect(contract(network, { semiring: minPlus, plan: saved }).get()).toBe(
      contract(network, { semiring: minPlus }).get(),
    );
  });

  test.each([
    [{ version: 2 }, "plan.version"],
    [{ version: 1, path: [], sliced: [] }, "needs 2"],
    [
      {
        version: 1,
        path: [
          [0, 1],
          [1, 3],
        ],
        sliced: [],
      },
      "tensor 1 is used twice",
    ],
    [
      {
        version: 1,
        path: [
          [0, 3],
          [1, 2],
        ],
        sliced: [],
      },
      "plan.path[0]",
    ],
    [
      {
        version: 1,
        path: [
          [0, 1],
          [2, 3],
        ],
        sliced: ["z"],
      },
      'no index "z"',
    ],
  ])("refuse %j", (wrong, message) => {
    expect(() =>
      contract({ nodes: [0, 1, 2].map(() => ({ tensor: [1, 2], indices: ["i"] })) }, { plan: wrong }),
    ).toThrow(message);
  });

  test.each([
    ["plan", plan, 1000],
    ["contract", contract, 33_000],
  ])("%s under a limit that is too low names one that does, not far above the result's size", (_, call, memory) => {
    const nodes = ["abcx", "adey", "bdfz", "xyzg"].map((labels) => ({
      tensor: logical({ shape: { i: 8, j: 8, k: 8, l: 8 } }),
      indices: [...labels],
    }));
    const open = { nodes, output: [..."cefg"] };
    const limits = call === plan ? {} : { timeLimit: 1 };
    let enough = 0;
    try {
      call(open, { ...limits, memory });
    } catch (error) {
      enough = 1024 * /; ([\d.]+) KiB would do$/.exec(error.message)[1];
    }
    expect([enough < 2 * 8 ** 5, plan(open).bytes > 10 * enough]).toEqual([true, true]);
    call(open, { ...limits, memory: enough });
  });

  test("a hopeless network is refused with its cost and the limit", () => {
    const nodes = [];
    everyPosition(
      [60, 60],
      ([i, j]) =>
        i < j &&
        nodes.push({
          tensor: [
            [2, 1],
            [1, 2],
          ],
          indices: [i, j],
        }),
    );
    const message = expect.stringMatching(/width \d+.*2\^\d+.*the time limit is 10 minutes/);
    expect(() => contract({ nodes })).toThrow(expect.objectContaining({ name: "LimitError", message }));
  });

  test("no tensors contract to one, and a misspelt option is refused", () => {
    expect(contract({ nodes: [] }).get()).toBe(1);
    expect(() => contract({ nodes: [] }, { semring: minPlus })).toThrow(InputError);
  });
});

describe.each(semirings.filter(({ semiring }) => semiring.fromCost))("slicing in $name", ({ semiring }) => {
  test("any indices, open ones too, leave the result as it is", () =>
    fc.assert(
      fc.property(
        fc.nat(),
        fc.subarray(["0,0", "1,1", "2,1", "3,3"]),
        fc.shuffledSubarray(["0,0", "1,1", "0,3"]),
        (seed, sliced, output) => {
          const network = { ...gridNetwork(4, integers(seed)), output };
          expectClose(
            [...contract(network, { semiring, plan: { ...plan(network), sliced } }).data],
            [...contract(network, { semiring }).data],
          );
        },
      ),
      { numRuns: 20 },
    ));
});

describe("the backward pass", () => {
  test("finds what brute force finds", () =>
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const network = gridNetwork(3, integers(seed));
        const names = [...new Set(network.nodes.flatMap(({ indices }) => indices))];
        let least = Infinity;
        everyPosition(
          names.map(() => 2),
          (values) => {
            least = Math.min(least, costOf(network, new Map(names.map((name, at) => [name, values[at]]))));
          },
        );
        const { cost, values } = bestAssignment(network);
        expect([cost, costOf(network, values)]).toEqual([least, least]);
      }),
      { numRuns: 30 },
    ));

  test.each([2 ** 30, 200_000, 50_000, 20_000, 9000])("within %i bytes", (memory) => {
    const network = gridNetwork(12, integers(2));
    expect(costOf(network, bestAssignment(network, { memory }).values)).toBe(
      contract(network, { semiring: minPlus }).get(),
    );
  });

  test("gives nothing where all is forbidden", () => {
    expect(
      bestAssignment({
        nodes: [
          [0, Infinity],
          [Infinity, 0],
        ].map((tensor) => ({ tensor, indices: ["i"] })),
      }),
    ).toBeUndefined();
  });
});

describe("threads", () => {
  const network = gridNetwork(24, integers(3));

  test("run slices to the same result, with progress", async () => {
    const pool = threads(2);
    let jobs = 0;
    const opened = await pool.open();
    const executor = { ...pool, open: async () => ({ ...opened, run: (...args) => ++jobs && opened.run(...args) }) };
    const fractions = [];
    const shared = await contractAsync(network, {
      semiring: log,
      executor,
      memory: 2 ** 25,
      onProgress: ({ fraction }) => fractions.push(fraction),
    });
    expectClose(shared.get(), contract(network, { semiring: log }).get(), 1e-12);
    expect([jobs, fractions.at(-1)]).toEqual([1, 1]);
  });

  test.each([undefined, threads(2)])("stop at an abort", async (executor) => {
    const stop = new AbortController();
    const onProgress = ({ phase }) => phase === "contracting" && stop.abort(new Error("enough"));
    await expect(contractAsync(network, { semiring: real, executor, signal: stop.signal, onProgress })).rejects.toThrow(
      "enough",
    );
  });
});
