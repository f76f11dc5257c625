import ndarray from "ndarray";
import { entryCount, rowMajorStrides } from "../packed/loops.js";
import { derivativesOf, type Layout } from "../passes/derivatives.js";
import { algebraOf } from "../semirings/algebra.js";
import { InputError, LimitError } from "../support/errors.js";
import { formatBytes, resolveLimits } from "../support/limits.js";
import { runSync } from "../support/work.js";
import { entryRule } from "../tensors/entries.js";
import { isLogical } from "../tensors/logical.js";
import { type Network, placeOf } from "../tensors/network.js";
import { packNetwork } from "../tensors/pack.js";
import { viewNetwork, writtenOut } from "../tensors/views.js";
import type { ContractOptions, Result } from "./contract.js";
import { withKnownOrder } from "./known-orders.js";
import { searchKeys, semiringIn } from "./raw.js";

/** The value of a closed network, and its derivatives. */
export interface Gradient {
  /** What `contract` gives. */
  readonly value: number;
  /** For each node in turn, an ndarray of its shape: the derivative of `value` by each of its entries. */
  readonly gradients: Result[];
}

/**
 * Contracts a closed real network, and goes back through it once for the derivative by every entry of every node.
 * Nothing is divided, so entries may be zero or negative. A node that holds costs gets the derivatives by its costs, and
 * a logical tensor counts as the dense one that it stands for. The gradients count towards `memory`.
 *
 * @example
 * ```ts
 * import { gradient, toNested } from "melocoton/core";
 *
 * const { value, gradients } = gradient({
 *   nodes: [{ tensor: [[1, 2], [0, -1]], indices: ["i", "j"] }, { tensor: [3, 4], indices: ["j"] }],
 * });
 * console.log(value, toNested(gradients[1])); // 7 [ 1, 1 ]
 * ```
 * @throws InputError for a network with output indices, or a semiring other than `real` at some `costScale`.
 * @throws LimitError before it starts, if it cannot stay within `memory` and `timeLimit`.
 */
export function gradient(network: Network, options: ContractOptions = {}): Gradient {
  const semiring = semiringIn(options, [...searchKeys, "plan", "timeLimit"]);
  if (algebraOf(semiring)?.name !== "real")
    throw new InputError(`gradient works in the semiring real, not in "${semiring.name}"`);
  const { memory } = resolveLimits(options);
  const viewed = viewNetwork(network, { semiring, memory });
  if (viewed.output.length > 0)
    throw new InputError("gradient needs a closed network; contract its output indices with one more node");

  const counts = viewed.nodes.map(({ tensor }) => entryCount(tensor.shape));
  const largest = counts.reduce((most, count) => Math.max(most, count), 0);
  if (largest >= 2 ** 31) {
    const at = counts.indexOf(largest);
    throw new LimitError(
      `${placeOf(viewed.nodes[at], at)}: its gradient has ${largest} entries; an array holds fewer than 2^31`,
    );
  }
  // Beside the gradients: the logical tensors written out, and one adjoint on its way from the store.
  const reserved =
    8 * counts.reduce((sum, count, at) => sum + count * (isLogical(viewed.nodes[at].tensor) ? 2 : 1), largest);
  if (reserved >= memory)
    throw new LimitError(`the gradients need ${formatBytes(reserved)}; the limit is ${formatBytes(memory)}`, "memory");

  const nodes = viewed.nodes.map((node, at) => {
    const { tensor, holds = "elements" } = node;
    if (!isLogical(tensor)) return node;
    const rule = entryRule(semiring, holds);
    return { ...node, tensor: writtenOut(tensor, { ...rule, one: holds === "costs" ? 0 : 1 }, placeOf(node, at)) };
  });
  const { network: packed, numbers } = packNetwork({ nodes, output: [] }, { semiring, memory });
  const layouts = nodes.map(({ tensor, indices }, at): Layout => {
    const strides = rowMajorStrides(tensor.shape);
    const own = indices.map((index) => numbers.get(index));
    const strideOf = (index: number): number =>
      own.reduce((sum: number, other, axis) => sum + (other === index ? strides[axis] : 0), 0);
    return { entries: counts[at], strideOf };
  });
  const { value, byInput } = packed
    ? runSync(derivativesOf(withKnownOrder(packed, options), semiring, layouts, { ...options, reserved }), options)
    : { value: 0, byInput: counts.map((count) => new Float64Array(count)) };
  return { value, gradients: byInput.map((data, at) => ndarray(data, [...nodes[at].tensor.shape])) };
}
