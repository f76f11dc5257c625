// Bayesian networks in BIF, as bnlearn, pgmpy and JavaBayes write it. The cost is that of UAI.
import { show } from "@melocoton/core/internal";
import { checkLimit } from "../limits.js";
import { parseNumber } from "../numbers.js";
import type { Format, Found, Reading } from "../reading.js";
import { Scanner } from "../scanner.js";
import { counted, lineAndColumn } from "../text.js";
import { readEvidence } from "./evidence.js";
import { FactorBuilder, logarithmOf } from "./factors.js";

const tokens = {
  gap: /\s+|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/y,
  block: /(?:network|variable|probability)\b/iy,
  name: /(?:"[^"\r\n]*"|[^\s{}][^{}\r\n]*?)(?=\s*(?:\{|\/[/*]))/y,
  property: /property\b[^;"]*(?:"[^"]*"[^;"]*){0,999};/iy,
  type: /type\s+discrete\s*\[\s*\d+\s*\]/iy,
  values: /\{[^{}]*\}/y,
  scope: /\([^{};]*\)/y,
  /** A value may hold brackets, as an interval does, so a row's key ends at the last one. */
  row: /table\b|default\b|\([^{};]*\)/iy,
  number: /[^\s,;{}]+/y,
  ...{ open: /\{/y, close: /\}/y, comma: /,/y, semicolon: /;/y },
};

/** The names in a list: quoted, or between commas, or else between spaces. */
function namesIn(list: string, count?: number): string[] {
  if (list.trimStart().startsWith('"'))
    return Array.from(list.matchAll(/"([^"]*)"|[^\s,|"]+/g), ([word, quoted]) => quoted ?? word);
  const names = list.split(/[,|]/).map((name) => name.trim());
  return (names.length > 1 || count === 1 ? names : names[0].split(/\s+/)).filter(Boolean);
}

interface Row {
  readonly key: string;
  readonly at: number;
  readonly logarithms: readonly number[];
}

interface Block {
  readonly scope: readonly string[];
  readonly at: number;
  readonly rows: readonly Row[];
}

/** Reads `{ … }`, passing over properties. */
function readBody(scanner: Scanner, readStatement: () => void): void {
  scanner.need(tokens.open, "{");
  while (!scanner.take(tokens.close)) if (!scanner.take(tokens.property)) readStatement();
}

function readValues(scanner: Scanner, name: string): string[] {
  let values: string[] | undefined;
  readBody(scanner, () => {
    if (values) scanner.expected("}");
    const count = Number(/\d+/.exec(scanner.need(tokens.type, '"type discrete [ n ]"'))?.[0]);
    const { at } = scanner;
    values = namesIn(scanner.need(tokens.values, "the values in braces").slice(1, -1), count);
    if (count === 0 || values.length !== count || new Set(values).size !== count)
      scanner.fail(`expected ${counted(count, "distinct value")} of ${show(name)}, found ${new Set(values).size}`, at);
    scanner.take(tokens.semicolon);
  });
  return values ?? scanner.fail(`the variable ${show(name)} has no type`, scanner.end - 1);
}

function readRow(scanner: Scanner): Row {
  const { at } = scanner;
  const key = scanner.need(tokens.row, 'values in brackets, "table" or }');
  const logarithms: number[] = [];
  while (!scanner.take(tokens.semicolon)) {
    const word = scanner.peek(tokens.number) ?? "";
    const weight = parseNumber(word);
    if (!(weight >= 0 && weight < Infinity)) scanner.expected("a probability or a semicolon");
    logarithms.push(logarithmOf(weight, () => word));
    scanner.take(tokens.number);
    scanner.take(tokens.comma);
  }
  return { key, at, logarithms };
}

/** Fills the table of a child and its parents, in which the child runs slowest, as in a `table` statement. */
function fillTable(
  table: Float64Array,
  { scope, at, rows }: Block,
  values: readonly Map<string, number>[],
  scanner: Scanner,
): void {
  const [child, ...parents] = values;
  const stride = table.length / child.size;
  const fallback = rows.find(({ key }) => /^default/i.test(key));
  table.fill(Number.NaN);
  for (const row of rows) {
    const isWhole = /^table/i.test(row.key);
    const size = isWhole ? table.length : child.size;
    if (row.logarithms.length !== size)
      scanner.fail(`expected ${counted(size, "probability", "probabilities")}, found ${row.logarithms.length}`, row.at);
    if (row === fallback) continue;
    const key = isWhole ? [] : namesIn(row.key.slice(1, -1), parents.length);
    if (!isWhole && key.length !== parents.length)
      scanner.fail(`expected a value for each of ${counted(parents.length, "parent")}, found ${key.length}`, row.at);
    const start = key.reduce((entry, name, parent) => {
      const position =
        parents[parent].get(name) ?? scanner.fail(`${show(scope[parent + 1])} has no value ${show(name)}`, row.at);
      return entry * parents[parent].size + position;
    }, 0);
    row.logarithms.forEach((logarithm, entry) => {
      const place = isWhole ? entry : start + entry * stride;
      if (!Number.isNaN(table[place])) scanner.fail("these probabilities are given twice", row.at);
      table[place] = logarithm;
    });
  }
  table.forEach((logarithm, entry) => {
    if (Number.isNaN(logarithm))
      table[entry] =
        fallback?.logarithms[Math.floor(entry / stride)] ??
        scanner.fail(`the table of ${show(scope[0])} lacks rows`, at);
  });
}

