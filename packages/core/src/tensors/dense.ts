import ndarray, { type Data, type NdArray, type TypedArray } from "ndarray";
import ops from "ndarray-ops";
import { entryCount, rowMajorStrides } from "../packed/loops.js";
import type { Complex } from "../semirings/complex.js";
import { show } from "../support/checks.js";
import { InputError } from "../support/errors.js";

/** Arrays within arrays, all of one length at each depth. */
export type Nested<T> =
  T | readonly Nested<T>[] | (T extends number ? TypedArray | BigInt64Array | BigUint64Array : never);

/** What `toNested` gives. The number of axes is not part of an ndarray's type, so this passes for any depth. */
export type Unpacked<T> = (T & Unpacked<T>[]) | (T & Unpacked<T>[])[];

/** A matrix of mathjs, or anything else that can give its entries as nested arrays. */
export interface MatrixLike {
  /** The entries, as nested arrays. */
  toArray(): unknown;
  /** The length at each depth. */
  size(): number[];
}

/**
 * A dense tensor: an ndarray of any type, strides and offset, nested arrays, a mathjs matrix, or a lone scalar. In the
 * semiring `complex` it may also be `{ re, im }`, two ndarrays or typed arrays of one shape.
 */
export type DenseTensor<T = number> =
  NdArray<Data> | Nested<T | number> | MatrixLike | Complex<NdArray<Data> | TypedArray>;

/** Where the entries of a dense tensor lie. */
export interface Strided {
  readonly data: ArrayLike<unknown>;
  readonly shape: readonly number[];
  readonly stride: readonly number[];
  readonly offset: number;
  /** The imaginary parts, where `data` has only the real ones. */
  readonly imaginary?: Strided;
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

function isStrided(value: unknown): value is NdArray<Data> {
  const { shape, stride } = Object(value);
  return Array.isArray(shape) && Array.isArray(stride);
}

/** The innermost `elementDepth` levels are not axes: some semirings' elements are arrays themselves. */
function flatten(nested: unknown, place: string, elementDepth: number): Strided {
  const shape: number[] = [];
  for (let level = nested; isList(level); level = level[0]) shape.push(level.length);
  if (!shape.includes(0)) shape.length = Math.max(0, shape.length - elementDepth);
  const stride = rowMajorStrides(shape);
  if (shape.length === 1 && ArrayBuffer.isView(nested) && isList(nested))
    return { data: nested, shape, stride, offset: 0 };
  const data: unknown[] = [];
  const path = shape.map(() => 0);
  const visit = (item: unknown, depth: number): void => {
    if (depth === shape.length && (elementDepth > 0 || !isList(item))) data.push(item);
    else if (isList(item) && item.length === shape[depth])
      for (path[depth] = 0; path[depth] < item.length; path[depth]++) visit(item[path[depth]], depth + 1);
    else {
      const where = path.slice(0, depth).map((at) => `[${at}]`);
      const expected = depth < shape.length ? `a list of ${shape[depth]}` : "a single entry";
      const found = isList(item) ? `a list of ${item.length}` : show(item);
      throw new InputError(`${place}${where.join("")}: expected ${expected}, found ${found}`);
    }
  };
  visit(nested, 0);
  return { data, shape, stride, offset: 0 };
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

function isPart(value: unknown): value is NdArray<Data> | TypedArray {
  return value !== undefined && (isStrided(value) || ArrayBuffer.isView(value));
}

function viewOfParts(re: Strided, im: Strided, place: string): Strided {
  if (re.shape.join() !== im.shape.join()) {
    const shapes = `[${re.shape.join(", ")}], but im has [${im.shape.join(", ")}]`;
    throw new InputError(`${place}: re has the shape ${shapes}`);
  }
  return { ...re, imaginary: im };
}

/** Views any dense tensor as strided data, without copying an ndarray. `one` is an example of an element. */
export function stridedView<T>(tensor: DenseTensor<T> | Strided, place: string, one?: T): Strided {
  if (tensor === undefined || tensor === null) throw new InputError(`${place}: expected a tensor, found ${tensor}`);
  const { re, im, imaginary, toArray, size } = tensor as Partial<Complex<unknown> & Strided & MatrixLike>;
  if (isStrided(tensor)) return imaginary ? (tensor as Strided) : viewOf(tensor, place);
  if (isPart(re) && isPart(im))
    return viewOfParts(stridedView(re, `${place}.re`), stridedView(im, `${place}.im`), place);
  let elementDepth = 0;
  for (let level: unknown = one; isList(level); level = level[0]) elementDepth++;
  if (typeof toArray !== "function" || typeof size !== "function") return flatten(tensor, place, elementDepth);
  // Nested arrays cannot tell the axes that follow an empty one.
  const shape = (tensor as MatrixLike).size();
  if (shape.includes(0)) return { data: [], shape, stride: rowMajorStrides(shape), offset: 0 };
  return flatten((tensor as MatrixLike).toArray(), place, elementDepth);
}

/**
 * The entries of a dense tensor as nested arrays, which `math.matrix` of mathjs accepts; a scalar as itself. mathjs
 * computes only with complex numbers of its own making, so those go through `math.complex` first.
 */
export function toNested<T = number>(tensor: NdArray<Data<T>>): Unpacked<NoInfer<T>> {
  const { data, shape, stride, offset, imaginary } = stridedView(tensor as NdArray<Data>, "tensor");
  if (imaginary) throw new InputError("toNested takes one ndarray; give it re and im in turn");
  const build = (axis: number, start: number): unknown =>
    axis === shape.length
      ? data[start]
      : Array.from({ length: shape[axis] }, (_, at) => build(axis + 1, start + at * stride[axis]));
  return build(0, offset) as Unpacked<T>;
}
