// Parsers for the values of flags.
import { splitPairs } from "@melocoton/formats/internal";
import { InvalidArgumentError } from "commander";

const decimal = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** A number of at least 0. */
export function nonNegative(text: string): number {
  if (decimal.test(text) && Number(text) >= 0 && Number(text) < Infinity) return Number(text);
  throw new InvalidArgumentError("Expected a finite number of at least 0.");
}

/** A parser of whole numbers, which may be written like 1e6. */
export function wholeFrom(least: number): (text: string) => number {
  return (text) => {
    if (decimal.test(text) && Number.isInteger(Number(text)) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number of at least ${least}.`);
  };
}

/** Bytes, written like 512M or 1.5GiB. The units are powers of 1024. */
export function byteSize(text: string): number {
  const [, amount, unit = ""] = /^(\d+\.?\d*)\s*(?:([kmgt])i?)?b?$/i.exec(text) ?? [];
  if (!(Number(amount) > 0)) throw new InvalidArgumentError("Expected a size such as 512M or 4G.");
  return Number(amount) * 1024 ** (unit === "" ? 0 : 1 + "kmgt".indexOf(unit.toLowerCase()));
}

/** A finite number of seconds above 0. */
export function seconds(text: string): number {
  if (decimal.test(text) && Number(text) > 0 && Number(text) < Infinity) return Number(text);
  throw new InvalidArgumentError("Expected a positive number of seconds.");
}

/** Seconds, or "none" for no limit. */
export function timeLimit(text: string): number {
  if (text === "none") return Infinity;
  if (decimal.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Expected a positive number of seconds, or "none".');
}

/** Adds `NAME=VALUE` pairs, separated by commas, to those of earlier flags. A name may itself hold commas. */
export function fixedValues(
  text: string,
  earlier: Record<string, number | string> = Object.create(null),
): Record<string, number | string> {
  const pairs = splitPairs(text);
  if (!pairs) throw new InvalidArgumentError("Expected VARIABLE=VALUE, such as 3=1, a=0,b=-2 or smoke=yes.");
  for (const [name, value] of pairs) {
    if (name in earlier && String(earlier[name]) !== value && Number(earlier[name]) !== Number(value))
      throw new InvalidArgumentError(`Variable ${name} is fixed to two values.`);
    earlier[name] = value;
  }
  return earlier;
}
