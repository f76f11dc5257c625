// A matrix after its size: a line with n, or n n, and then the rows, or all entries on one line.
import { InputError } from "@melocoton/core";
import { checkLimit } from "../limits.js";
import { matrixProblem } from "../matrix/meaning.js";
import { bitsOrSpins } from "../quadratic-builder.js";
import { matrixIn, readMatrix } from "../readers/matrix.js";
import type { Format, Found, Reading } from "../reading.js";
import type { Source } from "../source.js";
import { lineAt } from "../text.js";
import { Words } from "../words.js";

const comment = /^\s*[#%]/;
const sizeLine = /^[^\S\r\n]*"?([1-9]\d*)(?:"?[ \t,;x]+"?\1)?[ \t,;"]{0,99999}?[^\S\r\n]{0,9}$/m;

const cellsIn = (line: string): number => line.split(line.includes(";") ? ";" : /\s*,\s*|\s+/).filter(Boolean).length;

function readStream(text: string, reading: Reading): Found {
  const words = new Words(text, "stream");
  words.morePast("%");
  const n = words.whole("the size of the matrix", 1);
  words.expectRoom(n * n, `a matrix of ${n} rows`);
  const entries = new Float64Array(checkLimit(n * n, "entries", words.place)).map(() => words.number("an entry"));
  words.endFile(`${n} × ${n} entries`);
  const place = (row: number, column: number): string => `row ${row + 1}, entry ${column + 1}`;
  return { problem: matrixProblem({ n, entry: (row, column) => entries[row * n + column], place }, reading) };
}

function readRows(text: string, found: RegExpExecArray, reading: Reading): Found {
  const read = readMatrix(text.slice(0, found.index) + text.slice(found.index + found[0].length), reading);
  if (read.problem.n === Number(found[1])) return read;
  throw new InputError(
    `line ${lineAt(text.slice(0, found.index))}: the size is ${found[1]}, but the matrix has ${read.problem.n} rows`,
  );
}

function readSized(source: Source, reading: Reading): Found {
  const { text } = source;
  const [first = "", ...rest] = source.firstLines(3, comment);
  const size = sizeLine.test(first) ? sizeLine.exec(text) : null;
  const found =
    size && (rest.length !== 1 || size[1] === "1") ? readRows(text, size, reading) : readStream(text, reading);
  if (reading.options.dimension === undefined) bitsOrSpins(reading);
  return found;
}

/** The format `sized-matrix`. */
export const sizedMatrix: Format = {
  title: "a square matrix after a line with its size",
  isTable: true,
  options: ["countOnce", "chainOnly"],
  comment,
  lacksConstant: true,
  recognise(source, reading) {
    const [first = "", ...rest] = source.firstLines(12, comment);
    const isNumeric = (line: string): boolean => /^[-+\u2212\d.,;"\se]+$/i.test(line);
    if (![first, ...rest].every(isNumeric) || matrixIn(source, reading)) return undefined;
    const n = Number(sizeLine.exec(first)?.[1] ?? /^\d+(?=\s)/.exec(first)?.[0]);
    const isCut = source.head.length < source.text.length;
    if (!sizeLine.test(first))
      return n > 1 && rest.length === 0 && (isCut || cellsIn(first) === 1 + n * n) ? "shape" : undefined;
    if (rest.length === 1 && n > 1) return isCut || cellsIn(rest[0]) === n * n ? "shape" : undefined;
    if (rest.length === 0 || cellsIn(rest[0]) !== n) return undefined;
    return isCut || (rest.length === Math.min(n, 11) && rest.every((line) => cellsIn(line) === n))
      ? "shape"
      : undefined;
  },
  read: readSized,
};
