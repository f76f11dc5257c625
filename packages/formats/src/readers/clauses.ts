// DIMACS .cnf, whose clauses are all hard, and .wcnf, which minimises the weight of those that are violated.
import { InputError } from "@melocoton/core";
import { IntList, show } from "@melocoton/core/internal";
import type { Constraint } from "@melocoton/networks";
import { assemble, TermBuilder } from "@melocoton/networks/internal";
import { checkLimit } from "../limits.js";
import { type Judged, withLayers } from "../polynomial/signals.js";
import { fromOne } from "../quadratic-builder.js";
import type { Format, Found, Reading } from "../reading.js";
import type { Source } from "../source.js";
import { counted, lineAt } from "../text.js";
import { Words } from "../words.js";

/** The longest clauses that become tables. A longer hard one is a constraint, and a longer soft one a layer. */
const [longestHard, longestSoft] = [6, 10];

interface Header {
  readonly n: number;
  readonly clauses: number;
  /** The least weight of a hard clause. */
  readonly top?: number | bigint;
}

function readHeader(words: Words, kind: string): Header | undefined {
  if (!words.morePast("cC") || !/p/i.test(words.peek())) return undefined;
  words.word("p");
  if (words.word(`"${kind}"`).toLowerCase() !== kind)
    words.fail(`expected "p ${kind}", found ${show(`p ${words.last()}`)}`);
  const n = checkLimit(words.whole("the number of variables", 1), "variables", words.place);
  const clauses = words.whole("the number of clauses");
  const top = kind === "wcnf" && words.moreOnLine() ? words.exact("the weight of a hard clause") : undefined;
  words.endLine("the header");
  return { n, clauses, top };
}

/** Model counters keep in comments what turns the question into another one. */
function refuseOtherQuestions(text: string, n: number): void {
  const refuse = ({ index }: RegExpExecArray, what: string): never => {
    throw new InputError(
      `line ${lineAt(text.slice(0, index))}: ${what} is not supported; without such lines, all models count alike`,
    );
  };
  const weighted = /^[ \t]*c[ \t]+(p[ \t]+weight\b|t[ \t]+p?wmc\b|weights[ \t]+[\d.])/im.exec(text);
  if (weighted) refuse(weighted, "weighted model counting");
  const shown = [...text.matchAll(/^[ \t]*c[ \t]+(?:p[ \t]+show|ind)[ \t]+([\d \t]+)$/gim)];
  const variables = new Set(
    shown.flatMap(([, list]) => list.trim().split(/\s+/).map(Number)).filter((each) => each >= 1 && each <= n),
  );
  if (shown.length > 0 && variables.size < n) refuse(shown[0], "projected model counting");
}

const extensions: Readonly<Record<string, string>> = {
  a: "a quantifier of QDIMACS",
  e: "a quantifier of QDIMACS",
  x: "an XOR clause",
  w: "a weight for model counting",
};

/** Turns clauses into tables, constraints and layers. */
class Clauses {
  readonly constraints: Constraint[] = [];
  readonly judged: Judged[] = [];
  readonly tables: TermBuilder;
  private readonly scratch = new Float64Array(2 ** longestSoft);
  private entries = 0;

  constructor(private readonly words: Words) {
    this.tables = new TermBuilder(2, words.place);
  }

  /** `cost` is paid if no literal holds. Literals count from 1, with a sign. */
  add(written: Int32Array, cost: number): void {
    const distinct = new Set(written);
    const literals = [...distinct];
    if (cost === 0 || literals.some((literal) => distinct.has(-literal))) return;
    const variables = literals.map((literal) => Math.abs(literal) - 1);
    if (literals.length <= (cost === Infinity ? longestHard : longestSoft)) {
      const table = this.scratch.subarray(0, 2 ** literals.length).fill(0);
      table[literals.reduce((entry, literal) => 2 * entry + Number(literal < 0), 0)] = cost;
      this.entries = checkLimit(this.entries + table.length, "entries", this.words.place);
      this.tables.addTable(variables, table);
    } else if (cost === Infinity) {
      const terms = variables.map((variable, at) => [variable, Math.sign(literals[at])] as const);
      this.constraints.push({ terms, min: 1 - literals.filter((literal) => literal < 0).length });
    } else {
      const place = this.words.place();
      const allFail = {
        weight: 1n,
        literals: variables.map((variable, at) => (literals[at] < 0 ? variable : ~variable)),
      };
      this.judged.push({ terms: [allFail], cost: (product) => (product === 1n ? cost : 0), place: () => place });
    }
  }
}

