// Between the values of variables that start anywhere, in which files speak, and their positions, which are stored.

import { InputError } from "@melocoton/core";
import { exactSum } from "../numbers/sums.js";
import type { Constraint } from "./constraints.js";
import type { Problem } from "./problem.js";
import { TermBuilder } from "./term-builder.js";
import { forEachTerm } from "./terms.js";

type Addends = [weight: number, times: number][];

const sumOf = (addends: Addends): number => exactSum((add) => addends.every((pair) => add(...pair) !== false));

function shiftedBounds({ terms, ...bounds }: Constraint, at: number, by: (variable: number) => number): Constraint {
  const moves = terms.map(([variable, coefficient]) => coefficient * by(variable));
  if (moves.reduce((reach, move) => reach + Math.abs(move), 0) > Number.MAX_SAFE_INTEGER)
    throw new InputError(`constraints[${at}]: the sums pass 2^53, beyond which they are not exact`);
  const move = moves.reduce((sum, each) => sum + each, 0);
  const { min, max } = bounds;
  return {
    terms,
    ...(min !== undefined && { min: Math.ceil(min) - move }),
    ...(max !== undefined && { max: Math.floor(max) - move }),
  };
}

/**
 * Puts x + sign·lowest in the place of each x, in products and constraints. With the sign 1, what spoke of values then
 * speaks of positions, and with −1 it is the other way round.
 */
export function shifted(problem: Problem, sign: 1 | -1): Problem {
  const { lowest } = problem;
  if (!lowest) return problem;
  const by = (variable: number): number => sign * lowest[variable];
  const constraints = problem.constraints?.map((constraint, at) => shiftedBounds(constraint, at, by));
  if (problem.type !== "qudo") return { ...problem, ...(constraints && { constraints }) };
  const builder = new TermBuilder(problem.dims, () => "lowest");
  const constant: Addends = [[problem.offset, 1]];
  const linear: Addends[] = lowest.map(() => []);
  forEachTerm(problem, (variables, weights, start) => {
    const [i, j] = variables;
    const weight = weights[start];
    constant.push([weight, variables.reduce((product, variable) => product * by(variable), 1)]);
    if (variables.length === 1) linear[i].push([weight, 1]);
    if (variables.length < 2) return;
    builder.addProduct(variables, weight);
    linear[i].push([weight, by(j)]);
    linear[j].push([weight, by(i)]);
  });
  linear.forEach((addends, variable) => {
    builder.addProduct([variable], sumOf(addends));
  });
  return { ...problem, offset: sumOf(constant), storage: builder.finish(false), ...(constraints && { constraints }) };
}
