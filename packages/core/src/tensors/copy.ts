import { currentBackend } from "../backends/backends.js";
import { type Loop, Odometer, rowMajorStrides } from "../packed/loops.js";
import type { Strided } from "./dense.js";

/** Sorts loops so that those of short strides run fastest, and fuses neighbours that run on in every tensor. */
export function fusedLoops(given: readonly Loop[]): Loop[] {
  const reach = ({ left, right, result }: Loop): number => Math.max(Math.abs(left), Math.abs(right), result);
  const loops: Loop[] = [];
  for (const loop of given.filter(({ size }) => size > 1).sort((a, b) => reach(a) - reach(b))) {
    const inner = loops.find(
      ({ size, left, right, result }) =>
        loop.left === size * left && loop.right === size * right && loop.result === size * result,
    );
    if (inner) inner.size *= loop.size;
    else loops.push({ ...loop });
  }
  return loops;
}

/** A transposition reads this many rows side by side, so that it uses whole lines of the cache on both sides. */
const blockRows = 32;

/** Rows from this length on repay a call of the runtime's own copying. */
const longRow = 64;

/** A matrix of this many entries repays the call of a kernel. */
const leastForKernel = 1024;

const once: Loop = { size: 1, left: 0, right: 0, result: 0 };

/** Copies numbers from the `left` positions of some loops, from `from` on, to their `result` positions. */
export function copyAlong(loops: readonly Loop[], source: ArrayLike<number>, from: number, target: Float64Array): void {
  const least = (others: readonly Loop[], stride: (loop: Loop) => number): Loop =>
    others.reduce((best, loop) => (stride(loop) < stride(best) ? loop : best), others[0] ?? once);
  const written = least(loops, ({ result }) => result);
  const others = loops.filter((loop) => loop !== written);
  const read = least(others, ({ left }) => Math.abs(left));
  const at = new Odometer(others.filter((loop) => loop !== read));
  const { size, left: readStride, result: writeStride } = written;
  const isMatrix = readStride > 1 && writeStride === 1 && read.left === 1 && read.result === size;
  if (isMatrix && size * read.size >= leastForKernel && source instanceof Float64Array && currentBackend().inPlace) {
    const workspace = currentBackend().open(0);
    do {
      const matrix = { data: source, offset: from + at.left, rows: size, columns: read.size, rowStride: readStride };
      workspace.transpose(matrix, target.subarray(at.result, at.result + size * read.size));
    } while (at.advance());
    workspace.release();
    return;
  }
  const block = readStride === 1 ? size : blockRows;
  const isWholeRow = readStride === 1 && writeStride === 1 && size >= longRow && source instanceof Float64Array;
  do {
    for (let first = 0; first < size; first += block) {
      const count = Math.min(block, size - first);
      for (let line = 0; line < read.size; line++) {
        let next = from + at.left + line * read.left + first * readStride;
        let to = at.result + line * read.result + first * writeStride;
        if (isWholeRow) target.set(source.subarray(next, next + count), to);
        else for (let done = 0; done < count; done++, next += readStride, to += writeStride) target[to] = source[next];
      }
    }
  } while (at.advance());
}

/** Copies the entries of a tensor of numbers in row-major order. */
export function copyEntries({ data, shape, stride, offset }: Strided, target: Float64Array): void {
  const strides = rowMajorStrides(shape);
  const loops = shape.map((size, axis) => ({ size, left: stride[axis], right: 0, result: strides[axis] }));
  copyAlong(fusedLoops(loops), data as ArrayLike<number>, offset, target);
}
