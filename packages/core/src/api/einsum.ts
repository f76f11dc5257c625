import type { Plan } from "../deciding/plan.js";
import type { Semiring } from "../semirings/semiring.js";
import { checkList, checkWhole } from "../support/checks.js";
import { InputError } from "../support/errors.js";
import { runSync } from "../support/work.js";
import { isLogical, logical } from "../tensors/logical.js";
import type { Tensor } from "../tensors/network.js";
import { type ViewedNetwork, type ViewOptions, viewTensor } from "../tensors/views.js";
import type { ContractOptions, Result } from "./contract.js";
import { type LabelLists, parseExpression, resolveExpression } from "./notation.js";
import { contractKeys, contractRaw, planRaw, semiringIn, wrap } from "./raw.js";

type Viewed<T> = ViewedNetwork<T>["nodes"][number]["tensor"];

function viewOperands<T>(operands: readonly Tensor<T>[], options: ViewOptions<T>, count?: number): Viewed<T>[] {
  const views: Viewed<T>[] = [];
  checkList(operands, "einsum: operands", count);
  for (const operand of operands) views.push(viewTensor(operand, `operand ${views.length}`, options));
  return views;
}

function networkOf<T>(lists: LabelLists, operands: readonly Viewed<T>[]): ViewedNetwork<T> {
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

function run<T, Parts extends boolean>(
  network: ViewedNetwork<T>,
  semiring: Semiring<T>,
  options: ContractOptions<T, Parts>,
): Result<T, Parts> {
  const raw = runSync(contractRaw(network, semiring, options, { broadcast: true }), options);
  return wrap(raw, options.parts) as Result<T, Parts>;
}

/**
 * Einstein summation as in NumPy, in any semiring: implicit output, ellipsis, repeated labels, broadcasting of axes of
 * size 1, scalars and empty axes. The order of contraction is planned, and kept for the next call on the same shapes.
 * Operands are not changed.
 *
 * @example
 * ```ts
 * import { einsum, minPlus } from "melocoton/core";
 *
 * const a = [[0, 2], [5, 1]];
 * einsum("ij,jk->ik", [a, a]);
 * einsum("ij,jk", [a, a], { semiring: minPlus });
 * einsum({ inputs: [[0, 1], [1, 2]], output: [0, 2] }, [a, a]);
 * ```
 * @throws InputError naming the label, the operands and both sizes where shapes disagree.
 */
export function einsum<T = number, Parts extends boolean = false>(
  expression: string | LabelLists,
  operands: readonly Tensor<NoInfer<T>>[],
  options: ContractOptions<T, Parts> = {},
): Result<T, Parts> {
  const lists = parseExpression(expression);
  const semiring = semiringIn(options, contractKeys);
  return run(networkOf(lists, viewOperands(operands, { semiring, memory: options.memory })), semiring, options);
}

/** An expression that has been parsed and planned for operands of fixed shapes. */
export interface CompiledEinsum<T = number, Parts extends boolean = false> {
  /** Contracts operands of those shapes. */
  (operands: readonly Tensor<T>[]): Result<T, Parts>;
  /** The plan that every call on dense operands follows. */
  readonly plan: Plan;
}

/**
 * Parses and plans an expression once, to run it many times. The plan takes all operands to be dense. A call with logical
 * or sparse ones is planned as `einsum` would plan it, unless the options bring a plan.
 */
export function compileEinsum<T = number, Parts extends boolean = false>(
  expression: string | LabelLists,
  shapes: readonly (readonly number[])[],
  options: ContractOptions<T, Parts> = {},
): CompiledEinsum<T, Parts> {
  const lists = parseExpression(expression);
  const semiring = semiringIn(options, contractKeys);
  const standIns = Array.from(checkList(shapes, "shapes"), (shape, at) => {
    const sizes = Array.from(checkList(shape, `shapes[${at}]`), (size, axis) => [
      `axis${axis}`,
      checkWhole(size, `shapes[${at}][${axis}]`, 0),
    ]);
    return logical({ shape: Object.fromEntries(sizes) });
  });
  const network = networkOf<T>(lists, standIns);
  const plan = options.plan ?? runSync(planRaw(network, semiring, options, true), options);
  const planned = { ...options, plan };
  const compiled = (operands: readonly Tensor<T>[]): Result<T, Parts> => {
    const views = viewOperands(operands, { semiring, memory: options.memory }, standIns.length);
    views.forEach(({ shape }, at) => {
      const expected = standIns[at].shape;
      if (shape.length === expected.length && shape.every((size, axis) => size === expected[axis])) return;
      throw new InputError(
        `operand ${at} has the shape [${shape.join(", ")}], but was compiled for [${expected.join(", ")}]`,
      );
    });
    const nodes = network.nodes.map((node, at) => ({ ...node, tensor: views[at] }));
    return run({ nodes, output: network.output }, semiring, views.some(isLogical) ? options : planned);
  };
  return Object.assign(compiled, { plan });
}
