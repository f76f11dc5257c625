// A table with a row for each term or edge: `i,j,value` under a header or under none, perhaps after a line with the size.
import { InputError, MelocotonError } from "@melocoton/core";
import { show } from "@melocoton/core/internal";
import type { Label } from "@melocoton/networks";
import { splitTable, type WrittenRow } from "../matrix/cells.js";
import { isCounting, isWord, labelOf } from "../matrix/names.js";
import { DecimalMarks } from "../matrix/rows.js";
import { isCount, parseNumber } from "../numbers.js";
import { matrixIn } from "../readers/matrix.js";
import type { Claim, Format, Found, Reading, Title } from "../reading.js";
import type { Source } from "../source.js";
import { columnsOf, isFieldHeader } from "./columns.js";
import { LabelledTerms } from "./terms.js";

/** Where the terms stand in a table. */
interface Layout {
  /** The first line of terms. */
  readonly line: number;
  /** The columns of the two ends, which are the same in a table of linear terms, and of the weight or −1. */
  readonly u: number;
  readonly v: number;
  readonly w: number;
  readonly width: number;
  readonly header?: readonly string[];
  /** How much of the header is known: 2 for the ends and the weight, 1 for either, else 0. */
  readonly known: number;
  /** The numbers of a line with the size: of variables, and perhaps of terms. */
  readonly sizes?: readonly number[];
  readonly titles: readonly Title[];
}

type Cells = { readonly line: number; readonly cells: readonly string[] };

const numberIn = (cell: string): number => parseNumber(cell.replace(",", "."));

/** The rows that are not blank, without the blank cells at their ends. */
function* filled(rows: Iterable<WrittenRow>): Generator<Cells> {
  for (const row of rows) {
    const cells = row.cells().map((cell) => cell.trim());
    while (cells.at(-1) === "") cells.pop();
    if (cells.length > 0) yield { line: row.line, cells };
  }
}

function firstRows(text: string): Cells[] {
  const rows: Cells[] = [];
  for (const row of filled(splitTable(text).rows)) if (rows.push(row) === 30) break;
  return rows;
}

function layoutOf(rows: readonly Cells[], asksGraph: boolean): Layout | undefined {
  const isText = ({ cells }: Cells): boolean => cells.every((cell) => cell === "" || isWord(cell));
  const lineOf = (at: number): number => rows[at]?.line ?? Infinity;
  const titlesAbove = (at: number): Title[] =>
    rows.slice(0, at).map(({ line, cells }) => ({ line, text: cells.join(" ") }));
  for (const [at, row] of rows.slice(0, 12).entries()) {
    const { cells } = row;
    if (!isText(row) || cells.length < 2 || cells.length > 12) continue;
    const { u, v, w } = columnsOf(cells);
    const common = { line: lineOf(at + 1), width: cells.length, header: cells, titles: titlesAbove(at) };
    if (u >= 0 && (w >= 0 || cells.length === 2)) return { ...common, u, v, w, known: w >= 0 ? 2 : 1 };
    if (cells.length === 2 && isFieldHeader(cells)) return { ...common, u: 0, v: 0, w: 1, known: 2 };
    // pandas puts its index in front.
    const left = cells.length === 4 && /^(|Unnamed: 0|index)$/.test(cells[0]) ? 1 : 0;
    if (
      cells.length - left === 3 &&
      cells[left] !== "" &&
      (u < 0 || u + v === 2 * left + 1) &&
      (w < 0 || w === left + 2) &&
      rows[at + 1] &&
      !isText(rows[at + 1])
    )
      return { ...common, u: left, v: left + 1, w: left + 2, known: Number(u >= 0 || w >= 0) };
  }
  const width = rows.at(-1)?.cells.length ?? 0;
  if (width !== 3 && width !== 2) return undefined;
  const top = rows.findIndex(({ cells }) => cells.length === width || cells.every((cell) => !isWord(cell)));
  const sizes = rows[top].cells.map(numberIn);
  // Above pairs, a size looks like an edge, and `readEdges` tells them apart.
  const hasSize = sizes.length < width && sizes.every(isCount) && sizes[0] > 0;
  if (width === 2 && !asksGraph && rows.length < 4) return undefined;
  const columns = { u: 0, v: 1, w: width === 3 ? 2 : -1, width, known: 0 };
  return {
    ...columns,
    line: lineOf(hasSize ? top + 1 : top),
    sizes: hasSize ? sizes : undefined,
    titles: titlesAbove(top),
  };
}

