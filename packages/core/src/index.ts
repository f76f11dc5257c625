/**
 * Tensor networks over any semiring. {@link einsum} takes NumPy's notation, and {@link contract} a list of nodes with
 * named indices. {@link gradient} adds the derivatives, {@link bestAssignment} finds the cheapest values of the indices,
 * and {@link plan} tells the time and memory beforehand.
 *
 * @example
 * ```ts
 * import { contract, einsum, minPlus } from "melocoton/core";
 *
 * const hops = [[0, 4], [1, 0]];
 * einsum("ij,jk->ik", [hops, hops], { semiring: minPlus }); // the shortest ways of two hops
 * const nodes = [{ tensor: hops, indices: ["a", "b"] }, { tensor: [2, 3], indices: ["b"] }];
 * contract({ nodes }).get(); // 14
 * ```
 * @module melocoton/core
 */

export {
  type BestAssignment,
  type BestAssignmentOptions,
  bestAssignment,
  type ContractOptions,
  contract,
  contractAsync,
  contractScaled,
  type PlanOptions,
  plan,
  type Result,
  type ScaledResult,
} from "./api/contract.js";
export { type CompiledEinsum, compileEinsum, einsum } from "./api/einsum.js";
export { type Gradient, gradient } from "./api/gradient.js";
export type { LabelLists } from "./api/notation.js";
export type { SearchOptions } from "./deciding/choose.js";
export { describePlan, type Plan } from "./deciding/plan.js";
export type { Chain, Dims, Values } from "./packed/chain.js";
export type { Index } from "./packed/network.js";
export { type Complex, complex } from "./semirings/complex.js";
export { type Counted, counting } from "./semirings/counting.js";
export { log, minPlus, real } from "./semirings/numbers.js";
export type { Holds, Semiring } from "./semirings/semiring.js";
export { InputError, LimitError, MelocotonError } from "./support/errors.js";
export type { AsyncOptions, Executor } from "./support/executor.js";
export type { Limits } from "./support/limits.js";
export type { Progress, RunOptions } from "./support/work.js";
export { type QuadraticChainInput, quadraticChain, type TableChainInput, tableChain } from "./tensors/chains.js";
export { type DenseTensor, type MatrixLike, type Nested, toNested, type Unpacked } from "./tensors/dense.js";
export { type LogicalDefinition, type LogicalTensor, logical, type Position, type Rule } from "./tensors/logical.js";
export type { Network, Node, Tensor } from "./tensors/network.js";
export { simplify } from "./tensors/simplify.js";
