// The back end on the kernels of `native/`. It has only those that pay, and leaves the rest to the next back end.

import { LimitError } from "../../support/errors.js";
import { formatBytes } from "../../support/limits.js";
import type { Backend, NumberType, Product, Range, Workspace } from "../backend.js";
import { complexProduct } from "../complex-product.js";
import type { Addon } from "./addon.js";
import { tableSweeper } from "./table-sweeper.js";

/** In the order of the types in `kernels.h`. */
const productTypes: readonly NumberType[] = ["real", "log", "minPlus", "minPlus32", "minPlus16"];

/** With fewer values than this, the rows of a chain's tables are quicker two at a time in narrow vectors. */
const leastSweptDim = 14;

/** Kept weakly: reusing its pages saves faulting them in again, but nothing should pin them. */
let idle: WeakRef<Float64Array> | undefined;

/** Zeros on a vector's boundary, in large pages where the system has them. */
function allocate(addon: Addon, length: number): Float64Array {
  let memory: Float64Array;
  try {
    memory = new Float64Array(length + 8);
  } catch {
    throw new LimitError(`the runtime refused ${formatBytes(8 * length)} of memory; set a lower budget`, "memory");
  }
  const start = addon.prepareMemory(memory);
  return memory.subarray(start, start + length);
}

/** Makes the back end. `next` is asked only when there is work for it. */
export function nativeBackend(addon: Addon, next: () => Backend): Backend {
  const [words, found] = [new Float64Array(4 * 96), new Float64Array(3)];
  const multiply = (product: Product): void => {
    const { type, loops, left, right, result, add } = product;
    if (type === "complex") {
      complexProduct(product, multiply);
      return;
    }
    let end = 0;
    for (const loop of loops) {
      if (loop.size === 1) continue;
      words[end++] = loop.size;
      words[end++] = loop.left;
      words[end++] = loop.right;
      words[end++] = loop.result;
    }
    addon.multiply(productTypes.indexOf(type), words, end / 4, left, right, result, add ? 1 : 0);
  };
  const foundRange = (): Range => ({ least: found[0], largest: found[1] });
  const anywhere: Workspace = {
    doubles: new Float64Array(0),
    multiply,
    transpose: ({ data, offset, rows, columns, rowStride }, target) =>
      addon.transpose(data, offset, rows, columns, rowStride, target),
    positiveRange(values) {
      addon.range(values, found);
      return foundRange();
    },
    lower(lanes) {
      addon.lower(lanes, found);
      return foundRange();
    },
    narrow: (costs, floor, lanes) => addon.convert(costs, lanes, floor, 0),
    widen: (lanes, floor, costs) => addon.convert(costs, lanes, floor, 1),
    release: () => undefined,
  };
  return {
    name: "native",
    // A typed array has at most 2^32 entries.
    largestWorkspace: 2 ** 35 - 2 ** 10,
    inPlace: true,
    rates: {
      real: [4e-11, 3e-10],
      log: [6e-11, 1e-9],
      minPlus: [6e-11, 3e-10],
      minPlus16: [1.2e-11, 8e-11],
      minPlus32: [2.4e-11, 1.6e-10],
      complex: [1.2e-10, 2e-9],
    },
    secondsPerFreshByte: 7e-10,
    secondsPerUncachedByte: 6e-11,
    open(bytes) {
      if (bytes === 0) return anywhere;
      const known = idle?.deref();
      const fits = known && known.byteLength >= bytes;
      if (known && !fits) addon.discardMemory(known);
      const memory = fits ? known : allocate(addon, bytes / 8);
      idle = undefined;
      const release = (): void => {
        idle = new WeakRef(memory);
      };
      return { ...anywhere, doubles: memory.subarray(0, bytes / 8), release };
    },
    zeros(length) {
      const zeros = new Float64Array(length);
      if (length > 2 ** 18) addon.prepareMemory(zeros);
      return zeros;
    },
    magnitudes(values, skip) {
      addon.measure(values, skip, found);
      return { sum: found[0], largest: found[1], isWhole: found[2] === 1 };
    },
    sweeper(chain) {
      if (chain.kind !== "tables") return next().sweeper?.(chain);
      const isNarrow = chain.pairwise.length < leastSweptDim ** 2 * (chain.length - 1);
      return (isNarrow && next().sweeper?.(chain)) || tableSweeper(addon, chain);
    },
  };
}
