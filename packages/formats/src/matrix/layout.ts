// Finds the table in a sheet: below any titles, and among blank rows and columns that may or may not be zeros.
import { InputError } from "@melocoton/core";
import { show } from "@melocoton/core/internal";
import type { Reading, Title } from "../reading.js";
import { counted } from "../text.js";
import { type Frame, fitFrame } from "./frame.js";
import type { Row } from "./rows.js";

const mostTitles = 12;

const isBlank = ({ end }: Row): boolean => end === 0;

/** The rows that may be titles: those at the top that start with a word and are not mostly weights. */
function titlesOf(filled: readonly Row[], width: number): Row[] {
  const isTitle = ({ values, start, numbers, texts }: Row): boolean =>
    Number.isNaN(values[start]) && (texts >= numbers || numbers < width - 1);
  const count = filled.findIndex((row, at) => at === mostTitles || at === filled.length - 1 || !isTitle(row));
  return filled.slice(0, count);
}

/** The ways to take the blank rows: all as zeros, those within a square as zeros, or none. */
function waysWithBlanks(rows: readonly Row[]): (readonly Row[])[] {
  const filled = rows.filter((row) => !isBlank(row));
  if (filled.length === rows.length || filled.length === 0) return [rows];
  const [first, last] = [rows.indexOf(filled[0]), rows.indexOf(filled[filled.length - 1])];
  const width = rows[last].values.length;
  const squares = [width, width + 1]
    .filter((size) => first + size > last)
    .map((size) => rows.slice(first, first + size));
  // Where the rows with entries make a square of their own, blank rows are zeros only if the whole sheet is square.
  const body = rows[0].texts === width ? rows.slice(1) : rows;
  const isSquare = body.length === width && body.every(({ texts }) => texts === 0);
  return isSquare ? [rows, filled] : [filled, rows, ...squares];
}

function* attempts(rows: readonly Row[]): Generator<{ table: readonly Row[]; margin: number; notes: string[] }> {
  const margin = Math.min(...rows.filter((row) => !isBlank(row)).map(({ start }) => start));
  for (const table of waysWithBlanks(rows)) {
    const zeros = table.filter(isBlank).length;
    const notes = zeros > 0 ? [`read ${counted(zeros, "blank row")} as zeros`] : [];
    yield { table, margin: 0, notes };
    if (margin > 0 && margin < Infinity)
      yield { table, margin, notes: [...notes, `skipped ${counted(margin, "blank column")} left of the matrix`] };
  }
}

/** A matrix, and the titles above it. */
export interface Sheet extends Frame {
  readonly titles: readonly Title[];
}

/** The one square matrix that a sheet holds. Whatever is passed over on the way gets a note. */
export function findMatrix(rows: readonly Row[], reading: Reading): Sheet {
  if (rows.length === 0) throw new InputError("the file holds no rows of numbers");
  const filled = rows.filter((row) => !isBlank(row));
  const width = filled.length > 0 ? filled[filled.length - 1].values.length : 0;
  const titles = titlesOf(filled, width);
  // If nothing fits, the error is that of the likeliest layout: from the first row that is as wide as the table.
  const likeliest = titles.findIndex(({ numbers, texts }) => numbers + texts >= Math.max(2, width - 1));
  let failure: InputError | undefined;
  for (let skipped = 0; skipped <= titles.length; skipped++) {
    // A header that does not fit its rows is a mistake to report, not a title to pass over.
    const above = titles[skipped - 1];
    if (failure && skipped === titles.length && above?.texts >= 2 && above.end === width) break;
    const below = skipped === 0 ? rows : rows.slice(rows.indexOf(above) + 1);
    for (const { table, margin, notes } of attempts(below)) {
      let frame: Frame;
      try {
        frame = fitFrame(table, margin, reading);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        if (skipped === (likeliest < 0 ? titles.length : likeliest)) failure ??= error;
        continue;
      }
      if (frame.doubt) throw new InputError(frame.doubt);
      const skips = titles
        .slice(0, skipped)
        .map(({ line, first }) => `skipped line ${line} as a title: ${show(first)}`);
      const texts = titles.slice(0, skipped).map(({ line, cells }) => ({ line, text: cells().join(" ") }));
      return { ...frame, titles: texts, notes: [...skips, ...notes, ...frame.notes] };
    }
  }
  throw failure;
}
