// Pseudo-Boolean .opb: an objective, and constraints, each ending in a semicolon. `~x` is 1 − x, and names side by side multiply.
import type { Label } from "@melocoton/networks";
import { checkLimit } from "../limits.js";
import { decimalProduct } from "../numbers.js";
import { integerProblem } from "../polynomial/integer-program.js";
import { type Literal, type Row, type Term, variableOf } from "../polynomial/polynomial.js";
import type { Claim, Format, Found, Reading } from "../reading.js";
import { Scanner } from "../scanner.js";
import type { Source } from "../source.js";

const tokens = {
  gap: /\s+|(?<=^[ \t]*|;[ \t]*)\*.*/my,
  goal: /m(?:in|ax)(?:imi[sz]e)?\s*:/iy,
  soft: /soft\s*:|\[/iy,
  name: /~?[\p{L}_][^\s;<>=+*~:\u2212-]*/uy,
  label: /@\S+/y,
  times: /\*/y,
  relation: /[<>]=?|==?|[≤≥]/y,
  end: /;/y,
};

const sizes = /^\s*\*\s*#variable=\s*(\d+)\s+#constraint=\s*(\d+)/;

function readTerms(scanner: Scanner, indexOf: (name: string) => number): Term[] {
  const terms: Term[] = [];
  for (;;) {
    const sign = scanner.sign();
    const number = scanner.number();
    const literals: Literal[] = [];
    for (;;) {
      // The first version of the format wrote 3*x1.
      const isProduct = (number !== undefined || literals.length > 0) && scanner.take(tokens.times);
      const name = isProduct ? scanner.need(tokens.name, "a variable") : scanner.take(tokens.name);
      if (name === undefined) break;
      literals.push(name[0] === "~" ? ~indexOf(name.slice(1)) : indexOf(name));
    }
    if (number === undefined && literals.length === 0) return sign === 0 ? terms : scanner.expected("a term");
    terms.push({ weight: sign < 0 ? -(number ?? 1) : (number ?? 1), literals });
  }
}

function readRow(scanner: Scanner, indexOf: (name: string) => number): Row {
  const { at } = scanner;
  if (scanner.peek(tokens.soft)) scanner.fail("soft constraints (.wbo) are not supported");
  scanner.take(tokens.label);
  const terms = readTerms(scanner, indexOf);
  const relation = scanner.need(tokens.relation, "a term, or one of >=, <= and =");
  const sign = scanner.sign();
  const written = scanner.number() ?? scanner.expected("a number");
  let bound = sign < 0 ? -written : written;
  if (relation === "<" || relation === ">") {
    if (![bound, ...terms.map(({ weight }) => weight)].every((each) => Number.isInteger(Number(each))))
      scanner.fail("a strict inequality needs whole numbers", at);
    bound = BigInt(bound) + (relation === "<" ? -1n : 1n);
  }
  scanner.need(tokens.end, "a semicolon");
  return { terms, at, ...(!/[<≤]/.test(relation) && { min: bound }), ...(!/[>≥]/.test(relation) && { max: bound }) };
}

/** The variables in the order of their numbers if all are like x1, and with those that only the header counts. */
function labelsOf(names: readonly string[], announced: number): Label[] {
  if (!names.every((name) => /^x(0|[1-9]\d{0,14})$/.test(name))) return [...names];
  const numbers = new Set(names.map((name) => Number(name.slice(1))));
  for (let number = 1; numbers.size < announced; number++) numbers.add(number);
  return Array.from(Float64Array.from(numbers).sort(), (number) => `x${number}`);
}

function readOpb(text: string, reading: Reading): Found {
  const scanner = new Scanner(text, tokens.gap);
  const [, variables = 0, constraints = 0] = sizes.exec(text)?.map(Number) ?? [];
  checkLimit(variables, "variables", () => "line 1");
  const indices = new Map<string, number>();
  const indexOf = (name: string): number => {
    if (!indices.has(name)) indices.set(name, checkLimit(indices.size + 1, "variables", () => "the file") - 1);
    return indices.get(name) as number;
  };
  const goal = scanner.take(tokens.goal);
  const written = goal ? readTerms(scanner, indexOf) : [];
  if (goal) scanner.need(tokens.end, "a term or a semicolon");
  const rows: Row[] = [];
  while (!scanner.isDone) rows.push(readRow(scanner, indexOf));
  // Some writers count an equality as two constraints.
  if (rows.reduce((count, { min, max }) => count + (min === max ? 2 : 1), 0) < constraints)
    scanner.fail(`the file ends after ${rows.length} of the ${constraints} constraints that its first line announces`);

  const labels = labelsOf([...indices.keys()], variables);
  const places = new Int32Array(indices.size);
  labels.forEach((label, place) => {
    if (indices.has(label as string)) places[indices.get(label as string) as number] = place;
  });
  for (const terms of [written, ...rows.map((row) => row.terms)]) {
    for (const { literals } of terms) {
      literals.forEach((literal, at) => {
        (literals as Literal[])[at] = literal < 0 ? ~places[variableOf(literal)] : places[literal];
      });
    }
  }
  // SCIP notes the factor that gives back its own objective, which is negative if that was maximised.
  const { scale = 1 } = reading;
  const sense = /^max/i.test(goal ?? "") === scale >= 0 ? "max" : "min";
  const scaled = (term: Term): Term => ({ ...term, weight: decimalProduct(Number(term.weight), scale) });
  const objective = scale === 1 ? written : written.map(scaled);
  const program = { labels, lowest: labels.map(() => 0), dims: labels.map(() => 2), sense, objective, rows } as const;
  return { problem: integerProblem(program, text, reading) };
}

/** lp_solve writes `min: …;` too, so the statements must have the strict form, with a weight on each x1. */
export function looksLikeOpb(source: Source): Claim | undefined {
  if (sizes.test(source.head)) return "signature";
  const text = source.firstLines(50, /^\*/).join(" ").slice(0, 20_000);
  const statements = text.split(";").slice(0, -1);
  const isStrict = (statement: string): boolean =>
    /^\s*(m(in|ax):|[-+\d])/.test(statement) &&
    /^\s*(m(in|ax):\s*|[<>]?=\s*[-+]?\d+\s*)$/.test(statement.replace(/[-+]?\s?\d+(\s*\*?\s*~?x\d+)+\s*/g, ""));
  if (statements.length === 0) return /^(m(in|ax):)?(\s*[-+]?\d+(\s+~?x\d+)+){100}/.test(text) ? "shape" : undefined;
  return /x\d/.test(text) && statements.every(isStrict) ? "shape" : undefined;
}

/** The format `opb`. */
export const opb: Format = {
  title: "pseudo-Boolean constraints",
  extensions: ["opb"],
  comment: /^\s*\*/,
  scales: true,
  recognise: looksLikeOpb,
  read: ({ text }, reading) => readOpb(text, reading),
};
