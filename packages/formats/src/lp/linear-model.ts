// A problem as a linear model over whole numbers. Every variable that is added follows from the problem's own, so each
// assignment has exactly one counterpart, at the same cost.
import { dimAt } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { forEachTerm, isNil, shifted } from "@melocoton/networks/internal";
import { checkLimit } from "../limits.js";
import { decimalProduct } from "../numbers.js";
import { type Literal, variableOf } from "../polynomial/polynomial.js";
import { productPrefix } from "./products.js";

/** Pairs of a column and its coefficient. */
export type Sum = readonly (readonly [column: number, coefficient: number])[];

/** A constraint with one side. */
export type LinearRow = readonly [sum: Sum, relation: "<=" | ">=" | "=", bound: number];

/** A sum of literals as a sum of columns, and the constant that their negations leave. */
function sumOf(literals: readonly Literal[], sign: number): [sum: Sum, constant: number] {
  return [
    literals.map((literal) => [variableOf(literal), literal < 0 ? -sign : sign]),
    sign * literals.filter((literal) => literal < 0).length,
  ];
}

/** The columns, the objective and the rows. The problem's variables are the first columns, and all others are bits. */
export class LinearModel {
  readonly names: string[];
  readonly rows: LinearRow[] = [];
  /** The addends of the constant, of each column's cost, and of that of each pair "i j" that stays a product. */
  readonly constants: number[];
  readonly costs: number[][];
  readonly pairs: Map<string, number[]> = new Map();
  private readonly problem: Problem;
  private readonly digits = new Map<number, Sum>();
  private readonly choices = new Map<number, number>();
  private readonly products = new Map<string, number>();

  constructor(stored: Problem, names: readonly string[], keepsPairs: boolean) {
    const problem = shifted(stored, -1);
    this.problem = problem;
    this.names = [...names];
    this.costs = names.map(() => []);
    this.constants = [problem.offset];
    for (const { terms, min, max } of problem.constraints ?? []) {
      const merged = new Map<number, number>();
      for (const [variable, coefficient] of terms) merged.set(variable, (merged.get(variable) ?? 0) + coefficient);
      // Whole bounds keep a solver's tolerance out of it.
      if (min !== undefined && min === max && Number.isInteger(min)) this.rows.push([[...merged], "=", min]);
      else {
        if (min !== undefined) this.rows.push([[...merged], ">=", Math.ceil(min)]);
        if (max !== undefined) this.rows.push([[...merged], "<=", Math.floor(max)]);
      }
    }
    // A spin is not 0.
    for (let variable = 0; problem.type === "ising" && variable < problem.n; variable++) this.digitsOf(variable);
    forEachTerm(problem, (variables, weights, start, entries) => {
      if (isNil(weights, start, entries)) return;
      if (problem.type === "tensor-qudo") this.addTable(variables, weights.subarray(start, start + entries));
      else if (variables.length < 2) this.addCost([...variables], weights[start]);
      else if (variables.length === 2 && keepsPairs) {
        const key = variables.toSorted((a, b) => a - b).join(" ");
        this.pairs.set(key, [...(this.pairs.get(key) ?? []), weights[start]]);
        checkLimit(this.pairs.size, "pairs", () => "the objective");
      } else this.addProduct(variables, [], weights[start]);
    });
  }

  /** The least and the greatest value of one of the problem's variables. */
  rangeOf(variable: number): [number, number] {
    const { type, lowest, dims } = this.problem;
    const low = lowest?.[variable] ?? 0;
    return type === "ising" ? [-1, 1] : [low, low + dimAt(dims, variable) - 1];
  }

  /** Whether a column is 0 or 1. */
  isBit(column: number): boolean {
    return column >= this.problem.n || String(this.rangeOf(column)) === "0,1";
  }

  private addColumn(name: string): number {
    this.costs.push([]);
    return checkLimit(this.names.push(name), "variables", () => "the linear model") - 1;
  }

