import { InputError } from "@melocoton/core";
import { checkList, dimAt, show } from "@melocoton/core/internal";
import { type Label, namedValues, type Problem } from "@melocoton/networks";
import { checkProblem, ownValue } from "@melocoton/networks/internal";
import { escapeControls } from "@melocoton/networks/wording";
import Papa from "papaparse";
import { inChunks } from "./writers/pieces.js";

/** An answer of the solver that makes a table: that of `solve`, of `top`, `sample` or `optima`, or of `marginals`. */
export type CsvResult =
  | { readonly solution: ArrayLike<number> }
  | Iterable<{ readonly cost: number; readonly solution: ArrayLike<number> }>
  | { readonly marginals: ArrayLike<ArrayLike<number>> };

/** Papa Parse's own pattern would miss a formula behind a space. */
const formula = /^\s*[=+\-@\uff1d\uff0b\uff0d\uff20]/;

/** Text is always quoted, since a spreadsheet in another locale would split it at a semicolon. */
function cell(label: Label): string {
  if (typeof label === "number") return String(label);
  return Papa.unparse([[escapeControls(label)]], { quotes: true, escapeFormulae: formula });
}

function* rows(problem: Problem, result: CsvResult): Generator<string> {
  const { n, dims, labels } = problem;
  const name = (variable: number): string => cell(labels?.[variable] ?? variable);
  const cellsOf = (solution: ArrayLike<number>): ArrayLike<Label> =>
    problem.valueNames ? namedValues(problem, solution).map(cell) : checkList(solution, "solution", n);
  if ("marginals" in result) {
    checkList(result.marginals, "marginals", n);
    yield "variable,value,probability\n";
    for (let variable = 0; variable < n; variable++) {
      const [start, row] = [name(variable), checkList(result.marginals[variable], "marginals", dimAt(dims, variable))];
      for (let at = 0; at < row.length; at++) yield `${start},${cell(ownValue(problem, variable, at))},${row[at]}\n`;
    }
  } else if ("solution" in result) {
    const cells = cellsOf(result.solution);
    yield "variable,value\n";
    for (let variable = 0; variable < n; variable++) yield `${name(variable)},${cells[variable]}\n`;
  } else {
    yield "cost";
    for (let variable = 0; variable < n; variable++) yield `,${name(variable)}`;
    for (const { cost, solution } of result) yield `\n${cost},${Array.from(cellsOf(solution)).join(",")}`;
    yield "\n";
  }
}

/**
 * An answer as CSV, in pieces. One solution gives a row for each variable, several give a row each with its cost, and
 * marginals give a row for each value. A label that a spreadsheet would take for a formula gets an apostrophe in front.
 *
 * @example
 * ```ts
 * const text = [...writeCsv(problem, top(problem, { k: 5 }))].join("");
 * ```
 */
export function writeCsv(problem: Problem, result: CsvResult): Iterable<string> {
  if (
    typeof result !== "object" ||
    result === null ||
    !["marginals", "solution", Symbol.iterator].some((key) => key in result)
  )
    throw new InputError(`expected a solution, a list of solutions or marginals, found ${show(result)}`);
  return inChunks(rows(checkProblem(problem), result));
}

/** Joint marginals as CSV, in pieces: a column for each of the variables, and a row for each combination of values. */
export function jointCsv(
  { labels }: Problem,
  variables: readonly number[],
  valuesOf: (combination: number) => Label[],
  joint: readonly number[],
): Iterable<string> {
  function* lines(): Generator<string> {
    yield `${variables.map((variable) => cell(labels?.[variable] ?? variable))},probability\n`;
    for (const [at, share] of joint.entries()) yield `${valuesOf(at).map(cell)},${share}\n`;
  }
  return inChunks(lines());
}
