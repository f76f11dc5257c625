// dimod's COO text: lines `u v bias` over labels that may have gaps, and perhaps a comment `# vartype=SPIN`.
import { InputError } from "@melocoton/core";
import { checkLimit, fileLimits } from "../limits.js";
import { bitsOrSpins, QuadraticBuilder } from "../quadratic-builder.js";
import type { Format, Found, Reading } from "../reading.js";
import type { Source } from "../source.js";
import { Words } from "../words.js";
import { isEntry } from "./edge-list.js";

function forEachLine(words: Words, visit: (u: number, v: number, bias: number) => void): void {
  while (words.more()) {
    const u = words.whole("a label", 0, Number.MAX_SAFE_INTEGER);
    const v = words.whole("a second label", 0, Number.MAX_SAFE_INTEGER);
    const bias = words.number("a bias");
    words.endLine("the bias");
    visit(u, v, bias);
  }
}

/** The labels in rising order, and the position of each. Small labels, the usual kind, are looked up in an array. */
function collectLabels(text: string): { labels: number[]; positionOf: (label: number) => number } {
  const words = new Words(text, "lines");
  const small = new Int32Array(Math.min(text.length, fileLimits.variables));
  const large = new Map<number, number>();
  const labels: number[] = [];
  const positionOf = (label: number): number => (label < small.length ? small[label] : (large.get(label) ?? 0));
  const put = (label: number, position: number): void => {
    if (label < small.length) small[label] = position;
    else large.set(label, position);
  };
  const meet = (label: number): void => {
    if (positionOf(label) !== 0) return;
    put(label, -1);
    checkLimit(labels.push(label), "variables", words.place);
  };
  forEachLine(words, (u, v) => {
    meet(u);
    meet(v);
  });
  if (labels.length === 0) words.fail("expected a line of two labels and a bias, but the file ends");
  Float64Array.from(labels)
    .sort()
    .forEach((label, position) => {
      labels[position] = label;
      put(label, position);
    });
  return { labels, positionOf };
}

/** Refuses a first line that is rather the size of a sparse matrix, "n n entries", than a term. */
function refuseSizeLine({ text, firstNumbers }: Source, { spell }: Reading): void {
  const [rows, columns, entries] = firstNumbers[0] ?? [];
  if (rows !== columns || !(rows > 1 && entries > 2)) return;
  let [count, largest] = [0, 0];
  forEachLine(new Words(text, "lines"), (u, v) => {
    if (count++ > 0) largest = Math.max(largest, u, v);
  });
  if (count === entries + 1 && largest <= rows) {
    throw new InputError(
      `the first line may be a term, or the size and the number of entries; delete it, or add ${spell("format", "coo")}`,
    );
  }
}

/** Reads COO text. The variables are the labels that appear, in rising order. */
function readCoo(text: string, reading: Reading): Found {
  const { labels, positionOf } = collectLabels(text);
  const words = new Words(text, "lines");
  const builder = new QuadraticBuilder(bitsOrSpins(reading), words.place);
  forEachLine(words, (u, v, bias) => builder.add(positionOf(u), positionOf(v), bias));
  return { problem: builder.finish(labels.length, { labels }) };
}

/** The format `coo`. */
export const coo: Format = {
  title: 'dimod\'s COO, lines "u v bias" over bits or spins',
  extensions: ["coo"],
  comment: /#/,
  lacksConstant: true,
  recognise({ head, firstNumbers }, { options }) {
    const fits = options.objective === undefined && firstNumbers.slice(0, 3).every(isEntry);
    if (/^#.{0,200}vartype[ \t]*[:=]/im.test(head)) return fits ? "signature" : "hint";
    return fits && firstNumbers.length > 0 ? "shape" : undefined;
  },
  read(source, reading) {
    const isSaidToBeCoo = reading.options.format || source.extension === "coo" || /vartype/i.test(source.head);
    if (!isSaidToBeCoo) refuseSizeLine(source, reading);
    return readCoo(source.text, reading);
  },
};
