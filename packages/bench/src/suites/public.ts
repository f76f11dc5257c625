// The published instances, each solved by the whole command and by toulbar2.
import { formatSeconds } from "@melocoton/core/internal";
import { agree, command, type Finished, runNode, runProgram } from "../measure.js";
import { forToulbar2, instancesIn } from "../published.js";
import { missing, type Row, speedUp } from "../report.js";

interface Instance {
  readonly file: string;
  readonly path: string;
  readonly format: string;
  readonly sense: "min" | "max";
  readonly optimum: number;
  readonly vartype?: string;
}

const limitSeconds = 5;
const runs = 3;

/** The grids, tori and Chimera graphs, whose width is small beside their size. */
const lattices = ["G11.txt", "t2g10_5555", "chimera128_001.txt", "Grids_12.uai"];

/**
 * toulbar2 gets the best of its default search, variable elimination ahead of it in two orders, and search along a tree
 * decomposition. No one setting suits all instances.
 */
const settings = [[], ["-p=12", "-O=-3"], ["-p=16", "-O=-5"], ["-B=1", "-O=-3"]];

function flagsOf({ format, sense, vartype }: Instance): string[] {
  if (format === "maxcut") return ["--format", "maxcut"];
  if (vartype) return [`--${vartype.toLowerCase()}`];
  return format === "qubo" && sense === "max" ? ["--maximize"] : [];
}

/** toulbar2's best time to a proven optimum, if it has one within the limit. */
function timeToulbar2(instance: Instance): { seconds: number; flags: string } | undefined {
  const { path, costIn, tolerance } = forToulbar2(instance.path, instance.format, flagsOf(instance));
  let best: { seconds: number; flags: string[] } | undefined;
  for (const flags of settings) {
    // A run that takes longer than the best so far cannot count, so it is stopped there.
    const run = runProgram("toulbar2", [path, ...flags], 1, Math.ceil(best?.seconds ?? limitSeconds));
    if (run?.status !== 0 || !/^Optimum:/m.test(run.stdout)) continue;
    agree(`toulbar2 on ${instance.file}`, costIn(run.stdout), instance.optimum, tolerance);
    if (run.seconds < (best?.seconds ?? Infinity)) best = { seconds: run.seconds, flags };
  }
  if (!best) return undefined;
  const again = runProgram("toulbar2", [path, ...best.flags], runs - 1, limitSeconds) as Finished;
  return { seconds: Math.min(best.seconds, again.seconds), flags: best.flags.join(" ") || "defaults" };
}

function compare(instance: Instance): Row {
  const { file, optimum } = instance;
  const ours = runNode([command, "solve", instance.path, ...flagsOf(instance), "--json"], runs, limitSeconds);
  if (ours.status === 0) agree(file, JSON.parse(ours.stdout).cost, optimum);
  else if (ours.status !== 3 && ours.status !== null) throw new Error(`${file}: ${ours.stderr}`);
  const theirs = timeToulbar2(instance);
  const wins = ours.status === 0 && ours.seconds < (theirs?.seconds ?? Infinity);
  const unproven = `no proof in ${limitSeconds} s`;
  const ourTime =
    ours.status === null
      ? unproven
      : `${ours.status === 3 ? "refused as too wide in " : ""}${formatSeconds(ours.seconds)}`;
  const times =
    ours.status === 0 && theirs
      ? speedUp(file, ours.seconds, theirs.seconds).measured
      : `${ourTime} against ${theirs ? formatSeconds(theirs.seconds) : unproven}`;
  return {
    work: `${file} against toulbar2${theirs ? ` (${theirs.flags})` : ""}`,
    measured: `${wins ? "win" : theirs ? "loss" : "neither"}: ${times}`,
    target: lattices.includes(file) ? ["win", wins] : undefined,
  };
}

/** Wins and losses against toulbar2, in wall time from the start of each process. */
export function* suite(): Generator<Row> {
  const instances = instancesIn<Instance>("public");
  if (!instances) yield missing("published instances", "../shared/public");
  else if (!runProgram("toulbar2", [])) yield missing("published instances", "toulbar2");
  else for (const instance of instances) yield compare(instance);
}
