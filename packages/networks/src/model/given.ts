// A problem's terms and tables as a plain list of tensors, for the work that goes through them entry by entry.
import { LimitError } from "@melocoton/core";
import { dimAt, type Factor, formatBytes } from "@melocoton/core/internal";
import type { Layered } from "../problem/layered.js";
import { type Problem, signOf, valueAt } from "../problem/problem.js";
import { forEachTerm, isNil } from "../problem/terms.js";
import { longestProduct } from "./arrangement.js";

/** Whether a cost is one that doubles add exactly. */
export const isWhole = (cost: number): boolean => cost === Infinity || Number.isSafeInteger(cost);

/** A long product as steps that pass on whether all bits so far are set. The last pays. */
function productSteps(variables: readonly number[], cost: number, sizes: number[]): Factor[] {
  const columns = [Int32Array.of(0, 0, 1, 1), Int32Array.of(0, 1, 0, 1), Int32Array.of(0, 0, 0, 1)];
  let [allSet] = variables;
  return variables.slice(1).map((variable, at): Factor => {
    const indices = [allSet, variable];
    if (at === variables.length - 2)
      return { indices, count: 4, costs: [0, 0, 0, cost], isWhole: isWhole(cost), sends: false };
    allSet = sizes.push(2) - 1;
    return { indices: [...indices, allSet], columns, count: 4, costs: undefined, isWhole: true, sends: true };
  });
}

/** A tensor for each term. None are added up, so each cost has been rounded once at most. */
function termFactors(problem: Problem, sizes: number[], memory: number): Factor[] {
  const sign = signOf(problem);
  const isTable = problem.type === "tensor-qudo";
  const factors: Factor[] = [];
  let entries = 0;
  forEachTerm(problem, (variables, weights, start, given) => {
    if (isNil(weights, start, given)) return;
    if (!isTable && variables.length > longestProduct) {
      factors.push(...productSteps(variables, sign * weights[start], sizes));
      return;
    }
    const indices = variables.length === 2 && variables[0] === variables[1] ? [variables[0]] : [...variables];
    const count = indices.reduce((product, index) => product * sizes[index], 1);
    entries += count - given;
    if (8 * entries > memory)
      throw new LimitError(`the tables of the terms need more than the limit of ${formatBytes(memory)}`, "memory");
    const costs = new Float64Array(count);
    for (let entry = 0; entry < count; entry++) {
      let times = sign;
      for (let at = variables.length - 1, rest = entry; !isTable && at >= 0; at--) {
        times *= valueAt(problem, rest % sizes[variables[at]]);
        if (indices.length === variables.length) rest = Math.floor(rest / sizes[variables[at]]);
      }
      const weight = weights[isTable ? start + entry : start];
      costs[entry] = weight === Infinity ? weight : times * weight;
    }
    factors.push({ indices, count, costs, isWhole: isWhole(weights[start]) && costs.every(isWhole), sends: false });
  });
  return factors;
}

/** The tensors of a problem's terms and of some layers, which hold the costs to minimise, and the size of each index. */
export function givenTensors(
  problem: Problem,
  layers: Layered,
  memory: number,
): { sizes: number[]; factors: Factor[] } {
  const { n, dims, sense } = problem;
  const sizes = Array.from({ length: n }, (_, variable) => dimAt(dims, variable)).concat(layers.signalSizes);
  const factors = termFactors(problem, sizes, memory);
  for (const { indices, columns, count, costs, sends } of layers.tables) {
    const signed = sense === "max" ? costs?.map((cost) => -cost) : costs;
    factors.push({ indices, columns, count, costs: signed, isWhole: costs?.every(isWhole) ?? true, sends });
  }
  return { sizes, factors };
}
