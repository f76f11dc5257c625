import { iterations, type Loop, Odometer, type Offsets } from "../../packed/loops.js";
import { forbiddenIn, type Lanes, type Range } from "../backend.js";
import { carve, exchanged, largestDivisor, runInTwo, writeTable } from "./blocks.js";
import { firstFreeAddress, type Kernels } from "./kernels.js";

/** A block is one call of a kernel. Its packed columns stay in the second cache, and four packed rows in the first. */
const mostRows = 256;
const mostColumns = 64;
const mostTerms = 128;

/** Fewer products of vectors than this do not repay a call and the packing. */
const leastPacked = 128;

const panels = firstFreeAddress + 2 ** 14;

/** Takes up to `most` iterations out of the loops that `suits`, the fastest first. */
function take(loops: readonly Loop[], most: number, suits: (loop: Loop) => boolean): Loop[] {
  const taken: Loop[] = [];
  let room = most;
  for (const loop of loops) {
    const factor = suits(loop) ? largestDivisor(loop.size, room) : 1;
    if (factor > 1) taken.push(carve(loop, factor));
    room /= factor;
  }
  return taken;
}

/** Takes the loops of one vector: the result's fastest, for as long as each operand's share lies within one vector too. */
function takeLanes(loops: readonly Loop[], lanes: number): Loop[] {
  const taken: Loop[] = [];
  let [count, leftSpan, rightSpan] = [1, 0, 0];
  for (const loop of loops) {
    if (loop.result !== count) continue;
    const roomIn = (span: number, stride: number): number =>
      stride === 0 ? Infinity : 1 + (lanes - 1 - span) / stride;
    const factor = largestDivisor(
      loop.size,
      Math.min(lanes / count, roomIn(leftSpan, loop.left), roomIn(rightSpan, loop.right)),
    );
    [count, leftSpan, rightSpan] = [
      count * factor,
      leftSpan + (factor - 1) * loop.left,
      rightSpan + (factor - 1) * loop.right,
    ];
    taken.push(carve(loop, factor));
    if (loop.size > 1) break;
  }
  return taken;
}

function writePatterns({ bytes }: Kernels, lanes: readonly Loop[], entryBytes: number, isExchanged: boolean): void {
  const [left, right, mask] = [
    firstFreeAddress + (isExchanged ? 16 : 0),
    firstFreeAddress + (isExchanged ? 0 : 16),
    firstFreeAddress + 32,
  ];
  bytes.fill(0, firstFreeAddress, mask + 16);
  const at = new Odometer(lanes);
  do {
    for (let byte = 0, place = at.result * entryBytes; byte < entryBytes; byte++, place++) {
      bytes[left + place] = at.left * entryBytes + byte;
      bytes[right + place] = at.right * entryBytes + byte;
      bytes[mask + place] = 255;
    }
  } while (at.advance());
}

/** Writes a table of positions, and repeats its last entry up to a `multiple`. */
function writePadded(
  integers: Int32Array,
  address: number,
  loops: readonly Loop[],
  entryBytes: number,
  multiple: number,
): number {
  let end = writeTable(integers, address, loops, 3, entryBytes) / 4;
  for (let count = iterations(loops); count % multiple !== 0; count++, end += 3) integers.copyWithin(end, end - 3, end);
  return 4 * end;
}

const isRow = ({ right, result }: Loop): boolean => result !== 0 && right === 0;
const isColumn = ({ left, right, result }: Loop): boolean => result !== 0 && left === 0 && right !== 0;
const isTerm = ({ result }: Loop): boolean => result === 0;

/** The min-plus product of tensors of 2 or 4 bytes an entry, at the offsets `base`, which count entries. */
export function wholeProduct(
  kernels: Kernels,
  entryBytes: number,
  given: readonly Loop[],
  base: Offsets,
  add: boolean,
): void {
  const width = 16 / entryBytes;
  const awkward = given.findIndex(
    ({ size, result }) => (size > 64 && size % 64 !== 0) || (result === 1 && size > width && size % width !== 0),
  );
  if (awkward >= 0) {
    runInTwo(given, awkward, given[awkward].size > 64 ? 64 : width, base, add, (...part) =>
      wholeProduct(kernels, entryBytes, ...part),
    );
    return;
  }
  let loops = given.map(({ size, left, right, result }) => ({ size, left, right, result }));
  const lanes = takeLanes(loops, width);
  const [rows, columns, depth] = [isRow, isColumn, isTerm].map((suits) => iterations(loops.filter(suits)));
  const isExchanged = columns > rows;
  if (isExchanged) loops = loops.map(exchanged);
  const { left, right, result } = isExchanged ? exchanged(base) : base;
  writePatterns(kernels, lanes, entryBytes, isExchanged);

  const isPacked =
    Math.min(rows, columns) > 1 && Math.max(rows, columns) > 2 && depth > 1 && rows * columns * depth >= leastPacked;
  // Streamed terms far apart in memory compete for the same lines of the cache, so few are taken if there are positions.
  const terms = take(loops, isPacked || iterations(loops) < 8 * depth ? mostTerms : 8, isTerm);
  const positions = take(loops, mostRows, (loop) => (isPacked ? isRow(loop) : !isTerm(loop)));
  const across = isPacked ? take(loops, mostColumns, isColumn) : [];
  const { integers, run } = kernels;
  const positionsEnd = writePadded(integers, firstFreeAddress + 48, positions, entryBytes, isPacked ? 4 : 1);
  const columnsEnd = writePadded(integers, positionsEnd, across, entryBytes, 2);
  run.describeWhole(firstFreeAddress, positionsEnd, columnsEnd, writeTable(integers, columnsEnd, terms, 2, entryBytes));

  // Sums run innermost, while the block of the result is in the cache.
  const remaining = loops.filter(({ size }) => size > 1);
  const sums = remaining.filter(isTerm);
  const at = new Odometer([...sums, ...remaining.filter((loop) => !isTerm(loop))]);
  const [blocksPerSum, isWide] = [iterations(sums), Number(entryBytes === 4)];
  let block = 0;
  do {
    const a = entryBytes * (left + at.left);
    const b = entryBytes * (right + at.right);
    const c = entryBytes * (result + at.result);
    const adding = add || block++ % blocksPerSum !== 0 ? 1 : 0;
    if (isPacked) run.multiplyWhole(isWide, a, b, c, adding, panels);
    else run.streamWhole(isWide, a, b, c, adding);
  } while (at.advance());
}

/** `Workspace.lower`. */
export function lowerWhole(kernels: Kernels, values: Lanes): Range {
  const { byteOffset, BYTES_PER_ELEMENT: entryBytes } = values;
  const width = 16 / entryBytes;
  const rest = values.subarray(values.length - (values.length % width));
  const [isWide, end] = [entryBytes === 4, rest.byteOffset];
  kernels.run.wholeRange(isWide, byteOffset, end, firstFreeAddress);
  const extremes = new (isWide ? Uint32Array : Uint16Array)(
    kernels.bytes.buffer as ArrayBuffer,
    firstFreeAddress,
    2 * width,
  );
  const least = Math.min(...extremes.subarray(0, width), ...rest);
  const largest = Math.max(...extremes.subarray(width), ...rest.filter((cost) => cost !== forbiddenIn(values)));
  kernels.run.subtractWhole(isWide, byteOffset, end, least);
  rest.set(rest.map((cost) => (cost === forbiddenIn(values) ? cost : cost - least)));
  return least > largest ? { least: 0, largest: 0 } : { least, largest };
}
