// toulbar2's .wcsp, whose costs are whole, at least 0, and minimised.
import { dimAt, largestDim } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { DecimalScale, eachTerm, signOf, valueAt, weightLists } from "@melocoton/networks/internal";
import { checkLimit } from "../limits.js";
import { cannotHold, noteAdaptation, noteLostLabels, requireAdapting, type Writing } from "./writing.js";

/** A term as a function: a default cost, and the entries that differ from it. `Infinity` forbids. */
interface CostFunction {
  readonly variables: readonly number[];
  readonly fallback: number;
  readonly costs: Float64Array;
  readonly valuesOf: (entry: number) => readonly number[];
  /** The least and the greatest cost that is allowed, or 0 if none is. */
  readonly least: number;
  readonly greatest: number;
}

/** How weights become whole numbers to minimise. */
interface Units {
  readonly of: (weight: number) => number;
  readonly toCost: (units: number) => number;
  readonly isRounded: boolean;
}

/** Totals stay below this, so that doubles add them exactly. */
const ceiling = 2 ** 52;

function* functionsOf(problem: Problem, toUnits: (weight: number) => number): Generator<CostFunction> {
  const { type, dims } = problem;
  for (const { variables: factors, weights } of eachTerm(problem)) {
    const variables = [...new Set(factors)];
    const valuesOf = (entry: number): number[] => {
      const values = new Array<number>(variables.length);
      for (let at = variables.length - 1, rest = entry; at >= 0; at--) {
        values[at] = rest % dimAt(dims, variables[at]);
        rest = Math.floor(rest / dimAt(dims, variables[at]));
      }
      return values;
    };
    let costs = weights.map((weight) => (weight === Infinity ? weight : toUnits(weight)));
    if (costs.every((cost) => cost === 0)) continue;
    if (type === "hobo" && variables.length > 0) {
      // A product of many bits has one entry that is not 0, in a table that is too large to lay out.
      const [least, greatest] = [Math.min(0, costs[0]), Math.max(0, costs[0])];
      yield { variables, fallback: 0, costs, valuesOf: () => variables.map(() => 1), least, greatest };
      continue;
    }
    if (type !== "tensor-qudo") {
      const size = variables.reduce((product, variable) => product * dimAt(dims, variable), 1);
      const [weight] = costs;
      costs = new Float64Array(checkLimit(size, "table", () => `the term of ${factors.join(" and ")}`)).map(
        (_, entry) => {
          const values = valuesOf(entry);
          return factors.reduce(
            (cost, variable) => cost * valueAt(problem, values[variables.indexOf(variable)]),
            weight,
          );
        },
      );
    }
    const allowed = costs.filter((cost) => cost < Infinity);
    const least = allowed.reduce((most, cost) => Math.min(most, cost), allowed[0] ?? 0);
    const greatest = allowed.reduce((most, cost) => Math.max(most, cost), least);
    // Tables of constraints are mostly forbidden, and those of products mostly 0.
    const fallback = 2 * allowed.length < costs.length ? Infinity : costs.includes(0) ? 0 : least;
    yield { variables, fallback, costs, valuesOf, least, greatest };
  }
}

/** The power of ten that makes every weight whole, or else the finest one at which the totals stay exact. */
function unitsOf(problem: Problem, writing: Writing): Units {
  const sign = signOf(problem);
  let reach = Math.abs(problem.offset);
  for (const { least, greatest } of functionsOf(problem, (weight) => weight))
    reach += Math.abs(least) + Math.abs(greatest);
  const scale = new DecimalScale();
  const isDecimal = [[problem.offset], ...weightLists(problem)].every((list) =>
    list.every((weight) => Number.isInteger(weight) || scale.include(weight)),
  );
  if (isDecimal && scale.toUnits(reach) < ceiling)
    return {
      of: (weight) => sign * scale.toUnits(weight),
      toCost: (units) => sign * Number(`${units}e${-scale.places}`),
      isRounded: false,
    };
  if (isDecimal && scale.places === 0)
    throw cannotHold("whole costs whose sum passes 2^52 without rounding them", writing);
  const unit = Number(`1e${Math.max(-300, Math.ceil(Math.log10(reach / ceiling)))}`);
  return {
    of: (weight) => Math.round((sign * weight) / unit),
    toCost: (units) => sign * units * unit,
    isRounded: true,
  };
}

function* functionLines(
  { variables, fallback, costs, valuesOf, least }: CostFunction,
  bound: number,
): Generator<string> {
  const written = (cost: number): number => (cost === Infinity ? bound : cost - least);
  if (variables.length === 0) {
    yield `0 ${written(costs[0])} 0\n`;
    return;
  }
  const tuples = costs.reduce((count, cost) => (cost === fallback ? count : count + 1), 0);
  yield `${variables.length} ${variables.join(" ")} ${written(fallback)} ${tuples}\n`;
  for (let entry = 0; entry < costs.length; entry++)
    if (costs[entry] !== fallback) yield `${valuesOf(entry).join(" ")} ${written(costs[entry])}\n`;
}

/** A problem as .wcsp. Each function's least cost moves into one constant, so only a negative total needs adapting. */
export function writeWcsp(problem: Problem, writing: Writing): Iterable<string> {
  const { n, dims, type, sense } = problem;
  const units = unitsOf(problem, writing);
  let [count, constant, span] = [0, units.of(problem.offset), 0];
  for (const { least, greatest } of functionsOf(problem, units.of)) {
    count++;
    constant += least;
    span += greatest - least;
  }
  const [kept, shift, factor] = [Math.max(0, constant), Math.min(0, constant), units.toCost(1)];
  requireAdapting(
    [
      type === "ising" && "spins",
      sense === "max" ? "a maximisation" : shift < 0 && "negative costs",
      Math.abs(factor) !== 1 && "costs that are not whole",
    ],
    writing,
  );
  noteAdaptation(factor, units.toCost(shift), type === "ising", writing);
  if (units.isRounded)
    writing.note(`weights are rounded to multiples of ${Math.abs(factor)}, so near ties may come out differently`);
  noteLostLabels(problem, writing);
  const given = writing.upperBound === undefined ? Infinity : Math.max(0, units.of(writing.upperBound) - shift);
  const bound = Math.min(given, kept + span + 1);

  function* lines(): Generator<string> {
    yield `melocoton ${n} ${largestDim(dims)} ${count + (kept > 0 ? 1 : 0)} ${bound}\n`;
    for (let variable = 0; variable < n; variable++) yield `${dimAt(dims, variable)}${variable < n - 1 ? " " : "\n"}`;
    if (kept > 0) yield `0 ${kept} 0\n`;
    for (const each of functionsOf(problem, units.of)) yield* functionLines(each, bound);
  }
  return lines();
}
