// NumPy's .npy container, as numpy.lib.format describes it.
import { InputError } from "@melocoton/core";
import { show } from "@melocoton/core/internal";
import { startsWith } from "../containers/unpack.js";
import { checkLimit } from "../limits.js";

/** An array that is read in place. */
export interface NpyArray {
  readonly shape: readonly number[];
  /** How far apart neighbours along each axis lie, in elements. */
  readonly strides: readonly number[];
  readonly element: (position: number) => number;
}

type Getter = (view: DataView, offset: number, isLittle: boolean) => number;

function halfToNumber(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction === 0 ? sign * Infinity : Number.NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}

function withoutRounding(whole: bigint): number {
  if (BigInt(Number(whole)) === whole) return Number(whole);
  throw new InputError(
    `the entry ${whole} has more digits than a double holds; convert with astype(float) to round it`,
  );
}

const getters: Record<string, Getter> = {
  b1: (view, offset) => Math.min(1, view.getUint8(offset)),
  i1: (view, offset) => view.getInt8(offset),
  u1: (view, offset) => view.getUint8(offset),
  i2: (view, offset, isLittle) => view.getInt16(offset, isLittle),
  u2: (view, offset, isLittle) => view.getUint16(offset, isLittle),
  i4: (view, offset, isLittle) => view.getInt32(offset, isLittle),
  u4: (view, offset, isLittle) => view.getUint32(offset, isLittle),
  i8: (view, offset, isLittle) => withoutRounding(view.getBigInt64(offset, isLittle)),
  u8: (view, offset, isLittle) => withoutRounding(view.getBigUint64(offset, isLittle)),
  f2: (view, offset, isLittle) => halfToNumber(view.getUint16(offset, isLittle)),
  f4: (view, offset, isLittle) => view.getFloat32(offset, isLittle),
  f8: (view, offset, isLittle) => view.getFloat64(offset, isLittle),
};

const otherKinds: Record<string, string> = {
  O: "pickled Python objects",
  c: "complex numbers",
  U: "text",
  S: "text",
  V: "structured records",
  M: "dates",
  m: "durations",
};

/** NumPy itself refuses headers past 10,000 bytes. */
const longestHeader = 65_535;

/** Whether some bytes are a .npy file. */
export function isNpy(content: Uint8Array | string): content is Uint8Array {
  return typeof content !== "string" && startsWith(content, "\x93NUMPY");
}

function readHeader(content: Uint8Array, view: DataView): { header: string; end: number } {
  const major = content[6];
  if (content.length < 12) throw new InputError("the file ends within the .npy header");
  if (major < 1 || major > 3) throw new InputError(`version ${major} of .npy is not known`);
  const [start, length] = major === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  if (start + length > content.length) throw new InputError("the file ends within the .npy header");
  if (length > longestHeader) throw new InputError(`a .npy header of ${length} bytes describes no plain array`);
  return { header: new TextDecoder().decode(content.subarray(start, start + length)), end: start + length };
}

function field(header: string, key: string, value: RegExp): string {
  const found = new RegExp(`["']${key}["']\\s*:\\s*${value.source}`).exec(header);
  if (found) return found[1];
  throw new InputError(`the .npy header has no valid "${key}": ${show(header.trim())}`);
}

/** Checks a .npy file, and gives access to its elements. */
export function openNpy(content: Uint8Array): NpyArray {
  const view = new DataView(content.buffer, content.byteOffset, content.length);
  const { header, end } = readHeader(content, view);
  const descr = field(header, "descr", /(\[|["'][^"']*["'])/).replace(/["']/g, "");
  const type = descr === "[" ? "V" : descr.replace(/^[<>|=]/, "");
  if (!Object.hasOwn(getters, type)) {
    throw new InputError(
      `the array holds ${otherKinds[type[0]] ?? `the type ${show(descr)}`}; only real numbers of up to 64 bits are read, so save it with astype(float)`,
    );
  }
  const isFortran = field(header, "fortran_order", /(True|False)/) === "True";
  const shape = (field(header, "shape", /\(([\dL, ]*)\)/).match(/\d+/g) ?? []).map(Number);
  const product = (sizes: readonly number[]): number => sizes.reduce((total, size) => total * size, 1);
  if (shape.length > 64 || shape.includes(0)) throw new InputError(`the array has no entries, or too many axes`);
  const width = Number(type[1]);
  const [needed, held] = [product(shape) * width, content.length - end];
  if (needed !== held) {
    const cause = needed > held ? "the file ends too early" : "the file goes on after the array";
    throw new InputError(`${cause}: the shape (${shape.join(", ")}) takes ${needed} bytes, and there are ${held}`);
  }
  checkLimit(product(shape), "entries", () => "the array");
  const [get, isLittle] = [getters[type], descr[0] !== ">"];
  return {
    shape,
    strides: shape.map((_, axis) => product(isFortran ? shape.slice(0, axis) : shape.slice(axis + 1))),
    element: (position) => get(view, end + position * width, isLittle),
  };
}
