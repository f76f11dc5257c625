// The cluster on machines and servers that are set up badly, or go wrong in mid-run.
import { setTimeout as sleep } from "node:timers/promises";
import { cluster } from "@melocoton/cluster";
import { contractAsync, minPlus, plan } from "@melocoton/core";
import { createProblem } from "@melocoton/networks";
import { planProblem, solve } from "@melocoton/solver";
import ndarray from "ndarray";
import { describe, expect } from "vitest";
import { grid } from "../../solver/test/support.js";
import { trials } from "../src/rights.js";
import { answerOf, batchesBy, expectRightAndClean, test, weigh } from "./glass.js";
import { rules, until } from "./site.js";

const everything = ["~*", "&*", "+@all"];
const failure = (text) => ({ status: 2, stdout: "", stderr: expect.stringMatching(text) });
const workerAt = (site, url, env) => site.command(["worker", "--redis", url], env);

const small = grid(6, 6);
const smallPlan = { ...planProblem(createProblem(small), { form: "network" }), sliced: [0, 5] };

/** Asks a question that takes no time, for the checks that need not catch a run in its middle. */
function askSmall(site, patience, env) {
  site.write("small.json", small);
  site.write("small.plan.json", smallPlan);
  const flags = ["--plan", "small.plan.json", "--json", "--redis", site.url, "--patience", patience];
  return site.command(["solve", "small.json", ...flags], env);
}

async function expectSmallAnswer(site, coordinator) {
  expect((await answerOf(coordinator)).cost).toBe(solve(createProblem(small)).cost);
  expect(coordinator.stderr).not.toContain("nothing to do");
  expect(await site.client.keys("*")).toEqual([]);
}

