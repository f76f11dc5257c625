import { dimAt, runSync, type Work } from "@melocoton/core/internal";
import type { Constraint } from "../problem/constraints.js";
import type { Layered, SparseTable } from "../problem/layered.js";
import { type Problem, valueAt } from "../problem/problem.js";
import { SignalBuilder } from "../toolkit/builder.js";
import type { LayerRow } from "../toolkit/row.js";
import { defineSum, heavyAmong, type NamedSum, unrollSum } from "../toolkit/sums.js";
import { type Unrolled, unroll } from "../toolkit/unroll.js";
import { narrowestLine } from "./arrangement.js";

/** A question packs its problem more than once, with its weights in different units, but these stay. */
const knownSums = new WeakMap<readonly Constraint[], NamedSum[]>();
const knownSteps = new WeakMap<NamedSum | LayerRow, Unrolled>();

function sumsOfConstraints(problem: Problem, constraints: readonly Constraint[]): NamedSum[] {
  // Signals that run along the same line as the couplings cross each cut of it only once.
  const { siteOf } = narrowestLine(problem);
  const lists = new Map<number, number[]>();
  const valuesOf = (dim: number): number[] => {
    if (!lists.has(dim))
      lists.set(
        dim,
        Array.from({ length: dim }, (_, position) => valueAt(problem, position)),
      );
    return lists.get(dim) as number[];
  };
  const sums = constraints.map((constraint, at) => {
    const merged = new Map<number, number>();
    for (const [variable, coefficient] of constraint.terms)
      merged.set(variable, (merged.get(variable) ?? 0) + coefficient);
    const terms = [...merged]
      .filter(([, coefficient]) => coefficient !== 0)
      .sort(([a], [b]) => (siteOf ? siteOf[a] - siteOf[b] : a - b));
    const variables = terms.map(([variable]) => ({
      name: String(problem.labels?.[variable] ?? `x${variable}`),
      values: valuesOf(dimAt(problem.dims, variable)),
    }));
    return {
      ...defineSum(`constraints[${at}]`, variables, (value, position) => terms[position][1] * value, constraint),
      over: terms.map(([variable]) => variable),
    };
  });
  const heavy = heavyAmong(sums, problem.n);
  return sums.map((sum) => ({ ...sum, isHeavy: heavy.has(sum) }));
}

/** The linear constraints that a problem has not unrolled: those of its definition, or a formulation's heavy ones. */
export function sumsOf(problem: Problem): readonly NamedSum[] {
  const { constraints, layered } = problem;
  if (!constraints) return layered?.sums ?? [];
  if (!knownSums.has(constraints)) knownSums.set(constraints, sumsOfConstraints(problem, constraints));
  return [...(knownSums.get(constraints) as NamedSum[]), ...(layered?.sums ?? [])];
}

/** A constraint with no more combinations of values than this is quicker as one table than as a running sum. */
const fewCombinations = 256;

function tableOf({ name, over, addends, min, max }: NamedSum): SparseTable {
  let tuples: number[][] = [[]];
  for (const own of addends) tuples = tuples.flatMap((start) => Array.from(own, (_, value) => [...start, value]));
  const allowed = tuples.filter((tuple) => {
    const total = tuple.reduce((sum, value, at) => sum + addends[at][value], 0);
    return total >= min && total <= max;
  });
  const columns = over.map((_, at) => Int32Array.from(allowed, (tuple) => tuple[at]));
  return { name, indices: over, columns, count: allowed.length, costs: undefined, sends: false };
}

/**
 * The problem with its shortest constraints as tables, which a search gets through many times faster than signals. That
 * changes its network, so a plan for the one does not fit the other.
 */
export function withShortTables(problem: Problem): Problem {
  const isShort = ({ over, addends }: NamedSum): boolean =>
    over.length > 1 &&
    new Set(over).size === over.length &&
    addends.reduce((count, own) => count * own.length, 1) <= fewCombinations;
  const sums = sumsOf(problem);
  if (!sums.some(isShort)) return problem;
  const { constraints: _, layered = { signalSizes: [], tables: [] }, ...rest } = problem;
  const tables = [...layered.tables, ...sums.filter(isShort).map(tableOf)];
  return { ...rest, layered: { ...layered, tables, sums: sums.filter((sum) => !isShort(sum)) } };
}

/** A problem's tables together with those of some sums and `onDemand` layers, each unrolled within `mostCalls`. */
export function* unrolledWith(
  problem: Problem,
  parts: readonly (NamedSum | LayerRow)[],
  mostCalls: number = Infinity,
): Work<Layered> {
  const builder = new SignalBuilder(problem.n, problem.layered);
  for (const part of parts) {
    const steps =
      knownSteps.get(part) ?? (yield* "addends" in part ? unrollSum(part, mostCalls) : unroll(part, mostCalls));
    knownSteps.set(part, steps);
    builder.addPath(part.name, part.over, steps);
  }
  return { signalSizes: builder.signalSizes, tables: builder.tables };
}

/** All the sparse tensors of a problem, with its constraints and `onDemand` layers unrolled whole. */
export function wholeLayersOf(problem: Problem): Layered {
  return runSync(unrolledWith(problem, [...sumsOf(problem), ...(problem.layered?.rows ?? [])]));
}

/** The sparse tensors of a problem whose costs are all known: those of its layers, or of its constraints. */
export function layersOf(problem: Problem): Layered {
  if (problem.layered?.rows?.length)
    throw new Error("a problem with onDemand layers was packed before it was unfolded");
  return wholeLayersOf(problem);
}
