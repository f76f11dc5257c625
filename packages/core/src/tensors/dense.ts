import ndarray, { type Data, type NdArray } from "ndarray";
import ops from "ndarray-ops";
import { entryCount, rowMajorStrides } from "../packed/loops.js";
import { show } from "../support/checks.js";
import { InputError } from "../support/errors.js";

/** Arrays within arrays, all of one length at each depth. */
export type Nested<T> =
  T | readonly Nested<T>[] | (T extends number ? Float64Array | Float32Array | Int32Array : never);

/** A matrix of mathjs, or anything else that can give its entries as nested arrays. */
export interface MatrixLike {
  /** The entries, as nested arrays. */
  toArray(): unknown;
  /** The length at each depth. */
  size(): number[];
}

/** A dense tensor: an ndarray of any type, strides and offset, nested arrays, a mathjs matrix, or a lone scalar. */
export type DenseTensor<T = number> = NdArray<Data> | Nested<T | number> | MatrixLike;

/** Where the entries of a dense tensor lie. */
export interface Strided {
  readonly data: ArrayLike<unknown>;
  readonly shape: readonly number[];
  readonly stride: readonly number[];
  readonly offset: number;
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

/** The innermost `elementDepth` levels are not axes: some semirings' elements are arrays themselves. */
function flatten(nested: unknown, place: string, elementDepth: number): Strided {
  const shape: number[] = [];
  for (let level = nested; isList(level); level = level[0]) shape.push(level.length);
  if (!shape.includes(0)) shape.length = Math.max(0, shape.length - elementDepth);
  let level: unknown[] = [nested];
  for (let depth = 0; depth <= shape.length; depth++) {
    const ragged = level.findIndex((item) =>
      depth < shape.length ? !isList(item) || item.length !== shape[depth] : elementDepth === 0 && isList(item),
    );
    if (ragged >= 0) {
      const path = rowMajorStrides(shape.slice(0, depth)).map(
        (stride, axis) => `[${Math.floor(ragged / stride) % shape[axis]}]`,
      );
      const item = level[ragged];
      const expected = depth < shape.length ? `a list of ${shape[depth]}` : "a single entry";
      throw new InputError(
        `${place}${path.join("")}: expected ${expected}, found ${isList(item) ? `a list of ${item.length}` : show(item)}`,
      );
    }
    if (depth < shape.length) level = level.flatMap((item) => Array.from(item as ArrayLike<unknown>));
  }
  return { data: level, shape, stride: rowMajorStrides(shape), offset: 0 };
}

function viewOf(array: NdArray<Data>, place: string): Strided {
  const { shape, stride, offset } = array;
  const entries = entryCount(shape);
  if (!isList(array.data)) {
    // Storage with its own `get` cannot be indexed, so it is read once.
    const copy = ndarray(new Array<number>(entries), [...shape]);
    if (shape.length === 0) copy.set(array.get());
    else if (entries > 0) ops.assign(copy, array as NdArray);
    return viewOf(copy, place);
  }
  const reach = (pick: (a: number, b: number) => number): number =>
    shape.reduce((sum, size, axis) => sum + pick(0, (size - 1) * stride[axis]), offset);
  if (entries > 0 && !(reach(Math.min) >= 0 && reach(Math.max) < array.data.length)) {
    throw new InputError(
      `${place}: the shape [${shape.join(", ")}] reaches outside its ${array.data.length} entries of data`,
    );
  }
  return { data: array.data, shape, stride, offset };
}

/** Views any dense tensor as strided data, without copying an ndarray. `one` is an example of an element. */
export function stridedView<T>(tensor: DenseTensor<T>, place: string, one?: T): Strided {
  if (tensor === undefined || tensor === null) throw new InputError(`${place}: expected a tensor, found ${tensor}`);
  const candidate = tensor as Partial<NdArray<Data> & MatrixLike>;
  if (Array.isArray(candidate.shape) && Array.isArray(candidate.stride)) return viewOf(tensor as NdArray<Data>, place);
  let elementDepth = 0;
  for (let level: unknown = one; isList(level); level = level[0]) elementDepth++;
  const isMatrix = typeof candidate.toArray === "function" && typeof candidate.size === "function";
  return flatten(isMatrix ? (tensor as MatrixLike).toArray() : tensor, place, elementDepth);
}

/** The entries of a dense tensor as nested arrays, which `math.matrix` of mathjs accepts; a scalar as itself. */
export function toNested<T = number>(tensor: NdArray<Data<T>>): Nested<T> {
  const { data, shape, stride, offset } = stridedView(tensor as NdArray<Data>, "tensor");
  const build = (axis: number, start: number): unknown =>
    axis === shape.length
      ? data[start]
      : Array.from({ length: shape[axis] }, (_, at) => build(axis + 1, start + at * stride[axis]));
  return build(0, offset) as Nested<T>;
}
