import type { Backend, Magnitudes, Product, Workspace } from "../backend.js";
import { complexProduct } from "../complex-product.js";
import { narrow, plain, range, widen } from "../plain.js";
import { KernelSweeper } from "./kernel-sweeper.js";
import { acquireKernels, firstFreeAddress, type Kernels } from "./kernels.js";
import { scratchEnd } from "./matrix-product.js";
import { kernelProduct } from "./product.js";
import { transposeInto } from "./transpose.js";
import { lowerWhole, wholeProduct } from "./whole-product.js";

const blockLength = 4096;

function multiply(kernels: Kernels, product: Product): void {
  const { type, loops, left, right, result, modulus = 0 } = product;
  const bytes = result.BYTES_PER_ELEMENT;
  const base = { left: left.byteOffset / bytes, right: right.byteOffset / bytes, result: result.byteOffset / bytes };
  const planes = { left: left.length / 2, right: right.length / 2, result: result.length / 2 };
  if (type === "minPlus16" || type === "minPlus32") wholeProduct(kernels, bytes, loops, base, !!product.add);
  else if (type === "complex") complexProduct(product, (part) => multiply(kernels, part));
  else
    kernelProduct(
      kernels,
      type === "tally" ? { name: type, modulus, planes } : { name: type },
      loops,
      base,
      product.add,
    );
}

function open(bytes: number): Workspace {
  const kernels = acquireKernels();
  if (!kernels) return plain.open(bytes);
  // The last vector of a tensor in narrow lanes may reach past its end.
  kernels.reserve(scratchEnd + bytes + 16);
  return {
    doubles: kernels.doubles.subarray(scratchEnd / 8, (scratchEnd + bytes) / 8),
    multiply: (product) => multiply(kernels, product),
    transpose: (matrix, target) => transposeInto(kernels, matrix, target.byteOffset / 8),
    positiveRange(values) {
      const inFours = values.length - (values.length % 4);
      const rest = range(values.subarray(inFours), 0);
      const least = kernels.run.leastPositive(values.byteOffset, inFours);
      if (least === Infinity) return rest;
      return { least: Math.min(least, rest.least), largest: Math.max(kernels.run.largestMagnitude(), rest.largest) };
    },
    lower: (values) => lowerWhole(kernels, values),
    narrow,
    widen,
    release: () => kernels.release(),
  };
}

function magnitudes(values: Float64Array, skip: number): Magnitudes {
  const inBlocks = values.length - (values.length % blockLength);
  let { sum, largest, isWhole } = plain.magnitudes(values.subarray(inBlocks), skip);
  const kernels = acquireKernels();
  if (!kernels) return plain.magnitudes(values, skip);
  kernels.reserve(firstFreeAddress + 8 * blockLength);
  for (let done = 0; done < inBlocks; done += blockLength) {
    kernels.doubles.set(values.subarray(done, done + blockLength), firstFreeAddress / 8);
    sum += kernels.run.sumMagnitudes(firstFreeAddress, blockLength, skip);
    largest = Math.max(largest, kernels.run.largestMagnitude());
    isWhole &&= !!kernels.run.sawOnlyWhole();
  }
  kernels.release();
  return { sum, largest, isWhole };
}

/** The SIMD kernels of `assembly/`. It needs `hasKernels()`. */
export const wasm: Backend = {
  name: "wasm",
  // Addresses end at 4 GiB.
  largestWorkspace: 2 ** 32 - 2 ** 24 - scratchEnd,
  inPlace: false,
  rates: {
    real: [1.5e-10, 6e-10],
    log: [3e-10, 2e-9],
    minPlus: [1.5e-10, 6e-10],
    minPlus16: [3e-11, 2e-10],
    minPlus32: [5e-11, 3e-10],
    tally: [1.2e-9, 1.2e-9],
    complex: [6e-10, 3e-9],
  },
  secondsPerFreshByte: 1e-9,
  open,
  magnitudes,
  sweeper(chain) {
    const kernels = acquireKernels();
    return kernels && new KernelSweeper(chain, kernels);
  },
};
