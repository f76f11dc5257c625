// CPLEX .lp over bits and bounded whole numbers.
import { InputError, LimitError } from "@melocoton/core";
import { show } from "@melocoton/core/internal";
import { decimalProduct } from "../numbers.js";
import { integerProblem } from "../polynomial/integer-program.js";
import type { Row, Term } from "../polynomial/polynomial.js";
import type { Format, Found, Reading } from "../reading.js";
import { Scanner } from "../scanner.js";
import { counted, lineAndColumn } from "../text.js";
import { rangesOf } from "./bounds.js";
import { type Column, gap, goal, parseLp } from "./parse.js";
import { withProducts } from "./products.js";
import { withoutSlacks } from "./slacks.js";

function named(columns: readonly Column[]): string {
  const names = columns.slice(0, 5).map(({ name }) => show(name));
  return `${names.join(", ")}${columns.length > 5 ? ` and ${columns.length - 5} more` : ""}`;
}

function readLp(text: string, reading: Reading): Found {
  const ranged = withoutSlacks(parseLp(text));
  const { file, idle: products } = withProducts(ranged.file);
  const idle = new Set([...ranged.slacks, ...products]);
  const { columns, sense } = file;
  const { lower, upper } = rangesOf(file);
  const refuse = (
    found: readonly Column[],
    reason: string,
    kind: new (message: string) => Error = InputError,
  ): void => {
    if (found.length > 0)
      throw new kind(
        `${lineAndColumn(text, found[0].at)}: ${named(found)} ${found.length === 1 ? "is" : "are"} ${reason}`,
      );
  };
  const isConstant = (at: number): boolean =>
    columns[at].kind === "continuous" && lower[at] === upper[at] && Number.isFinite(lower[at]);
  refuse(
    columns.filter(({ kind }, at) => kind === "continuous" && !isConstant(at) && !idle.has(at)),
    "continuous, and only whole numbers can be optimised; declare each under Binary or General, or fix it under Bounds",
  );
  refuse(
    columns.filter((_, at) => !Number.isFinite(upper[at] - lower[at]) && !idle.has(at)),
    "unbounded, also by the constraints; give each a finite range under Bounds",
  );
  const kept = [...columns.keys()].filter((at) => !isConstant(at) && !idle.has(at));
  refuse(
    kept.filter((at) => lower[at] < -(2 ** 31) || upper[at] >= 2 ** 31).map((at) => columns[at]),
    "past the limit of 2^31 in value",
    LimitError,
  );
  const constants = columns.filter((_, at) => isConstant(at));
  if (constants.length > 0)
    reading.note(
      `${counted(constants.length, "fixed continuous variable is", "fixed continuous variables are")} part of the weights, and not of the solution: ${named(constants)}`,
    );
  const narrowed = columns.filter(
    ({ kind, lower: low = 0, upper: high = Infinity }, at) =>
      kind === "integer" && upper[at] - lower[at] < Math.floor(high) - Math.ceil(low),
  );
  if (narrowed.length > 0) reading.note(`the constraints give the range of ${named(narrowed)}`);
  if (!file.hasEnd) reading.note('the file has no "End", so check that it is complete');

  const places = new Int32Array(columns.length).fill(-1);
  kept.forEach((at, place) => {
    places[at] = place;
  });
  const substituted = (terms: readonly Term[]): readonly Term[] =>
    kept.length === columns.length
      ? terms
      : terms.map(({ weight, literals }) => ({
          weight: literals
            .filter(isConstant)
            .reduce((product, at) => decimalProduct(Number(product), lower[at]), weight),
          literals: literals.map((at) => places[at]).filter((place) => place >= 0),
        }));
  const rows: Row[] = file.rows.map((row) => ({ ...row, terms: substituted(row.terms) }));
  const [lowest, dims]: number[][] = [[], []];
  kept.forEach((at, place) => {
    // A bit that its bounds fix stays a bit, so that the problem stays a QUBO. An empty range leaves nothing feasible.
    const isBit = lower[at] > upper[at] || (lower[at] >= 0 && upper[at] <= 1);
    lowest.push(isBit ? 0 : lower[at]);
    dims.push(isBit ? 2 : upper[at] - lower[at] + 1);
    if (isBit && lower[at] >= upper[at])
      rows.push({ terms: [{ weight: 1, literals: [place] }], min: lower[at], max: upper[at], at: columns[at].at });
  });
  const labels = kept.map((at) => columns[at].name);
  return {
    problem: integerProblem(
      { labels, lowest, dims, sense, objective: substituted(file.objective), rows },
      text,
      reading,
    ),
  };
}

/** The format `lp`. */
export const lp: Format = {
  title: "CPLEX .lp",
  extensions: ["lp"],
  comment: /\\/,
  recognise({ head, text }) {
    const section = /^[ \t]*(subject\s+to|such\s+that|s\.t\.|st|bounds?|binary|binaries|bin|generals?|gen|end)\b/im;
    return new Scanner(head, gap).peek(goal) && section.test(text) ? "signature" : undefined;
  },
  read: ({ text }, reading) => readLp(text, reading),
};
