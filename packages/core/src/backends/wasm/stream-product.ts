import { iterations, type Loop, Odometer, type Offsets } from "../../packed/loops.js";
import { carve, largestDivisor, runInTwo, writeTable } from "./blocks.js";
import { firstFreeAddress, type Kernels } from "./kernels.js";

/** The arithmetic of a product. A tally's counts lie `planes` entries after its costs. */
export type Arithmetic =
  | { readonly name: "real" | "minPlus" | "log" }
  | { readonly name: "tally"; readonly modulus: number; readonly planes: Offsets };

/** A block is one call of a kernel: at most this many positions, terms, and pairs of them. */
const mostPositions = 256;
const mostTerms = 512;
const mostPairs = 4096;

/** Terms far apart in memory compete for the same lines of the cache, so only a few are taken before the positions. */
const scatteredTerms = 8;

const positionsAddress = firstFreeAddress;
const termsAddress = positionsAddress + 12 * mostPositions;

const noLoop: Loop = { size: 1, left: 0, right: 0, result: 0 };

/**
 * Multiplies two tensors where they lie, at the offsets `base`, a block of positions and terms at a time. `left`
 * should be the larger operand: it is read once. With `add`, the product is summed into the result.
 */
export function streamProduct(
  kernels: Kernels,
  arithmetic: Arithmetic,
  given: readonly Loop[],
  base: Offsets,
  add: boolean,
): void {
  const again = (loops: readonly Loop[], from: Offsets, adds: boolean): void =>
    streamProduct(kernels, arithmetic, loops, from, adds);
  const awkward = given.findIndex(({ size }) => size > mostTerms && size % 64 !== 0);
  if (awkward >= 0) {
    runInTwo(given, awkward, 64, base, add, again);
    return;
  }
  const loops = given.map(({ size, left, right, result }) => ({ size, left, right, result }));
  const fastest = loops[0] ?? noLoop;
  let lanes = 0;
  if (fastest.size % 2 === 0) {
    lanes = (fastest.left ? 1 : 0) | (fastest.right ? 2 : 0) | (fastest.result ? 4 : 0);
    carve(fastest, 2);
  } else if (fastest.size > 8) {
    runInTwo(given, 0, 2, base, add, again);
    return;
  }

  const tiled = arithmetic.name === "real" || arithmetic.name === "minPlus";
  const tileLoop = (): Loop => {
    const loop = tiled && loops.find(({ size, left, result }) => left === 0 && result !== 0 && size % 2 === 0);
    return loop ? carve(loop, 2) : noLoop;
  };
  const step = tileLoop();
  const leap = tileLoop();

  const positions: Loop[] = [];
  const terms: Loop[] = [];
  let [positionCount, termCount] = [1, 1];
  const take = (loop: Loop, most: number): void => {
    const factor = largestDivisor(loop.size, most);
    if (factor === 1) return;
    (loop.result === 0 ? terms : positions).push(carve(loop, factor));
    if (loop.result === 0) termCount *= factor;
    else positionCount *= factor;
  };
  for (const loop of loops) if (loop.result === 0) take(loop, scatteredTerms / termCount);
  for (const loop of loops) {
    const room = loop.result === 0 ? mostTerms / termCount : mostPositions / positionCount;
    take(loop, Math.min(room, mostPairs / (positionCount * termCount)));
  }
  const positionsEnd = writeTable(kernels.integers, positionsAddress, positions, 3);
  const termsEnd = writeTable(kernels.integers, termsAddress, terms, 2);

  // Sums run innermost, while the block of the result is in the cache, and then the loops that reuse a block of `left`.
  const remaining = loops.filter(({ size }) => size > 1);
  const sums = remaining.filter(({ result }) => result === 0);
  const reusing = remaining.filter(({ left, result }) => result !== 0 && left === 0);
  const at = new Odometer([...sums, ...reusing, ...remaining.filter(({ left, result }) => result !== 0 && left !== 0)]);
  const blocksPerSum = iterations(sums);
  const { run } = kernels;
  run.describeBlock(lanes, positionsAddress, positionsEnd, termsAddress, termsEnd);
  run.describeTile(step.size * leap.size, 8 * step.right, 8 * step.result, 8 * leap.right, 8 * leap.result);
  let block = 0;
  do {
    const left = 8 * (base.left + at.left);
    const right = 8 * (base.right + at.right);
    const result = 8 * (base.result + at.result);
    const adding = add || block++ % blocksPerSum !== 0 ? 1 : 0;
    if (arithmetic.name === "tally") run.streamTally(left, right, result, adding);
    else if (arithmetic.name === "log") run.streamLog(left, right, result, adding);
    else run.stream(arithmetic.name === "minPlus" ? 1 : 0, left, right, result, adding);
  } while (at.advance());
}