/** Whether the probabilities of the child sum to about 1 for all values of the parents. */
function isNormal(table: Float64Array, children: number): boolean {
  const sums = new Float64Array(table.length / children);
  table.forEach((logarithm, entry) => {
    if (logarithm < Infinity) sums[entry % sums.length] += Math.exp(logarithm);
  });
  return sums.every((sum) => Math.abs(sum - 1) < 0.02);
}

function readBif(text: string, { options, note }: Reading): Found {
  const scanner = new Scanner(text, tokens.gap);
  const variables = new Map<string, { readonly index: number; readonly at: number; readonly values: string[] }>();
  const blocks: Block[] = [];
  while (!scanner.isDone) {
    const { at } = scanner;
    const kind = scanner.need(tokens.block, '"variable" or "probability"').toLowerCase();
    if (kind === "probability") {
      const rows: Row[] = [];
      blocks.push({ scope: namesIn(scanner.need(tokens.scope, "variables in brackets").slice(1, -1)), at, rows });
      readBody(scanner, () => rows.push(readRow(scanner)));
    } else if (kind === "variable") {
      const name = scanner.need(tokens.name, "a name").replace(/^"(.*)"$/, "$1");
      if (variables.has(name)) scanner.fail(`${show(name)} names two variables`, at);
      variables.set(name, { index: variables.size, at, values: readValues(scanner, name) });
      checkLimit(variables.size, "variables", () => "the file");
    } else {
      scanner.take(tokens.name);
      readBody(scanner, () => scanner.expected("a property or }"));
    }
  }
  if (variables.size === 0) scanner.fail("the file has no variables");
  const own = { labels: [...variables.keys()], valueNames: Array.from(variables.values(), ({ values }) => values) };
  const dims = Int32Array.from(own.valueNames, ({ length }) => length);
  const positions = own.valueNames.map((names) => new Map(names.map((name, position) => [name, position])));
  let current = 0;
  const place = (): string => lineAndColumn(text, current);
  const builder = new FactorBuilder(
    dims,
    options.evidence === undefined ? undefined : readEvidence(options.evidence, dims, own),
    place,
  );
  const children = new Set<number>();
  let odd: string | undefined;
  for (const block of blocks) {
    current = block.at;
    const scope = Int32Array.from(
      block.scope,
      (name) => variables.get(name)?.index ?? scanner.fail(`there is no variable ${show(name)}`, current),
    );
    if (scope.length === 0 || new Set(scope).size < scope.length)
      scanner.fail("expected a variable and its distinct parents", current);
    if (children.has(scope[0])) scanner.fail(`${show(block.scope[0])} has two tables`, current);
    children.add(scope[0]);
    const table = builder.allocate(
      checkLimit(
        scope.reduce((size, variable) => size * dims[variable], 1),
        "table",
        place,
      ),
    );
    fillTable(
      table,
      block,
      Array.from(scope, (variable) => positions[variable]),
      scanner,
    );
    if (!isNormal(table, dims[scope[0]])) {
      // Writers disagree on the order within a table statement, and the sums are the only sign of it.
      if (scope.length > 1 && block.rows.some(({ key }) => /^table/i.test(key)))
        scanner.fail(
          `the probabilities of ${show(block.scope[0])} do not sum to 1 with that variable running slowest; give a row for each value of the parents`,
          current,
        );
      odd ??= `${place()}: the probabilities of ${show(block.scope[0])} do not sum to 1, and are used as they stand`;
    }
    builder.add(scope, table);
  }
  for (const [name, { index, at }] of variables)
    if (!children.has(index)) scanner.fail(`the variable ${show(name)} has no probabilities`, at);
  if (odd) note(odd);
  return { problem: { ...builder.finish(), ...own } };
}

/** The format `bif`. */
export const bif: Format = {
  title: "a Bayesian network in BIF",
  extensions: ["bif"],
  options: ["evidence"],
  recognise: ({ head }) =>
    new Scanner(head, tokens.gap).peek(/(network|variable)\b/iy) && /\btype\s+discrete\s*\[/i.test(head)
      ? "signature"
      : undefined,
  read: ({ text }, reading) => readBif(text, reading),
};
