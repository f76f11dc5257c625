// Published instances beside the checkout, and the way to hand them to toulbar2.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { command, reference, runNode, scratch } from "./measure.js";

/** The instances that a folder of the reference material lists, with their paths. `undefined` if it is absent. */
export function instancesIn<Instance extends { file: string }>(
  name: string,
): (Instance & { path: string })[] | undefined {
  const index = join(reference, name, "index.json");
  if (!existsSync(index)) return undefined;
  const listed = JSON.parse(readFileSync(index, "utf8")) as Instance[];
  return listed.map((instance) => ({ ...instance, path: join(reference, name, instance.file) }));
}

/** An instance for toulbar2. */
export interface Converted {
  readonly path: string;
  /** The instance's cost of the last solution that toulbar2 has printed, and the precision of that. */
  readonly costIn: (output: string) => number;
  readonly tolerance: number;
}

/** Converts a file, which our command reads with `flags`. That is not timed. */
export function forToulbar2(source: string, format: string, flags: readonly string[]): Converted {
  const last = (output: string, figure: string): number =>
    Number([...output.matchAll(new RegExp(`^(?:Optimum|New solution): ${figure}`, "gm"))].at(-1)?.[1]);
  if (format === "uai") {
    // Away from its evidence file, which toulbar2 would apply.
    const path = scratch("published.uai");
    writeFileSync(path, readFileSync(source));
    return { path, costIn: (output) => -last(output, "\\d+ energy: (\\S+)"), tolerance: 1e-3 };
  }
  const path = format === "wcsp" ? source : scratch("published.wcsp");
  const notes = path === source ? "" : runNode([command, "convert", source, ...flags, "--adapt", "-o", path]).stderr;
  const [, factor = "1", sign = "+", offset = "0"] =
    /is (?:(\S+) × )?the written file's cost(?: ([+-]) (\S+))?/.exec(notes) ?? [];
  return { path, costIn: (output) => Number(sign + offset) + Number(factor) * last(output, "(\\d+)"), tolerance: 1e-9 };
}
