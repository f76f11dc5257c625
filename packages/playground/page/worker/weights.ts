// A problem's weights as one numbered list, however they are stored: a weight for each product, and each table entry.
import { dimAt } from "@melocoton/core/internal";
import { escapeControls } from "@melocoton/formats/internal";
import type { Problem } from "@melocoton/networks";
import { forEachTerm, ownValue, TermBuilder, weightLists } from "@melocoton/networks/internal";
import type { Edits } from "../recipe.js";

/** One weight, and what it multiplies or when it is paid. */
export interface WeightRow {
  readonly term: string;
  readonly weight: number;
}

/** A stretch of the list. */
export interface WeightPage {
  readonly rows: WeightRow[];
  readonly total: number;
  readonly canForbid: boolean;
}

/** What the page calls a variable. */
export function nameOf({ labels }: Problem, variable: number): string {
  const label = labels?.[variable] ?? variable;
  return typeof label === "number" ? `x${label}` : escapeControls(label);
}

/** Where the values of some variables start, and their names. */
export type OwnValues = Pick<Problem, "lowest" | "valueNames">;

/** Those of `count` variables, from `first` on. */
export function ownValuesOf({ lowest, valueNames }: Problem, first: number, count: number): OwnValues {
  return {
    lowest: lowest?.slice(first, first + count),
    valueNames: valueNames?.slice(first, first + count).map((names) => names?.map(escapeControls) ?? null),
  };
}

function termText(problem: Problem, variables: readonly number[], entry: number): string {
  const names = variables.map((variable) => nameOf(problem, variable));
  if (names.length === 0) return "constant";
  if (problem.type !== "tensor-qudo") {
    // The stored weights multiply each variable's distance from its lowest value.
    const factors = names.map((name, at) => {
      const lowest = problem.lowest?.[variables[at]] ?? 0;
      return lowest === 0 ? name : `(${name} ${lowest < 0 ? "+" : "−"} ${Math.abs(lowest)})`;
    });
    return variables[0] === variables[1] ? `${factors[0]}²` : factors.join(" · ");
  }
  for (let at = names.length - 1, rest = entry; at >= 0; at--) {
    const dimension = dimAt(problem.dims, variables[at]);
    names[at] += ` = ${escapeControls(ownValue(problem, variables[at], rest % dimension))}`;
    rest = Math.floor(rest / dimension);
  }
  return names.join(", ");
}

/** Up to `count` weights, from the place `first` on. */
export function weightPage(problem: Problem, first: number, count: number): WeightPage {
  const rows: WeightRow[] = [];
  let total = 0;
  forEachTerm(problem, (variables, weights, start, entries) => {
    for (let entry = Math.max(0, first - total); entry < entries && rows.length < count; entry++)
      rows.push({ term: termText(problem, variables, entry), weight: weights[start + entry] });
    total += entries;
  });
  return { rows, total, canForbid: problem.type === "tensor-qudo" };
}

/** A copy of the problem with some weights replaced. */
export function applyEdits(problem: Problem, edits: Edits): Problem {
  const isTables = problem.type === "tensor-qudo";
  const builder = new TermBuilder(problem.dims, () => "the edited weights");
  let place = 0;
  forEachTerm(problem, (variables, weights, start, entries) => {
    const own = weights.subarray(start, start + entries).map((weight, entry) => edits[place + entry] ?? weight);
    if (isTables) builder.addTable(variables, own);
    else builder.addProduct(variables, own[0]);
    place += entries;
  });
  return { ...problem, storage: builder.finish(isTables) };
}

/** The geometric mean of the weights' sizes, which a few huge penalties do not sway as they would the mean. */
export function typicalWeight(problem: Problem): number {
  let [sum, count] = [0, 0];
  for (const list of weightLists(problem)) {
    for (const weight of list) {
      if (weight === 0 || weight === Infinity) continue;
      sum += Math.log(Math.abs(weight));
      count++;
    }
  }
  return count === 0 ? 1 : Math.exp(sum / count);
}
