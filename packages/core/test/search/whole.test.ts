// What lies round the search: helpers, the look at the width, and networks that are too large for it.
import fc from "fast-check";
import { expect, test } from "vitest";
import { structureOf } from "../../src/packed/structure.js";
import { envelopeOf, isDefinite } from "../../src/search/bound/definite.js";
import { Contest } from "../../src/search/contest.js";
import { Glass } from "../../src/search/glass.js";
import { Searcher } from "../../src/search/searcher.js";
import { Round, runSearch } from "../../src/search/sharing.js";
import { leastJoin, refusalByWidth } from "../../src/search/too-wide.js";
import { runAsync, runSync } from "../../src/support/work.js";
import {
  bruteForce,
  finish,
  membersOf,
  naiveCost,
  onItsGrid,
  pack,
  randomNetwork,
  recipes,
  tinyContext,
} from "./networks.js";

const numRuns = Number(process.env.SEARCH_RUNS ?? 20);

test("rounds of helpers, finished, cut short or lost, drop no optimum and keep none twice", async () => {
  let lent = 0;
  const predicate = async (recipe, wantsAll) => {
    const { network, scale } = onItsGrid(recipe);
    const { all, optimum } = bruteForce(network);
    fc.pre(optimum < Infinity && network.sizes.length > 0);
    const context = tinyContext(recipe.seed);
    const margin = wantsAll ? 2 * scale : -1;
    const contest = new Contest(network, margin, context);
    const executor = {
      concurrency: 3,
      sharesMemory: true,
      async run(job, tasks, receive) {
        lent += job.hands.flat().length;
        const work = 2e5 * context.random();
        for (let task = 0; task < tasks; task++) receive(task, runSearch(structuredClone({ ...job, work }), task));
      },
    };
    while (!contest.isDone) {
      const round = Round.start([contest], executor, context, 0, Infinity);
      contest.step(1);
      expect(contest.bound).toBeLessThanOrEqual(optimum);
      if (context.random() < 0.8) while (!(await runAsync(round.collect())));
      round.stop();
    }
    expect(contest.best.cost).toBe(optimum);
    const members = membersOf(contest.best.leaves.map(({ restriction }) => restriction));
    const kept = new Set(members);
    expect(kept.size).toBe(members.length);
    expect(all.filter(({ values, cost }) => cost <= optimum + margin && !kept.has(values.join()))).toEqual([]);
  };
  await fc.assert(fc.asyncProperty(recipes(), fc.boolean(), predicate), { seed: 14, numRuns });
  expect(lent).toBeGreaterThan(3);
});

/** The largest join of the best order of elimination, by trying them all. */
function narrowestJoin(neighbours) {
  if (neighbours.size === 0) return 0;
  const joins = [...neighbours].map(([index, around]) => {
    const linked = (other, own) =>
      (around.has(other) ? [...own, ...around] : [...own]).filter((one) => one !== index && one !== other);
    const rest = [...neighbours]
      .filter(([other]) => other !== index)
      .map(([other, own]) => [other, new Set(linked(other, own))]);
    return Math.max(around.size + 1, narrowestJoin(new Map(rest)));
  });
  return Math.min(...joins);
}

test("the bound on the largest join is no more than that of the best order", () =>
  fc.assert(
    fc.property(fc.array(fc.uniqueArray(fc.nat(5), { minLength: 2, maxLength: 3 }), { minLength: 2 }), (scopes) => {
      const around = (index) =>
        new Set(scopes.flatMap((scope) => (scope.includes(index) ? scope.filter((other) => other !== index) : [])));
      const best = narrowestJoin(new Map([0, 1, 2, 3, 4, 5].map((index) => [index, around(index)])));
      expect([best - 1, best]).toContain(leastJoin(structureOf(scopes, new Int32Array(6).fill(2))));
    }),
    { seed: 14, numRuns: 15 },
  ));

test("a network is refused for its width only past what the time allows, and never if it has zeros", () => {
  const complete = (n, last = 1) => {
    const scopes = Array.from({ length: n }, (_, a) => Array.from({ length: a }, (_, b) => [b, a])).flat();
    return pack({ sizes: new Array(n).fill(2), tables: scopes.map((scope) => ({ scope, costs: [0, 0, 0, last] })) });
  };
  expect(refusalByWidth(complete(49), { timeLimit: 600 })).toBeUndefined();
  expect(refusalByWidth(complete(50), { timeLimit: 600 }).message).toContain("2^50 operations");
  expect(refusalByWidth(complete(50, Infinity), { timeLimit: 600 })).toBeUndefined();
});

test("a large shuffled ring is factored in a narrow envelope, with the same verdicts", () => {
  const spins = 601;
  const ends = Int32Array.from({ length: 2 * spins }, (_, at) => (((at + 1) >> 1) * 257) % spins);
  const glass = new Glass(spins, ends, new Float64Array(spins).fill(1e6), 0);
  const holds = (diagonal) =>
    finish(isDefinite(glass, glass.weights, new Float64Array(spins).fill(diagonal), tinyContext().effort));
  expect(envelopeOf(glass).entries).toBeLessThan(10 * spins);
  expect([2e6 - 1, 2e6 + 1].map(holds)).toEqual([false, true]);
});

test("a network whose search would pass the memory is annealed until the deadline", () => {
  const network = randomNetwork({ kind: "dense", seed: 3, spread: 1000 });
  const { optimum } = bruteForce(network);
  const options = { variables: 10, memory: 2e4, isForced: true, pauseWork: 2e4, deadline: performance.now() + 1e6 };
  const searcher = new Searcher(pack(network), options);
  const work = searcher.cheapest();
  for (let pause = 0; pause < 100; pause++) expect(work.next().done).toBe(false);
  work.return();
  expect(naiveCost(network, searcher.known.assignment)).toBe(optimum);
  expect(searcher.known.bound).toBeLessThan(optimum);
  const [, amount, unit] = searcher.notes[0].match(/only annealed.*a memory limit of ([\d.]+) (\w+) would do/);
  const roomy = new Searcher(pack(network), { ...options, memory: amount * { KiB: 2 ** 10, MiB: 2 ** 20 }[unit] });
  expect(naiveCost(network, runSync(roomy.cheapest()))).toBe(optimum);
  expect(roomy.notes).toEqual([]);
});
