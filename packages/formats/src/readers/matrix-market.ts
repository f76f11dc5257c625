// Matrix Market: a banner, a line with the size, and then entries `i j w` from 1, or a whole matrix by columns.
import { show } from "@melocoton/core/internal";
import { type Edges, Graph } from "../graph.js";
import { checkLimit } from "../limits.js";
import { domainAsked, fromOne, QuadraticBuilder } from "../quadratic-builder.js";
import type { Format, Found, Reading } from "../reading.js";
import { lineAt } from "../text.js";
import { Words } from "../words.js";

const banner = /^[ \t]*[%#]{1,2}[ \t]*MatrixMarket[ \t\u00a0]+(.*)/im;

interface Header {
  readonly n: number;
  readonly entries: number;
  readonly isArray: boolean;
  readonly isPattern: boolean;
  readonly isSymmetric: boolean;
}

function readHeader(text: string, words: Words): Header {
  const found = banner.exec(text);
  if (!found) return words.fail('expected the line "%%MatrixMarket matrix …", which says whether pairs count twice');
  const kinds = found[1].trim().toLowerCase().split(/\s+/);
  words.line = lineAt(text.slice(0, found.index));
  [["matrix"], ["coordinate", "array"], ["real", "double", "integer", "pattern"], ["general", "symmetric"]].forEach(
    (known, at) => {
      if (!known.includes(kinds[at]))
        words.fail(`expected ${known.join(" or ")} in the banner, found ${show(kinds[at])}`);
    },
  );
  words.line = 1;
  const [isArray, isPattern, isSymmetric] = [kinds[1] === "array", kinds[2] === "pattern", kinds[3] === "symmetric"];
  words.morePast("%");
  const n = checkLimit(words.whole("the number of rows", 1), "variables", words.place);
  const second = words.whole("the number of columns");
  // One dialect gives the size once, and then the number of entries.
  const isShort = !isArray && !words.moreOnLine();
  if (!isShort && second !== n) words.fail(`a matrix must be square, but this one has ${n} rows and ${second} columns`);
  const entries = isArray
    ? isSymmetric
      ? (n * (n + 1)) / 2
      : n * n
    : isShort
      ? second
      : words.whole("the number of entries");
  words.endLine("the size");
  words.expectRoom(entries, `the ${entries} entries that the header announces`);
  return { n, entries, isArray, isPattern, isSymmetric };
}

function entriesOf(words: Words, { n, entries, isArray, isPattern, isSymmetric }: Header): Edges {
  return (visit) => {
    for (let entry = 0, row = 0, column = 0; entry < entries; entry++) {
      if (!words.morePast("%"))
        words.fail(`the file ends after ${entry} of the ${entries} entries that the header announces`);
      if (isArray) {
        visit(row, column, words.number("an entry"));
        if (++row === n) [row, column] = [isSymmetric ? column + 1 : 0, column + 1];
        continue;
      }
      const [i, j] = [words.whole("a row", 1, n), words.whole("a column", 1, n)];
      const weight = isPattern ? 1 : words.number("an entry");
      words.endLine("the entry");
      visit(i - 1, j - 1, weight);
    }
    words.morePast("%");
    words.endFile(`the ${entries} entries that the header announces`);
  };
}

function readMatrixMarket(text: string, reading: Reading): Found {
  const { options, note } = reading;
  const words = new Words(text, "lines");
  const header = readHeader(text, words);
  const [entries, labels] = [entriesOf(words, header), fromOne(header.n)];
  if (header.isPattern || options.objective !== undefined) {
    const graph = new Graph(labels, words.place, reading);
    entries((i, j, weight) => weight === 0 || graph.add(i, j, weight));
    return { problem: graph.problem() };
  }
  const builder = new QuadraticBuilder(domainAsked(options) ?? "binary", words.place);
  let [above, below, hasDiagonal] = [false, false, false];
  entries((i, j, weight) => {
    if (weight === 0) return;
    above ||= i < j;
    below ||= i > j;
    hasDiagonal ||= i === j;
    builder.add(i, j, i !== j && header.isSymmetric ? 2 * weight : weight);
  });
  if (above && below)
    note(
      `both triangles hold entries, and each counts ${header.isSymmetric ? "twice, since the banner says symmetric" : "once, as in xᵀQx"}`,
    );
  if (options.spin && hasDiagonal) note("the diagonal is read as the fields h·s, not as the constants h·s²");
  return { problem: builder.finish(header.n, { labels }) };
}

/** The format `mtx`. */
export const matrixMarket: Format = {
  title: "Matrix Market",
  extensions: ["mtx"],
  options: ["objective"],
  comment: /^\s*%|#/,
  lacksConstant: true,
  recognise: (source) =>
    banner.test(source.firstLines(1, /^[%#](?!.*MatrixMarket)/i)[0] ?? "") ? "signature" : undefined,
  read: ({ text }, reading) => readMatrixMarket(text, reading),
};
