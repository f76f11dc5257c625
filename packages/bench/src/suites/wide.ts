// The published instances past the width that can be contracted: 10 s on one thread, for the whole command and toulbar2.
import { formatGap, formatSeconds } from "@melocoton/core/internal";
import { runCommand, runProgram } from "../measure.js";
import { forToulbar2, instancesIn } from "../published.js";
import { missing, type Row } from "../report.js";

interface Instance {
  readonly file: string;
  readonly format: string;
  readonly sense: "min" | "max";
  /** The optimum or the best value published, and how closely it is given. */
  readonly best: number;
  readonly tolerance?: number;
}

/** What one program did with one instance. */
interface Outcome {
  readonly seconds: number;
  readonly isProven: boolean;
  /** By how much it falls short of the published value, as a share of that. NaN without a solution. */
  readonly shortfall: number;
  readonly text: string;
}

const within = 10;

function outcomeOf(instance: Instance, seconds: number, isProven: boolean, cost: number, tolerance = 0): Outcome {
  const { best, sense } = instance;
  const miss = (sense === "max" ? best - cost : cost - best) / Math.abs(best);
  const shortfall = miss * Math.abs(best) <= Math.max(10 * (instance.tolerance ?? 0), tolerance) ? 0 : miss;
  if (isProven && shortfall > 0) throw new Error(`${instance.file}: ${cost} is called optimal, but ${best} is known`);
  const found = shortfall === 0 ? "the best known" : `${(100 * shortfall).toPrecision(2)}% short`;
  return {
    seconds,
    isProven,
    shortfall,
    text: isProven ? `proof in ${formatSeconds(seconds)}` : Number.isNaN(cost) ? "no solution" : found,
  };
}

function ours(instance: Instance & { path: string }, flags: string[]): Outcome {
  const { seconds, answer } = runCommand(["solve", instance.path, ...flags, "--within", String(within)]);
  const { cost, bound, optimal } = answer as { cost: number; bound: number; optimal: boolean };
  // A bound is an optimum's cost at worst, so this fails for one that the published value beats.
  outcomeOf(instance, seconds, true, bound);
  const outcome = outcomeOf(instance, seconds, optimal, cost);
  return optimal ? outcome : { ...outcome, text: `${outcome.text}, gap ${formatGap(cost, bound)}` };
}

function theirs(instance: Instance & { path: string }, flags: string[]): Outcome | undefined {
  const { path, costIn, tolerance } = forToulbar2(instance.path, instance.format, flags);
  const run = runProgram("toulbar2", [path, `-timer=${within}`], 1, 2 * within);
  return run && outcomeOf(instance, run.seconds, /^Optimum:/m.test(run.stdout), costIn(run.stdout), tolerance);
}

/** Each instance's proof or gap, and the totals. */
export function* suite(): Generator<Row> {
  const instances = instancesIn<Instance>("wide");
  if (!instances) return yield missing("wide instances", "../shared/wide");
  const outcomes: [Outcome, Outcome | undefined][] = [];
  for (const instance of instances) {
    const flags = ["--format", instance.format, ...(instance.format === "coo" ? ["--spin"] : [])];
    const [own, peer] = [ours(instance, flags), theirs(instance, flags)];
    outcomes.push([own, peer]);
    yield {
      work: instance.file,
      measured: `${own.text}; toulbar2: ${peer?.text ?? "not installed"}`,
      target:
        peer?.isProven && peer.seconds <= 1 ? ["a proof within 2 s", own.isProven && own.seconds <= 2] : undefined,
    };
  }
  const total = (work: string, least: number, holds: (outcome: Outcome) => boolean): Row => {
    const [own, peer] = [0, 1].map((side) => outcomes.filter((pair) => pair[side] && holds(pair[side])).length);
    const beside = outcomes[0][1] ? `; toulbar2: ${peer}` : "";
    return { work, measured: `${own} of ${outcomes.length}${beside}`, target: [`≥ ${least}`, own >= least] };
  };
  yield total(
    "Answered in time, within 0.3%",
    40,
    ({ seconds, shortfall }) => seconds <= within + 0.5 && shortfall <= 0.003,
  );
  yield total("Proven", 30, ({ isProven }) => isProven);
  yield total("Reaches the best known", 34, ({ shortfall }) => shortfall === 0);
}
