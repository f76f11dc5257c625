// What was saved with the release, or written against it, keeps working.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readProblem } from "@melocoton/formats";
import { evaluate } from "@melocoton/networks";
import { count, logZ, marginals, optima, sample, solve, top } from "@melocoton/solver";
import { describe, expect, test } from "vitest";
import { root } from "../sources.js";
import { answer, command, expectAsReleased, releasedProgram, shared } from "./support.js";

const saved = (name) => join(shared, "released", name);
const parsed = (name) => JSON.parse(readFileSync(saved(name), "utf8"));

describe.each(parsed("index.json"))("$file", ({ file, plan: planFile, ...expected }) => {
  const cost = expect.closeTo(expected.cost, 12);

  describe.each(planFile ? ["its own", "the saved"] : ["its own"])("with %s plan", (which) => {
    const isSaved = which === "the saved";

    test("the command", () => {
      const given = [saved(file), ...(isSaved ? ["--plan", saved(planFile)] : [])];
      expect(answer("solve", ...given)).toMatchObject({ cost, optimal: true });
      expect(answer("count", ...given)).toMatchObject({ cost, count: expected.count });
      if (expected.tau) expect(answer("marginals", ...given, "--tau", expected.tau).logZ).toBeCloseTo(expected.logZ, 9);
    });

    test("the library", () => {
      const { problem } = readProblem(readFileSync(saved(file)), { name: file });
      const options = isSaved ? { plan: parsed(planFile) } : {};
      const found = [solve(problem, options), optima(problem, options).next().value];
      found.push(...top(problem, { ...options, k: 1 }), ...sample(problem, options));
      for (const one of found) expect([one.cost, evaluate(problem, one.solution)]).toEqual([cost, cost]);
      expect(count(problem, options)).toMatchObject({ cost, count: BigInt(expected.count) });
      if (!expected.tau) return;
      const warm = { ...options, tau: expected.tau };
      for (const value of [logZ(problem, warm), marginals(problem, warm).logZ])
        expect(value).toBeCloseTo(expected.logZ, 9);
    });
  });
});

test("the program written against the release has not been edited", () => {
  const text = readFileSync(releasedProgram, "utf8").replaceAll("\r", "");
  expect(createHash("sha256").update(text).digest("hex").slice(0, 16)).toBe("840b0cc17f2012d2");
});

test("it compiles and runs in the checkout", () => {
  const folder = join(root, ".cache", "release");
  mkdirSync(folder, { recursive: true });
  expectAsReleased(folder, command);
});
