// Gives an objective and constraints over whole numbers the plainest type of problem that holds them exactly.
import { InputError } from "@melocoton/core";
import { checkSize, packDims } from "@melocoton/core/internal";
import type { Constraint, Label, Problem } from "@melocoton/networks";
import { assemble, shifted, TermBuilder } from "@melocoton/networks/internal";
import { checkLimit } from "../limits.js";
import { decimalProduct } from "../numbers.js";
import type { Reading } from "../reading.js";
import { sumOfWeights } from "../sums.js";
import { lineAndColumn } from "../text.js";
import { type Literal, type Row, scopeOf, type Term, variableOf, wholeRow } from "./polynomial.js";
import { type Judged, withLayers } from "./signals.js";

/** A problem as a modelling language states it. Only bits are ever negated. */
export interface IntegerProgram {
  readonly labels: readonly Label[];
  readonly lowest: readonly number[];
  readonly dims: readonly number[];
  readonly sense: "min" | "max";
  readonly objective: readonly Term[];
  readonly rows: readonly Row[];
}

/** The most entries of a table that stands for one term or constraint. */
const largestTable = 4096;

/** Each negation in a product doubles the terms that it multiplies out to. */
const mostNegations = 4;

/** A bit is its own square, and its product with its negation is 0, which leaves no term. */
function simplified<Weight>(terms: readonly Term<Weight>[], isBit: (variable: number) => boolean): Term<Weight>[] {
  return terms.flatMap((term) => {
    if (term.weight === 0) return [];
    if (term.literals.length < 2) return [term];
    const seen = new Set<Literal>();
    const literals = term.literals.filter(
      (literal) => !isBit(variableOf(literal)) || (!seen.has(literal) && seen.add(literal)),
    );
    return literals.some((literal) => seen.has(~literal)) ? [] : [{ weight: term.weight, literals }];
  });
}

/** The row as a constraint, if it is linear and doubles add it exactly. */
function constraintOf({ terms, min, max }: Row<bigint>, { lowest, dims }: IntegerProgram): Constraint | undefined {
  const coefficients = new Map<number, bigint>();
  let constant = 0n;
  for (const { weight, literals } of terms) {
    if (literals.length > 1) return undefined;
    const [literal = -1] = literals;
    if (literal < 0) constant += weight;
    if (literals.length === 1)
      coefficients.set(
        variableOf(literal),
        (coefficients.get(variableOf(literal)) ?? 0n) + (literal < 0 ? -weight : weight),
      );
  }
  const pairs = [...coefficients].map(([variable, coefficient]) => [variable, Number(coefficient)] as const);
  const reach = pairs.reduce((sum, [at, each]) => sum + Math.abs(each) * (Math.abs(lowest[at]) + dims[at]), 0);
  if (!(reach < 2 ** 52)) return undefined;
  const bound = (value: bigint): number => Math.max(-reach - 1, Math.min(reach + 1, Number(value - constant)));
  return { terms: pairs, ...(min !== undefined && { min: bound(min) }), ...(max !== undefined && { max: bound(max) }) };
}

/** The cost of every combination of the values of a polynomial's variables, the last running fastest. */
function tabulated({ terms, cost }: Judged, scope: readonly number[], { lowest, dims }: IntegerProgram): Float64Array {
  const values = new Map<number, number>();
  const factorOf = (literal: Literal): bigint => {
    const value = values.get(variableOf(literal)) as number;
    return BigInt(literal < 0 ? 1 - value : value);
  };
  return new Float64Array(scope.reduce((size, variable) => size * dims[variable], 1)).map((_, entry) => {
    for (const variable of scope.toReversed()) {
      values.set(variable, lowest[variable] + (entry % dims[variable]));
      entry = Math.floor(entry / dims[variable]);
    }
    const products = terms.map(({ weight, literals }) =>
      literals.reduce((product, each) => product * factorOf(each), weight),
    );
    return cost(products.reduce((sum, product) => sum + product, 0n));
  });
}

