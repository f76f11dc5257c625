/**
 * What goes with mathjs, which is slow to load and so has an entry point of its own. {@link decimals} runs the paper's
 * method at any precision, and {@link equation} writes out the explicit equation of a variable.
 *
 * @example
 * ```ts
 * import { solve } from "melocoton/solver";
 * import { decimals, equation } from "melocoton/solver/decimals";
 *
 * solve(problem, { tau: 100, arithmetic: decimals(80) });
 * equation(problem, { variable: 0 }); // an expression in tau
 * ```
 * @module melocoton/solver/decimals
 */

import { checkWhole } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { type EquationOptions, equationWithWording } from "@melocoton/networks/internal";
import { libraryWording } from "@melocoton/networks/wording";
import { type BigNumber, bignumberDependencies, create } from "mathjs";
import { ArithmeticError } from "./errors.js";
import type { Arithmetic } from "./finite/arithmetic.js";

/**
 * The `BigNumber`s of mathjs, for the `arithmetic` option of `solve`. Their exponents reach 9e15.
 * @param digits - The significant digits, from 1 to 1000. Default 50.
 */
export function decimals(digits = 50): Arithmetic<BigNumber> {
  checkWhole(digits, "digits", 1, 1000);
  const { bignumber } = create({ bignumberDependencies }, { precision: digits });
  const inRange = (result: BigNumber, isTrulyZero: boolean): BigNumber => {
    if (result.isFinite() && (isTrulyZero || !result.isZero())) return result;
    throw new ArithmeticError(
      "even decimals leave their range at this tau; use the arithmetic log, which cannot, or a lower tau",
    );
  };
  return {
    semiring: {
      name: `decimals of ${digits} digits`,
      zero: bignumber(0),
      one: bignumber(1),
      add: (a, b) => inRange(a.plus(b), true),
      multiply: (a, b) => inRange(a.times(b), a.isZero() || b.isZero()),
      divide: (a, b) => inRange(a.div(b), a.isZero()),
      fromCost: (cost) => inRange(bignumber(-cost).exp(), false),
      fromWeight: (weight) => bignumber(weight),
      compare: (a, b) => b.abs().cmp(a.abs()),
    },
    logOf: (weight) => weight.abs().ln().toNumber(),
    display: (weight) => weight.toString(),
    scale: "linear",
  };
}

export type { EquationOptions };

/**
 * The explicit equation (20 and 25) of any problem or formulation: Ω as a nested sum in `tau`. The bit is more likely
 * set than not where Ω is positive.
 *
 * @example
 * ```ts
 * math.evaluate(equation(problem, { variable: 2 }), { tau: 1.5 });
 * ```
 * @throws LimitError if it would be too long to be of use.
 */
export function equation(problem: Problem, options: EquationOptions): string {
  return equationWithWording(problem, options, libraryWording);
}
