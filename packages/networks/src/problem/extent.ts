import { dimAt, type Extent } from "@melocoton/core/internal";
import { type Problem, signOf } from "./problem.js";
import { forEachTerm, type TermVisitor } from "./terms.js";

/** Bounds the sums of a problem's terms, as costs to minimise. Constants are left out, as they are from its network. */
export function extentOf(problem: Problem): Extent {
  const { storage, n, dims, type, layered } = problem;
  if (storage.kind !== "terms") {
    const total = n * storage.largest;
    const forbids = storage.checked?.forbids ?? storage.kind === "tables";
    return { terms: 3 * n, total, negative: total, localTerms: 4, local: 2 * storage.largest, forbids };
  }
  const sign = signOf(problem);
  const [around, termsAround] = [new Float64Array(n), new Int32Array(n)];
  let [terms, total, negative, local, localTerms, forbids] = [0, 0, 0, 0, 0, false];
  const measure: TermVisitor = (variables, weights, start, entries) => {
    if (variables.length === 0) return;
    let [low, high, reach] = [0, 0, 1];
    for (let at = 0; type === "qudo" && weights === storage.weights && at < variables.length; at++)
      reach *= Math.max(1, dimAt(dims, variables[at]) - 1);
    for (let at = start; at < start + entries; at++) {
      if (weights[at] === Infinity) forbids ||= variables.length > 1;
      else {
        low = Math.min(low, sign * weights[at]);
        high = Math.max(high, Math.abs(weights[at]));
      }
    }
    terms++;
    total += high * reach;
    negative += (type === "ising" ? high : -low) * reach;
    for (const variable of variables) {
      if (variable >= n) continue;
      around[variable] += high * reach;
      local = Math.max(local, around[variable]);
      localTerms = Math.max(localTerms, ++termsAround[variable]);
    }
  };
  forEachTerm(problem, measure);
  for (const { indices, costs } of layered?.tables ?? []) if (costs) measure(indices, costs, 0, costs.length);
  return { terms, total, negative, local, localTerms, forbids };
}
