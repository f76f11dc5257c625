import ndarray from "ndarray";
import type { Plan } from "../deciding/plan.js";
import { checkList, checkWhole } from "../support/checks.js";
import { InputError } from "../support/errors.js";
import { runSync } from "../support/work.js";
import { stridedView } from "../tensors/dense.js";
import { isLogical, logical } from "../tensors/logical.js";
import type { Network, Tensor } from "../tensors/network.js";
import { type ContractOptions, contractKeys, contractRaw, planRaw, type Result, toResult } from "./contract.js";
import { type LabelLists, parseExpression, resolveExpression } from "./notation.js";

/** Operands with their shapes known: nested arrays are flattened once, here. */
function withShapes<T>(
  operands: readonly Tensor<T>[],
  one: T | undefined,
): (Tensor<T> & { shape: readonly number[] })[] {
  return Array.from(checkList(operands, "einsum: operands"), (operand, at) => {
    if (isLogical<T>(operand)) return operand;
    const { data, shape, stride, offset } = stridedView(operand, `operand ${at}`, one);
    return data === (operand as { data?: unknown }).data
      ? (operand as ndarray.NdArray)
      : ndarray(data as number[], [...shape], [...stride], offset);
  });
}

function networkOf<T>(lists: LabelLists, operands: readonly (Tensor<T> & { shape: readonly number[] })[]): Network<T> {
  if (operands.length !== lists.inputs.length) {
    throw new InputError(
      `einsum: the expression has ${lists.inputs.length} operands, but ${operands.length} were given`,
    );
  }
  const { inputs, output } = resolveExpression(
    lists,
    operands.map(({ shape }) => shape.length),
  );
  return { nodes: operands.map((tensor, at) => ({ tensor, indices: inputs[at], name: `operand ${at}` })), output };
}

function run<T>(network: Network<T>, options: ContractOptions<T>): Result<T> {
  return toResult(runSync(contractRaw(network, options, contractKeys, true), options));
}

/**
 * Einstein summation as in NumPy, in any semiring: implicit output, ellipsis, repeated labels, broadcasting of axes of
 * size 1, scalars and empty axes. The order of contraction is planned. Operands are not changed.
 *
 * @example
 * ```ts
 * einsum("ij,jk->ik", [a, b]);
 * einsum("ij,jk", [distances, distances], { semiring: minPlus });
 * einsum({ inputs: [[0, 1], [1, 2]], output: [0, 2] }, [a, b]);
 * ```
 * @throws InputError naming the label, the operands and both sizes where shapes disagree.
 */
export function einsum<T = number>(
  expression: string | LabelLists,
  operands: readonly Tensor<NoInfer<T>>[],
  options: ContractOptions<T> = {},
): Result<T> {
  return run(networkOf(parseExpression(expression), withShapes(operands, options?.semiring?.one)), options);
}

/** An expression that has been parsed and planned for operands of fixed shapes. */
export interface CompiledEinsum<T = number> {
  /** Contracts operands of those shapes. */
  (operands: readonly Tensor<T>[]): Result<T>;
  /** The plan that every call follows. */
  readonly plan: Plan;
}

/** Parses and plans an expression once, to run it many times. The plan takes all operands to be dense. */
export function compileEinsum<T = number>(
  expression: string | LabelLists,
  shapes: readonly (readonly number[])[],
  options: ContractOptions<T> = {},
): CompiledEinsum<T> {
  const lists = parseExpression(expression);
  const standIns = Array.from(checkList(shapes, "shapes"), (shape, at) => {
    const sizes = Array.from(checkList(shape, `shapes[${at}]`), (size, axis) => [
      `axis${axis}`,
      checkWhole(size, `shapes[${at}][${axis}]`, 0),
    ]);
    return logical({ shape: Object.fromEntries(sizes) });
  });
  const { nodes, output } = networkOf<T>(lists, standIns);
  const { semiring, memory, seed, seconds, onProgress, signal } = options;
  const plan =
    options.plan ??
    runSync(planRaw({ nodes, output }, { semiring, memory, seed, seconds }, true), { onProgress, signal });
  const compiled = (operands: readonly Tensor<T>[]): Result<T> => {
    const shaped = withShapes(checkList(operands, "einsum: operands", nodes.length) as Tensor<T>[], semiring?.one);
    shaped.forEach(({ shape }, at) => {
      if (shape.join() === standIns[at].shape.join()) return;
      throw new InputError(
        `operand ${at} has the shape [${shape.join(", ")}], but was compiled for [${standIns[at].shape.join(", ")}]`,
      );
    });
    return run({ nodes: nodes.map((node, at) => ({ ...node, tensor: shaped[at] })), output }, { ...options, plan });
  };
  return Object.assign(compiled, { plan });
}
