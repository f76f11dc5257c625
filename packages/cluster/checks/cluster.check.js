// The cluster against a real redis-server, with real worker processes.
import { cluster, serve } from "@melocoton/cluster";
import { createProblem, evaluate } from "@melocoton/networks";
import { count, logZAsync, marginals, solve, solveAsync } from "@melocoton/solver";
import { Queue } from "bullmq";
import { describe, expect } from "vitest";
import { seededRandom } from "../../core/src/support/random.js";
import { expectClose } from "../../core/test/support.js";
import { runOf } from "../src/storage.js";
import { version } from "../src/version.generated.js";
import { answerOf, ask, batchesBy, expected, expectRightAndClean, plan, problem, test, weigh } from "./glass.js";
import { password, until } from "./site.js";

const ways = String(count(problem).count);
const alongPlan = { solved: solve(problem, { plan }), weighed: marginals(problem, { plan, tau: 1 }) };

// Most of each check's time goes into waiting for locks and silences.
describe.concurrent("a cluster", () => {
  test("answers as one machine does, on all its workers, and leaves nothing behind", async ({ site }) => {
    const workers = await Promise.all([site.worker(), site.worker("--threads", "2")]);
    const { cost, solution } = alongPlan.solved;
    expect(await answerOf(ask(site, "solve"))).toMatchObject({ cost, solution: [...solution], optimal: true });
    expect(await answerOf(ask(site, "count"))).toEqual({ cost, count: ways });
    // The same slices, added in the same order, round in the same way.
    expect(await answerOf(weigh(site))).toEqual(alongPlan.weighed);
    expect(await site.client.keys("*")).toEqual([]);
    for (const worker of workers) {
      expect((await worker.kill("SIGTERM")).status).toBe(0);
      expect(batchesBy(worker)).toBeGreaterThan(0);
    }
  });

  test("shares a search among its workers", async ({ site }) => {
    const worker = await site.worker();
    const random = seededRandom(3);
    const pairs = Array.from({ length: 90 }, (_, a) => Array.from({ length: a }, (_, b) => [b, a])).flat();
    const dense = createProblem({
      type: "ising",
      n: 90,
      terms: pairs.map((pair) => [...pair, random() < 0.5 ? -1 : 1]),
    });
    const finishing = new AbortController();
    const onProgress = () => worker.stderr.match(/finished [1-9]/) && finishing.abort();
    const executor = cluster(site.url);
    const found = await solveAsync(dense, { within: 600, finish: finishing.signal, executor, onProgress });
    expect(worker.stderr).toMatch(/finished [1-9]/);
    expect([found.bound <= found.cost, evaluate(dense, found.solution)]).toEqual([true, found.cost]);
    expect(await site.client.keys("*")).toEqual([]);
  });

  test("loses nothing when a worker is killed in mid-slice", async ({ site }) => {
    const first = await site.worker();
    const coordinator = weigh(site);
    await site.progress(2);
    await first.kill("SIGKILL");
    expect(await site.client.llen(`melocoton:${await site.queue()}:active`)).toBe(1);
    await site.worker();
    await expectRightAndClean(site, coordinator);
  });

  test("counts nothing twice when batches are delivered twice", async ({ site }) => {
    await site.worker();
    const coordinator = weigh(site);
    const queue = new Queue(await until(() => site.queue(), "the queue"), {
      connection: site.client,
      prefix: "melocoton",
      skipMetasUpdate: true,
    });
    await queue.addBulk([0, 1, 1].map((task) => ({ name: "batch", data: { task }, opts: { lifo: true } })));
    await queue.close();
    await until(async () => (await site.results())[0]?.filter((task) => task === 1).length === 3, "the repeats");
    await expectRightAndClean(site, coordinator);
  });

  test("outlasts a crash of Redis", async ({ site }) => {
    const worker = await site.worker();
    const coordinator = weigh(site);
    await site.progress(3);
    await site.redis.kill("SIGKILL");
    await until(
      () => coordinator.stderr.includes("does not answer; waiting") && worker.stderr.includes("lost Redis"),
      "notes",
    );
    await site.startRedis();
    await expectRightAndClean(site, coordinator);
  });

  test("outlasts Redis forgetting everything", async ({ site }) => {
    await site.worker();
    const coordinator = weigh(site);
    await site.progress(3);
    await site.client.flushall();
    await expectRightAndClean(site, coordinator);
  });

  test("resumes from the finished slices, after everything but Redis was killed", async ({ site }) => {
    const first = await site.worker();
    const killed = weigh(site);
    await site.progress(3);
    await Promise.all([killed.kill("SIGKILL"), first.kill("SIGKILL")]);
    const before = (await site.results()).flat().length;
    const second = await site.worker();
    const coordinator = weigh(site, "--time-limit", "none");
    expectClose(await answerOf(coordinator), expected);
    const notes = [...coordinator.stderr.matchAll(/resuming: (\d+) of (\d+)/g)];
    const [done, all] = [1, 2].map((part) => notes.reduce((sum, note) => sum + Number(note[part]), 0));
    await second.kill("SIGTERM");
    expect([done, batchesBy(second)]).toEqual([before, all - before]);
    expect(await site.client.keys("*")).toEqual([]);
  });

  test("frees its workers when the coordinator is gone, and keeps only what expires", async ({ site }) => {
    const worker = await site.worker();
    const coordinator = weigh(site);
    await site.progress(1);
    await coordinator.kill("SIGINT");
    await until(
      async () => worker.stderr.includes("left run") && (await site.client.dbsize()) === 3,
      "the worker to leave",
    );
    for (const key of await site.client.keys("*")) expect(await site.client.ttl(key)).toBeGreaterThan(0);
  });

  test("serves two coordinators of the same question", async ({ site }) => {
    await site.worker();
    const coordinators = [weigh(site), weigh(site)];
    expectClose(await answerOf(coordinators[0]), expected);
    await expectRightAndClean(site, coordinators[1]);
  });

  test("refuses a job past a worker's memory, which another worker may take", async ({ site }) => {
    const small = await site.worker("--memory", "100K");
    const refusal = /refuses the job: a slice needs .*MiB, and its memory limit is 100 KiB/;
    expect(await weigh(site).ended).toMatchObject({ status: 3, stderr: expect.stringMatching(refusal) });
    expect(small.stderr).toMatch(/refused run \w+: a slice needs/);
    await site.worker();
    const coordinator = weigh(site);
    await expectRightAndClean(site, coordinator);
    expect(coordinator.stderr).toMatch(refusal);
  });

  test("has workers refuse another version's job, and one that is not valid", async ({ site }) => {
    const worker = await site.worker();
    const caller = "0123456789abcdef";
    const listener = site.client.duplicate();
    await listener.subscribe(`melocoton:replies:${caller}`);
    const refusalOf = async (call) => {
      const reply = new Promise((resolve) => listener.once("message", (_, message) => resolve(JSON.parse(message))));
      await site.client.publish("melocoton:0:calls", JSON.stringify({ caller, ...call }));
      return (await reply).refusal.message;
    };
    const job = JSON.stringify({ kind: "script", source: "process.exit(1)" });
    const offer = { run: runOf(job), queue: caller, timeLimit: null, ended: false };
    await site.client.set(`melocoton:run:${offer.run}:job`, job);
    expect(await refusalOf({ version: "0.0.1", offer })).toContain(
      `the job is of Melocoton 0.0.1, and the worker of ${version}`,
    );
    expect(await refusalOf({ version, offer })).toMatch(/^it is not valid: kind/);
    listener.disconnect();
    expect(await worker.kill("SIGINT")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("Melocoton 0.0.1"),
    });
  });

  test("reports no worker, a wrong password and no Redis", async ({ site }) => {
    const place = `redis://127.0.0.1:${site.port}`;
    const failure = (text) => ({ status: 2, stdout: "", stderr: expect.stringContaining(text) });
    const solveAt = (url, env) => site.command(["solve", "glass.json", "--redis", url], env).ended;
    expect(await solveAt(place, { MELOCOTON_REDIS_PASSWORD: password })).toEqual(
      failure(`no worker answers at ${place}`),
    );
    expect(await solveAt(site.url.replace("@", "x@"))).toEqual(failure(`cannot log in to Redis at ${place}`));
    site.redis.kill("SIGSTOP");
    expect(await solveAt(site.url)).toEqual(failure(`cannot reach Redis at ${place}: no answer within 4 s`));
    await site.redis.kill("SIGKILL");
    expect(await solveAt(site.url)).toEqual(failure(`cannot reach Redis at ${place}: connect ECONNREFUSED`));
    expect(await site.command(["worker", "--redis", site.url]).ended).toEqual(failure("cannot reach Redis"));
  });

  test.for([
    ["Redis", "does not answer after 1 s"],
    ["the last worker", "takes the job after 1 s"],
  ])("gives up when %s stays away", async ([lost, message], { site }) => {
    const worker = await site.worker();
    const coordinator = weigh(site, "--patience", "1");
    await site.progress(1);
    await (lost === "Redis" ? site.redis : worker).kill("SIGKILL");
    expect(await coordinator.ended).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`${message}; running again resumes`),
    });
  });

  test("is a library too, with progress and an abort that can be resumed", async ({ site }) => {
    const [stop, abort] = [new AbortController(), new AbortController()];
    const notes = [];
    const serving = serve(site.url, { signal: stop.signal });
    const options = { plan, tau: 1, executor: cluster(site.url, { onNote: (note) => notes.push(note) }) };
    const onProgress = ({ phase, fraction }) =>
      phase === "contracting" && fraction > 0 && abort.abort(new Error("enough"));
    await expect(logZAsync(problem, { ...options, onProgress, signal: abort.signal })).rejects.toThrow("enough");
    expectClose(await logZAsync(problem, options), expected.logZ);
    expect(notes).toContainEqual(expect.stringMatching(/^resuming/));
    stop.abort();
    await serving;
    expect(await site.client.keys("*")).toEqual([]);
  });
});
