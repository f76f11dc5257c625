import { threads } from "@melocoton/core/node";
import { chainQudo, createProblem, randomChain } from "@melocoton/networks";
import { expect, test } from "vitest";
import { expectClose, uniform } from "../../core/test/support.js";
import {
  count,
  countAsync,
  marginals,
  marginalsAsync,
  optimaAsync,
  planProblem,
  sampleAsync,
  solve,
  solveAsync,
  topAsync,
} from "../src/index.js";
import { grid } from "./support.js";

/** Real threads, and a list of the kinds of job that they were given. */
function watchedThreads(size = 2, changes = {}) {
  const pool = threads(size);
  const jobs = [];
  const open = async () => {
    const opened = await pool.open();
    return { ...opened, ...changes, run: (job, ...rest) => jobs.push(job.kind) && opened.run(job, ...rest) };
  };
  return { jobs, executor: { ...pool, open } };
}

test("a long QUDO is contracted from both ends", async () => {
  const n = 120_000;
  const dims = Int32Array.from({ length: n }, (_, at) => 500 + (at % 7) * 40);
  const problem = chainQudo({
    dims,
    diagonal: uniform(n, 1),
    linear: uniform(n, 2).map((w) => 300 * w),
    coupling: uniform(n - 1, 3),
  });
  const { jobs, executor } = watchedThreads();
  const shared = await solveAsync(problem, { executor });
  const alone = solve(problem);
  expect([new Set(jobs), shared.cost, shared.solution.join()]).toEqual([
    new Set(["ends"]),
    alone.cost,
    alone.solution.join(),
  ]);
});

test("at a finite τ the rows of each step are shared, with the same choices", async () => {
  const problem = randomChain({ type: "qudo", n: 500, dimension: 301, normalize: true });
  const { jobs, executor } = watchedThreads(3);
  expect(await solveAsync(problem, { tau: 0.01, executor })).toEqual(solve(problem, { tau: 0.01 }));
  expect(jobs).toEqual(["rows"]);
});

test("small work starts no thread", async () => {
  const { jobs, executor } = watchedThreads();
  for (const problem of [randomChain({ type: "qudo", n: 100, dimension: 50 }), createProblem(grid(14, 14))]) {
    expect(await solveAsync(problem, { executor })).toEqual(solve(problem));
    await solveAsync(problem, { executor, tau: 1 });
  }
  expect(jobs).toEqual([]);
});

test("every question can run its slices on threads", async () => {
  const problem = createProblem(grid(9, 9));
  const whole = planProblem(problem, { form: "network" });
  // An executor that does not share memory is given any work, however small.
  const { jobs, executor } = watchedThreads(2, { sharesMemory: false });
  const options = { executor, plan: { ...whole, sliced: [0, 40, 41] } };
  const counted = count(problem, { plan: whole });
  expect(await countAsync(problem, options)).toEqual(counted);
  expectClose(await marginalsAsync(problem, { ...options, tau: 0.5 }), marginals(problem, { plan: whole, tau: 0.5 }));
  const found = [
    await solveAsync(problem, options),
    ...(await topAsync(problem, { ...options, k: 2 })),
    ...(await sampleAsync(problem, options)),
  ];
  for await (const optimum of optimaAsync(problem, options)) if (found.push(optimum) > 4) break;
  expect(found.map(({ cost }) => cost)).toEqual(new Array(5).fill(counted.cost));
  expect(jobs.length).toBeGreaterThanOrEqual(6);
});

test.each([
  ["one thread", undefined],
  ["threads", threads(2)],
])("an abort from a timer stops minutes of work on %s", async (_, executor) => {
  const problem = randomChain({ type: "qudo", n: 20_000, dimension: 1000 });
  const fractions = [];
  const work = solveAsync(problem, {
    tau: 1,
    executor,
    signal: AbortSignal.timeout(700),
    onProgress: ({ fraction }) => fractions.push(fraction),
  });
  await expect(work).rejects.toMatchObject({ name: "TimeoutError" });
  expect(fractions.length).toBeGreaterThan(0);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
});
