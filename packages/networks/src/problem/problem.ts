import { type Dims, InputError } from "@melocoton/core";
import type { PackedChain } from "@melocoton/core/internal";
import { checkChoice, checkFinite, checkList, largestTotal, overflowError, show } from "@melocoton/core/internal";
import { type Constraint, checkConstraints } from "./constraints.js";
import type { Layered } from "./layered.js";

/** The kinds of problem. */
export const problemTypes = ["qubo", "ising", "qudo", "tensor-qudo", "hobo"] as const;

/** A kind of problem. */
export type ProblemType = "qubo" | "ising" | "qudo" | "tensor-qudo" | "hobo";

/** The name of a variable. */
export type Label = string | number;

export type { Constraint };

/** What any problem may add. */
export interface ProblemOptions {
  /** A constant that is added to every cost. Default 0. */
  readonly offset?: number;
  /** Whether the cost is minimised or maximised. Default `"min"`. */
  readonly sense?: "min" | "max";
  /** A name for each variable, no two alike. */
  readonly labels?: readonly Label[];
  /** Linear constraints, which are met exactly and need no penalty weights. */
  readonly constraints?: readonly Constraint[];
}

/**
 * Terms in any order, repeats not yet added up, so that decimal weights can be added exactly. A term is a weight times
 * the product of its variables, or, in a Tensor QUDO, a table over them.
 */
export interface TermList {
  readonly kind: "terms";
  /** Term t is over `variables[starts[t]]` up to `variables[starts[t + 1] - 1]`. Only a QUDO names one twice. */
  readonly starts: Int32Array;
  readonly variables: Int32Array;
  readonly weights: Float64Array;
  /** Where each table starts in `weights`. Absent where each term has a single weight. */
  readonly weightStarts?: Int32Array;
}

/** An optimisation problem. Make one with `createProblem` or a chain constructor such as `chainQubo`. */
export interface Problem {
  /** The kind of problem. */
  readonly type: ProblemType;
  /** The number of variables. */
  readonly n: number;
  /** The number of values of each variable. They run from 0 or from `lowest`, except that spins are −1 and 1. */
  readonly dims: Dims;
  /** The lowest value of each variable, if some do not start at 0. */
  readonly lowest?: readonly number[];
  /** The names of each variable's values, or `null`, if any have names. A solution holds their positions. */
  readonly valueNames?: readonly (readonly string[] | null)[];
  /** A constant that is part of every cost. */
  readonly offset: number;
  /** Whether the cost is minimised or maximised. */
  readonly sense: "min" | "max";
  /** The name of each variable, if they have names. */
  readonly labels?: readonly Label[];
  /** The constraints that every assignment must meet, if there are any. With `lowest`, they count from there. */
  readonly constraints?: readonly Constraint[];
  /**
   * The weights, in the problem's own sense.
   * @internal
   */
  readonly storage: PackedChain | TermList;
  /**
   * The sparse tensors of a formulation's layers. A problem has these or constraints, never both.
   * @internal
   */
  readonly layered?: Layered;
}

/** The keys of `ProblemOptions`. */
export const optionKeys: readonly string[] = ["offset", "sense", "labels", "constraints"];

function checkLabels(labels: readonly Label[], n: number): readonly Label[] {
  const seen = new Set<Label>();
  return Array.from(checkList(labels, "labels", n), (label, at) => {
    if (typeof label !== "string" && !Number.isFinite(label)) {
      throw new InputError(`labels[${at}]: expected a string or a number, found ${show(label)}`);
    }
    if (seen.has(label))
      throw new InputError(`labels[${at}]: ${show(label)} already names variable ${labels.indexOf(label)}`);
    seen.add(label);
    return label;
  });
}

/** Puts a problem together from checked weights and unchecked options. */
export function assemble(
  type: ProblemType,
  n: number,
  dims: Dims,
  storage: PackedChain | TermList,
  options: ProblemOptions,
): Problem {
  const { offset = 0, sense = "min", labels } = options;
  const constraints = options.constraints === undefined ? [] : checkConstraints(options.constraints, n, dims);
  if (Math.abs(checkFinite(offset, "offset")) > largestTotal) throw overflowError("offset");
  checkChoice(sense, "sense", ["min", "max"]);
  return {
    type,
    n,
    dims,
    offset,
    sense,
    ...(labels === undefined ? {} : { labels: checkLabels(labels, n) }),
    ...(constraints.length > 0 && { constraints }),
    storage,
  };
}

/** Refuses anything that is not a problem, such as the bare contents of a file. */
export function checkProblem(problem: Problem): Problem {
  if (problem?.storage?.kind !== undefined) return problem;
  throw new InputError(
    `expected a problem, found ${show(problem)}; make one with createProblem or a chain constructor`,
  );
}

/** 1 when minimising and −1 when maximising: the factor that turns the problem's costs into ones to minimise. */
export function signOf({ sense }: Problem): 1 | -1 {
  return sense === "max" ? -1 : 1;
}

/** What a variable stands for in the stored products and constraints, at a position among its values. */
export function valueAt({ type }: Problem, position: number): number {
  return type === "ising" ? 2 * position - 1 : position;
}

/** Whether a problem has more than its terms: constraints, or layers that are not plain tables. */
export function hasLayers(problem: Problem): boolean {
  const { constraints, layered } = problem;
  return constraints !== undefined || layered !== undefined;
}
