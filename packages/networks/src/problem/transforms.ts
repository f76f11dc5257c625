import { InputError, type Values } from "@melocoton/core";
import { checkSize, dimAt, runningTotal } from "@melocoton/core/internal";
import { exactSum } from "../numbers/sums.js";
import type { Constraint } from "./constraints.js";
import { positionsOf } from "./evaluate.js";
import { assemble, checkProblem, type Label, type Problem, valueAt } from "./problem.js";
import { TermBuilder } from "./term-builder.js";
import { forEachTerm } from "./terms.js";

/** A problem rewritten over other variables. Corresponding assignments have the same cost. */
export interface Transformed {
  /** The new problem. */
  readonly problem: Problem;
  /** Turns a solution of the new problem into one of the original. */
  readonly decode: (solution: ArrayLike<number>) => Values;
}

/** An old variable as `constant + Σ factor·new variable`. */
interface Affine {
  readonly constant: number;
  readonly parts: readonly (readonly [variable: number, factor: number])[];
}

/** Substitutes into a quadratic problem. Products of a new variable with itself arise only for bits, where x² = x. */
function substitute(
  original: Problem,
  type: "qubo" | "ising",
  n: number,
  labels: readonly Label[] | undefined,
  affineOf: (variable: number) => Affine,
): Transformed {
  const builder = new TermBuilder(2, () => "the transformed problem");
  const constants = [original.offset];
  const one: Affine = { constant: 1, parts: [] };
  forEachTerm(original, (variables, weights, start) => {
    const weight = weights[start];
    const [a, b] = [0, 1].map((at) => (at < variables.length ? affineOf(variables[at]) : one));
    if (a.constant * b.constant !== 0) constants.push(weight * a.constant * b.constant);
    for (const [own, other] of [
      [a, b],
      [b, a],
    ]) {
      if (other.constant !== 0)
        for (const [variable, factor] of own.parts) builder.addProduct([variable], weight * factor * other.constant);
    }
    for (const [i, p] of a.parts)
      for (const [j, q] of b.parts) builder.addProduct(i === j ? [i] : [i, j], weight * p * q);
  });
  const offset = exactSum((add) => constants.every((constant) => add(constant, 1) !== false));
  const constraints = original.constraints?.map(({ terms, min, max }): Constraint => {
    // Spins bring halves with them, so the constraint is doubled to keep its coefficients whole.
    const scale = type === "ising" ? 2 : 1;
    const shift = terms.reduce((sum, [variable, coefficient]) => sum + coefficient * affineOf(variable).constant, 0);
    const moved = (bound: number | undefined): number | undefined =>
      bound === undefined ? undefined : scale * (bound - shift);
    const parts = terms.flatMap(([variable, coefficient]) =>
      affineOf(variable).parts.map(([part, factor]) => [part, scale * coefficient * factor] as const),
    );
    return { terms: parts, min: moved(min), max: moved(max) };
  });
  const problem = assemble(type, n, 2, builder.finish(false), { offset, sense: original.sense, labels, constraints });
  const decode = (solution: ArrayLike<number>): Int32Array => {
    const positions = positionsOf(problem, solution);
    return Int32Array.from({ length: original.n }, (_, variable) => {
      const { constant, parts } = affineOf(variable);
      return parts.reduce(
        (sum, [part, factor]) => sum + factor * valueAt(problem, positions[part]),
        constant + (original.lowest?.[variable] ?? 0),
      );
    });
  };
  return { problem, decode };
}

function expectType(problem: Problem, type: Problem["type"], name: string): void {
  if (checkProblem(problem).type !== type)
    throw new InputError(`${name} takes a problem of type "${type}", not "${problem.type}"`);
}

/**
 * Writes each variable of a QUDO as log2 D bits, the lowest first (equation 3). A chain becomes a band.
 * @throws InputError if some D is not a power of two, since its bits could spell values that do not exist.
 */
export function qudoToQubo(problem: Problem): Transformed {
  expectType(problem, "qudo", "qudoToQubo");
  const bitsOf = (variable: number): number => {
    const dim = dimAt(problem.dims, variable);
    if ((dim & (dim - 1)) === 0) return 31 - Math.clz32(dim);
    throw new InputError(
      `dims[${variable}]: ${dim} is not a power of two, so its bits could spell values that do not exist`,
    );
  };
  const firstBit = runningTotal(problem.n, bitsOf);
  const n = checkSize(firstBit(problem.n), "variables", "the bits");
  if (n === 0) throw new InputError("dims: every variable has a single value, which leaves no bits");
  const labels = problem.labels?.flatMap((label, variable) =>
    Array.from({ length: bitsOf(variable) }, (_, bit) => `${label}[${bit}]`),
  );
  return substitute(problem, "qubo", n, labels, (variable) => ({
    constant: 0,
    parts: Array.from({ length: bitsOf(variable) }, (_, bit) => [firstBit(variable) + bit, 2 ** bit]),
  }));
}

/** Rewrites a QUBO over spins, with x = (s + 1) / 2. */
export function quboToIsing(problem: Problem): Transformed {
  expectType(problem, "qubo", "quboToIsing");
  return substitute(problem, "ising", problem.n, problem.labels, (variable) => ({
    constant: 0.5,
    parts: [[variable, 0.5]],
  }));
}

/** Rewrites an Ising model over bits, with s = 2x − 1. */
export function isingToQubo(problem: Problem): Transformed {
  expectType(problem, "ising", "isingToQubo");
  return substitute(problem, "qubo", problem.n, problem.labels, (variable) => ({
    constant: -1,
    parts: [[variable, 2]],
  }));
}
