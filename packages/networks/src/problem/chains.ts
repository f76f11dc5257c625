import { InputError, quadraticChain, tableChain } from "@melocoton/core";
import { checkKeys, checkList, checkSize, type PackedChain, WeightChecker } from "@melocoton/core/internal";
import { assemble, optionKeys, type Problem, type ProblemOptions } from "./problem.js";

/** A tridiagonal QUBO: Σ diagonal[i]·xᵢ + Σ coupling[i]·xᵢ·xᵢ₊₁, with x in {0, 1}. */
export interface ChainQuboInput extends ProblemOptions {
  /** N numbers. */
  readonly diagonal: ArrayLike<number>;
  /** N − 1 numbers. Each coupling counts once. */
  readonly coupling: ArrayLike<number>;
}

/** An Ising chain: Σ field[i]·sᵢ + Σ coupling[i]·sᵢ·sᵢ₊₁, with s in {−1, 1}. */
export interface ChainIsingInput extends ProblemOptions {
  /** N numbers. */
  readonly field: ArrayLike<number>;
  /** N − 1 numbers. */
  readonly coupling: ArrayLike<number>;
}

/** A tridiagonal QUDO: Σ diagonal[i]·xᵢ² + Σ linear[i]·xᵢ + Σ coupling[i]·xᵢ·xᵢ₊₁, with xᵢ in 0 … dims[i] − 1. */
export interface ChainQudoInput extends ProblemOptions {
  /** The number of values of every variable. */
  readonly dims: ArrayLike<number>;
  /** N numbers. */
  readonly diagonal: ArrayLike<number>;
  /** N numbers. Default: zeros. */
  readonly linear?: ArrayLike<number>;
  /** N − 1 numbers. */
  readonly coupling: ArrayLike<number>;
}

/** A one-neighbour Tensor QUDO: Σ unary[i][xᵢ] + Σ pairwise[i][xᵢ][xᵢ₊₁]. `Infinity` forbids, in either sense. */
export interface ChainTensorQudoInput extends ProblemOptions {
  /** The number of values of every variable. */
  readonly dims: ArrayLike<number>;
  /** The table of each variable, back to back. */
  readonly unary: ArrayLike<number>;
  /** The table of each pair of neighbours, back to back and row-major, the earlier variable first. */
  readonly pairwise: ArrayLike<number>;
}

function binaryChain(
  type: "qubo" | "ising",
  own: ArrayLike<number>,
  place: string,
  input: ChainQuboInput | ChainIsingInput,
): Problem {
  const length = checkSize(checkList(own, place).length, "variables", place);
  if (length === 0) throw new InputError(`${place}: there must be at least one variable`);
  const checker = new WeightChecker();
  const linear = checker.check(own, place, length);
  const coupling = checker.check(input.coupling, "coupling", length - 1);
  const { largest, checked } = checker;
  return assemble(
    type,
    length,
    2,
    { kind: "quadratic", length, dims: 2, linear, coupling, spins: type === "ising", largest, checked },
    input,
  );
}

/**
 * A tridiagonal QUBO. A `Float64Array` is not copied, so leave it unchanged afterwards.
 *
 * @example
 * ```ts
 * chainQubo({ diagonal: [-1, 2, -3], coupling: [0.5, -1] });
 * ```
 * @throws InputError naming the list and the position of a wrong entry.
 */
export function chainQubo(input: ChainQuboInput): Problem {
  checkKeys(input, ["diagonal", "coupling", ...optionKeys], "chainQubo");
  return binaryChain("qubo", input.diagonal, "diagonal", input);
}

/** An Ising chain. Lists are treated as in {@link chainQubo}. */
export function chainIsing(input: ChainIsingInput): Problem {
  checkKeys(input, ["field", "coupling", ...optionKeys], "chainIsing");
  return binaryChain("ising", input.field, "field", input);
}

/** A tridiagonal QUDO, which is solved in O(ND). Lists are treated as in {@link chainQubo}. */
export function chainQudo(input: ChainQudoInput): Problem {
  checkKeys(input, ["dims", "diagonal", "linear", "coupling", ...optionKeys], "chainQudo");
  const { dims, diagonal, linear, coupling } = input;
  const chain = quadraticChain({ dims, diagonal: checkList(diagonal, "diagonal"), linear, coupling }) as PackedChain;
  return assemble("qudo", chain.length, chain.dims, chain, input);
}

/** A one-neighbour Tensor QUDO. Lists are treated as in {@link chainQubo}. */
export function chainTensorQudo(input: ChainTensorQudoInput): Problem {
  checkKeys(input, ["dims", "unary", "pairwise", ...optionKeys], "chainTensorQudo");
  const { dims, unary, pairwise } = input;
  const chain = tableChain({ dims, unary, pairwise }) as PackedChain;
  return assemble("tensor-qudo", chain.length, chain.dims, chain, input);
}
