import type { Solution } from "../model.js";

/** A weight in a trace. Decimals come as strings, with all their digits. */
export type TraceValue = number | string;

/** The intermediate values of a method, without the problem's offset. Each method fills in those that it computes. */
export interface Trace {
  /** Whether the weights are given as they are, as natural logarithms of their magnitudes, or, in the limit, as costs. */
  readonly scale: "linear" | "log" | "cost";
  /** `P[n][b]`: the half partial trace of variable n, given the earlier ones. For `equation`, given none, and over Z. */
  readonly P?: TraceValue[][];
  /** `L[n][a]`: the nodes from Zⁿ on, contracted, for the value a of variable n − 1. `L[0][0]` is the whole network. */
  readonly L?: TraceValue[][];
  /** `X[n][a]`: the position of the best value of variable n after the value a (equation 35). */
  readonly X?: number[][];
  /** The logarithm of σ, the sum of each step's P (equation 30). */
  readonly logSigma?: number[];
  /** `omega[n][m]`: Ω for bit m of variable n, over Z, so from −1 to 1. In the limit, its sign. */
  readonly omega?: number[][];
}

/** One bit of one variable. */
export interface Bit {
  /** The index of the variable. */
  readonly variable: number;
  /** The number of the bit; 0 is the lowest. */
  readonly bit: number;
}

/** What `solve` returns. */
export interface SolveResult extends Solution {
  /** True only when the solution is proven optimal, which a finite τ never does. */
  readonly optimal: boolean;
  /** With `within`: a cost that no assignment beats, in the problem's own sense. It equals `cost` when proven. */
  readonly bound?: number;
  /** Warnings, for people. */
  readonly notes: readonly string[];
  /** For the method `equation`: the bits that ties leave open. */
  readonly undetermined?: readonly Bit[];
  /** For the method `equation`: the variables whose bits spelt no value, and which took the peak of their P instead. */
  readonly outOfRange?: readonly number[];
  /** The intermediate values, if they were asked for. */
  readonly trace?: Trace;
}
