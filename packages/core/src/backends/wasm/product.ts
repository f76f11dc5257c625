import { iterations, type Loop, type Offsets } from "../../packed/loops.js";
import { exchanged } from "./blocks.js";
import type { Kernels } from "./kernels.js";
import { matrixProduct, matrixShape } from "./matrix-product.js";
import { type Arithmetic, streamProduct } from "./stream-product.js";

/** Packing an entry costs about as much as using it several times, so it pays only when no side is thin. */
function isWorthPacking(
  { name }: Arithmetic,
  loops: readonly Loop[],
  rows: number,
  columns: number,
  depth: number,
): boolean {
  if (name === "log" || depth < 4 || iterations(loops) < 4096) return false;
  // A tally streams twice as many lines, which soon fill a set of the cache.
  if (name === "tally") return Math.min(rows, columns) >= 4;
  if (Math.min(rows, columns) < 8) return false;
  // Streaming is at its best only with both lanes and whole tiles.
  if (loops[0].size % 2 !== 0 || columns % 4 !== 0) return true;
  // Matrices of a batch that share lines of the cache would each fetch those lines again.
  const interleaved = loops.some(({ left, right, result }) => result && right && left && left <= 8);
  return depth > 8 && !(interleaved && columns <= 16);
}

/** Runs one pairwise product on the kernel that suits its shape. With `add`, it is summed into the result. */
export function kernelProduct(
  kernels: Kernels,
  arithmetic: Arithmetic,
  loops: readonly Loop[],
  base: Offsets,
  add = false,
): void {
  let [rows, columns, depth] = [1, 1, 1];
  for (const { size, left, right, result } of loops) {
    if (!result) depth *= size;
    else if (!left) columns *= size;
    else if (!right) rows *= size;
  }
  if (columns > rows && loops.every(({ left, right }) => left || right)) {
    const mirrored = arithmetic.name === "tally" ? { ...arithmetic, planes: exchanged(arithmetic.planes) } : arithmetic;
    kernelProduct(kernels, mirrored, loops.map(exchanged), exchanged(base), add);
    return;
  }
  if (arithmetic.name === "tally") {
    const { planes, modulus } = arithmetic;
    kernels.run.describeTally(planes.left, planes.right, planes.result, modulus);
  }
  if (isWorthPacking(arithmetic, loops, rows, columns, depth))
    matrixProduct(kernels, arithmetic, matrixShape(loops), base, add);
  else streamProduct(kernels, arithmetic, loops, base, add);
}