  /** The bits that make up a variable's distance from its least value. */
  private digitsOf(variable: number): Sum {
    if (this.isBit(variable)) return [[variable, 1]];
    if (!this.digits.has(variable)) {
      const length = 32 - Math.clz32(dimAt(this.problem.dims, variable) - 1);
      const step = this.problem.type === "ising" ? 2 : 1;
      const digits = Array.from(
        { length },
        (_, bit) => [this.addColumn(`bit#${variable}#${bit}`), step * 2 ** bit] as const,
      );
      this.rows.push([
        [[variable, 1], ...digits.map(([column, worth]) => [column, -worth] as const)],
        "=",
        this.rangeOf(variable)[0],
      ]);
      this.digits.set(variable, digits);
    }
    return this.digits.get(variable) as Sum;
  }

  /** The literal that tells whether a variable has the value at a position. */
  private literalOf(variable: number, position: number): Literal {
    if (this.isBit(variable)) return position === 1 ? variable : ~variable;
    if (!this.choices.has(variable)) {
      const bits = Array.from({ length: dimAt(this.problem.dims, variable) }, (_, at) =>
        this.addColumn(`is#${variable}#${at}`),
      );
      this.rows.push([bits.map((column) => [column, 1]), "=", 1]);
      this.rows.push([
        [[variable, 1], ...bits.map((column, at) => [column, -at] as const).slice(1)],
        "=",
        this.rangeOf(variable)[0],
      ]);
      this.choices.set(variable, bits[0]);
    }
    return (this.choices.get(variable) as number) + position;
  }

  /** Adds a cost that is paid where all literals hold. A single one may be any column. */
  private addCost(literals: readonly Literal[], cost: number): void {
    const [first] = literals;
    if (literals.length === 0 || (literals.length === 1 && first < 0)) this.constants.push(cost);
    if (literals.length === 1) this.costs[variableOf(first)].push(first < 0 ? -cost : cost);
    if (literals.length < 2) return;
    const sorted = literals.toSorted((a, b) => a - b);
    let column = this.products.get(String(sorted));
    if (column === undefined) {
      column = this.addColumn(`${productPrefix}${this.products.size + 1}`);
      this.products.set(String(sorted), column);
      for (const literal of sorted) {
        const [sum, constant] = sumOf([literal], -1);
        this.rows.push([[[column, 1], ...sum], "<=", 0 - constant]);
      }
      const [sum, constant] = sumOf(sorted, -1);
      this.rows.push([[[column, 1], ...sum], ">=", 1 - sorted.length - constant]);
    }
    this.costs[column].push(cost);
  }

  /** Adds a weight times some bits and some variables, by writing those in bits too. */
  private addProduct(variables: readonly number[], bits: readonly number[], weight: number): void {
    const at = variables.findIndex((variable) => !this.isBit(variable));
    if (at < 0) {
      this.addCost([...new Set([...bits, ...variables])], weight);
      return;
    }
    const [[lowest], rest] = [this.rangeOf(variables[at]), variables.toSpliced(at, 1)];
    if (lowest !== 0) this.addProduct(rest, bits, decimalProduct(weight, lowest));
    for (const [bit, worth] of this.digitsOf(variables[at])) this.addProduct(rest, [...bits, bit], weight * worth);
  }

  private addTable(variables: readonly number[], costs: Float64Array): void {
    costs.forEach((cost, entry) => {
      if (cost === 0) return;
      const literals: Literal[] = [];
      for (const variable of variables.toReversed()) {
        const dim = dimAt(this.problem.dims, variable);
        literals.unshift(this.literalOf(variable, entry % dim));
        entry = Math.floor(entry / dim);
      }
      const [sum, constant] = sumOf(literals, 1);
      if (cost < Infinity) this.addCost(literals, cost);
      else
        checkLimit(this.rows.push([sum, "<=", literals.length - 1 - constant]), "pairs", () => "the forbidden entries");
    });
  }
}
