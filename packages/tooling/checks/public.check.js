// Solves the published instances in ../shared/public, which are not part of this repository, with the command.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { root } from "../sources.js";

const folder = join(root, "..", "shared", "public");
const instances = JSON.parse(readFileSync(join(folder, "index.json"), "utf8"));

/** Only what the file cannot tell. */
function flagsOf({ format, sense, vartype }) {
  if (format === "maxcut") return ["--format", "maxcut"];
  if (format === "coo") return [`--${vartype.toLowerCase()}`];
  return format === "qubo" && sense === "max" ? ["--maximize"] : [];
}

function run(question, file, flags) {
  const command = [join(root, "packages", "cli", "bin", "melocoton.js"), question, join(folder, file)];
  return spawnSync(process.execPath, [...command, ...flags, "--json"], { encoding: "utf8" });
}

function answer(question, file, flags) {
  const { status, stdout, stderr } = run(question, file, flags);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

describe.each(instances)("$file", (instance) => {
  const { file, variables, optimum, optima, minimum, logZ, evidence, tooWide } = instance;
  const flags = flagsOf(instance);
  const expectOptimum = (given, expected) => {
    const found = answer("solve", file, given);
    expect(found.cost).toBeCloseTo(expected, 7);
    expect(found.optimal).toBe(true);
    expect(found.solution).toHaveLength(variables);
  };
  const expectLogZ = (given, expected) =>
    expect(answer("marginals", file, [...given, "--tau", "1"]).logZ).toBeCloseTo(expected, 7);

  if (tooWide)
    test("gets an answer and a bound on either side of the optimum", () => {
      const { cost, bound } = answer("solve", file, [...flags, "--within", "1.5"]);
      expect((cost - optimum) * (optimum - bound)).toBeGreaterThanOrEqual(0);
      expect(Math.sign(cost - bound)).not.toBe(instance.sense === "max" ? 1 : -1);
    });
  else test("optimum", () => expectOptimum(flags, optimum));
  if (minimum !== undefined) test("minimum", () => expectOptimum([], minimum));
  if (logZ !== undefined) test("log Z", () => expectLogZ(flags, logZ));
  if (optima)
    test.each([...optima.keys()])("problem %$", (at) => expectOptimum(["--problem", `${at + 1}`], optima[at]));
  if (evidence) {
    const observed = [...flags, "--evidence", join(folder, evidence.file)];
    test("optimum with the evidence", () => expectOptimum(observed, evidence.optimum));
    test("log Z with the evidence", () => expectLogZ(observed, evidence.logZ));
  }
});
