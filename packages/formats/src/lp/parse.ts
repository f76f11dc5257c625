// The grammar of CPLEX .lp, with what Gurobi, dimod, Qiskit, Zimpl, Pyomo and PuLP make of it.
import { show } from "@melocoton/core/internal";
import { checkLimit } from "../limits.js";
import { parseNumber } from "../numbers.js";
import type { Row, Term } from "../polynomial/polynomial.js";
import { Scanner } from "../scanner.js";

/** A variable as it is declared. */
export interface Column {
  readonly name: string;
  /** Where it first stands in the text. */
  readonly at: number;
  kind: "continuous" | "integer" | "binary";
  lower?: number;
  upper?: number;
}

/** The contents of a file. */
export interface LpFile {
  readonly sense: "min" | "max";
  readonly columns: readonly Column[];
  readonly objective: readonly Term[];
  readonly rows: readonly Row[];
  readonly hasEnd: boolean;
}

/** Brackets are part of a name where they close within it, as in Gurobi's x[1,2]. */
const letter = "[^\\s+\\-\\u2212*^<>=≤≥:[\\]\\\\(]";
const name = `(?![\\d./[])(?:${letter}|\\([^\\s()]{0,255}\\)|\\[[^\\s[\\]]{0,255}\\]|\\(){1,999}`;

/** A section's keyword stands first on its line. A short one may as well be a variable, which an operator would follow. */
const sections = {
  rows: "(?:subject\\s+to|such\\s+that|lazy\\s+constraints)\\b[ \\t]*:?|s\\.t\\.:?|(?:st\\.?)@",
  refused: "(?:general\\s+constr\\w*|gen(?:eral)?\\s?cons|user\\s+cuts|sos\\d?|pwl(?:obj)?|scenario)@",
  semi: "(?:semi-continuous|semi-integers?|semis?)@",
  bounds: "bounds?@",
  binary: "(?:binary|binaries|bin)@",
  integer: "(?:generals?|gen|integers?|int)@",
  end: "end@",
};
const alone = "(?::[ \\t]*(?=[\\r\\n]|$)|(?=\\s|\\\\|$)(?![ \\t]*(?:[-+*^<>=:]|free\\b)))";
const keyword = (pattern: string): RegExp => new RegExp(pattern.replace("@", alone), "iy");
const keywords = Object.entries(sections).map(([section, pattern]) => [section, keyword(pattern)] as const);

/** The word that a file starts with. */
export const goal: RegExp = /m(?:in|ax)(?:imi[sz]e|imum)?(?=[\s\\:]|$)[ \t]*:?/iy;

/** White space or a comment. */
export const gap: RegExp = /\s+|\\.*/y;

