import { InputError } from "./errors.js";

/** A value as it should appear in an error message: short, and with control characters escaped. */
export function show(value: unknown): string {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return "a list";
  if (typeof value === "string") {
    const quoted = JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
    return quoted.replace(/\p{Cc}/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);
  }
  if (value === undefined) return "nothing";
  if (typeof value === "function") return "a function";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

/** Refuses anything but an object whose keys are all known, since a misspelt key would be dropped in silence. */
export function checkKeys(object: unknown, known: readonly string[], place: string): void {
  if (typeof object !== "object" || object === null || Array.isArray(object)) {
    throw new InputError(`${place}: expected an object, found ${show(object)}`);
  }
  for (const key in object) {
    if (!known.includes(key)) {
      throw new InputError(`${place}: unknown key ${show(key)}; the keys are ${known.join(", ")}`);
    }
  }
}

/** Returns `value` if it is a whole number from `least` to `most`. */
export function checkWhole(value: unknown, place: string, least: number, most: number = Infinity): number {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most) return value as number;
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new InputError(`${place}: expected a whole number ${range}, found ${show(value)}`);
}

/** Returns `value` if it is a finite number. */
export function checkFinite(value: unknown, place: string): number {
  if (Number.isFinite(value)) return value as number;
  throw new InputError(`${place}: expected a finite number, found ${show(value)}`);
}

/** Returns `value` if it is an array or a typed array, of the given length if there is one. */
export function checkList<T>(value: ArrayLike<T>, place: string, length?: number): ArrayLike<T> {
  if (!Array.isArray(value) && !ArrayBuffer.isView(value)) {
    throw new InputError(`${place}: expected a list, found ${show(value)}`);
  }
  if (length !== undefined && value.length !== length) {
    throw new InputError(`${place}: expected ${length} ${length === 1 ? "entry" : "entries"}, found ${value.length}`);
  }
  return value;
}

/** Returns `value` if it is one of the choices. */
export function checkChoice<T>(value: T, place: string, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new InputError(`${place}: expected one of ${choices.map(show).join(", ")}, found ${show(value)}`);
}
