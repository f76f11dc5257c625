import { InputError } from "@melocoton/core";
import { flagWording } from "@melocoton/formats/internal";
import type { DrawOptions } from "@melocoton/pictures";
import { drawForms, drawWithWording } from "@melocoton/pictures/internal";
import type { Command } from "commander";
import { writeTo } from "../files.js";
import { formatOption, type InputFlags, loadProblemOrShape, withInput } from "../input.js";
import { wholeFrom } from "../values.js";

async function run(file: string, flags: InputFlags & DrawOptions & { output?: string }): Promise<void> {
  const { form, variable, bit, limit, output } = flags;
  if (/\.(png|jpe?g|gif|webp|pdf|eps|svgz|gz)$/i.test(output ?? ""))
    throw new InputError(`${output}: pictures are written as plain SVG; name the file .svg, and convert it afterwards`);
  const { subject } = await loadProblemOrShape(file, flags);
  await writeTo(output, [await drawWithWording(subject, { form, variable, bit, limit }, flagWording)]);
}

/** Adds `draw`. */
export function addDraw(program: Command): void {
  const command = program
    .command("draw")
    .summary("draw a problem's network as SVG")
    .description("Draws the network of a problem, or a network that is given by its shape, as SVG.")
    .addOption(formatOption("--form <name>", "the form (default: mpo for a chain, else layers or network)", drawForms))
    .option("--variable <name>", "draw the explicit equation of this variable, by label or else by index")
    .option("--bit <number>", "the bit that the equation reads (default: 0, the lowest)", wholeFrom(0))
    .option("--limit <count>", "the most variables to show (default: 12), or in the network form tensors", wholeFrom(3))
    .option("-o, --output <file>", "the file to write (default: standard output)");
  withInput(command).action(run);
}