/** NumPy writes whole numbers as 1.000000e+00. */
function labelIn(cell: string): Label {
  return /^\d+\.0*$|^\d\.\d+e\+?\d+$/i.test(cell) && Number.isSafeInteger(Number(cell)) ? Number(cell) : labelOf(cell);
}

/** Whether a cell could name a variable: by a number from 0, or by a word. */
const isLabel = (cell = ""): boolean =>
  cell !== "" && (isWord(cell) || /^\d+$/.test(cell) || isCount(labelIn(cell) as number));

function readEdges(text: string, reading: Reading): Found {
  const { options, note } = reading;
  const { delimiter, rows } = splitTable(text);
  const layout = layoutOf(firstRows(text), true);
  if (!layout) throw new InputError('expected rows of two variables and a weight, or a header such as "i,j,value"');
  const { u, v, w, width, header, titles } = layout;
  let [line, count] = [0, 0];
  const place = (): string => `line ${line}`;
  const [terms, marks] = [new LabelledTerms(place), new DecimalMarks()];
  const pairs = w < 0 && !header ? [...filled(rows)].filter((row) => row.line >= layout.line) : undefined;
  let { sizes } = layout;
  if (pairs && !sizes && pairs[0]?.cells[1] === String(pairs.length - 1)) {
    const n = Number(pairs[0].cells[0]);
    if (pairs.slice(1).every(({ cells }) => cells.every((cell) => Number(cell) <= n))) {
      sizes = [n];
      note(`line ${pairs.shift()?.line} is read as the numbers of vertices and edges`);
    }
  }
  for (const { line: own, cells } of pairs ?? filled(rows)) {
    line = own;
    if (line < layout.line) continue;
    const fail = (at: number, what: string): never => {
      throw new InputError(
        `line ${line}, cell ${at + 1}: expected ${what}, found ${cells[at] ? show(cells[at]) : "nothing"}`,
      );
    };
    if (cells.length > width) fail(width, "the end of the row");
    const weight = w < 0 ? 1 : marks.read(cells[w] ?? "", line);
    if (Number.isNaN(weight)) fail(w, "a finite weight");
    const isLinear = w >= 0 && (!cells[v] || u === v);
    const isConstant =
      (isLinear || cells[v] === cells[u]) &&
      (cells[u] ? [cells[u]] : cells).some((cell) => /^(offset|const(ant)?)$/i.test(cell));
    if (isLinear && /^((grand |sub)?totals?|sum):?$/i.test(cells[u]))
      throw new InputError(
        `line ${line}: ${show(cells[u])} may be a sum of the rows; delete it, or rename the variable`,
      );
    if (isConstant) {
      terms.constants.push(weight);
      note(`line ${line} is read as a constant`);
    } else if (!isLabel(cells[u]) || !(isLinear || isLabel(cells[v])))
      fail(isLabel(cells[u]) ? v : u, "a variable: a name, or a whole number from 0");
    else terms.add(weight, labelIn(cells[u]), isLinear ? undefined : labelIn(cells[v]));
    count++;
  }
  marks.check(delimiter, reading);
  if (sizes?.length === 2 && sizes[1] !== count)
    throw new InputError(`${place()}: the file has ${count} terms, but announces ${sizes[1]}`);
  if (sizes) terms.fillUp(sizes[0]);
  for (const title of titles) note(`skipped line ${title.line} as a title: ${show(title.text)}`);
  const others = header?.filter((name, at) => name !== "" && ![u, v, w].includes(at)) ?? [];
  const doubtful = others.find((name) => /offset|const|scal(e(?!d)|ing)|factor|linear|field|^h(_?i)?$/i.test(name));
  if (doubtful)
    throw new InputError(
      `the column ${show(doubtful)} may be part of the cost, and is not read; give each term a row, or delete it`,
    );
  if (others.length > 0) note(`these columns are not used: ${others.map(show).join(", ")}`);
  return { problem: w < 0 || options.objective ? terms.graphProblem(reading) : terms.problem(reading), titles };
}

