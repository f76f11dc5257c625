// Answers and bounds on some of the published instances in ../shared/wide: one of each way that the search has.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readProblem } from "../../formats/dist/index.js";
import { evaluate } from "../../networks/dist/index.js";
import { answer, melocoton, shared } from "./support.js";

const folder = join(shared, "wide");
const instances = JSON.parse(readFileSync(join(folder, "index.json"), "utf8"));

/** Asks a question, and gives by how much a cost is worse than the best that is published. */
function ask(question, file, ...flags) {
  const { format, sense, best, tolerance = 0 } = instances.find((instance) => instance.file === file);
  const spin = format === "coo";
  const found = answer(question, join(folder, file), "--format", format, ...(spin ? ["--spin"] : []), ...flags);
  const { problem } = readProblem(readFileSync(join(folder, file)), { format, ...(spin && { spin }) });
  if (found.solution) expect(evaluate(problem, found.solution)).toBe(found.cost);
  const excess = (cost) => (Math.abs(cost - best) <= 10 * tolerance ? 0 : sense === "max" ? best - cost : cost - best);
  return { ...found, excess };
}

test.each(["t3g6_5555", "G12.txt", "pm1s_80.0", "gka2d.sparse", "gka7b.sparse", "MAP_Promedas_11.uai", "CSP_11.uai"])(
  "%s is proven",
  (file) => {
    const { cost, bound, optimal, excess } = ask("solve", file, "--within", "60");
    expect([optimal, excess(cost), bound]).toEqual([true, 0, cost]);
  },
);

test.each([
  ["bqp250-2.sparse", 1],
  ["G43.txt", 1],
  ["chimera1152_001.txt", 2],
  ["linkage_15.uai", 1],
])("%s gets a true answer and bound on %i threads", (file, threads) => {
  const { cost, bound, excess } = ask("solve", file, "--within", "2.5", "--threads", `${threads}`);
  expect(excess(bound)).toBeLessThanOrEqual(0);
  expect(excess(cost)).toBeGreaterThanOrEqual(0);
});

test("bqp100 is counted and ranked", () => {
  const { cost, count, excess } = ask("count", "bqp100-1.sparse", "--time-limit", "none");
  const costs = ask("top", "bqp100-1.sparse", "-k", "3", "--time-limit", "none").solutions.map(
    (solution) => solution.cost,
  );
  expect(excess(cost)).toBe(0);
  expect(costs.filter((other) => other === cost)).toHaveLength(Number(count));
  expect(costs).toEqual(costs.toSorted((a, b) => a - b));
});

test.each([
  ["solve --time-limit 1", /none can beat \d+.*--within/],
  ["marginals --tau 1", /width \d+.*far beyond any machine/],
])("G22 is refused in words by %s", (line, words) => {
  const [question, ...flags] = line.split(" ");
  const { status, stderr } = melocoton(question, join(folder, "G22.txt"), "--format", "maxcut", ...flags);
  expect(status).toBe(3);
  expect(stderr).toMatch(words);
  expect(stderr).not.toMatch(/NaN|Infinity/);
});
