// toulbar2's .qpbo, Biq Mac's .sparse, .qs and OR-Library's bqp. Each lists half of a symmetric W and means xᵀWx.
import { InputError } from "@melocoton/core";
import type { Problem } from "@melocoton/networks";
import { isCount } from "../numbers.js";
import { fromOne, QuadraticBuilder } from "../quadratic-builder.js";
import type { Format, Found, Reading } from "../reading.js";
import { counted } from "../text.js";
import { Words } from "../words.js";
import { type EdgeHeader, edgeListClaim, endEdges, forEachEdge, isEntry, readEdgeHeader } from "./edge-list.js";

function readEntries(words: Words, header: EdgeHeader, sense: Problem["sense"], { note }: Reading): Problem {
  const builder = new QuadraticBuilder(header.signs[0] ? "spin" : "binary", words.place);
  let [above, below] = [false, false];
  forEachEdge(words, header, (i, j, weight) => {
    above ||= i < j;
    below ||= i > j;
    builder.add(i, j, i === j ? weight : 2 * weight);
  });
  if (above && below) note("both triangles hold entries; in this format each line off the diagonal counts twice");
  return builder.finish(header.n, { labels: fromOne(header.n), sense });
}

function readSingle(text: string, reading: Reading, isSigned: boolean): Found {
  const words = new Words(text, "lines");
  const header = readEdgeHeader(words, reading, isSigned);
  const problem = readEntries(words, header, header.signs[1] ? "max" : "min", reading);
  endEdges(words, header);
  return { problem };
}

/** Reads one of the problems in an OR-Library file, which are maximised. The others are checked too. */
function readOrLibrary(text: string, reading: Reading): Found {
  const { options, note, spell } = reading;
  const words = new Words(text, "lines");
  words.more();
  const count = words.whole("the number of problems", 1);
  words.endLine("the number of problems");
  const chosen = options.problem ?? 1;
  let problem: Problem | undefined;
  for (let number = 1; number <= count; number++) {
    if (!words.more()) words.fail(`the file ends after ${number - 1} of its ${counted(count, "problem")}`);
    const header = readEdgeHeader(words, number === chosen ? reading : { ...reading, note: () => {} });
    if (number === chosen) problem = readEntries(words, header, "max", reading);
    else forEachEdge(words, header, () => {});
  }
  words.endFile(`its ${counted(count, "problem")}`);
  if (!problem) throw new InputError(`${spell("problem", chosen)}: the file holds ${counted(count, "problem")}`);
  if (count > 1 && options.problem === undefined)
    note(`the file holds ${count} problems, and this is the first; ${spell("problem", 2)} reads the second`);
  return { problem };
}

const shared = { comment: /#/, lacksConstant: true, recognise: edgeListClaim };

/** The format `biqmac`. */
export const biqMac: Format = {
  ...shared,
  title: "Biq Mac: half of a symmetric 0/1 matrix, minimised, so that pairs count twice",
  extensions: ["sparse"],
  read: ({ text }, reading) => readSingle(text, reading, false),
};

/** The format `qpbo`. */
export const qpbo: Format = {
  ...shared,
  title: "toulbar2's half of a symmetric matrix, where a negative n means spins and a negative m maximises",
  extensions: ["qpbo"],
  read: ({ text }, reading) => readSingle(text, reading, true),
};

/** The format `qs`. Its comments quote the model that it was made from, whose words say nothing about this file. */
export const qs: Format = {
  ...biqMac,
  title: "QOBLIB's .qs",
  extensions: ["qs"],
  lacksConstant: false,
  recognise: ({ head }) =>
    /^#[ \t]*(ObjectiveOffset[ \t]+\S+|Vars Non-zeros)[ \t]*$/im.test(head) ? "signature" : undefined,
};

/** The format `orlib`. */
export const orLibrary: Format = {
  ...shared,
  title: "OR-Library's bqp, maximised",
  options: ["problem"],
  recognise({ firstNumbers: [first = [], second = [], third] }) {
    const hasCounts = first.length === 1 && second.length === 2 && [...first, ...second].every(isCount);
    return hasCounts && (!third || isEntry(third)) ? "shape" : undefined;
  },
  read: ({ text }, reading) => readOrLibrary(text, reading),
};
