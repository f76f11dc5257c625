import { type EquationOptions, equationWithWording } from "@melocoton/networks/internal";
import { flagWording } from "@melocoton/networks/wording";
import type { Command } from "commander";
import { writeTo } from "../files.js";
import { type InputFlags, loadProblem, withInput } from "../input.js";
import { note, printJson } from "../output.js";
import { wholeFrom } from "../values.js";

interface Flags extends InputFlags, EquationOptions {
  readonly json?: boolean;
  readonly output?: string;
}

async function run(file: string, flags: Flags): Promise<void> {
  const { variable, bit, tex, json, output } = flags;
  const { problem, upperBound } = await loadProblem(file, flags);
  const equation = equationWithWording(problem, { variable, bit, tex }, flagWording);
  if (upperBound !== undefined)
    note("assignments whose total reaches the upper bound keep their weight in the equation");
  await (json ? printJson({ equation }, output) : writeTo(output, [`${equation}\n`]));
}

/** Adds `equation`. */
export function addEquation(program: Command): void {
  const command = program
    .command("equation")
    .summary("write out the explicit equation of a variable")
    .description(
      "Writes the explicit equation of one bit of a variable, as a nested sum in tau that mathjs evaluates. The bit is more likely set than not where the sum is positive.",
    )
    .requiredOption("--variable <name>", "the variable, by label or else by index")
    .option("--bit <number>", "the bit of its value's position (default: 0, the lowest)", wholeFrom(0))
    .option("--tex", "write LaTeX for math mode")
    .option("--json", "print one JSON object")
    .option("-o, --output <file>", "the file to write (default: standard output)");
  withInput(command).action(run);
}
