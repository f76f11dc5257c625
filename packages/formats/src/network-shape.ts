import { type Index, InputError, logical, type Network } from "@melocoton/core";
import { checkList, checkWhole, show } from "@melocoton/core/internal";
import { unpack } from "./containers/unpack.js";
import { parseJson } from "./json.js";
import { decodeText } from "./text.js";

interface NetworkShape {
  readonly einsum?: { readonly ixs?: Index[][]; readonly iy?: Index[] };
  readonly size?: Record<string, number>;
}

/** Whether a file is a network's shape and not a problem. */
export function isNetworkShape(content: Uint8Array | string): boolean {
  // The start of a file need not be valid text, and dropping zeros is decoding enough for ASCII in UTF-16.
  const start = typeof content === "string" ? content.slice(0, 256) : String.fromCharCode(...content.subarray(0, 256));
  return /^[^\w{]*\{\s*"(einsum|size)"\s*:/.test(start.replaceAll("\0", ""));
}

/**
 * Reads the shape of a network, to plan it: `{"einsum": {"ixs": each tensor's labels, "iy": the output's}, "size":
 * each label's size}`, as OMEinsumContractionOrders.jl writes it. The tensors are all ones.
 */
export function readNetworkShape(content: Uint8Array | string): Network {
  const { einsum, size } = (parseJson(decodeText(unpack(content))) ?? {}) as NetworkShape;
  if (typeof size !== "object" || size === null)
    throw new InputError(`size: expected each label's size, found ${show(size)}`);
  const nodes = Array.from(checkList(einsum?.ixs as Index[][], "einsum.ixs"), (indices, at) => {
    const name = `einsum.ixs[${at}]`;
    const sizes = Array.from(checkList(indices, name), (label, axis) => [
      `axis${axis}`,
      checkWhole(size[label], `the size of label ${show(label)} in ${name}`, 0),
    ]);
    return { name, indices, tensor: logical({ shape: Object.fromEntries(sizes) }) };
  });
  return { nodes, output: Array.from(checkList(einsum?.iy as Index[], "einsum.iy")) };
}
