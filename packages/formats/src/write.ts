import { InputError } from "@melocoton/core";
import { checkChoice, checkKeys, checkWhole, show } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { checkProblem } from "@melocoton/networks/internal";
import { libraryWording, type Wording } from "@melocoton/networks/wording";
import { withoutCliqueLayer } from "./cliques.js";
import { writeBqm } from "./writers/bqm.js";
import { writeCoo } from "./writers/coo.js";
import { writeJson } from "./writers/json.js";
import { writeLp } from "./writers/lp.js";
import { inChunks } from "./writers/pieces.js";
import { writeQbsolv } from "./writers/qbsolv.js";
import { writeWcsp } from "./writers/wcsp.js";
import { cannotHold, type Writing } from "./writers/writing.js";

/** A format that can be written. */
export type WriteFormat = "json" | "qubo" | "coo" | "bqm" | "wcsp" | "lp";

/** How to write a problem. */
export interface WriteOptions {
  /** The format. Default `"json"`, which holds every problem but a formulation with signals or gates. */
  readonly format?: WriteFormat;
  /**
   * Where the format cannot hold the costs as they are, writes a problem with the same optima: negated, shifted, scaled
   * or over bits. Without it, such a problem is refused.
   */
  readonly adapt?: boolean;
  /** For .lp: keeps the products of two variables, for solvers of quadratic models. By default the model is linear. */
  readonly quadratic?: boolean;
  /** The `upperBound` that `readProblem` gave. Only .wcsp holds one. */
  readonly upperBound?: number;
  /** Hears how the written costs relate to the problem's, and of labels that the format cannot hold. */
  readonly onNote?: (note: string) => void;
}

type Writer = (problem: Problem, writing: Writing) => Iterable<string>;

const writers: Record<WriteFormat, readonly [target: string, write: Writer]> = {
  json: ["our JSON", writeJson],
  qubo: ["a .qubo file", writeQbsolv],
  coo: ["COO text", writeCoo],
  bqm: ["BQM JSON", writeBqm],
  wcsp: ["a .wcsp file", writeWcsp],
  lp: ["an .lp file", writeLp],
};

/** The formats that can be written. */
export const writeFormats: readonly WriteFormat[] = Object.keys(writers) as WriteFormat[];

/** {@link writeProblem}, with options in messages spelt the caller's way. */
export function writeWithWording(given: Problem, options: WriteOptions, spell: Wording): Iterable<string> {
  const problem = withoutCliqueLayer(checkProblem(given));
  checkKeys(options, ["format", "adapt", "quadratic", "upperBound", "onNote"], "options");
  const { format = "json", adapt = false, quadratic = false, upperBound, onNote = () => {} } = options;
  const [target, write] = writers[checkChoice(format, spell("format"), writeFormats)];
  checkChoice(adapt, spell("adapt"), [true, false]);
  if (checkChoice(quadratic, spell("quadratic"), [true, false]) && format !== "lp")
    throw new InputError(`${spell("quadratic", true)} applies to lp, but the format to write is ${format}`);
  if (typeof onNote !== "function") throw new InputError(`onNote: expected a function, found ${show(onNote)}`);
  const writing: Writing = { target, adapt, quadratic, upperBound, spell, note: onNote };
  if (problem.layered)
    throw new InputError(
      "no file format holds the signal layers of a formulation, a long soft clause or a wide nonlinear constraint",
    );
  if (format !== "json" && format !== "lp" && problem.constraints?.length)
    throw cannotHold("linear constraints", writing);
  if (upperBound !== undefined) {
    checkWhole(upperBound, spell("upperBound"), 0);
    if (problem.sense === "max")
      throw new InputError(`${spell("upperBound")} bounds a minimisation, not a maximisation`);
    const loss = `${target} cannot hold the upper bound of ${upperBound} on the total`;
    if (format !== "wcsp" && !adapt) throw new InputError(`${loss}; ${spell("adapt", true)} leaves it out`);
    if (format !== "wcsp") onNote(`${loss}, so it is left out`);
  }
  const pieces = write(problem, writing);
  if ((problem.valueNames && format !== "json") || (problem.lowest && format !== "json" && format !== "lp"))
    onNote(`${target} cannot hold the variables' own values, so those are numbered from 0 in their order`);
  return inChunks(pieces);
}

/**
 * The text of a problem file, in pieces, so that it can be streamed.
 *
 * @example
 * ```ts
 * const text = [...writeProblem(problem, { format: "qubo" })].join("");
 * ```
 * @throws InputError at once, before any piece, if the format cannot hold the problem.
 */
export function writeProblem(problem: Problem, options: WriteOptions = {}): Iterable<string> {
  return writeWithWording(problem, options, libraryWording);
}
