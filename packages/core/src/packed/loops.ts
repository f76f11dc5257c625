/** One loop of a pairwise product: its length, and its stride in each tensor, 0 where the tensor lacks the index. */
export interface Loop {
  size: number;
  left: number;
  right: number;
  result: number;
}

/** A position in each of the three tensors. */
export type Offsets = Omit<Loop, "size">;

/** The number of iterations of nested loops. */
export function iterations(loops: readonly Loop[]): number {
  let product = 1;
  for (const loop of loops) product *= loop.size;
  return product;
}

/** Steps through nested loops, the first running fastest, and keeps the position in each tensor. */
export class Odometer implements Offsets {
  left = 0;
  right = 0;
  result = 0;
  private readonly counts: number[];

  constructor(private readonly loops: readonly Loop[]) {
    this.counts = loops.map(() => 0);
  }

  /** Goes to the next iteration. After the last it returns false, and is back at the first. */
  advance(): boolean {
    const { loops, counts } = this;
    for (let level = 0; level < loops.length; level++) {
      const loop = loops[level];
      const steps = ++counts[level] < loop.size ? 1 : 1 - loop.size;
      this.left += steps * loop.left;
      this.right += steps * loop.right;
      this.result += steps * loop.result;
      if (steps === 1) return true;
      counts[level] = 0;
    }
    return false;
  }
}

/** The strides of a row-major array. */
export function rowMajorStrides(shape: ArrayLike<number>): number[] {
  const strides = new Array<number>(shape.length);
  for (let axis = shape.length - 1, stride = 1; axis >= 0; stride *= shape[axis--]) strides[axis] = stride;
  return strides;
}

/** The number of entries of a shape. */
export function entryCount(shape: readonly number[]): number {
  return shape.reduce((product, size) => product * size, 1);
}

/** Calls `visit` with the position in each tensor of every iteration. */
export function forEachIteration(
  [inner = { size: 1, left: 0, right: 0, result: 0 }, ...outer]: readonly Loop[],
  visit: (left: number, right: number, result: number) => void,
): void {
  const at = new Odometer(outer);
  do {
    for (let done = 0; done < inner.size; done++)
      visit(at.left + done * inner.left, at.right + done * inner.right, at.result + done * inner.result);
  } while (at.advance());
}
