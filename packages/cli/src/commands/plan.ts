import { describePlan, InputError, minPlus, type Plan, plan } from "@melocoton/core";
import { currentBackend, formatBytes, formatSeconds, resolveLimits } from "@melocoton/core/internal";
import { type PlanProblemOptions, planProblem } from "@melocoton/solver";
import { type Command, Option } from "commander";
import { print } from "../files.js";
import { type InputFlags, loadProblemOrShape, withInput } from "../input.js";
import { note, printJson } from "../output.js";
import { withProgress } from "../progress.js";
import { withFix } from "../question.js";
import { byteSize, nonNegative, wholeFrom } from "../values.js";

function warnOfLimits({ seconds, bytes }: Plan, memory: number | undefined): void {
  const limits = resolveLimits({ memory });
  if (seconds > limits.timeLimit)
    note(`this passes the default time limit of ${formatSeconds(limits.timeLimit)}, which --time-limit lifts`);
  if (bytes > limits.memory)
    note(`this passes the default budget of ${formatBytes(limits.memory)}; --memory plans for a budget`);
}

async function run(file: string, flags: InputFlags & PlanProblemOptions & { json?: boolean }): Promise<void> {
  const { seconds, seed, memory, fix, question } = flags;
  const { subject, notes } = await loadProblemOrShape(file, flags);
  const found: Plan & { form?: string } = await withProgress((onProgress) => {
    const options = { seconds, seed, memory, onProgress };
    if (!("nodes" in subject)) return planProblem(subject, { ...options, fix, question });
    if (fix) throw new InputError("--fix holds the variables of a problem, but this file is the shape of a network");
    if (question) throw new InputError("--question is asked of a problem, but this file is the shape of a network");
    return plan(subject, { ...options, semiring: minPlus });
  });
  const kernels = currentBackend().name;
  await (flags.json
    ? printJson({ ...found, kernels, notes })
    : print([`${found.form ? `form     ${found.form}\n` : ""}${describePlan(found)}\nkernels  ${kernels}\n`]));
  warnOfLimits(found, memory);
}

/** Adds `plan`. */
export function addPlan(program: Command): void {
  const command = program
    .command("plan")
    .summary("show the width, time and memory of a contraction, without running it")
    .description(
      "Shows the width, time and memory of solving a problem, or of contracting a network that is given by its shape.",
    )
    .option(
      "--seconds <number>",
      "search this long for an order (default: in proportion to the contraction)",
      nonNegative,
    )
    .option("--seed <number>", "the seed of the search (default: 0)", wholeFrom(0))
    .option("--memory <size>", "slice until the plan fits this budget, such as 512M", byteSize)
    .addOption(
      new Option("--question <name>", "the question whose time and memory are shown (default: solve)").choices([
        "solve",
        "count",
        "optima",
        "top",
        "sample",
        "marginals",
        "logZ",
      ]),
    )
    .option("--json", "print the whole plan, which --plan can follow");
  withInput(withFix(command)).action(run);
}
