import type { Limits } from "@melocoton/core";
import {
  dimAt,
  entriesPerBatch,
  IntList,
  largestDim,
  pairwiseStarts,
  resolveLimits,
  sweepOrder,
} from "@melocoton/core/internal";
import { hasLayers, type Problem } from "../problem/problem.js";
import { forEachTerm, isNil, weightLists } from "../problem/terms.js";

/** The variables in a line. */
export interface Line {
  /** The site of each variable. Absent where they stand in their own order. */
  readonly siteOf?: Int32Array;
  /** The greatest distance between two variables of one term. */
  readonly reach: number;
}

/** The form in which a problem is contracted. In a network, variables keep their own numbers. */
export interface Arrangement extends Line {
  readonly form: "chain" | "band" | "network";
}

/** The arrangement that suits any problem. */
export const asNetwork: Arrangement = { form: "network", reach: Infinity };

/** A product of more variables than this is split into a row of gates, because its table would be mostly zeros. */
export const longestProduct = 8;

/** The first term that couples variables more than one apart, if there is one. */
export function firstLongTerm(problem: Problem): readonly number[] | undefined {
  let found: number[] | undefined;
  if (problem.storage.kind !== "terms") return undefined;
  forEachTerm(problem, (variables, weights, start, entries) => {
    if (spanOf(variables) > 1 && !isNil(weights, start, entries)) found = [...variables];
    return !found;
  });
  return found;
}

function spanOf(variables: readonly number[], siteOf?: Int32Array): number {
  let [first, last] = [Infinity, -Infinity];
  for (const variable of variables) {
    const site = siteOf ? siteOf[variable] : variable;
    first = Math.min(first, site);
    last = Math.max(last, site);
  }
  return Math.max(0, last - first);
}

/** The reach of the problem's terms in a given order. */
export function reachOf(problem: Problem, siteOf?: Int32Array): number {
  if (problem.storage.kind !== "terms") return 1;
  let reach = 0;
  forEachTerm(problem, (variables, weights, start, entries) => {
    if (!isNil(weights, start, entries)) reach = Math.max(reach, spanOf(variables, siteOf));
  });
  return reach;
}

/** The variables' own order, or one in which the terms reach less far. */
export function narrowestLine(problem: Problem): Line {
  const reach = reachOf(problem);
  if (reach <= 1) return { reach };
  const [starts, indices] = [new IntList(), new IntList()];
  starts.push(0);
  forEachTerm(problem, (variables, weights, start, entries) => {
    if (spanOf(variables) === 0 || isNil(weights, start, entries)) return;
    for (const variable of variables) indices.push(variable);
    starts.push(indices.length);
  });
  const sizes = new Int32Array(problem.n).fill(2);
  const siteOf = new Int32Array(problem.n);
  sweepOrder({ sizes, starts: starts.view(), indices: indices.view(), output: new Int32Array() }).forEach(
    (variable, site) => {
      siteOf[variable] = site;
    },
  );
  const swept = reachOf(problem, siteOf);
  return swept < reach ? { siteOf, reach: swept } : { reach };
}

/** The dimension of each site. */
export function dimsAlong({ n, dims }: Problem, { siteOf }: Line): Problem["dims"] {
  if (!siteOf || typeof dims === "number") return dims;
  const moved = new Int32Array(n);
  for (let variable = 0; variable < n; variable++) moved[siteOf[variable]] = dimAt(dims, variable);
  return moved;
}

/** A tensor of a general network costs about as much to plan and to run as this many entries of a band. */
const entriesPerTensor = 2000;

/** A question other than for one optimum keeps a number for each state of a band, and takes about this much longer. */
const keepingFactor = 5;

/** Any band this small is done before a search for something better would be. */
const smallBand = 1e7;

/** Chooses the quickest form for a problem along a line, within the limits. */
export function arrange(
  problem: Problem,
  limits: Limits,
  line: Line = narrowestLine(problem),
  oneOptimum = true,
): Arrangement {
  const { storage, n, dims, type } = problem;
  if (hasLayers(problem)) return asNetwork;
  if (storage.kind !== "terms") return { ...line, form: "chain" };
  if (line.reach <= 1) {
    // Neighbours without a table of their own would each get one of zeros.
    const pairs = type === "tensor-qudo" ? pairwiseStarts(n, dimsAlong(problem, line))(n) : 0;
    return pairs <= 4 * weightLists(problem)[0].length + smallBand ? { ...line, form: "chain" } : asNetwork;
  }
  const { starts } = storage;
  const hasLongProduct = type === "hobo" && starts.some((start, term) => starts[term + 1] - start > longestProduct);
  const matrix = largestDim(dims) ** (line.reach + 1);
  const isQuicker =
    n * matrix <= Math.max(smallBand, (entriesPerTensor * (n + starts.length)) / (oneOptimum ? 1 : keepingFactor));
  // A band cannot be sliced. At the least it keeps 2√n vectors, of up to 96 bytes an entry.
  const fits = matrix <= entriesPerBatch && 96 * Math.sqrt(n) * matrix <= resolveLimits(limits).memory;
  return fits && isQuicker && !hasLongProduct ? { ...line, form: "band" } : asNetwork;
}

/** Whether a problem is a chain or a band for some question, under some limits. */
export function canBeSwept(problem: Problem): boolean {
  return arrange(problem, { memory: Infinity }).form !== "network";
}
