// Ready-made layers that pass a signal and reject.
import { InputError, LimitError } from "@melocoton/core";
import { checkFinite, checkKeys, checkList, runSync, show, type Work } from "@melocoton/core/internal";
import { type Layer, signalSizesOf } from "./builder.js";
import { layer } from "./layer.js";
import { defineSum, type NamedSum, unrollSum } from "./sums.js";
import type { Variable } from "./variables.js";

/** The range that a sum must lie in, both ends included. */
export interface Bounds {
  /** Default: no lower bound. */
  readonly min?: number;
  /** Default: no upper bound. */
  readonly max?: number;
}

/** Checks bounds, and fills in the absent ones. */
function resolveBounds({ min, max }: Bounds, place: string): Required<Bounds> {
  return {
    min: min === undefined ? -Infinity : checkFinite(min, `${place}.min`),
    max: max === undefined ? Infinity : checkFinite(max, `${place}.max`),
  };
}

function sizesOfHeavy(sum: NamedSum): number[] {
  try {
    return signalSizesOf(runSync(unrollSum(sum)));
  } catch (error) {
    if (error instanceof LimitError) return [];
    throw error;
  }
}

/** The layer whose signal is a running sum. One with many sums is left for each question to prune. */
function sumLayer<Value>(
  name: string,
  over: readonly Variable<Value>[],
  addend: (value: Value, position: number) => number,
  bounds: Bounds,
): Layer {
  const definition = defineSum(name, Array.from(over), addend, resolveBounds(bounds, name));
  return {
    name,
    sum: definition,
    *build(builder): Work<void> {
      const isHeavy = builder.heavySums.has(definition);
      const sum = { ...definition, over: builder.indicesOf(over, `the layer ${show(name)}`), isHeavy };
      if (!isHeavy) {
        const unrolled = yield* unrollSum(sum);
        builder.reports.push({ name, signalSizes: signalSizesOf(unrolled) });
        builder.addPath(name, sum.over, unrolled);
        return;
      }
      let sizes: number[] | undefined;
      builder.sums.push(sum);
      builder.reports.push({
        name,
        get signalSizes(): number[] {
          sizes ??= sizesOfHeavy(sum);
          return sizes;
        },
      });
    },
  };
}

/** Allows only `min ≤ Σ coefficients[i]·over[i] ≤ max`, exactly and with no penalty. Each product must be whole. */
export function linearConstraint(
  over: readonly Variable<number>[],
  coefficients: ArrayLike<number>,
  bounds: Bounds,
): Layer {
  checkList(coefficients, "linearConstraint: coefficients", checkList(over, "linearConstraint").length);
  checkKeys(bounds, ["min", "max"], "linearConstraint: bounds");
  return sumLayer("linearConstraint", over, (value, position) => coefficients[position] * value, bounds);
}

/** Allows only assignments in which the number of variables that take `value` lies within the bounds. */
export function countingFilter<Value>(over: readonly Variable<Value>[], value: NoInfer<Value>, bounds: Bounds): Layer {
  checkKeys(bounds, ["min", "max"], "countingFilter: bounds");
  checkValues("countingFilter", over, [value]);
  return sumLayer(`countingFilter of ${show(value)}`, over, (taken) => Number(taken === value), bounds);
}

/** A value that no variable has is a slip, and would make the layer filter nothing. */
function checkValues<Value>(name: string, over: readonly Variable<Value>[], values: readonly Value[]): void {
  checkList(over, name);
  for (const value of values) {
    if (over.length === 0 || over.some((variable) => variable.values.includes(value))) continue;
    throw new InputError(`${name}: none of its variables has the value ${show(value)}`);
  }
}

/** Forbids each pattern of values from appearing on consecutive variables. */
export function forbiddenPatterns<Value>(
  over: readonly Variable<Value>[],
  patterns: readonly (readonly NoInfer<Value>[])[],
): Layer {
  Array.from(checkList(patterns, "forbiddenPatterns: patterns")).forEach((pattern, at) => {
    if (checkList(pattern, `forbiddenPatterns: patterns[${at}]`).length === 0)
      throw new InputError(`forbiddenPatterns: patterns[${at}] is empty`);
    checkValues("forbiddenPatterns", over, pattern);
  });
  return layer({
    name: "forbiddenPatterns",
    over,
    // The matches under way: for each, the pattern and how much of it has been seen.
    start: [] as (readonly [pattern: number, seen: number])[],
    step: (matches, value) => {
      const signal = [...matches, ...patterns.map((_, pattern) => [pattern, 0] as const)]
        .filter(([pattern, seen]) => patterns[pattern][seen] === value)
        .map(([pattern, seen]) => [pattern, seen + 1] as const);
      return signal.some(([pattern, seen]) => seen === patterns[pattern].length) ? undefined : { signal };
    },
  });
}