/** Whether three rows of three numbers are symmetric or triangular, which lists of terms hardly ever are. */
export function isLikeMatrix(rows: readonly (readonly unknown[])[]): boolean {
  const pairs = [
    [0, 1],
    [0, 2],
    [1, 2],
  ].map(([i, j]) => [Number(rows[i][j]), Number(rows[j][i])]);
  return [
    pairs.every(([upper, lower]) => upper === lower),
    ...[0, 1].map((side) => pairs.every((pair) => pair[side] === 0)),
  ].includes(true);
}

function recognise(source: Source, reading: Reading): Claim | undefined {
  const { head, text, firstNumbers, extension } = source;
  const asksGraph = reading.options.objective !== undefined;
  if (/^\s*[{[(<]/.test(head)) return undefined;
  let rows: Cells[];
  try {
    rows = firstRows(head === text ? text : head.slice(0, Math.max(head.lastIndexOf("\n"), head.lastIndexOf("\r"), 0)));
  } catch (error) {
    if (error instanceof MelocotonError) return undefined;
    throw error;
  }
  const layout = layoutOf(rows, asksGraph);
  const body = rows.filter(({ line }) => layout && line >= layout.line).map(({ cells }) => cells);
  if (!layout || body.length === 0) return undefined;
  const { u, v, w, width, known, header, sizes, titles } = layout;
  const isTerm = (cells: readonly string[]): boolean =>
    cells.length <= width &&
    isLabel(cells[u]) &&
    (isLabel(cells[v]) || (known > 0 && cells[v] === "")) &&
    (w < 0 || !Number.isNaN(numberIn(cells[w] ?? "")));
  // Prose may quote a few rows.
  if (titles.length > Math.max(3, body.filter(isTerm).length)) return undefined;
  const sample = body.slice(0, 3);
  if (!sample.every(isTerm)) return known === 2 && body.some(isTerm) && !matrixIn(source, reading) ? "hint" : undefined;
  const isSquare = matrixIn(source, reading);
  // Single letters may as well be the variables of a matrix.
  if (known === 2 && !(isSquare && header?.[w].length === 1 && header[u] !== "i")) return "signature";
  const areNumbers = body.every((cells) => !isWord(cells[u]) && !isWord(cells[v] ?? ""));
  const areNames = body.every((cells) => isTerm(cells) && isWord(cells[u]) && isWord(cells[v]));
  if (known === 0 && (!(areNumbers || (areNames && (w >= 0 || asksGraph))) || titles.length >= body.length))
    return undefined;
  // Without a header, the lines above the terms may as well be those of another format.
  if (!header && titles.some(({ text: title }) => /^\S+(\s+-?\d+){2,}$/.test(title))) return undefined;
  // Bare numbers between spaces are COO, and under a size and from 1 they are a graph of Gset.
  const isSpaced = !header && titles.length === 0 && firstNumbers[sizes ? 1 : 0]?.length === 3 && areNumbers;
  if (isSpaced && !sizes && !asksGraph && !/^[ct]sv$/.test(extension)) return undefined;
  if (isSpaced && sizes?.length === 2 && asksGraph && !body.some((cells) => cells[u] === "0" || cells[v] === "0"))
    return undefined;
  if (!isSquare || asksGraph) return "shape";
  const namesVariables = header && (known === 0 || (known === 1 && header.every((name) => name.length < 3)));
  if (width !== 3 || namesVariables || (body.length === 3 && isLikeMatrix(body))) return undefined;
  // So few terms have distinct pairs, weights that are not 0, and variables that count up without gaps.
  const labels = [...new Set(body.flatMap((cells) => [labelIn(cells[u]), labelIn(cells[v])]))].sort();
  const pairs = new Set(body.filter((cells) => numberIn(cells[w]) !== 0).map((cells) => `${cells[u]} ${cells[v]}`));
  return pairs.size === body.length && (known > 0 || isCounting(labels)) ? "shape" : "hint";
}

/** The format `edges`. */
export const edges: Format = {
  title: 'a list of terms "i, j, weight", each of which counts once',
  isTable: true,
  options: ["objective"],
  comment: /^\s*[#%]/,
  lacksConstant: true,
  recognise,
  read: ({ text }, reading) => readEdges(text, reading),
};
