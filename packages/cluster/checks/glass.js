// The question that the checks put to a site.
import { createProblem } from "@melocoton/networks";
import { marginals, planProblem } from "@melocoton/solver";
import { test as base, expect } from "vitest";
import { expectClose } from "../../core/test/support.js";
import { grid } from "../../solver/test/support.js";
import { password, Site } from "./site.js";

const definition = grid(15, 15);
export const problem = createProblem(definition);
// Slices of corners save nothing, which makes many batches out of a problem whose answer is quick to get locally.
export const plan = { ...planProblem(problem, { form: "network" }), sliced: [0, 1, 14, 210, 224] };
// Answers are worked out beforehand, since a check has to react at once when a run reaches the point that it waits for.
export const expected = marginals(problem, { tau: 1 });

export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: vitest reads the fixture's needs from this pattern.
  site: async ({}, use) => {
    const site = await Site.open();
    site.write("glass.json", definition);
    site.write("plan.json", plan);
    await use(site);
    expect(await site.close()).not.toContain(password);
    expect(site.denied).toEqual([]);
  },
});

export const ask = (site, question, ...flags) =>
  site.command([...question.split(" "), "glass.json", "--plan", "plan.json", "--json", "--redis", site.url, ...flags]);
export const weigh = (site, ...flags) => ask(site, "marginals --tau 1", ...flags);
export const batchesBy = ({ stderr }) =>
  [...stderr.matchAll(/having finished (\d+)/g)].reduce((sum, [, count]) => sum + Number(count), 0);

export async function answerOf(coordinator) {
  const { status, stdout, stderr } = await coordinator.ended;
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** A slice that was lost or counted twice would move log Z by about a thirtieth. */
export async function expectRightAndClean(site, coordinator) {
  expectClose(await answerOf(coordinator), expected);
  expect(await site.client.keys("*")).toEqual([]);
}
