import type { AsyncOptions, Plan } from "@melocoton/core";
import { decodeText, parseJson } from "@melocoton/formats/internal";
import type { Problem } from "@melocoton/networks";
import { InfeasibleError, type QuestionOptions } from "@melocoton/solver";
import { UpperBound } from "@melocoton/solver/internal";
import type { Command } from "commander";
import { type ExecutorFlags, executorOf, withExecutor } from "./executor.js";
import { readWith } from "./files.js";
import { type InputFlags, loadProblem, withInput } from "./input.js";
import { type Answer, type OutputFlags, printAnswer, printJson, withOutput } from "./output.js";
import { withProgress } from "./progress.js";
import { byteSize, fixedValues, timeLimit, wholeFrom } from "./values.js";

interface QuestionFlags
  extends InputFlags,
    OutputFlags,
    ExecutorFlags,
    Pick<QuestionOptions, "fix" | "seed" | "memory" | "timeLimit"> {
  readonly plan?: string;
}

/** The options that the shared flags give to the library. */
export type SharedOptions = QuestionOptions & AsyncOptions;

/** Adds `--fix`, which `plan` has too. */
export function withFix(command: Command): Command {
  return command.option(
    "--fix <variable=value>",
    "hold variables at values, by label or else by index: --fix 3=1,4=0 or --fix smoke=yes",
    fixedValues,
  );
}

/** Completes a command that asks one question of a problem, after its own flags have been added. */
export function asQuestion<Flags>(
  command: Command,
  answer: (problem: Problem, options: SharedOptions, flags: Flags, bound: UpperBound) => Promise<Answer>,
): void {
  withExecutor(withFix(command.optionsGroup("Running:")))
    .option("--seed <number>", "the seed of everything random (default: 0)", wholeFrom(0))
    .option("--memory <size>", "the budget for tensors, such as 512M (default: 2G)", byteSize)
    .option("--time-limit <seconds>", 'refuse work estimated to take longer, or "none" (default: 600)', timeLimit)
    .option("--plan <file>", "follow a plan saved from: melocoton plan FILE --json");
  withInput(withOutput(command)).action(async (file: string, flags: Flags & QuestionFlags) => {
    const executor = await executorOf(flags);
    const { problem, upperBound, notes } = await loadProblem(file, flags);
    const { fix, seed, memory, timeLimit } = flags;
    const plan =
      flags.plan === undefined
        ? undefined
        : await readWith(flags.plan, (content) => parseJson(decodeText(content)) as Plan);
    try {
      const result = await withProgress((onProgress) =>
        answer(
          problem,
          { fix, seed, memory, timeLimit, plan, executor, onProgress },
          flags,
          new UpperBound(upperBound),
        ),
      );
      await printAnswer(problem, result, flags, notes);
    } catch (error) {
      if (error instanceof InfeasibleError && flags.json)
        await printJson({ feasible: false, notes: notes.length > 0 ? notes : undefined }, flags.output);
      throw error;
    }
  });
}
