import { type Dims, InputError } from "@melocoton/core";
import {
  checkChoice,
  checkFinite,
  checkKeys,
  checkList,
  checkSize,
  checkWhole,
  dimAt,
  packDims,
  show,
} from "@melocoton/core/internal";
import { assemble, optionKeys, type Problem, type ProblemOptions, type ProblemType, problemTypes } from "./problem.js";
import { shifted } from "./shift.js";
import { TermBuilder } from "./term-builder.js";
import { checkOwnValues } from "./values.js";

/** A table of costs. */
export interface TableDefinition {
  /** The variables, no two alike. */
  readonly vars: readonly number[];
  /** The cost of each combination of their values, the last variable running fastest. `null` or `Infinity` forbids. */
  readonly costs: ArrayLike<number | null>;
}

/** A problem as it stands in a JSON file. Indices start at 0; terms come in any order, and repeats add. */
export type ProblemDefinition = ProblemOptions & {
  /** The version of the format. */
  readonly version?: 1;
} & (
    | {
        /** In a QUBO `[i, j, w]` is w·xᵢ·xⱼ; in an Ising model `[i, i, h]` is the field h·sᵢ; a HOBO term has any length. */
        readonly type: "qubo" | "ising" | "hobo";
        /** The number of variables. */
        readonly n: number;
        /** Each term lists its variables and then its weight. */
        readonly terms: readonly (readonly number[])[];
      }
    | {
        /** Quadratic, over variables with any number of values. */
        readonly type: "qudo";
        /** The number of values of every variable. */
        readonly dims: ArrayLike<number>;
        /** `[i, j, w]` is w·xᵢ·xⱼ, so `[i, i, w]` is w·xᵢ². */
        readonly terms: readonly (readonly number[])[];
        /** The weight of each xᵢ. */
        readonly linear?: ArrayLike<number>;
        /** The lowest value of each variable, where they do not all start at 0. */
        readonly lowest?: readonly number[];
        /** For each variable, the names of its values, or `null`. */
        readonly valueNames?: readonly (readonly string[] | null)[];
      }
    | {
        /** Any costs, as tables. */
        readonly type: "tensor-qudo";
        /** The number of values of every variable. */
        readonly dims: ArrayLike<number>;
        /** The tables. */
        readonly tables: readonly TableDefinition[];
        /** The lowest value of each variable, where they do not all start at 0. */
        readonly lowest?: readonly number[];
        /** For each variable, the names of its values, or `null`. */
        readonly valueNames?: readonly (readonly string[] | null)[];
      }
  );

const ownKeys: Record<ProblemType, readonly string[]> = {
  qubo: ["n", "terms"],
  ising: ["n", "terms"],
  hobo: ["n", "terms"],
  qudo: ["dims", "terms", "linear", "lowest", "valueNames"],
  "tensor-qudo": ["dims", "tables", "lowest", "valueNames"],
};

/** The first `count` entries of a list, as variables. The place is spelt out only on failure: there may be millions. */
function readVariables(list: ArrayLike<number>, count: number, n: number, place: () => string): number[] {
  const variables = new Array<number>(count);
  for (let at = 0; at < count; at++) {
    const variable = list[at];
    if (!(Number.isInteger(variable) && variable >= 0 && variable < n)) {
      throw new InputError(
        `${place()}[${at}]: expected the index of a variable, from 0 to ${n - 1}, found ${show(variable)}`,
      );
    }
    variables[at] = variable;
  }
  return variables;
}

function addTerm(
  builder: TermBuilder,
  type: ProblemType,
  n: number,
  term: readonly number[],
  place: () => string,
): void {
  if (!Array.isArray(term) || (type === "hobo" ? term.length === 0 : term.length !== 3)) {
    const form = type === "hobo" ? "variables and then a weight" : "[i, j, weight]";
    throw new InputError(
      `${place()}: expected ${form}, found ${Array.isArray(term) ? `${term.length} entries` : show(term)}`,
    );
  }
  const last = term.length - 1;
  let variables = readVariables(term, last, n, place);
  if (!Number.isFinite(term[last])) checkFinite(term[last], `${place()}[${last}]`);
  if (type === "hobo") variables = [...new Set(variables)];
  else if (type !== "qudo" && variables[0] === variables[1]) variables.pop();
  builder.addProduct(variables, term[last]);
}