/** A flag of Node's that runs some code at the start of each thread that contracts. */
function inThreads(code) {
  const source = `import { workerData } from "node:worker_threads";
    if (workerData?.kind === "slices") { ${code} }`;
  return { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(source)}` };
}

/** The worker is still there, has not flooded Redis, and obeys a signal. */
async function expectCalm(site, worker) {
  const before = await site.commands();
  await sleep(1000);
  expect((await site.commands()) - before).toBeLessThan(500);
  expect((await worker.kill("SIGTERM")).status).toBe(0);
}

describe.concurrent("rights", () => {
  test("are checked at the start, on both sides, as the manual lists them", async ({ site }) => {
    const listed = rules.filter((rule) => rule.startsWith("+")).map((rule) => rule.slice(1).toUpperCase());
    expect(listed.sort()).toEqual([...Object.keys(trials), "SELECT", "SUBSCRIBE"].sort());
    const cases = [
      [[...everything, "-@dangerous"], "may not run INFO$"],
      [[...everything, "-@scripting"], "may not run EVAL, EVALSHA$"],
      [["~other:*", "&*", "+@all"], "may not use the keys melocoton:\\*$"],
      [["~*", "resetchannels", "+@all"], "may not use the channels melocoton:\\*$"],
      [[...everything, "-subscribe"], "NOPERM .*subscribe"],
    ];
    for (const [at, [given, message]] of cases.entries()) {
      const url = await site.user(`user${at}`, given);
      await expect(cluster(url).open()).rejects.toThrow(new RegExp(`^cannot use Redis .*${message}`));
    }
    const none = await site.user("none", ["~*", "&*", "-@all"]);
    await expect(cluster(none).open()).rejects.toThrow(`may not run ${Object.keys(trials).join(", ")}`);
    expect(await workerAt(site, site.urlOf("user0")).ended).toEqual(failure("may not run INFO"));
    expect(await site.client.keys("*")).toEqual([]);
  });

  test.for([
    ["-@scripting", /NOPERM .*eval/],
    ["-info", /NOPERM .*info/],
  ])("that a worker loses later (%s) are named by both sides", async ([rule, cause], { site }) => {
    const worker = await site.ready(workerAt(site, await site.user("worker", [...everything, "-@dangerous", "+info"])));
    await site.user("worker", [rule]);
    expect(await askSmall(site, "2").ended).toEqual(failure(cause));
    expect(worker.stderr).toMatch(cause);
    expect(await site.commands()).toBeLessThan(5000);
    await expectCalm(site, worker);
  });
});

describe.concurrent("a Redis", () => {
  test("at maxclients is named by both sides, and used once it has room", async ({ site }) => {
    const worker = await site.worker();
    const full = /max number of clients reached/;
    await site.client.config("SET", "maxclients", 3);
    expect(await askSmall(site, "2").ended).toEqual(failure(full));
    // There is room for the coordinator, but not for the connection that the worker opens for a run.
    await site.client.config("SET", "maxclients", 5);
    expect(await askSmall(site, "2").ended).toEqual(failure(full));
    expect(worker.stderr).toMatch(full);
    const coordinator = askSmall(site, "none");
    await until(() => full.test(coordinator.stderr), "a note");
    await site.client.config("SET", "maxclients", 100);
    await expectSmallAnswer(site, coordinator);
  });

  test("that loses keys of the queue in mid-run costs only their work", async ({ site }) => {
    const worker = await site.worker();
    const coordinator = weigh(site);
    await site.progress(1);
    worker.kill("SIGSTOP");
    const key = `melocoton:${await site.queue()}`;
    // Some batches lose their own keys, the running one too, and the last one its place in the list.
    const script = `redis.call("LTRIM", KEYS[1] .. ":wait", 1, -1)
      for _, list in ipairs({ ":active", ":wait" }) do
        for _, id in ipairs(redis.call("LRANGE", KEYS[1] .. list, -2, -1)) do redis.call("DEL", KEYS[1] .. ":" .. id) end
      end`;
    expect(await site.client.llen(`${key}:wait`)).toBeGreaterThan(2);
    await site.client.eval(script, 1, key);
    worker.kill("SIGCONT");
    await expectRightAndClean(site, coordinator);
  });

  test("that hangs does not keep a worker from obeying a signal", async ({ site }) => {
    const worker = await site.worker();
    weigh(site);
    await site.progress(1);
    site.redis.kill("SIGSTOP");
    expect((await worker.kill("SIGINT")).status).toBe(0);
    site.redis.kill("SIGCONT");
  });
});

describe.concurrent("a worker", () => {
  test("that fails every batch leaves the run to the others", async ({ site }) => {
    const broken = await site.ready(workerAt(site, site.url, inThreads('throw new Error("a bad machine")')));
    const cause = /refuses the job: a bad machine/;
    const healthy = await site.worker();
    const coordinator = weigh(site, "--patience", "none");
    // The healthy one is held up, so that the broken one has every chance to use up a batch's attempts.
    await until(() => healthy.stderr.includes("joined"), "the healthy worker");
    healthy.kill("SIGSTOP");
    await until(() => cause.test(coordinator.stderr), "the broken worker to leave");
    healthy.kill("SIGCONT");
    await expectRightAndClean(site, coordinator);
    expect([batchesBy(broken), broken.stderr.match(/a bad machine/g).length]).toEqual([0, 3]);
  });

  test("that fails every batch, and is alone, ends the run with its reason", async ({ site }) => {
    const broken = await site.ready(workerAt(site, site.url, inThreads("process.exit(7)")));
    expect(await askSmall(site, "none").ended).toEqual(failure(/refuses the job: .*code: 7/));
    await expectCalm(site, broken);
  });

  test("whose batch takes longer than the patience is waited for", async ({ site }) => {
    await site.ready(workerAt(site, site.url, inThreads("await new Promise((resolve) => setTimeout(resolve, 6000))")));
    await expectSmallAnswer(site, askSmall(site, "2"));
  });

  test("answers calls while it reads a job", async ({ site }) => {
    // Whichever thread reads the job is held up for longer than a worker may be silent.
    const source = `const { parse } = JSON;
      JSON.parse = (text, ...rest) => {
        if (text.startsWith?.('{"kind":"slices"')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 9000);
        return parse(text, ...rest);
      };`;
    const env = { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(source)}` };
    await site.ready(workerAt(site, site.url, env));
    // Its 3 MiB arrive in several pieces.
    const costs = Float64Array.from({ length: 2 ** 18 }, (_, at) => Math.sin(at));
    const nodes = [
      { tensor: ndarray(costs, [2, 2 ** 17]), indices: ["i", "j"] },
      { tensor: ndarray([0, 0]), indices: ["i"] },
    ];
    const network = { nodes, output: [] };
    const notes = [];
    const executor = cluster(site.url, { onNote: (note) => /no worker/.test(note) && notes.push(note) });
    const start = performance.now();
    const least = await contractAsync(network, {
      semiring: minPlus,
      plan: { ...plan(network), sliced: ["i"] },
      executor,
    });
    expect(performance.now() - start, "the hold-up took place").toBeGreaterThan(9000);
    expect([least.get(), notes]).toEqual([costs.reduce((a, b) => Math.min(a, b)), []]);
  });

  test.skipIf(process.platform !== "linux")(
    "starts only the threads that its address space holds",
    async ({ site }) => {
      const plain = { MELOCOTON_KERNELS: "plain" };
      const flags = ["worker", "--redis", site.url, "--threads", "32"];
      const worker = await site.ready(site.cramped(2_500_000, flags, plain));
      expect(worker.stderr).toMatch(/leaves room for \d of the 32 threads/);
      await expectSmallAnswer(site, askSmall(site, "30", plain));
      expect(await site.cramped(1_400_000, flags).ended).toMatchObject({
        status: 3,
        stderr: expect.stringContaining("no room for a worker's threads"),
      });
    },
  );
});