function readClauses(text: string, kind: "cnf" | "wcnf", { note }: Reading): Found {
  const words = new Words(text, "lines");
  const header = readHeader(words, kind);
  const clauses = new Clauses(words);
  const literals = new IntList();
  let [count, largest, isRounded] = [0, 0, false];
  const readCost = (): number => {
    if (kind === "cnf") return Infinity;
    if (/h/i.test(words.peek()))
      return /^h$/i.test(words.word(""))
        ? Infinity
        : words.fail(`expected a weight or "h", found ${show(words.last())}`);
    const weight = words.exact("a weight");
    if (header?.top !== undefined && weight >= header.top) return Infinity;
    isRounded ||= typeof weight === "bigint";
    return Number(weight);
  };
  // SATLIB ends its files with "%" and "0".
  while (words.morePast("cC") && words.peek() !== "%") {
    const extension = extensions[words.peek()];
    if (extension) words.fail(`this line is ${extension}, which is not supported`);
    const cost = readCost();
    let isClosed = false;
    for (literals.length = 0; !isClosed && words.morePast("cC") && words.peek() !== "%"; ) {
      const literal = words.whole("a literal", -(header?.n ?? Infinity), header?.n);
      largest = checkLimit(Math.max(largest, Math.abs(literal)), "variables", words.place);
      isClosed = literal === 0;
      if (!isClosed) literals.push(literal);
    }
    // Older files leave out the last 0, or have one more.
    if (!isClosed && (count + 1 !== header?.clauses || literals.length === 0))
      words.fail("the last clause does not end in 0");
    if (kind === "cnf" && literals.length === 0 && count === header?.clauses && !words.morePast("cC")) break;
    clauses.add(literals.view(), cost);
    count++;
  }
  if (words.peek() === "%") words.skipLine();
  if (words.morePast("cC%") && words.peek() === "0") words.word("");
  words.morePast("cC%");
  words.endFile('the closing "%"');
  if (header && count < header.clauses)
    words.fail(`the file ends after ${count} of the ${header.clauses} clauses that the header announces`);
  if (header && count > header.clauses)
    note(`the header announces ${counted(header.clauses, "clause")}, but there are ${count}, and all count`);
  const n = header?.n ?? largest;
  if (n === 0) words.fail("the file has no variables");
  refuseOtherQuestions(text, n);
  if (!header && kind === "cnf") note(`there is no "p cnf" line, so the variables are taken to run from 1 to ${n}`);
  if (isRounded) note("costs past 2^53 are rounded to the 15 to 17 digits of a double");
  const problem = assemble("tensor-qudo", n, 2, clauses.tables.finish(true), { constraints: clauses.constraints });
  return { problem: withLayers({ ...problem, labels: fromOne(n) }, clauses.judged) };
}

const firstLines = (source: Source): string[] => source.firstLines(20, /^[c#]/i);

/** The format `cnf`. */
export const cnf: Format = {
  title: "DIMACS CNF",
  extensions: ["cnf"],
  comment: /^\s*c|#/i,
  recognise: (source) => (/^p\s+cnf\s+\d/i.test(firstLines(source)[0] ?? "") ? "signature" : undefined),
  read: ({ text }, reading) => readClauses(text, "cnf", reading),
};

/** The format `wcnf`. The dialect of 2022 has no header, so it may be all numbers. */
export const wcnf: Format = {
  title: "weighted clauses for Max-SAT",
  extensions: ["wcnf"],
  comment: /^\s*c|#/i,
  recognise(source) {
    const lines = firstLines(source);
    if (/^p\s+wcnf\s+\d/i.test(lines[0] ?? "")) return "signature";
    const isClause = (line: string): boolean => /^(h|[1-9]\d*)\s[-\d\s]*\s0$/.test(line) && !/\s(-?0|-)\s/.test(line);
    return lines.length > 0 && lines.every(isClause) ? "shape" : undefined;
  },
  read: ({ text }, reading) => readClauses(text, "wcnf", reading),
};