function addTable(builder: TermBuilder, n: number, dims: Dims, table: TableDefinition, place: () => string): void {
  const isPlain = Array.isArray(table?.vars) && Array.isArray(table.costs) && Object.keys(table).length === 2;
  if (!isPlain) {
    checkKeys(table, ["vars", "costs"], place());
    checkList(table.vars, `${place()}.vars`);
    checkList(table.costs, `${place()}.costs`);
  }
  const variables = readVariables(table.vars, table.vars.length, n, () => `${place()}.vars`);
  if (variables.length > 1 && new Set(variables).size < variables.length) {
    const twice = variables.find((variable, at) => variables.indexOf(variable) < at);
    throw new InputError(`${place()}.vars: variable ${twice} is listed twice`);
  }
  const entries = variables.reduce((product, variable) => product * dimAt(dims, variable), 1);
  if (table.costs.length !== entries) checkList(table.costs, `${place()}.costs`, entries);
  const costs = new Array<number>(entries);
  for (let at = 0; at < entries; at++) {
    const cost = table.costs[at];
    if (cost !== null && !(typeof cost === "number" && cost > -Infinity)) {
      throw new InputError(`${place()}.costs[${at}]: expected a finite number, or null to forbid, found ${show(cost)}`);
    }
    costs[at] = cost ?? Infinity;
  }
  builder.addTable(variables, costs);
}

/**
 * Makes a problem on any graph from its definition, which is copied.
 *
 * @example
 * ```ts
 * createProblem({ type: "qubo", n: 3, terms: [[0, 0, -1], [0, 1, 2], [0, 2, -3]] });
 * ```
 * @throws InputError naming the field and the position of the first mistake.
 * @throws LimitError for a size past the fixed limits.
 */
export function createProblem(definition: ProblemDefinition): Problem {
  return createInPieces(definition);
}

/** {@link createProblem}, with `pieces`, if given, in place of the definition's list of terms or tables. */
export function createInPieces(definition: ProblemDefinition, pieces?: Iterable<readonly unknown[]>): Problem {
  if (typeof definition !== "object" || definition === null || Array.isArray(definition)) {
    throw new InputError(`a problem is an object with a "type", not ${show(definition)}`);
  }
  const { version = 1 } = definition;
  if (version !== 1) throw new InputError(`version: this release reads version 1, not ${show(version)}`);
  const type = checkChoice(definition.type, "type", problemTypes);
  checkKeys(definition, ["type", ...ownKeys[type], ...optionKeys, "version"], `a problem of type "${type}"`);
  const hasDims = definition.type === "qudo" || definition.type === "tensor-qudo";
  const dims = hasDims ? packDims(definition.dims) : 2;
  const n = hasDims ? definition.dims.length : checkSize(checkWhole(definition.n, "n", 1), "variables", "n");

  let field = definition.type === "tensor-qudo" ? "tables" : "terms";
  let at = 0;
  const place = (): string => `${field}[${at}]`;
  const builder = new TermBuilder(dims, place);
  const whole = checkList<unknown>(definition.type === "tensor-qudo" ? definition.tables : definition.terms, field);
  for (const piece of pieces ?? [whole]) {
    for (let item = 0; item < piece.length; item++, at++) {
      if (type === "tensor-qudo") addTable(builder, n, dims, piece[item] as TableDefinition, place);
      else addTerm(builder, type, n, piece[item] as number[], place);
    }
  }
  if (definition.type === "qudo" && definition.linear !== undefined) {
    field = "linear";
    const linear = checkList(definition.linear, field, n);
    for (at = 0; at < n; at++)
      builder.addProduct([at], Number.isFinite(linear[at]) ? linear[at] : checkFinite(linear[at], place()));
  }
  const problem = assemble(type, n, dims, builder.finish(type === "tensor-qudo"), definition);
  return hasDims ? shifted({ ...problem, ...checkOwnValues(problem, definition) }, 1) : problem;
}
