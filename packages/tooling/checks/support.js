import { spawnSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { root } from "../sources.js";

/** The reference material beside the checkout, which is no part of this repository. */
export const shared = join(root, "..", "shared");

/** The built command. */
export const command = join(root, "packages", "cli", "bin", "melocoton.js");

/** A program of the checkout's `node_modules`. */
export const tool = (name) => join(root, "node_modules", ".bin", name);

/** Runs the command, and gives its status and output. */
export const melocoton = (...args) =>
  spawnSync(process.execPath, [command, ...args], { encoding: "utf8", maxBuffer: 2 ** 28 });

/** The standard output of a program that has to succeed. */
export function run(program, args, cwd) {
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: program === "npm" ? process.env.CERTIFICATES_FOR_NPM : undefined };
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: "utf8", maxBuffer: 2 ** 28 });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** What the command answers in JSON. */
export const answer = (...args) => JSON.parse(run(process.execPath, [command, ...args, "--json"]));

/** The program that was written against the release. */
export const releasedProgram = join(root, "packages", "tooling", "release", "program.ts");

/** Type-checks and runs it in a folder from which `melocoton` can be imported. */
export function expectAsReleased(folder, installedCommand) {
  copyFileSync(releasedProgram, join(folder, "program.ts"));
  const types = ["--types", "node", "--typeRoots", join(root, "node_modules", "@types")];
  run(
    tool("tsc"),
    ["--ignoreConfig", "--strict", "--module", "nodenext", "--target", "es2023", ...types, "program.ts"],
    folder,
  );
  expect(run(process.execPath, ["program.js", installedCommand], folder)).toBe("as released\n");
}
