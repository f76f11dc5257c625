import { LimitError } from "@melocoton/core";
import { checkChoice, checkKeys, resolveLimits, runSync } from "@melocoton/core/internal";
import { givenTensors } from "../model/given.js";
import { sumsOf, unrolledWith } from "../model/layers.js";
import { checkProblem, type Label, type Problem, signOf } from "../problem/problem.js";
import type { Variable } from "../toolkit/variables.js";
import type { Wording } from "../wording.js";
import { findBit } from "./bits.js";
import { Expansion } from "./expansion.js";
import { plainNotation, texNotation, textOf, tooLong } from "./expression.js";

/** Which equation is written, and how. */
export interface EquationOptions {
  /** The variable: its label, its index where no label is a number, or a formulation's variable itself. */
  readonly variable: Label | Variable;
  /** The number of its bit; 0, the default, is the lowest. */
  readonly bit?: number;
  /** Gives LaTeX for math mode, in place of an expression for mathjs. */
  readonly tex?: boolean;
}

/** No equation that can be of use comes from more variables, or from a layer of more steps, than this. */
const mostVariables = 1e5;
const mostSteps = 2e6;

/** Ω as a nested sum in τ, for a caller whose users spell the options in their own way. */
export function equationWithWording(problem: Problem, options: EquationOptions, spell: Wording): string {
  checkKeys(options, ["variable", "bit", "tex"], "options");
  const { variable, bit } = findBit(checkProblem(problem), options.variable, options.bit, spell);
  const notation = checkChoice(options.tex ?? false, spell("tex"), [true, false]) ? texNotation : plainNotation;
  if (problem.n > mostVariables) throw tooLong();
  try {
    const layers = runSync(unrolledWith(problem, [...sumsOf(problem), ...(problem.layered?.rows ?? [])], mostSteps));
    const { sizes, factors } = givenTensors(problem, layers, resolveLimits({}).memory / 16);
    const selector = (value: number): bigint => ((value >> bit) & 1 ? 1n : -1n);
    const omega = new Expansion(sizes, notation).of(factors, variable, selector, signOf(problem) * problem.offset);
    return textOf(omega, notation);
  } catch (error) {
    // The limits on the way are no option's to raise.
    throw error instanceof LimitError ? tooLong() : error;
  }
}
