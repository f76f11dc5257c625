import {
  complex,
  contract,
  contractAsync,
  counting,
  InputError,
  log,
  logical,
  minPlus,
  plan,
  real,
} from "@melocoton/core";
import { createProblem } from "@melocoton/networks";
import { countAsync, marginalsAsync, planProblem, solveAsync } from "@melocoton/solver";
import fc from "fast-check";
import ndarray from "ndarray";
import { expect, test } from "vitest";
import { openJob } from "../../core/src/parallel/job.js";
import { expectClose, uniform } from "../../core/test/support.js";
import { bruteForce } from "../../networks/test/problems.js";
import { grid } from "../../solver/test/support.js";
import { runOf } from "../src/storage.js";
import { encodeArray } from "../src/wire/arrays.js";
import { decodeJob, encodeJob } from "../src/wire/job.js";
import { readCall, readReply } from "../src/wire/messages.js";
import { encodeResult, resultReader } from "../src/wire/result.js";
import { examine } from "../src/worker/examine.js";

const means = { threads: 4, memory: 2 ** 31 };

/** A cluster without Redis: every job and result goes through its text, and the results come last first. */
function overTheWire(concurrency = 2) {
  const sent = [];
  const run = async (job, tasks, receive) => {
    const text = encodeJob(job, tasks);
    sent.push(text);
    const verdict = examine(runOf(text), text, means);
    expect(verdict.message).toBeUndefined();
    const runTask = openJob({ ...verdict.job, timeLimit: job.timeLimit });
    for (let task = tasks - 1; task >= 0; task--) receive(task, resultReader(job)(encodeResult(runTask(task))));
  };
  return { sent, executor: { description: "the wire", open: async () => ({ concurrency, sharesMemory: false, run }) } };
}

const cardinality = { terms: Array.from({ length: 12 }, (_, at) => [at, 1 + 5 * at]), min: -20, max: 31 };
const forbidding = {
  type: "tensor-qudo",
  dims: [2, 3, 2, 3],
  tables: [0, 1, 2, 3].map((at) => ({ vars: [at, (at + 1) % 4], costs: [at, null, 0.5, -2, 0.5, at % 3] })),
};

test.each([
  ["a spin glass", grid(3, 4), {}],
  ["a spin glass with fixed variables", grid(3, 4), { 5: 1, 6: -1 }],
  ["a constrained problem, which is sparse", { ...grid(3, 4), constraints: [cardinality] }, { 2: 1 }],
  ["forbidden pairs", forbidding, {}],
])("%s gets the answers of brute force", async (_, definition, fix) => {
  const problem = createProblem(definition);
  const { sent, executor } = overTheWire();
  // The symmetry of a spin glass does away with one sliced index.
  const options = { fix, executor, plan: { ...planProblem(problem, { form: "network", fix }), sliced: [0, 1] } };
  const all = bruteForce(definition, fix);
  const cost = Math.min(...all.map(({ cost }) => cost));
  expect((await solveAsync(problem, options)).cost).toBe(cost);
  expect(await countAsync(problem, options)).toEqual({
    cost,
    count: BigInt(all.filter((one) => one.cost === cost).length),
  });
  const weightOf = (some) => some.reduce((sum, { energy }) => sum + Math.exp(-energy), 0);
  const { logZ, marginals } = await marginalsAsync(problem, { ...options, tau: 1 });
  expectClose(
    [logZ, marginals.map((row) => row[1])],
    [
      Math.log(weightOf(all)),
      marginals.map((_, at) => weightOf(all.filter(({ positions }) => positions[at] === 1)) / weightOf(all)),
    ],
  );
  expect(sent.map((text) => JSON.parse(text).settings.purpose)).toEqual(["walk", "walk", "marginals"]);
});

test("what a worker loses to underflow is not lost on the way back", async () => {
  const nodes = [
    [2000, 2001],
    [-1999, -2000],
  ].map((tensor) => ({ tensor, indices: ["i"], holds: "costs" }));
  const { sent, executor } = overTheWire();
  const value = await contractAsync({ nodes }, { executor, plan: { ...plan({ nodes }), sliced: ["i"] } });
  expectClose([value.get(), sent.length], [2 / Math.E, 1]);
});

const reversed = ndarray(Float32Array.from(uniform(40, 1)), [4, 5], [-1, 8], 3);
const shift = logical({ shape: { a: 40, b: 40 }, rules: { b: ({ a }) => (a + 3) % 40 }, value: ({ a }) => a / 8 });

test.each([real, log, minPlus, complex, counting])(
  "open indices, strides and sparse tensors in $name",
  async (semiring) => {
    const nodes = [
      { tensor: reversed, indices: ["i", "j"], holds: "costs" },
      { tensor: ndarray(uniform(200, 2), [5, 40]), indices: ["j", "a"], holds: "costs" },
      { tensor: [semiring.one, semiring.zero, semiring.one, semiring.fromCost(2)], indices: ["i"] },
    ];
    for (const more of [[], [{ tensor: shift, indices: ["a", "b"], holds: "costs" }]]) {
      const network = { nodes: [...nodes, ...more], output: ["a", "i"] };
      const { sent, executor } = overTheWire();
      const options = { semiring, plan: { ...plan(network), sliced: ["i", "j"] } };
      expect((await contractAsync(network, { ...options, executor })).data).toEqual(contract(network, options).data);
      expect(sent).toHaveLength(1);
    }
  },
);

