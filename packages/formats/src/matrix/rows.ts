// Turns the cells of a table into numbers, before it is known which of them are names.
import { InputError, LimitError } from "@melocoton/core";
import { show } from "@melocoton/core/internal";
import type { Voice } from "@melocoton/networks/wording";
import { fileLimits } from "../limits.js";
import { parseNumber } from "../numbers.js";
import type { Delimiter, WrittenRow, WrittenTable } from "./cells.js";

/** A row with its cells read. Positions count cells from 0. */
export interface Row extends WrittenRow {
  /** Each cell's number: 0 for a blank, and NaN for anything else. */
  readonly values: Float64Array | Float32Array | Int8Array;
  /** The first cell that is not blank, and the one past the last. Both are 0 in a blank row. */
  readonly start: number;
  readonly end: number;
  /** How many cells hold numbers, and how many hold other text. */
  readonly numbers: number;
  readonly texts: number;
  /** The text of the cell at `start`. */
  readonly first: string;
}

const largestMatrix = Math.floor(Math.sqrt(fileLimits.entries));

/** Room for titles, names and padding around the largest matrix. */
const mostRows = largestMatrix + 100;

/** Watches which decimal mark a file uses, since 1,234 and 1.234 each have two readings. */
export class DecimalMarks {
  /** For each mark, the first cell that has it, and whether any cell shows that it does not group thousands. */
  private readonly seen: Partial<Record<"." | ",", { place: string; cell: string; isSure: boolean }>> = {};

  /** The number in a cell, with either mark, or NaN. */
  read(cell: string, line: number): number {
    let value = parseNumber(cell);
    const mark = Number.isNaN(value) ? "," : ".";
    if (mark === ",") value = parseNumber(cell.replace(",", "."));
    if (!Number.isFinite(value)) return Number.NaN;
    if (this.seen[mark]?.isSure || !cell.includes(mark)) return value;
    this.seen[mark] ??= { place: `line ${line}`, cell: show(cell), isSure: false };
    this.seen[mark].isSure = !/^\D?[1-9]\d{0,2}[.,]\d{3}$/.test(cell);
    return value;
  }

  /** Refuses a file whose marks leave a doubt. Semicolons are what spreadsheets write beside decimal commas. */
  check(delimiter: Delimiter, { note }: Voice): void {
    const { ".": point, ",": comma } = this.seen;
    const remedy = "save the numbers with a decimal point, and without thousands separators";
    if (point && comma)
      throw new InputError(
        `${comma.place}: ${comma.cell} has a comma, but ${point.cell} on ${point.place} has a point; ${remedy}`,
      );
    if (comma && !comma.isSure && delimiter !== ";")
      throw new InputError(`${comma.place}: the comma in ${comma.cell} may mark decimals or thousands; ${remedy}`);
    if (point && !point.isSure && delimiter === ";")
      note(`${point.place}: the point in ${point.cell} is read as a decimal point, not as marking thousands`);
  }
}

/** The same numbers in less memory, where that loses nothing. A cell may be a single byte of the file. */
function compacted(values: Float64Array): Row["values"] {
  let isByte = true;
  for (const value of values) {
    isByte &&= value === (value << 24) >> 24;
    if (!isByte && !Object.is(Math.fround(value), value)) return values;
  }
  return isByte ? new Int8Array(values) : new Float32Array(values);
}

function readRow(written: WrittenRow, marks: DecimalMarks): Row {
  const cells = written.cells();
  const values = new Float64Array(cells.length);
  let [start, end, numbers, texts] = [0, 0, 0, 0];
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at].trim();
    if (cell === "") continue;
    if (end === 0) start = at;
    end = at + 1;
    values[at] = marks.read(cell, written.line);
    if (Number.isNaN(values[at])) texts++;
    else numbers++;
  }
  return { ...written, values: compacted(values), start, end, numbers, texts, first: cells[start].trim() };
}

/** Reads every row of a table. */
export function readRows({ delimiter, rows: written }: WrittenTable, voice: Voice): Row[] {
  const marks = new DecimalMarks();
  const rows: Row[] = [];
  let cells = 0;
  for (const each of written) {
    // A spreadsheet may export a million blank rows after the table.
    if (rows.length >= mostRows && each.cells().every((cell) => cell.trim() === "")) continue;
    const row = readRow(each, marks);
    cells += row.values.length;
    if (rows.length >= mostRows && row.end < largestMatrix) {
      throw new InputError(
        `line ${row.line}: a matrix must be square, but there are over ${mostRows} rows, and this one has ${row.end} cells`,
      );
    }
    if (cells > mostRows ** 2)
      throw new LimitError(`line ${row.line}: the table is larger than the limit of ${largestMatrix} rows and columns`);
    rows.push(row);
  }
  marks.check(delimiter, voice);
  return rows;
}
