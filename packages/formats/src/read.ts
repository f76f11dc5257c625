import { InputError } from "@melocoton/core";
import { checkChoice, checkKeys, checkSize, checkWhole, show } from "@melocoton/core/internal";
import { createProblem, type Problem, type ProblemDefinition } from "@melocoton/networks";
import { libraryWording, type Wording } from "@melocoton/networks/wording";
import { detectFormat } from "./detect.js";
import { readAppQudo, readAppTensor } from "./readers/app-json.js";
import { readBqm } from "./readers/bqm.js";
import { readCoo } from "./readers/coo.js";
import { readBiqMac, readOrLibrary, readQpbo } from "./readers/half-matrix.js";
import { readMatrix } from "./readers/matrix.js";
import { readMaxCut } from "./readers/maxcut.js";
import { readNpy } from "./readers/npy.js";
import { isNpy } from "./readers/npy-array.js";
import { readQbsolv } from "./readers/qbsolv.js";
import { readUai } from "./readers/uai.js";
import { readWcsp } from "./readers/wcsp.js";
import type { Found, ReadFormat, Reading, ReadOptions } from "./reading.js";
import { Source } from "./source.js";
import { unpack } from "./unpack.js";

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

const readers: Record<ReadFormat, (source: Source, reading: Reading) => Found> = {
  json: (source) => ({ problem: source.longProblem ?? createProblem(source.json as ProblemDefinition) }),
  matrix: ({ text }, reading) => readMatrix(text, reading),
  npy: ({ content }, reading) => readNpy(content, reading),
  qudo: ({ json }, reading) => readAppQudo(json, reading),
  "tensor-qudo": ({ json }, reading) => readAppTensor(json, reading),
  qubo: ({ text }, reading) => readQbsolv(text, reading),
  coo: ({ text }, reading) => readCoo(text, reading),
  bqm: ({ json }) => readBqm(json),
  maxcut: ({ text }, reading) => readMaxCut(text, reading),
  qpbo: ({ text }, reading) => readQpbo(text, reading),
  biqmac: ({ text }, reading) => readBiqMac(text, reading),
  orlib: ({ text }, reading) => readOrLibrary(text, reading),
  wcsp: ({ text }, reading) => readWcsp(text, reading),
  uai: ({ text }, reading) => readUai(text, reading),
};

/** The formats that can be read. */
export const readFormats: readonly ReadFormat[] = Object.keys(readers) as ReadFormat[];

/** The options that only some formats have a use for. */
const usedBy: Partial<Record<keyof ReadOptions, readonly ReadFormat[]>> = {
  countOnce: ["matrix", "npy", "qudo", "tensor-qudo"],
  chainOnly: ["matrix", "npy", "qudo", "tensor-qudo"],
  header: ["matrix"],
  problem: ["orlib"],
  evidence: ["uai"],
};

const switches = ["maximize", "spin", "binary", "countOnce", "chainOnly", "header"] as const;

function checkOptions(options: ReadOptions, spell: Wording): void {
  checkKeys(options, ["format", "name", "dimension", "problem", "evidence", ...switches], "options");
  const { format, name = "", spin, binary, dimension, problem = 1 } = options;
  for (const key of switches) checkChoice(options[key] ?? false, spell(key), [true, false]);
  if (format !== undefined) checkChoice(format, spell("format"), readFormats);
  if (typeof name !== "string") throw new InputError(`${spell("name")}: expected a string, found ${show(name)}`);
  checkWhole(problem, spell("problem"), 1);
  if (dimension !== undefined) checkSize(checkWhole(dimension, spell("dimension"), 1), "dimension", spell("dimension"));
  if ((spin && binary) || ((spin || binary) && (dimension ?? 2) !== 2))
    throw new InputError(`give only one of ${spell("spin", true)}, ${spell("binary", true)} and ${spell("dimension")}`);
}

function checkUse(format: ReadFormat, { options, spell }: Reading): void {
  for (const [key, formats] of Object.entries(usedBy)) {
    const value = options[key as keyof ReadOptions];
    const isIdle = value === undefined || (value === false && key !== "header") || (key === "problem" && value === 1);
    if (!isIdle && !formats.includes(format))
      throw new InputError(`${spell(key)} applies to ${formats.join(", ")}, but the format of this file is ${format}`);
  }
}

/** What the options say of the variables must hold, also where the file has its own say. */
function checkDomain({ type, dims }: Problem, { options: { spin, binary, dimension }, spell }: Reading): void {
  const isSpin = type === "ising";
  const values = isSpin ? "are -1 and 1" : typeof dims === "number" ? `run from 0 to ${dims - 1}` : "differ in size";
  const refuse = (option: string): InputError =>
    new InputError(`${option} contradicts the file, whose variables ${values}`);
  if (spin && !isSpin) throw refuse(spell("spin", true));
  if (binary && (isSpin || dims !== 2)) throw refuse(spell("binary", true));
  if (dimension !== undefined && dims !== dimension) throw refuse(spell("dimension", dimension));
}

/** {@link readProblem}, with options in messages spelt the caller's way. */
export function readWithWording(content: Uint8Array | string, options: ReadOptions, spell: Wording): ReadResult {
  checkOptions(options, spell);
  const notes: string[] = [];
  const reading: Reading = { options, spell, note: (text) => notes.push(text) };
  const source = new Source(unpack(content));
  const asked = options.format === "matrix" && isNpy(source.content) ? "npy" : options.format;
  const { format, isByShape } = asked ? { format: asked, isByShape: false } : detectFormat(source, reading);
  let found: Found;
  try {
    checkUse(format, reading);
    found = readers[format](source, reading);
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
  if (source.isCodePage && problem.labels?.some((label) => /\P{ASCII}/u.test(String(label))))
    notes.push("the file is not UTF-8, so its labels are read as Windows-1252; if they look wrong, save it as UTF-8");
  if (isByShape && format === "orlib") notes.unshift("read as OR-Library, whose problems are maximised");
  if (upperBound !== undefined) notes.push(`a total of ${upperBound} or more, the file's upper bound, is no solution`);
  return { ...found, problem: options.maximize ? { ...problem, sense: "max" } : problem, format, notes };
}

/**
 * Reads a problem from the contents of a file, which may be gzipped, in any format of {@link ReadFormat}.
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
