import type { Dims } from "@melocoton/core";
import { InputError } from "@melocoton/core";
import { checkFinite, checkKeys, checkList, checkWhole, dimAt, show } from "@melocoton/core/internal";

/** A linear constraint with whole coefficients: `min ≤ Σ coefficient·x ≤ max`. Either bound may be absent. */
export interface Constraint {
  /** Pairs of a variable's index and its coefficient. Repeats add. */
  readonly terms: readonly (readonly [variable: number, coefficient: number])[];
  /** The least sum that is allowed. */
  readonly min?: number;
  /** The greatest sum that is allowed. */
  readonly max?: number;
}

/** Checks and copies a problem's constraints. */
export function checkConstraints(constraints: readonly Constraint[], n: number, dims: Dims): Constraint[] {
  return Array.from(checkList(constraints, "constraints"), (constraint, at) => {
    const place = `constraints[${at}]`;
    checkKeys(constraint, ["terms", "min", "max"], place);
    let reach = 0;
    const terms = Array.from(checkList(constraint.terms, `${place}.terms`), (term, number): [number, number] => {
      const own = `${place}.terms[${number}]`;
      const [variable, coefficient] = Array.from(checkList(term, own, 2));
      checkWhole(variable, `${own}[0]`, 0, n - 1);
      if (!Number.isInteger(coefficient))
        throw new InputError(
          `${own}[1]: expected a whole coefficient, found ${show(coefficient)}; scale the constraint`,
        );
      reach += Math.abs(coefficient) * Math.max(1, dimAt(dims, variable) - 1);
      if (reach > Number.MAX_SAFE_INTEGER)
        throw new InputError(`${own}: the sums pass 2^53, beyond which they are not exact`);
      return [variable, coefficient];
    });
    const bounds = (["min", "max"] as const).flatMap((key) =>
      constraint[key] === undefined ? [] : [[key, checkFinite(constraint[key], `${place}.${key}`)]],
    );
    return { terms, ...Object.fromEntries(bounds) };
  });
}

/** Whether an assignment meets a constraint. */
export function meets(
  { terms, min = -Infinity, max = Infinity }: Constraint,
  value: (variable: number) => number,
): boolean {
  const sum = terms.reduce((total, [variable, coefficient]) => total + coefficient * value(variable), 0);
  return sum >= min && sum <= max;
}
