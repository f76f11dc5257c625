// toulbar2's .wcsp, with functions that are given as tables.
import { packDims, show } from "@melocoton/core/internal";
import { assemble, TermBuilder } from "@melocoton/networks/internal";
import { checkLimit } from "../limits.js";
import { isCount, parseNumber } from "../numbers.js";
import type { Format, Found, Reading } from "../reading.js";
import { counted } from "../text.js";
import { Words } from "../words.js";
import { readDomains, readScope, readVariableCount, tableSize } from "./scopes.js";

interface Header {
  readonly dims: Int32Array;
  readonly functions: number;
  readonly bound: number;
  /** The bound to its last digit, since it may pass 2^53. */
  readonly exactBound: bigint;
}

/** A function as the file gives it: a default, and the entries that replace it. */
interface SparseTable {
  readonly scope: readonly number[];
  readonly size: number;
  readonly fallback: number;
  readonly entries: readonly number[];
  readonly costs: readonly number[];
}

/** The whole number that was read last, without rounding. */
function exactly(words: Words, value: number): bigint {
  return BigInt(/^\d{1,400}$/.test(words.last()) ? words.last() : value);
}

function readHeader(words: Words): Header {
  words.word("the problem's name");
  const n = readVariableCount(words);
  words.whole("the largest domain size");
  const functions = words.whole("the number of functions");
  const bound = words.whole("the upper bound");
  const exactBound = exactly(words, bound);
  return { dims: readDomains(words, n), functions, bound, exactBound };
}

/** The cost that was read last, or `Infinity` if it reaches the upper bound. */
function bounded(words: Words, cost: number, { bound, exactBound }: Header): number {
  return (Number.isSafeInteger(cost) ? cost >= bound : exactly(words, cost) >= exactBound) ? Infinity : cost;
}

function readFunction(words: Words, header: Header, shared: SparseTable[]): SparseTable {
  const { dims } = header;
  const arity = words.whole("the arity of a function", -dims.length, dims.length);
  const scope = readScope(words, Math.abs(arity), dims.length);
  const written = words.whole("a default cost", -1);
  if (written === -1) {
    const name = words.word("the name of a global function");
    if (!Number.isNaN(parseNumber(name))) words.fail("expected a default cost of at least 0, found -1");
    words.fail(`the global or intensional function ${show(name)} is not supported; only tables are`);
  }
  const fallback = bounded(words, written, header);
  const size = tableSize(words, scope, dims);
  const tuples = words.whole("a number of tuples", -Infinity);
  const [entries, costs]: number[][] = [[], []];
  let table: SparseTable = { scope, size, fallback, entries, costs };
  if (tuples < 0) {
    const model = shared[-tuples - 1];
    if (!model) words.fail(`there is no shared table ${-tuples}: the file has defined ${shared.length} so far`);
    if (model.scope.length !== scope.length || scope.some((variable, at) => dims[variable] !== dims[model.scope[at]]))
      words.fail(`shared table ${-tuples} has other domain sizes than this function`);
    // Published files write another default here. toulbar2 takes the shared table's up to three variables, and this above.
    table = { ...model, scope, ...(scope.length > 3 && { fallback }) };
  }
  checkLimit(tuples, "table", words.place);
  for (let tuple = 0; tuple < tuples; tuple++) {
    let entry = 0;
    for (const variable of scope) entry = entry * dims[variable] + words.whole("a value", 0, dims[variable] - 1);
    entries.push(entry);
    costs.push(bounded(words, words.whole("a cost"), header));
  }
  if (arity < 0) shared.push(table);
  return table;
}

function forEachFunction(words: Words, header: Header, visit: (table: SparseTable) => void): void {
  const shared: SparseTable[] = [];
  const announced = `the ${counted(header.functions, "function")} that the header announces`;
  for (let count = 0; count < header.functions; count++) {
    if (!words.more()) words.fail(`the file ends after ${count} of ${announced}`);
    visit(readFunction(words, header, shared));
  }
  words.endFile(announced);
}

/** A few words can stand for a huge table, so the file is measured before any table is laid out. */
function largestTable(text: string): number {
  const words = new Words(text, "stream");
  let [total, largest] = [0, 0];
  forEachFunction(words, readHeader(words), ({ size }) => {
    total = checkLimit(total + size, "entries", words.place);
    largest = Math.max(largest, size);
  });
  return largest;
}

/** Reads a .wcsp file. The upper bound is passed on if the sum of costs below it could reach it. */
function readWcsp(text: string, { note }: Reading): Found {
  const scratch = new Float64Array(largestTable(text));
  const words = new Words(text, "stream");
  const header = readHeader(words);
  const dims = packDims(header.dims);
  const builder = new TermBuilder(dims, words.place);
  let [greatestTotal, isRounded] = [0n, false];
  forEachFunction(words, header, ({ scope, size, fallback, entries, costs }) => {
    const table = scratch.subarray(0, size).fill(fallback);
    for (let at = 0; at < entries.length; at++) table[entries[at]] = costs[at];
    builder.addTable(scope, table);
    const greatest = table.reduce((most, cost) => (cost < Infinity ? Math.max(most, cost) : most), 0);
    greatestTotal += BigInt(greatest);
    isRounded ||= !Number.isSafeInteger(greatest);
  });
  if (isRounded) note("costs past 2^53 are rounded to the 15 to 17 digits of a double");
  const problem = assemble("tensor-qudo", header.dims.length, dims, builder.finish(true), {});
  return greatestTotal < header.exactBound ? { problem } : { problem, upperBound: header.bound };
}

/** The format `wcsp`. */
export const wcsp: Format = {
  title: "toulbar2's .wcsp",
  extensions: ["wcsp"],
  comment: /#/,
  recognise({ firstNumbers: [first = [], second = []] }) {
    const isHeader = first.length >= 5 && Number.isNaN(first[0]) && first[1] >= 1 && first.slice(1, 5).every(isCount);
    return isHeader && Number.isInteger(first[5] ?? second[0]) ? "shape" : undefined;
  },
  read: ({ text }, reading) => readWcsp(text, reading),
};
