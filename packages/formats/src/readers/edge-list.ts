// The layout that Max-Cut, .qpbo, Biq Mac and OR-Library share: a line `n m`, and then m lines `i j w` from 1.
import { show } from "@melocoton/core/internal";
import { checkLimit } from "../limits.js";
import { isCount } from "../numbers.js";
import type { Claim, Reading } from "../reading.js";
import type { Source } from "../source.js";
import type { Words } from "../words.js";

/** The header of an edge list. */
export interface EdgeHeader {
  readonly n: number;
  readonly edges: number;
  /** Whether each of the two numbers has a minus sign, which only .qpbo allows. */
  readonly signs: readonly [variables: boolean, edges: boolean];
}

/** Whether the numbers of a line could be `i j w`. */
export function isEntry(line: readonly number[]): boolean {
  return line.length === 3 && isCount(line[0]) && isCount(line[1]);
}

/** The claim of each format with this layout. */
export function edgeListClaim({ firstNumbers: [first = [], second] }: Source): Claim | undefined {
  const counts = first.length === 3 && Number.isNaN(first[2]) ? first.slice(0, 2) : first;
  // Above rows of three, "0 1" is what pandas prints over two columns.
  const isHeader = counts.length === 2 && counts.every(Number.isInteger) && counts[0] !== 0;
  return isHeader && (!second || (isEntry(second) && second[0] > 0 && second[1] > 0)) ? "shape" : undefined;
}

/** Reads the line `n m`. */
export function readEdgeHeader(words: Words, { note, spell }: Reading, isSigned = false): EdgeHeader {
  words.more();
  const n = words.whole("the number of variables", -Infinity);
  const edges = words.whole("the number of entries", -Infinity);
  if (n === 0) words.fail("there must be at least one variable");
  if (!isSigned && (n < 0 || edges < 0))
    words.fail(`only .qpbo has negative counts in its header; read it with ${spell("format", "qpbo")}`);
  if (words.moreOnLine()) note(`${words.place()}: ${show(words.word(""))} after the two counts is ignored`);
  words.endLine("the header");
  checkLimit(Math.abs(n), "variables", words.place);
  words.expectRoom(Math.abs(edges), `the ${Math.abs(edges)} entries that the header announces`);
  return { n: Math.abs(n), edges: Math.abs(edges), signs: [n < 0, edges < 0] };
}

/** Reads the lines that a header announces. The visitor gets variables from 0. */
export function forEachEdge(
  words: Words,
  { n, edges }: EdgeHeader,
  visit: (i: number, j: number, weight: number) => void,
): void {
  for (let edge = 0; edge < edges; edge++) {
    if (!words.more()) words.fail(`the file ends after ${edge} of the ${edges} entries that the header announces`);
    const i = words.whole("a variable", 1, n);
    const j = words.whole("a second variable", 1, n);
    const weight = words.number("a weight");
    words.endLine("the weight");
    visit(i - 1, j - 1, weight);
  }
}

/** Refuses lines beyond those that the header announces. */
export function endEdges(words: Words, { edges }: EdgeHeader): void {
  words.endFile(`the ${edges} entries that the header announces`);
}
