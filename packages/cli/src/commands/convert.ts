import { InputError } from "@melocoton/core";
import type { WriteFormat } from "@melocoton/formats";
import { extensionOf, flagWording, writeFormats, writeWithWording } from "@melocoton/formats/internal";
import type { Command } from "commander";
import { writeTo } from "../files.js";
import { formatOption, type InputFlags, loadProblem, withInput } from "../input.js";
import { note } from "../output.js";

interface ConvertFlags extends InputFlags {
  readonly to?: WriteFormat;
  readonly output?: string;
  readonly adapt?: boolean;
  readonly quadratic?: boolean;
}

function formatOf({ to, output = "-" }: ConvertFlags): WriteFormat {
  if (/\.[gx]z$/i.test(output))
    throw new InputError(`${output}: files are written as plain text; pipe the output to gzip or xz`);
  if (to || output === "-") return to ?? "json";
  const extension = /\.bqm\.json$/i.test(output) ? "bqm" : extensionOf(output);
  const format = writeFormats.find((name) => name === extension);
  if (format) return format;
  throw new InputError(`the name ${output} does not tell which format to write; add --to ${writeFormats.join("|")}`);
}

/** Adds `convert`. */
export function addConvert(program: Command): void {
  const command = program
    .command("convert")
    .summary("write a problem in another format")
    .description("Writes a problem in another format, with the same cost for every assignment, or refuses.")
    .option("-o, --output <file>", "the file to write (default: standard output)")
    .addOption(formatOption("--to <name>", "the format to write; by default that of -o, or else json", writeFormats))
    .option("--adapt", "negate, shift or scale the costs, or turn spins into bits, where the format needs it")
    .option("--quadratic", "in an .lp file, keep products of two variables, which not every solver takes");
  withInput(command).action(async (file: string, flags: ConvertFlags) => {
    const format = formatOf(flags);
    const { problem, upperBound } = await loadProblem(file, flags);
    const options = { format, adapt: flags.adapt, quadratic: flags.quadratic, upperBound, onNote: note };
    await writeTo(flags.output, writeWithWording(problem, options, flagWording));
  });
}
