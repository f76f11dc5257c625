// Runs each page in an empty folder: first its code, then its commands. The pictures that it writes are those it shows.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { commandsIn, modulesOf, pages } from "../manual.js";
import { root } from "../sources.js";

const melocoton = join(root, "packages", "cli", "bin", "melocoton.js");

/** An ellipsis stands for the rest of a line, or on a line of its own for any lines. */
function patternOf(output) {
  const lines = output.split(/(?<=\n)/).map((line) => line.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return new RegExp(`^${lines.map((line) => (line === "…\n" ? "(.*\n)*" : line.replaceAll("…", ".*"))).join("")}$`);
}

const runnable = pages
  .map((page) => ({ ...modulesOf(page)[0], commands: commandsIn(page) }))
  .filter(({ code, commands }) => code !== "" || commands.length > 0);

test.each(runnable)("$file prints what it says", { timeout: 120_000 }, async ({ code, commands }) => {
  // Inside the checkout, the package can be imported by its own name.
  mkdirSync(join(root, ".cache"), { recursive: true });
  const cwd = mkdtempSync(join(root, ".cache", "manual-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  cpSync(join(root, "examples"), join(cwd, "examples"), { recursive: true });
  const node = (args, input) =>
    spawnSync(process.execPath, args, { input, cwd, encoding: "utf8", env: { ...process.env, FORCE_COLOR: "0" } });

  const { stdout, stderr } = node(["--input-type=module"], transformSync(code, { loader: "ts" }).code);
  expect(stderr).toBe("");
  expect(stdout).toBe([...code.matchAll(/^console\.log\(.*\); \/\/ (.*)$/gm)].map(([, line]) => `${line}\n`).join(""));

  for (const { command, output } of commands) {
    const [program, ...args] = command.split(" ");
    expect(["cat", "melocoton"]).toContain(program);
    const ran = program === "cat" ? { stdout: readFileSync(join(cwd, args[0]), "utf8") } : node([melocoton, ...args]);
    expect((ran.stderr ?? "") + ran.stdout, command).toMatch(patternOf(output));
  }
  for (const name of readdirSync(cwd).filter((name) => name.endsWith(".svg")))
    await expect(readFileSync(join(cwd, name), "utf8")).toMatchFileSnapshot(join(root, "docs", "pictures", name));
});