const tokens = {
  name: new RegExp(name, "y"),
  label: /[^\s:\\<>=][^\s:\\]{0,999}[ \t]*:/y,
  relation: /[<>]=?|=[<>=]?|[≤≥]/y,
  infinity: /inf(?:inity)?\b/iy,
  loneNumber: /[-+]?[ \t]*[\d.]+(?:e[-+]?\d+)?[ \t]*(?=[\r\n\\]|$)/iy,
  ...{ open: /\[/y, close: /\]/y, times: /\*/y, power: /\^/y, over: /\//y, implies: /->/y, free: /free\b/iy },
  several: /multi-objectives?\b/iy,
};

/** Solvers take bounds from here on as infinite. */
const infinite = 1e20;

class Parser extends Scanner {
  readonly columns: Column[] = [];
  private readonly indices = new Map<string, number>();

  /** The section whose keyword comes next, if one does. */
  section(): (typeof keywords)[number] | undefined {
    if (!this.startsLine || !/[sbgielup]/i.test(this.text[this.at] ?? "")) return undefined;
    const found = keywords.find(([, pattern]) => this.peek(pattern));
    return found && this.indices.has(this.peek(found[1]) as string) ? undefined : found;
  }

  /** Whether the present section has more. */
  get goesOn(): boolean {
    return !this.isDone && !this.section();
  }

  variable(): number {
    const { at, indices } = this;
    const name = this.need(tokens.name, "a variable");
    if (!indices.has(name)) {
      indices.set(
        name,
        checkLimit(this.columns.push({ name, at, kind: "continuous" }), "variables", () => "the file") - 1,
      );
    }
    return indices.get(name) as number;
  }

  /** A number with its sign, which may be infinite. */
  bound(): number | bigint {
    const sign = this.sign();
    const value = this.number() ?? (this.take(tokens.infinity) ? Infinity : this.expected("a number"));
    return sign < 0 ? -value : value;
  }

  /** A sum of terms, which may be empty. */
  sum(isObjective: boolean, isInBrackets = false): Term[] {
    const terms: Term[] = [];
    for (let isFirst = true; ; isFirst = false) {
      const sign = this.sign();
      if (sign === 0 && !(isFirst && (this.startsFactor || this.peek(/[\d.[]/y)))) return terms;
      if (isInBrackets || !this.take(tokens.open)) {
        terms.push(this.term(sign || 1));
        continue;
      }
      const inner = this.sum(isObjective, true);
      this.need(tokens.close, "a term or ]");
      const divisor = this.take(tokens.over) ? this.need(/2(?:\.0*)?(?![\d.])/y, "2") : undefined;
      if (isObjective && !divisor) this.expected('"/ 2" after the brackets of the objective');
      for (const { weight, literals } of inner)
        terms.push({ weight: (Number(weight) * (sign || 1)) / (divisor ? 2 : 1), literals });
    }
  }

  private get startsFactor(): boolean {
    return this.peek(tokens.name) !== undefined && !this.section() && !(this.startsLine && this.peek(tokens.label));
  }

  private term(sign: number): Term {
    const number = this.number();
    const literals: number[] = [];
    if (number === undefined || this.take(tokens.times) || this.startsFactor) {
      do {
        if (!this.startsFactor) this.expected("a term");
        const variable = this.variable();
        const power = this.take(tokens.power)
          ? parseNumber(this.need(/[1-9](?:\.0*)?(?![\d.])/y, "a small whole power"))
          : 1;
        for (let count = 0; count < power; count++) literals.push(variable);
      } while (this.take(tokens.times));
    }
    return { weight: sign < 0 ? -(number ?? 1) : (number ?? 1), literals };
  }
}

/** What `x relation value` says of x, or with `isReversed` what `value relation x` does. */
function limitsOf(relation: string, value: number | bigint, isReversed = false): Pick<Row, "min" | "max"> {
  const [isBelow, isAbove] = [/[<≤]/.test(relation), /[>≥]/.test(relation)];
  return {
    ...(!(isReversed ? isAbove : isBelow) && { min: value }),
    ...(!(isReversed ? isBelow : isAbove) && { max: value }),
  };
}

function readRow(parser: Parser): Row[] {
  const { at } = parser;
  parser.take(tokens.label);
  let terms = parser.sum(false);
  let relation = parser.need(tokens.relation, "a sign, or one of <=, >= and =");
  let limits: Pick<Row, "min" | "max"> = {};
  if (terms.length === 1 && terms[0].literals.length === 0 && !parser.peek(tokens.loneNumber)) {
    limits = limitsOf(relation, terms[0].weight, true);
    terms = parser.sum(false);
    relation = parser.take(tokens.relation) ?? "";
  }
  const { min, max } = { ...limits, ...(relation !== "" && limitsOf(relation, parser.bound())) };
  if (min === Infinity || max === -Infinity) parser.fail("no sum reaches infinity", at);
  if (parser.take(tokens.implies)) {
    const [{ weight, literals }] = terms.length === 1 ? terms : [{ weight: 0, literals: [] }];
    if (weight !== 1 || literals.length !== 1 || min !== max || (min !== 0 && min !== 1))
      parser.fail('expected "b = 0" or "b = 1" ahead of "->"', at);
    return readRow(parser).flatMap((row) => indicated(row, literals[0], min === 1));
  }
  if (!parser.isDone && !parser.startsLine && !parser.peek(tokens.label))
    parser.expected("the end of the line after the right-hand side");
  return [{ terms, at, min: Number(min) > -infinite ? min : undefined, max: Number(max) < infinite ? max : undefined }];
}

/** A row that holds where a bit is set, or clear: that bit, or 1 − it, times the distance from each bound. */
function indicated({ terms, min, max, at }: Row, bit: number, whereSet: boolean): Row[] {
  const times = (bound: number | bigint): Term[] =>
    [...terms, { weight: -bound, literals: [] }].flatMap((term) =>
      whereSet
        ? [{ ...term, literals: [...term.literals, bit] }]
        : [term, { weight: -term.weight, literals: [...term.literals, bit] }],
    );
  return [
    ...(min === undefined ? [] : [{ terms: times(min), min: 0, at }]),
    ...(max === undefined ? [] : [{ terms: times(max), max: 0, at }]),
  ];
}

function readBound(parser: Parser): void {
  const isReversed = !parser.peek(tokens.name) || parser.peek(/inf(?:inity)?[ \t]*>/iy);
  const [value, relation] = isReversed ? [parser.bound(), parser.need(tokens.relation, "one of <=, >= and =")] : [];
  const column = parser.columns[parser.variable()];
  const set = ({ min, max }: Pick<Row, "min" | "max">): void => {
    if (min !== undefined) column.lower = min > -infinite ? Number(min) : -Infinity;
    if (max !== undefined) column.upper = max < infinite ? Number(max) : Infinity;
  };
  if (value !== undefined && relation) set(limitsOf(relation, value, true));
  if (!isReversed && parser.take(tokens.free)) set({ min: -Infinity, max: Infinity });
  else if (!isReversed || parser.peek(tokens.relation))
    set(limitsOf(parser.need(tokens.relation, 'one of <=, >=, = and "free"'), parser.bound()));
}

/** Parses a file. */
export function parseLp(text: string): LpFile {
  const parser: Parser = new Parser(text, gap);
  const sense = /^max/i.test(parser.need(goal, '"Minimize" or "Maximize"')) ? "max" : "min";
  if (parser.peek(tokens.several)) parser.fail("several objectives are not supported");
  if (parser.goesOn) parser.take(tokens.label);
  const objective = parser.sum(true);
  const rows: Row[] = [];
  let hasEnd = false;
  while (!parser.isDone) {
    if (hasEnd) parser.expected('the end of the file after "End"');
    const [section, pattern] = parser.section() ?? parser.expected('a sign, or a section such as "Subject To"');
    const { at } = parser;
    const word = parser.take(pattern)?.trim();
    hasEnd = section === "end";
    while (!hasEnd && parser.goesOn) {
      if (section === "rows") rows.push(...readRow(parser));
      else if (section === "bounds") readBound(parser);
      else if (section === "binary" || section === "integer") {
        const column = parser.columns[parser.variable()];
        if (column.kind !== "binary") column.kind = section;
      } else parser.fail(`the section ${show(word)} is not supported`, at);
    }
  }
  return { sense, columns: parser.columns, objective, rows, hasEnd };
}
