// The command in an installation whose addon is there, missing or broken, and under a limit on address space.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createProblem } from "@melocoton/networks";
import { count } from "@melocoton/solver";
import { afterAll, describe, expect, test } from "vitest";
import { grid } from "../../solver/test/support.js";
import { root } from "../../tooling/sources.js";

const folder = mkdtempSync(join(tmpdir(), "melocoton-kernels-"));
afterAll(() => rmSync(folder, { recursive: true }));
const problem = join(folder, "glass.json");
writeFileSync(problem, JSON.stringify(grid(15, 15)));

function installation(name, addon) {
  const top = join(folder, name);
  for (const path of ["package.json", "packages/cli/bin", "packages/cli/dist"])
    cpSync(join(root, path), join(top, path), { recursive: true });
  symlinkSync(join(root, "node_modules"), join(top, "node_modules"));
  mkdirSync(join(top, "packages/core/dist"), { recursive: true });
  if (addon) writeFileSync(join(top, `packages/core/dist/kernels-${process.platform}-${process.arch}.node`), addon);
  return top;
}

function run(top, question, { limit = "unlimited", kernels = "" } = {}) {
  const args = [process.execPath, join(top, "packages/cli/bin/melocoton.js"), question, problem, "--json"];
  const env = { ...process.env, MELOCOTON_KERNELS: kernels };
  const { status, stdout, stderr } = spawnSync("sh", ["-c", `ulimit -v ${limit}; exec "$@"`, "sh", ...args], {
    env,
    encoding: "utf8",
  });
  return { status, stderr, answer: status === 0 ? JSON.parse(stdout) : undefined };
}

const { cost, count: optima } = count(createProblem(grid(15, 15)));

describe.runIf(process.platform === "linux")("the back ends", () => {
  const hasCompiler = spawnSync(process.env.CC ?? "cc", ["--version"]).status === 0;
  const [missing, broken] = [installation("missing"), installation("broken", "not a library")];

  test.each([
    ["as built", root, "unlimited", hasCompiler ? "native" : "wasm"],
    ["as built, under an address limit", root, 8e6, hasCompiler ? "native" : "plain"],
    ["without the addon", missing, "unlimited", "wasm"],
    ["with a broken addon", broken, "unlimited", "wasm"],
    ["without the addon, under an address limit", missing, 8e6, "plain"],
  ])("%s, the command counts the same in silence", (_, top, limit, kernels) => {
    expect(run(top, "plan", { limit }).answer.kernels).toBe(kernels);
    expect(run(top, "count", { limit })).toEqual({
      answer: expect.objectContaining({ cost, count: String(optima) }),
      status: 0,
      stderr: "",
    });
  });

  test("asking for one that is missing is an error", () =>
    expect(run(missing, "count", { kernels: "native" })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("native cannot start"),
    }));
});
