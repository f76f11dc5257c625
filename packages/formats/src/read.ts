import { InputError } from "@melocoton/core";
import {
  checkChoice,
  checkKeys,
  checkSize,
  checkWhole,
  largestTotal,
  overflowError,
  show,
} from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { libraryWording, type Wording } from "@melocoton/networks/wording";
import { unpack } from "./containers/unpack.js";
import { detectFormat } from "./detect.js";
import { formats, readFormats } from "./formats.js";
import { objectives } from "./graph.js";
import { decimalProduct } from "./numbers.js";
import { isNpy } from "./readers/npy-array.js";
import { type Found, givenOptions, type ReadFormat, type Reading, type ReadOptions } from "./reading.js";
import { Source } from "./source.js";
import { Stated } from "./stated.js";
import { sumOfWeights } from "./sums.js";

/** A problem that was read. */
export interface ReadResult {
  /** The problem, with the file's own labels and sense. */
  readonly problem: Problem;
  /** The format that it was read in. */
  readonly format: ReadFormat;
  /** What a person should know about how the file was read. */
  readonly notes: readonly string[];
  /**
   * The upper bound of a .wcsp file, where a total could reach it. An assignment that costs this much or more is no
   * solution of the file. `problem` forbids single costs that reach it, but cannot bound their sum.
   */
  readonly upperBound?: number;
}

const switches = ["maximize", "spin", "binary", "countOnce", "chainOnly", "header"] as const;

function checkOptions(options: ReadOptions, spell: Wording): void {
  checkKeys(options, ["format", "name", "dimension", "problem", "evidence", "objective", ...switches], "options");
  const { format, name = "", spin, binary, dimension, problem = 1 } = options;
  for (const key of switches) checkChoice(options[key] ?? false, spell(key), [true, false]);
  if (format !== undefined) checkChoice(format, spell("format"), readFormats);
  if (options.objective !== undefined) checkChoice(options.objective, spell("objective"), objectives);
  if (typeof name !== "string") throw new InputError(`${spell("name")}: expected a string, found ${show(name)}`);
  checkWhole(problem, spell("problem"), 1);
  if (dimension !== undefined) checkSize(checkWhole(dimension, spell("dimension"), 1), "dimension", spell("dimension"));
  if ((spin && binary) || ((spin || binary) && (dimension ?? 2) !== 2))
    throw new InputError(`give only one of ${spell("spin", true)}, ${spell("binary", true)} and ${spell("dimension")}`);
}

function checkUse(format: ReadFormat, { options, spell }: Reading): void {
  const idle = givenOptions(options).find((key) => !formats[format].options?.includes(key));
  if (!idle) return;
  const users = readFormats.filter((name) => formats[name].options?.includes(idle));
  throw new InputError(`${spell(idle)} applies to ${users.join(", ")}, but the format of this file is ${format}`);
}

/** What the options say of the variables must hold, also where the file has its own say. */
function checkDomain({ type, dims, lowest }: Problem, { options: { spin, binary, dimension }, spell }: Reading): void {
  const isSpin = type === "ising";
  const values = isSpin
    ? "are -1 and 1"
    : lowest
      ? "do not all start at 0"
      : typeof dims === "number"
        ? `run from 0 to ${dims - 1}`
        : "differ in size";
  const refuse = (option: string): InputError =>
    new InputError(`${option} contradicts the file, whose variables ${values}`);
  if (spin && !isSpin) throw refuse(spell("spin", true));
  if (binary && (isSpin || lowest || dims !== 2)) throw refuse(spell("binary", true));
  if (dimension !== undefined && (lowest || dims !== dimension)) throw refuse(spell("dimension", dimension));
}

