import { existsSync } from "node:fs";
import { InputError, type Network } from "@melocoton/core";
import { type ReadOptions, type ReadResult, readNetworkShape } from "@melocoton/formats";
import {
  flagWording,
  isNetworkShape,
  objectives,
  readFormats,
  readWithWording,
  unpack,
} from "@melocoton/formats/internal";
import type { Problem } from "@melocoton/networks";
import { type Command, Option } from "commander";
import { readWith } from "./files.js";
import { note } from "./output.js";
import { wholeFrom } from "./values.js";

/** The flags that say how to read a problem. */
export interface InputFlags extends Omit<ReadOptions, "name" | "evidence"> {
  /** The path of the evidence, or its pairs. */
  readonly evidence?: string;
}

/** A flag that takes one of some formats, in any letter case. */
export function formatOption(flags: string, description: string, formats: readonly string[]): Option {
  const option = new Option(flags, description).choices(formats);
  const { parseArg } = option;
  return option.argParser((text, previous) => parseArg?.(text.toLowerCase(), previous));
}

/** Adds the FILE argument, and the flags for reading it. */
export function withInput(command: Command): Command {
  return command
    .argument("<file>", "the problem, or - for standard input")
    .optionsGroup("Reading the file:")
    .addOption(formatOption("--format <name>", "the format, where contents and name do not tell", readFormats))
    .option("--maximize", "maximise the cost, whatever the file says")
    .option("--spin", "the variables are -1 and 1")
    .option("--binary", "the variables are 0 and 1")
    .option("--dimension <count>", "the variables run from 0 to count - 1", wholeFrom(1))
    .option("--count-once", "count each pair of a symmetric matrix once, as the paper does")
    .option("--chain-only", "keep only the entries (i, i) and (i, i + 1), as the authors' app does")
    .option("--header", "a first row of numbers in a matrix holds names")
    .option("--no-header", "it holds weights")
    .option("--problem <number>", "which problem of an OR-Library file, from 1 (default: 1)", wholeFrom(1))
    .addOption(formatOption("--objective <name>", "what to find in a file that holds only a graph", objectives))
    .option("--evidence <file>", "the observed values of a UAI or BIF model: a file, or pairs such as smoke=yes");
}

/** Reads the evidence, and gives the function that finds the problem in the file's contents and prints its notes. */
async function problemReader(path: string, flags: InputFlags): Promise<(content: Uint8Array | string) => ReadResult> {
  if (path === "-" && flags.evidence === "-")
    throw new InputError("standard input cannot be both the file and --evidence");
  const given = flags.evidence;
  const isPath = given !== undefined && (!given.includes("=") || existsSync(given));
  const evidence = isPath ? await readWith(given, (content) => content) : given;
  const { format, maximize, spin, binary, dimension, countOnce, chainOnly, header, problem, objective } = flags;
  const options = { format, maximize, spin, binary, dimension, countOnce, chainOnly, header, problem, objective };
  return (content) => {
    const result = readWithWording(content, { ...options, evidence, name: path }, flagWording);
    result.notes.forEach(note);
    // toulbar2 applies such a file unasked, so its users would expect another answer.
    const beside = `${path.replace(/\.[gx]z$/i, "")}.evid`;
    if (result.format === "uai" && !evidence && existsSync(beside))
      note(`the evidence beside the model is not applied; --evidence ${beside} applies it`);
    return result;
  };
}

/** Reads a problem, or the bare shape of a network. */
export async function loadProblemOrShape(
  path: string,
  flags: InputFlags,
): Promise<{ subject: Problem | Network; notes?: readonly string[] }> {
  const readProblem = await problemReader(path, flags);
  return readWith(path, (packed) => {
    const content = unpack(packed);
    if (isNetworkShape(content) && !flags.format) return { subject: readNetworkShape(content) };
    const { problem, notes } = readProblem(content);
    return { subject: problem, ...(notes.length > 0 && { notes }) };
  });
}

/** Reads the problem that a command was given. */
export async function loadProblem(path: string, flags: InputFlags): Promise<ReadResult> {
  return readWith(path, await problemReader(path, flags));
}
