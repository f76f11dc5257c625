import { dimAt, type PackedChain, pairwiseStarts, unaryStarts } from "@melocoton/core/internal";
import { type Problem, signOf, type TermList } from "./problem.js";

/**
 * Sees one term: its variables, and its weight or table at `start` in `weights`. `variables` is overwritten afterwards.
 * Returning `false` ends the walk.
 */
export type TermVisitor = (
  variables: readonly number[],
  weights: Float64Array,
  start: number,
  entries: number,
) => unknown;

/** The terms of a stretch: of a list's terms, or of a chain's sites. */
export type Range = readonly [from: number, to: number];

function visitList(
  { starts, variables, weights, weightStarts }: TermList,
  [from, to]: Range,
  visit: TermVisitor,
): void {
  const scopes: number[][] = [];
  for (let term = from; term < to; term++) {
    const order = starts[term + 1] - starts[term];
    scopes[order] ??= new Array<number>(order).fill(0);
    const scope = scopes[order];
    for (let at = 0; at < order; at++) scope[at] = variables[starts[term] + at];
    const start = weightStarts ? weightStarts[term] : term;
    if (visit(scope, weights, start, weightStarts ? weightStarts[term + 1] - start : 1) === false) return;
  }
}

function chainWalker(chain: PackedChain): (range: Range, visit: TermVisitor) => void {
  const [single, pair] = [[0], [0, 0]];
  const tableStarts =
    chain.kind === "tables" ? [unaryStarts, pairwiseStarts].map((starts) => starts(chain.length, chain.dims)) : [];
  return ([from, to], visit) => {
    let [own, link] = tableStarts.map((startOf) => startOf(from));
    for (let site = from; site < to; site++) {
      single[0] = site;
      pair[0] = site;
      pair[1] = site;
      if (chain.kind === "quadratic") {
        if (chain.diagonal && visit(pair, chain.diagonal, site, 1) === false) return;
        if (chain.linear && visit(single, chain.linear, site, 1) === false) return;
        pair[0] = site - 1;
        if (site > 0 && visit(pair, chain.coupling, site - 1, 1) === false) return;
        continue;
      }
      const dim = dimAt(chain.dims, site);
      const pairs = site === 0 ? 0 : dim * dimAt(chain.dims, site - 1);
      pair[0] = site - 1;
      if (visit(single, chain.unary, own, dim) === false) return;
      if (site > 0 && visit(pair, chain.pairwise, link, pairs) === false) return;
      own += dim;
      link += pairs;
    }
  };
}

/** Walks any stretch of a problem's terms: of its list, or of its chain's sites. */
export function walkerOf(problem: Problem): { length: number; walk: (range: Range, visit: TermVisitor) => void } {
  const { storage } = problem;
  if (storage.kind !== "terms") return { length: storage.length, walk: chainWalker(storage) };
  return { length: storage.starts.length - 1, walk: (range, visit) => visitList(storage, range, visit) };
}

/** Walks over the terms of a problem, however they are stored. */
export function forEachTerm(problem: Problem, visit: TermVisitor): void {
  const { length, walk } = walkerOf(problem);
  walk([0, length], visit);
}

/** One term: its weight alone, or its table, which is a view of the problem's own. */
export interface Term {
  readonly variables: readonly number[];
  readonly weights: Float64Array;
}

/** The terms one by one, for those who write them out. It is slower than `forEachTerm`, but can pause. */
export function* eachTerm(problem: Problem): Generator<Term, void, undefined> {
  const { length, walk } = walkerOf(problem);
  for (let from = 0; from < length; from += 1024) {
    const terms: Term[] = [];
    walk([from, Math.min(length, from + 1024)], (variables, weights, start, entries) =>
      terms.push({ variables: [...variables], weights: weights.subarray(start, start + entries) }),
    );
    yield* terms;
  }
}

/** Whether a term's weights are all zero, so that it couples nothing. */
export function isNil(weights: Float64Array, start: number, entries: number): boolean {
  for (let at = start; at < start + entries; at++) if (weights[at] !== 0) return false;
  return true;
}

/** The lists in which a problem's weights lie. */
export function weightLists(problem: Problem): Float64Array[] {
  const { storage, layered } = problem;
  if (storage.kind === "terms")
    return [storage.weights, ...(layered?.tables.flatMap(({ costs }) => (costs ? [costs] : [])) ?? [])];
  if (storage.kind === "tables") return [storage.unary, storage.pairwise];
  return [storage.diagonal, storage.linear, storage.coupling].filter((list) => list !== undefined);
}

/** The problem with every finite weight mapped, but not its offset. No magnitude may grow by more than `growth`. */
export function mapWeights(problem: Problem, growth: number, map: (weight: number) => number): Problem {
  const mapped = (list: Float64Array): Float64Array => {
    const result = new Float64Array(list.length);
    for (let at = 0; at < list.length; at++) result[at] = list[at] === Infinity ? Infinity : map(list[at]);
    return result;
  };
  const { storage, layered } = problem;
  if (storage.kind === "terms") {
    const tables = layered?.tables.map((table) => ({ ...table, costs: table.costs && mapped(table.costs) })) ?? [];
    return {
      ...problem,
      storage: { ...storage, weights: mapped(storage.weights) },
      ...(layered && { layered: { ...layered, tables } }),
    };
  }
  const [largest, checked] = [storage.largest * growth, storage.checked && { ...storage.checked, isWhole: false }];
  if (storage.kind === "tables") {
    return {
      ...problem,
      storage: { ...storage, largest, checked, unary: mapped(storage.unary), pairwise: mapped(storage.pairwise) },
    };
  }
  const { diagonal, linear, coupling } = storage;
  return {
    ...problem,
    storage: {
      ...storage,
      largest,
      checked,
      diagonal: diagonal && mapped(diagonal),
      linear: linear && mapped(linear),
      coupling: mapped(coupling),
    },
  };
}

/** Visits the weights of the terms that have no variables. */
export function forEachConstant(problem: Problem, visit: (weight: number) => unknown): void {
  const { storage } = problem;
  if (storage.kind !== "terms") return;
  const { starts, weights, weightStarts } = storage;
  for (let term = 0; term < starts.length - 1; term++)
    if (starts[term] === starts[term + 1]) visit(weights[weightStarts?.[term] ?? term]);
}

/** The part of the cost to minimise that no variable affects: `Infinity` if a table without variables forbids. */
export function constantOf(problem: Problem): number {
  let constant = problem.offset;
  forEachConstant(problem, (weight) => {
    constant += weight;
  });
  return constant === Infinity ? constant : signOf(problem) * constant;
}

/** The Euclidean norm of all finite weights. */
export function weightNorm(problem: Problem): number {
  const lists = weightLists(problem);
  const finite = (weight: number): number => (weight === Infinity ? 0 : Math.abs(weight));
  // Squares are taken relative to the largest weight, so that they neither overflow nor vanish.
  const largest = lists.reduce(
    (sofar, list) => list.reduce((most, weight) => Math.max(most, finite(weight)), sofar),
    0,
  );
  const squares = (list: Float64Array): number =>
    list.reduce((sum, weight) => sum + (finite(weight) / largest) ** 2, 0);
  return largest === 0 ? 0 : largest * Math.sqrt(lists.reduce((sum, list) => sum + squares(list), 0));
}
