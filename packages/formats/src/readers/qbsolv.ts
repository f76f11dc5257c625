// qbsolv's .qubo: a line `p qubo topology maxNodes diagonals couplings`, and then lines `i j w` from 0.
import { IntList, show } from "@melocoton/core/internal";
import { checkLimit } from "../limits.js";
import { decimalProduct } from "../numbers.js";
import { QuadraticBuilder } from "../quadratic-builder.js";
import type { Format, Found, Reading } from "../reading.js";
import { counted } from "../text.js";
import { Words } from "../words.js";

interface Header {
  readonly n: number;
  readonly diagonals: number;
  readonly couplings: number;
}

function readHeader(words: Words): Header {
  // Like qbsolv, this passes over any text ahead of the header; but it would not lose a term in silence.
  for (; words.more(); words.skipLine()) {
    const first = words.word("the header");
    if (/^\d+$/.test(first)) words.fail('expected the "p qubo" line ahead of the terms');
    if (first.toLowerCase() !== "p" || !words.moreOnLine() || words.word("qubo").toLowerCase() !== "qubo") continue;
    if (!/^(0|unconstrained)$/i.test(words.word("the topology")))
      words.fail(`expected the topology 0 or "unconstrained", found ${show(words.last())}`);
    const n = checkLimit(words.whole("the number of variables", 1), "variables", words.place);
    const diagonals = words.whole("the number of diagonal lines");
    const couplings = words.whole("the number of off-diagonal lines");
    words.endLine("the header");
    words.expectRoom(diagonals + couplings, `the ${diagonals + couplings} terms that the header announces`);
    return { n, diagonals, couplings };
  }
  return words.fail('expected a "p qubo" line, but the file ends');
}

function forEachLine(words: Words, header: Header, visit: (i: number, j: number, weight: number) => void): void {
  const { n, diagonals, couplings } = header;
  let [diagonalsSeen, couplingsSeen, zeros] = [0, 0, 0];
  while (words.morePast("cC")) {
    const i = words.whole("a variable", 0, n - 1);
    const j = words.whole("a second variable", 0, n - 1);
    const weight = words.number("a weight");
    words.endLine("the weight");
    if (i > j) words.fail(`a .qubo file names the lower variable first, so write "${j} ${i}"`);
    // Some writers list a variable by a zero that their header does not count.
    if (i === j && weight === 0) zeros++;
    if (i === j ? ++diagonalsSeen - zeros > diagonals : ++couplingsSeen > couplings) {
      const announced = i === j ? counted(diagonals, "diagonal line") : counted(couplings, "off-diagonal line");
      words.fail(`the header announces ${announced}, but there are more`);
    }
    visit(i, j, weight);
  }
  if (diagonalsSeen < diagonals || couplingsSeen < couplings) {
    words.fail(
      `the file ends after ${diagonalsSeen} of ${diagonals} diagonal and ${couplingsSeen} of ${couplings} off-diagonal lines`,
    );
  }
}

/** Marks the terms that a later one for the same variables replaces, in linear time. `undefined` if there are none. */
function findReplaced(text: string): Uint8Array | undefined {
  const words = new Words(text, "lines");
  const header = readHeader(words);
  // The terms of each first variable form a list, from the last to the first.
  const [last, earlier, seconds] = [new Int32Array(header.n).fill(-1), new IntList(), new IntList()];
  forEachLine(words, header, (i, j) => {
    earlier.push(last[i]);
    last[i] = seconds.length;
    seconds.push(j);
  });
  const lastPartner = new Int32Array(header.n).fill(-1);
  let replaced: Uint8Array | undefined;
  for (let i = 0; i < header.n; i++) {
    for (let term = last[i]; term >= 0; term = earlier.data[term]) {
      if (lastPartner[seconds.data[term]] === i) {
        replaced ??= new Uint8Array(seconds.length);
        replaced[term] = 1;
      }
      lastPartner[seconds.data[term]] = i;
    }
  }
  return replaced;
}

/** Reads a .qubo file. Of repeated lines the last counts, as in qbsolv. */
function readQbsolv(text: string, { note, scale = 1 }: Reading): Found {
  const replaced = findReplaced(text);
  const words = new Words(text, "lines");
  const header = readHeader(words);
  const builder = new QuadraticBuilder("binary", words.place);
  let [term, dropped, firstDropped] = [0, 0, 0];
  forEachLine(words, header, (i, j, weight) => {
    if (!replaced?.[term++]) builder.add(i, j, decimalProduct(weight, scale));
    else if (dropped++ === 0) firstDropped = words.line;
  });
  const others = dropped > 1 ? ` and ${dropped - 1} more` : "";
  if (dropped > 0) note(`a later line for the same variables replaces line ${firstDropped}${others}, as in qbsolv`);
  return { problem: builder.finish(header.n) };
}

/** The format `qubo`. Its extension is only a hint, since people give it to files of their own. */
export const qbsolv: Format = {
  title: "qbsolv's .qubo",
  // Any text may stand ahead of the header.
  comment: /^\s*c\b|^/i,
  lacksConstant: true,
  scales: true,
  recognise: ({ head, extension }) =>
    /^[ \t]*p[ \t]+qubo\s/im.test(head) ? "signature" : extension === "qubo" ? "hint" : undefined,
  read: ({ text }, reading) => readQbsolv(text, reading),
};