/** Reads a file in a given format, and applies or refuses what its comments and titles state. */
function readAs(name: ReadFormat, source: Source, reading: Reading): Found {
  const { comment, lacksConstant = false, scales, read } = formats[name];
  const { options, note, spell } = reading;
  const stated = new Stated(lacksConstant);
  if (comment) stated.scan(source.text, comment);
  const typed = stated.type && { spin: stated.type.value === "spin", binary: stated.type.value === "binary" };
  const found = read(source, { ...reading, options: { ...options, ...typed }, scale: stated.scale?.value });
  for (const { text, line } of found.titles ?? []) stated.hear(text, line);
  const { offset, scale, sense, type, doubt, history, maximising } = stated;
  let { problem } = found;
  if (type && (type.value === "spin") !== (problem.type === "ising")) {
    const remedy = type.value === "spin" && !typed && !options.binary ? `; add ${spell("spin", true)}` : "";
    throw new InputError(
      `${type.place}: the variables are said to be ${type.value}, but are not read as such${remedy}`,
    );
  }
  if (doubt && !offset) {
    throw new InputError(
      `${doubt.place}: ${show(doubt.value)} may be about the cost; state that in a comment of its own, as "offset: 5", or delete it`,
    );
  }
  if (history && !scale)
    note(`${history.place} says ${show(history.value)}, and the weights count as they are written`);
  if (maximising && !sense && problem.sense === "min" && !options.maximize)
    note(
      `${maximising.place} speaks of maximising, but the cost is minimised unless you add ${spell("maximize", true)}`,
    );
  const factor = scale?.value ?? 1;
  if (scale && factor !== 1) {
    if (!scales)
      throw new InputError(
        `${scale.place}: this format does not say what a scale of ${factor} applies to; scale the weights, and delete it`,
      );
    note(`${scale.place}: the scale ${factor} multiplies every cost`);
  }
  const changesCosts = (offset && offset.value !== 0) || (sense && sense.value !== problem.sense);
  if (changesCosts && found.upperBound !== undefined)
    throw new InputError(`${(offset ?? sense)?.place}: this comment cannot be squared with the file's upper bound`);
  if (offset && offset.value !== 0) {
    problem = { ...problem, offset: sumOfWeights([problem.offset, decimalProduct(offset.value, factor)]) };
    if (!(Math.abs(problem.offset) <= largestTotal)) throw overflowError(offset.place);
    note(`${offset.place}: the offset ${offset.value} is part of every cost`);
  }
  if (sense && sense.value !== problem.sense) {
    if (!lacksConstant) throw new InputError(`${sense.place}: the sense in this comment is not that of the problem`);
    problem = { ...problem, sense: sense.value };
    note(`${sense.place}: the cost is ${sense.value}imised, as this says`);
  }
  return { problem, ...(found.upperBound !== undefined && { upperBound: found.upperBound }) };
}

/** {@link readProblem}, with options in messages spelt the caller's way. */
export function readWithWording(content: Uint8Array | string, options: ReadOptions, spell: Wording): ReadResult {
  checkOptions(options, spell);
  const notes: string[] = [];
  const reading: Reading = { options, spell, note: (text) => notes.push(text) };
  const source = new Source(unpack(content), options.name);
  const asked = options.format === "matrix" && isNpy(source.content) ? "npy" : options.format;
  const { format, isByShape } = asked ? { format: asked, isByShape: false } : detectFormat(source, reading);
  let found: Found;
  try {
    checkUse(format, reading);
    found = readAs(format, source, reading);
  } catch (error) {
    if (isByShape && error instanceof InputError)
      error.message += `\n(By its shape the file was read as ${format}; ${spell("format")} names another format.)`;
    throw error;
  }
  const { problem, upperBound } = found;
  checkDomain(problem, reading);
  if (options.maximize && upperBound !== undefined)
    throw new InputError(
      `${spell("maximize", true)} cannot keep the total below the file's upper bound of ${upperBound}`,
    );
  if (source.isCodePage && [problem.labels, problem.valueNames].flat(2).some((name) => /\P{ASCII}/u.test(String(name))))
    notes.push("the file is not UTF-8, so its labels are read as Windows-1252; if they look wrong, save it as UTF-8");
  if (isByShape && format === "orlib") notes.unshift("read as OR-Library, whose problems are maximised");
  if (upperBound !== undefined) notes.push(`a total of ${upperBound} or more, the file's upper bound, is no solution`);
  return { ...found, problem: options.maximize ? { ...problem, sense: "max" } : problem, format, notes };
}

/**
 * Reads a problem from the contents of a file, which may be gzip or .xz, in any format of {@link ReadFormat}.
 *
 * @example
 * ```ts
 * const { problem, notes } = readProblem(bytes, { format: "maxcut" });
 * ```
 * @throws InputError naming the place and the cause of a mistake, or the option that settles a doubt.
 * @throws LimitError for a size past the fixed limits.
 */
export function readProblem(content: Uint8Array | string, options: ReadOptions = {}): ReadResult {
  return readWithWording(content, options, libraryWording);
}
