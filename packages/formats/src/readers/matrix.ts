// A square matrix in CSV, TSV or plain text.
import { InputError, MelocotonError } from "@melocoton/core";
import { splitTable } from "../matrix/cells.js";
import { findMatrix, type Sheet } from "../matrix/layout.js";
import { type Matrix, matrixProblem } from "../matrix/meaning.js";
import { readRows } from "../matrix/rows.js";
import { parseNumber } from "../numbers.js";
import type { Claim, Format, Found, Reading } from "../reading.js";
import type { Source } from "../source.js";

/** A text longer than this is told from others by its first lines. No other format passes for so large a square. */
const longestTrial = 2 ** 14;

/** Whether there are more numbers than titles. One number beside a word is no matrix either. */
function hasEvidence({ rows, titles, labels }: Sheet): boolean {
  const numbers = rows.reduce((sum, row) => sum + row.numbers, 0);
  return numbers > titles.length && (rows.length > 1 || labels === undefined);
}

/** Whether a short text is a square matrix. */
export function matrixIn({ text }: Source, reading: Reading): boolean {
  if (text.length > longestTrial) return false;
  const quiet = { ...reading, note: (): void => {} };
  try {
    return hasEvidence(findMatrix(readRows(splitTable(text), quiet), quiet));
  } catch (error) {
    if (error instanceof MelocotonError) return false;
    throw error;
  }
}

/** Reads a matrix, with or without a title, a header row and an index column. */
export function readMatrix(text: string, reading: Reading): Found {
  const sheet = findMatrix(readRows(splitTable(text), reading), reading);
  const { rows, left, labels, notes, titles } = sheet;
  if (reading.options.format !== "matrix" && !hasEvidence(sheet))
    throw new InputError(`line ${rows[0].line}: there are too few numbers among the words for a matrix`);
  for (const note of notes) reading.note(note);
  const values = rows.map((row) => row.values);
  const matrix: Matrix = {
    n: rows.length,
    entry: (row, column) => values[row][left + column],
    place: (row, column) => `line ${rows[row].line}, cell ${left + column + 1}`,
    labels,
  };
  return { problem: matrixProblem(matrix, reading), titles };
}

function recognise(source: Source, reading: Reading): Claim | undefined {
  // More than three rows of three are a list of terms.
  const isList = /^\s*\[(\s*\[[^[\],]*,[^[\],]*,[^[\],]*\]\s*,?){4}/.test(source.head);
  if (/^\s*\[\s*\[\s*[-+\u2212\d.]/.test(source.head)) return isList ? "hint" : "signature";
  if (matrixIn(source, reading)) return "shape";
  // Below the titles, the rows hold mostly numbers, or mostly blanks.
  const isRow = (line: string): boolean => {
    const cells = line
      .slice(0, 4096)
      .split(/[\s,;|"]+/)
      .filter(Boolean);
    const numbers = cells.filter((cell) => !Number.isNaN(parseNumber(cell))).length;
    const isSparse = /[,;\t]{4}/.test(line) && cells.length <= numbers + 3;
    return isSparse || (numbers > 0 && 2 * numbers >= cells.length && !/[{}=]/.test(line));
  };
  const lines = source.firstLines(30, /^[#%]/);
  const rows = lines.filter(isRow).length;
  return rows > 0 && 2 * rows >= lines.length && (rows > 1 || /^[ct]sv$/.test(source.extension)) ? "hint" : undefined;
}

/** The format `matrix`. */
export const matrix: Format = {
  title: "a square matrix in CSV, TSV or plain text",
  isTable: true,
  options: ["countOnce", "chainOnly", "header"],
  comment: /^\s*[#%]/,
  lacksConstant: true,
  recognise,
  read: ({ text }, reading) => readMatrix(text, reading),
};
