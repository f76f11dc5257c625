import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, scratch } from "./measure.js";

const commit = "bcdc01d";

/** The top of the first release, which is built from the history the first time. `undefined` if that fails. */
export function releaseRoot(): string | undefined {
  const folder = scratch(`release-${commit}`);
  const done = join(folder, ".built");
  if (existsSync(done)) return folder;
  mkdirSync(folder, { recursive: true });
  const run = (cwd: string, program: string, ...args: string[]): boolean =>
    spawnSync(program, args, { cwd, stdio: ["ignore", 2, 2] }).status === 0;
  const isBuilt =
    run(root, "git", "archive", "--output", join(folder, "source.tar"), commit) &&
    run(folder, "tar", "-xf", "source.tar") &&
    run(folder, "npm", "run", "build");
  if (isBuilt) writeFileSync(done, "");
  return isBuilt ? folder : undefined;
}

/** The path of the first release's command. */
export function releasedCommand(): string | undefined {
  const folder = releaseRoot();
  return folder && join(folder, "packages", "cli", "bin", "melocoton.js");
}
