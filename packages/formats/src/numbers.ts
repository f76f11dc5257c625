// One reading of numbers for every text format. `Number` alone would take "", "0x10" and "Infinity".

const decimal = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const powersOfTen = Array.from({ length: 16 }, (_, places) => Number(`1e${places}`));

/** A number's text with the minus signs of word processors, and Fortran's D exponent, made plain. */
export function plainSpelling(word: string): string {
  return word.replace(/[\u2212\u2013]/g, "-").replace(/(?<=[\d.])d(?=[+-]?\d)/i, "e");
}

function parseAnyForm(word: string): number {
  if (decimal.test(word)) return Number(word);
  const plain = plainSpelling(word);
  return decimal.test(plain) ? Number(plain) : Number.NaN;
}

/** The decimal number in a stretch of text, correctly rounded, or NaN if it is none. */
export function parseNumber(text: string, start = 0, end: number = text.length): number {
  const isNegative = text.charCodeAt(start) === 45;
  let units = 0;
  let digits = 0;
  let point = -1;
  for (let at = isNegative ? start + 1 : start; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code >= 48 && code <= 57 && digits < 15) {
      units = 10 * units + (code - 48);
      digits++;
    } else if (code === 46 && point < 0) point = digits;
    else return parseAnyForm(text.slice(start, end));
  }
  if (digits === 0) return Number.NaN;
  // Up to 15 digits both operands are exact, so their quotient is the nearest double, and no string is made.
  const magnitude = point < 0 ? units : units / powersOfTen[digits - point];
  return isNegative ? 0 - magnitude : magnitude;
}

/** A number's shortest digits without an exponent, for readers that take none. */
export function withoutExponent(value: number): string {
  if (!String(value).includes("e")) return String(value);
  const [mantissa, exponent] = Math.abs(value).toExponential().split("e");
  const [digits, point] = [mantissa.replace(".", ""), Number(exponent) + 1];
  return `${value < 0 ? "-" : ""}${point > 0 ? digits.padEnd(point, "0") : `0.${"0".repeat(-point)}${digits}`}`;
}

/** A finite number's shortest decimal form, as whole digits and the power of ten that multiplies them. */
export function decimalParts(value: number): [digits: bigint, exponent: number] {
  const [mantissa, exponent] = value.toExponential().split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return [BigInt(whole + fraction), Number(exponent) - fraction.length];
}

/** The product of two numbers as they are written, rounded once: 2.7 × 0.4 is 1.08, so that decimals still tie. */
export function decimalProduct(a: number, b: number): number {
  if (Math.abs(b) === 1 || (Number.isInteger(a) && Number.isInteger(b)) || !Number.isFinite(a * b)) return a * b;
  const [[first, firstExponent], [second, secondExponent]] = [decimalParts(a), decimalParts(b)];
  return Number(`${first * second}e${firstExponent + secondExponent}`);
}

/** Whether a number could count something. */
export function isCount(value: number): boolean {
  return Number.isInteger(value) && value >= 0;
}