/** Multiplies out the negations of a product. */
function addProducts(
  literals: readonly Literal[],
  weight: number,
  add: (variables: readonly number[], weight: number) => void,
): void {
  const at = literals.findIndex((literal) => literal < 0);
  if (at < 0) add(literals, weight);
  else {
    addProducts(literals.toSpliced(at, 1), weight, add);
    addProducts(literals.with(at, ~literals[at]), -weight, add);
  }
}

/** The problem of a program that was read from `text`. */
export function integerProblem(program: IntegerProgram, text: string, { note }: Reading): Problem {
  const { labels, lowest, dims, sense } = program;
  if (labels.length === 0) throw new InputError("the file has no variables");
  const isBit = (variable: number): boolean => dims[variable] === 2 && lowest[variable] === 0;
  const areBits = dims.every((dim, at) => checkSize(dim, "dimension", `the variable ${labels[at]}`) && isBit(at));
  const inObjective = (): string => "the objective";
  const constraints: Constraint[] = [];
  const judged: Judged[] = [];
  let fraction: string | undefined;
  for (const row of program.rows) {
    const place = (): string => lineAndColumn(text, row.at);
    const whole = wholeRow({ ...row, terms: simplified(row.terms, isBit) }, (written, meant) => {
      fraction ??= `${place()}: in constraints, decimals such as ${written} are taken as the fractions that they print, here ${meant}`;
    });
    const constraint = constraintOf(whole, program);
    const { terms, min = -Infinity, max = Infinity } = whole;
    if (constraint) constraints.push(constraint);
    else judged.push({ terms, cost: (sum) => (sum >= min && sum <= max ? 0 : Infinity), place });
  }
  if (fraction) note(fraction);
  const objective = simplified(program.objective, isBit);
  if (objective.some(({ weight }) => typeof weight === "bigint" && BigInt(Number(weight)) !== weight))
    note("costs past 2^53 are rounded to the 15 to 17 digits of a double");
  const asJudged = ({ weight, literals }: Term): Judged => ({
    terms: [{ weight: 1n, literals }],
    cost: (product) => decimalProduct(Number(weight), Number(product)) + 0,
    place: inObjective,
  });
  const isPlain = ({ literals }: Term): boolean =>
    areBits ? literals.filter((literal) => literal < 0).length <= mostNegations : literals.length <= 2;
  const plain = objective.filter(isPlain);
  for (const term of objective) if (!isPlain(term)) judged.push(asJudged(term));

  const isSmall = (terms: readonly Term[]): boolean =>
    scopeOf(terms).reduce((size, at) => size * dims[at], 1) <= largestTable;
  const areTables =
    judged.length > 0 && judged.every(({ terms }) => isSmall(terms)) && plain.every((term) => isSmall([term]));
  const packed = packDims(dims);
  const builder = new TermBuilder(packed, inObjective);
  const constants: number[] = [];
  let [degree, entries] = [0, 0];
  const addTable = (each: Judged): void => {
    const scope = scopeOf(each.terms);
    const table = tabulated(each, scope, program);
    entries = checkLimit(entries + table.length, "entries", each.place);
    builder.addTable(scope, table);
  };
  const addProduct = (variables: readonly number[], weight: number): void => {
    degree = Math.max(degree, variables.length);
    if (variables.length === 0) constants.push(weight);
    else builder.addProduct(variables, weight);
  };
  for (const term of plain) {
    if (areTables && term.literals.length > 0) addTable(asJudged(term));
    else addProducts(term.literals, Number(term.weight), addProduct);
  }
  if (areTables) judged.forEach(addTable);
  const type = areTables ? "tensor-qudo" : !areBits ? "qudo" : degree > 2 ? "hobo" : "qubo";
  const options = { sense, offset: sumOfWeights(constants), constraints };
  const problem = {
    ...assemble(type, labels.length, packed, builder.finish(areTables), options),
    labels,
    ...(lowest.some(Boolean) && { lowest }),
  };
  return shifted(withLayers(problem, areTables ? [] : judged), 1);
}
