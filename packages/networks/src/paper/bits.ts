// Which bit of which variable an equation reads.
import { InputError } from "@melocoton/core";
import { checkWhole, dimAt, show } from "@melocoton/core/internal";
import type { Label, Problem } from "../problem/problem.js";
import type { Variable } from "../toolkit/variables.js";
import type { Wording } from "../wording.js";

/** The number of bits that spell the values of a variable. */
export function bitCount(dimension: number): number {
  return 32 - Math.clz32(dimension - 1);
}

/**
 * The index of a variable that is given as itself, by its label, or by its index. A label matches by its text too, since
 * a command line cannot tell 3 from "3". So where there are labels, an index must be a number, and no label may look like one.
 */
export function findVariable({ n, labels }: Problem, given: Label | Variable, place: string): number {
  const variable = typeof given === "object" ? (given?.name ?? given) : given;
  if (typeof variable !== "string" && typeof variable !== "number")
    throw new InputError(`${place}: expected a label or an index, found ${show(variable)}`);
  const text = String(variable);
  let found = /^\d+$/.test(text) ? Number(text) : -1;
  if (labels && (typeof variable === "string" || labels.some((label) => /^\d+$/.test(String(label)))))
    found = labels.includes(variable) ? labels.indexOf(variable) : labels.findIndex((label) => String(label) === text);
  if (found >= 0 && found < n) return found;
  const hint = labels ? `use the problem's labels, such as ${show(labels[0])}` : `the indices run from 0 to ${n - 1}`;
  throw new InputError(`${place}: there is no variable ${show(variable)}; ${hint}`);
}

/** Checks the options `variable` and `bit`, and gives the variable's index. */
export function findBit(
  problem: Problem,
  name: Label | Variable,
  bit: number | undefined,
  spell: Wording,
): { variable: number; bit: number } {
  const variable = findVariable(problem, name, spell("variable"));
  const dimension = dimAt(problem.dims, variable);
  const place = `${spell("bit")}, for a variable with ${dimension.toLocaleString("en")} ${dimension === 1 ? "value" : "values"}`;
  return { variable, bit: bit === undefined ? 0 : checkWhole(bit, place, 0, Math.max(0, bitCount(dimension) - 1)) };
}
