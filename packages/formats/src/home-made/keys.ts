// The variables that a key names: "(0, 1)", "('a[0]', 'b')", "x0,x1", "0 1" or "0_1".
import { InputError } from "@melocoton/core";
import type { Label } from "@melocoton/networks";
import { labelOf } from "../matrix/names.js";
import { parsePython } from "./python.js";

/** A label, or `undefined` for what can be none. The string "1" is the number 1, since the keys of JSON are strings. */
export function labelFrom(value: unknown): Label | undefined {
  if (typeof value === "number") return Number.isSafeInteger(value) ? value : undefined;
  if (Array.isArray(value)) return JSON.stringify(value);
  if (typeof value !== "string" || value.trim() === "") return undefined;
  const tuple = value[0] === "(" ? tupleIn(value) : undefined;
  return tuple ? JSON.stringify(tuple) : labelOf(value);
}

function tupleIn(key: string): unknown[] | undefined {
  try {
    const value = parsePython(key);
    return Array.isArray(value) ? value : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The parts of a text between the commas that stand outside brackets. */
function splitAtCommas(text: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const character of text) {
    depth += Number("([{".includes(character)) - Number(")]}".includes(character));
    if (character === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += character;
  }
  return parts;
}

/** The parts of a key, which `labelFrom` turns into labels. A key that names one variable is its only part. */
export function partsOf(written: string): unknown[] {
  const key = written.trim();
  const numbers = /^\(?(\d+)\s*[-,;:_|*\s]\s*(\d+)\)?$/.exec(key);
  if (numbers) return numbers.slice(1);
  const parts = splitAtCommas(key);
  if (parts.length === 1 && /^[([].*[)\]]$/.test(key)) return tupleIn(key) ?? splitAtCommas(key.slice(1, -1));
  if (parts.length > 1) return parts;
  return key.split(/[*|;]/.test(key) ? /[*|;]/ : /\s+/);
}
