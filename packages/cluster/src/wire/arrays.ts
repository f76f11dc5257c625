// Arrays as JSON. Numbers travel as their bytes in base 64, so that every double arrives as it was, infinities too.
import { InputError } from "@melocoton/core";
import { z } from "zod";

type Packed = Int32Array | Float64Array;

/** The bytes of a typed array, in base 64. */
export function encodeArray({ buffer, byteOffset, byteLength }: Packed): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString("base64");
}

/** JSON in which typed arrays are encoded, and flags are listed. */
export function stringify(data: object): string {
  return JSON.stringify(data, (_key, value) =>
    value instanceof Uint8Array ? [...value] : ArrayBuffer.isView(value) ? encodeArray(value as Packed) : value,
  );
}

function arrayOf<Array extends Packed>(Type: {
  new (buffer: ArrayBuffer): Array;
  BYTES_PER_ELEMENT: number;
}): z.ZodType<Array> {
  return z.string().transform((text, context) => {
    const bytes = Buffer.from(text, "base64");
    // Decoding skips what it does not know.
    if (bytes.length % Type.BYTES_PER_ELEMENT === 0 && bytes.toString("base64") === text)
      return new Type(new Uint8Array(bytes).buffer);
    context.addIssue({ code: "custom", message: "expected whole numbers of bytes in base 64" });
    return z.NEVER;
  });
}

/** Reads an encoded `Int32Array`. */
export const integers: z.ZodType<Int32Array> = arrayOf(Int32Array);

/** Reads an encoded `Float64Array`. */
export const doubles: z.ZodType<Float64Array> = arrayOf(Float64Array);

/** The elements of a built-in semiring, or costs, as a column for each of their fields. */
export function encodeElements(elements: ArrayLike<unknown>): object {
  const column = (field: string): string =>
    encodeArray(Float64Array.from(elements, (element) => Object(element)[field]));
  const first = Object(elements[0]);
  if ("re" in first) return { re: column("re"), im: column("im") };
  if (typeof first.count === "number") return { cost: column("cost"), tally: column("count") };
  if (typeof first.count === "bigint")
    return { cost: column("cost"), count: Array.from(elements, (element) => String(Object(element).count)) };
  return {
    number: encodeArray(elements instanceof Float64Array ? elements : Float64Array.from(elements as ArrayLike<number>)),
  };
}

function paired<A, B>(first: ArrayLike<A>, second: ArrayLike<B>, join: (a: A, b: B) => object): object[] {
  if (first.length !== second.length) throw new InputError("the columns of some elements differ in length");
  return Array.from(first, (value, at) => join(value, second[at]));
}

/** Reads what `encodeElements` wrote. */
export const elements: z.ZodType<Float64Array | object[]> = z
  .union([
    z.strictObject({ number: doubles }),
    z.strictObject({ re: doubles, im: doubles }),
    z.strictObject({ cost: doubles, tally: doubles }),
    z.strictObject({ cost: doubles, count: z.array(z.string().regex(/^\d+$/)) }),
  ])
  .transform((columns) => {
    if ("number" in columns) return columns.number;
    if ("re" in columns) return paired(columns.re, columns.im, (re, im) => ({ re, im }));
    if ("tally" in columns) return paired(columns.cost, columns.tally, (cost, count) => ({ cost, count }));
    return paired(columns.cost, columns.count, (cost, count) => ({ cost, count: BigInt(count) }));
  });

/** Whether decoded elements are of the same type as a semiring's `one`. */
export function areLike(decoded: ArrayLike<unknown>, one: unknown): boolean {
  const typeOf = (element: unknown): string =>
    Object.entries(Object(element))
      .map(([field, value]) => `${field} ${typeof value}`)
      .join();
  return decoded.length === 0 || typeOf(decoded[0]) === typeOf(one);
}

/** Parses JSON under a schema. The error names the first place that is wrong. */
export function parse<Data>(schema: z.ZodType<Data>, json: string): Data {
  let raw: unknown;
  try {
    raw = JSON.parse(json);
  } catch {
    throw new InputError("it is not JSON");
  }
  const { data, error } = schema.safeParse(raw);
  if (error) throw new InputError(`${error.issues[0].path.join(".") || "the top"}: ${error.issues[0].message}`);
  return data;
}
