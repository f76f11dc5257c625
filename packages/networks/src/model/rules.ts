// The parts of a problem that only forbid. Leaving some out changes no cost, and loses no assignment.

import { dimAt } from "@melocoton/core/internal";
import { type Constraint, meets } from "../problem/constraints.js";
import { forEachLayerCost, type Layered, type SparseTable, tableGroups } from "../problem/layered.js";
import { type Problem, valueAt } from "../problem/problem.js";
import { TermBuilder } from "../problem/term-builder.js";
import { forEachTerm, isNil } from "../problem/terms.js";
import type { NamedSum } from "../toolkit/sums.js";

/** A table of prohibitions, a layer without costs, or a linear constraint. */
export interface Rule {
  /** A term's number, or the object that the rule is. */
  readonly part: number | Constraint | NamedSum | readonly SparseTable[];
  isBrokenBy(positions: ArrayLike<number>): boolean;
}

function termRules(problem: Problem): Rule[] {
  const rules: Rule[] = [];
  if (problem.type !== "tensor-qudo" || problem.storage.kind !== "terms") return rules;
  let term = 0;
  forEachTerm(problem, (scope, weights, start, entries) => {
    const [part, table] = [term++, weights.subarray(start, start + entries)];
    if (scope.length < 2 || !table.includes(Infinity) || table.some((cost) => cost !== 0 && cost < Infinity)) return;
    const variables = [...scope];
    const entryOf = (positions: ArrayLike<number>): number =>
      variables.reduce((entry, variable) => entry * dimAt(problem.dims, variable) + positions[variable], 0);
    rules.push({ part, isBrokenBy: (positions) => table[entryOf(positions)] === Infinity });
  });
  return rules;
}

function forbids(layered: Layered, positions: ArrayLike<number>): boolean {
  let isForbidden = false;
  forEachLayerCost(layered, positions, (cost) => {
    isForbidden ||= cost === Infinity;
  });
  return isForbidden;
}

/** The rules of a problem. */
function rulesOf(problem: Problem): Rule[] {
  const { constraints = [], layered, n } = problem;
  const { signalSizes = [], tables = [], sums = [] } = layered ?? {};
  const ruleOf = (part: Rule["part"], own: Partial<Layered>): Rule => ({
    part,
    isBrokenBy: (positions) => forbids({ signalSizes, tables: [], ...own }, positions),
  });
  return [
    ...termRules(problem),
    ...tableGroups(tables, n).flatMap((group) =>
      group.some(({ costs }) => costs) ? [] : ruleOf(group, { tables: group }),
    ),
    ...sums.map((sum) => ruleOf(sum, { sums: [sum] })),
    ...constraints.map(
      (part): Rule => ({
        part,
        isBrokenBy: (positions) => !meets(part, (variable) => valueAt(problem, positions[variable])),
      }),
    ),
  ];
}

/** So few rules are not what makes a problem wide. */
const fewRules = 8;

/**
 * A problem's rules, if it may be much easier without most of them: they outnumber the costs that couple variables.
 * Otherwise none. Where nothing has a cost, a solution that keeps some rules is no nearer to keeping the others.
 */
export function looseRules(problem: Problem): Rule[] {
  const rules = rulesOf(problem);
  if (rules.length <= fewRules) return [];
  const parts = new Set(rules.map(({ part }) => part));
  let couplings = problem.layered?.tables.filter(({ costs }) => costs).length ?? 0;
  let [term, hasCosts] = [0, couplings > 0];
  forEachTerm(problem, (scope, weights, start, entries) => {
    if (parts.has(term++) || isNil(weights, start, entries)) return;
    hasCosts ||= weights.subarray(start, start + entries).some((cost) => cost !== 0 && cost < Infinity);
    if (scope.some((variable) => variable !== scope[0])) couplings++;
  });
  return hasCosts && rules.length > couplings ? rules : [];
}

/** Whether a problem has so many terms and tables for each variable that it is hardly worth planning as it is. */
export function isCrowded(problem: Problem): boolean {
  const { storage, layered, n } = problem;
  return storage.kind === "terms" && storage.starts.length + (layered?.tables.length ?? 0) > 8 * n;
}

/** The problem without some of its rules. */
export function withoutRules(problem: Problem, rules: Iterable<Rule>): Problem {
  const { constraints: all, layered, ...rest } = problem;
  const gone = new Set(Array.from(rules).flatMap(({ part }): unknown => part));
  let { storage } = problem;
  if ([...gone].some((part) => typeof part === "number")) {
    const builder = new TermBuilder(problem.dims, () => "the tables");
    let term = 0;
    forEachTerm(problem, (scope, weights, start, entries) => {
      if (!gone.has(term++)) builder.addTable(scope, weights.subarray(start, start + entries));
    });
    storage = builder.finish(true);
  }
  const constraints = all?.filter((constraint) => !gone.has(constraint)) ?? [];
  const [tables, sums] = [
    layered?.tables.filter((table) => !gone.has(table)) ?? [],
    layered?.sums?.filter((sum) => !gone.has(sum)) ?? [],
  ];
  const held = new Set(tables.flatMap(({ indices }) => indices));
  const signalSizes = layered?.signalSizes.map((size, signal) => (held.has(problem.n + signal) ? size : 1)) ?? [];
  const hasLayers = tables.length + sums.length + (layered?.rows?.length ?? 0) > 0;
  return {
    ...rest,
    storage,
    ...(constraints.length > 0 && { constraints }),
    ...(hasLayers && { layered: { ...layered, signalSizes, tables, sums } }),
  };
}
