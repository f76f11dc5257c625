import { exactSum } from "@melocoton/networks/internal";

/** The sum of some weights, which add exactly, as they do in the solver: 0.1 + 0.2 is 0.3. */
export function sumOfWeights(weights: readonly number[] | Float64Array): number {
  if (weights.length === 1) return weights[0];
  return exactSum((add) => {
    for (const weight of weights) add(weight, 1);
  });
}