async function jobOf(definition, concurrency) {
  const problem = createProblem(definition);
  const { sent, executor } = overTheWire(concurrency);
  await marginalsAsync(problem, { tau: 1, executor, plan: planProblem(problem, { form: "network" }) });
  return sent[0];
}

test("the job is the same for any number of workers, so a run resumes after they change", async () => {
  expect(await jobOf(grid(6, 6), 1000)).toBe(await jobOf(grid(6, 6), 1));
});

test("a worker takes as many threads as its memory allows, and refuses what one cannot hold", async () => {
  const text = await jobOf(grid(6, 6));
  expect(examine(runOf(text), text, { threads: 1, memory: 1000 })).toEqual({
    limit: true,
    message: expect.stringMatching(/^a slice needs .* KiB, and its memory limit is 1000 B/),
  });
  expect(examine(runOf(`${text} `), text, means).message).toBe("it is not the job that was stored");
  const miscounted = JSON.stringify({ ...JSON.parse(text), tasks: 77 });
  expect(examine(runOf(miscounted), miscounted, means).message).toMatch(/come out differently/);
});

const integersOf = (text) => new Int32Array(new Uint8Array(Buffer.from(text, "base64")).buffer);
const withEntry = (text, at, value) => encodeArray(integersOf(text).fill(value, at, at + 1));

test.each([
  ["algebra.name", (job) => Object.assign(job.algebra, { name: "() => 1" })],
  ["Unrecognized key", (job) => Object.assign(job, { script: "x" })],
  ["network.strides: expected whole numbers of bytes", (job) => Object.assign(job.network, { strides: "A*AA" })],
  [
    "tensor 0 reaches outside its data",
    (job) => Object.assign(job.network, { offsets: withEntry(job.network.offsets, 0, 1e6) }),
  ],
  [
    "tensor 0 reaches outside its data",
    (job) => Object.assign(job.network, { strides: withEntry(job.network.strides, 0, -1e6) }),
  ],
  ["tensor 1 has no data", (job) => Object.assign(job.network, { bufferOf: withEntry(job.network.bufferOf, 1, 9) })],
  [
    "is used twice",
    (job) => Object.assign(job.settings, { path: withEntry(job.settings.path, 0, integersOf(job.settings.path)[1]) }),
  ],
  ["has no index 999", (job) => job.settings.sliced.push(999)],
  ["marginals that it cannot have", (job) => Object.assign(job, { marginals: 999 })],
])("a damaged job is refused: %s", async (message, damage) => {
  const job = JSON.parse(await jobOf(grid(3, 3)));
  damage(job);
  expect(() => decodeJob(JSON.stringify(job))).toThrow(message);
});

test("a job with any one number changed is refused, or runs without a fault", async () => {
  const texts = [await jobOf(grid(3, 3)), await jobOf({ ...grid(3, 4), constraints: [cardinality] })];
  const outcomes = new Set();
  fc.assert(
    fc.property(
      fc.constantFrom(...texts),
      fc.nat(),
      fc.nat(),
      fc.constantFrom(-1, 0, 1, 2, 3, 50, 2 ** 31 - 1),
      (text, which, at, value) => {
        const job = JSON.parse(text);
        const { network, settings } = job;
        const lists = [
          ...["sizes", "starts", "indices"].map((key) => [network.structure, key]),
          ...["fixed", "bufferOf", "offsets", "strides", "kinds"].map((key) => [network, key]),
          ...network.sparse.slice(0, 2).map(([, { columns }]) => [columns, 0]),
          [settings, "path"],
        ];
        const [owner, key] = lists[which % lists.length];
        owner[key] = withEntry(owner[key], at % integersOf(owner[key]).length, value);
        const changed = JSON.stringify(job);
        const verdict = examine(runOf(changed), changed, means);
        outcomes.add("job" in verdict);
        try {
          if (verdict.job) expect(openJob({ ...verdict.job, timeLimit: 5 })(0).value.data).toHaveLength(1);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      },
    ),
    { numRuns: 300 },
  );
  expect(outcomes.size).toBe(2);
});

test("a result of another shape is refused", async () => {
  const read = resultReader(decodeJob(await jobOf(grid(3, 3))));
  const value = { data: Float64Array.of(-Infinity), exponent: 0 };
  expect(read(encodeResult({ value }))).toEqual({ value });
  for (const wrong of [
    { value: { ...value, data: [1, 2] } },
    { value: { ...value, data: [complex.one] } },
    { value, marginals: [1] },
  ])
    expect(() => read(encodeResult(wrong))).toThrow(InputError);
  expect(() => read("{")).toThrow("not JSON");
});

test("a call of a later version is understood far enough to refuse it, and text from others is safe to print", () => {
  const caller = "0123456789abcdef";
  expect(readCall(JSON.stringify({ version: "9\u001b[2J", caller, offer: { novel: 1 } }))).toEqual({
    version: "9 [2J",
    caller,
  });
  expect([readCall("{"), readCall(JSON.stringify({ version: "1", caller: "a:*" })), readReply("[]")]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});
