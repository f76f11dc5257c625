import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { scratch } from "./measure.js";

/**
 * Imports a peer from the registry, installing it in the scratch folder the first time. Peers are too large to be
 * dependencies of the project. `undefined` if it cannot be installed.
 */
export async function importPeer<Module>(
  name: string,
  version: string,
  entry: string = name,
): Promise<Module | undefined> {
  const folder = scratch(`${name.replace(/\W/g, "-")}-${version}`);
  const loader = join(folder, `${entry.replace(/\W/g, "-")}.mjs`);
  if (!existsSync(loader)) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "package.json"), "{}");
    const install = spawnSync("npm", ["install", "--ignore-scripts", "--no-audit", "--no-fund", `${name}@${version}`], {
      cwd: folder,
      stdio: ["ignore", 2, 2],
    });
    if (install.status !== 0) return undefined;
    writeFileSync(loader, `export const peer = await import(${JSON.stringify(entry)});\n`);
  }
  return (await import(pathToFileURL(loader).href)).peer;
}

/** HiGHS, as far as it solves a model in LP format. */
export interface Highs {
  solve(model: string, options: object): { ObjectiveValue: number; Columns: Record<string, { Primal: number }> };
}

/** HiGHS as WebAssembly. `undefined` if it cannot be installed. */
export async function loadHighs(): Promise<Highs | undefined> {
  return (await importPeer<{ default: () => Promise<Highs> }>("highs", "1.15.4"))?.default();
}
