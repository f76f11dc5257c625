// The sums of products in which .lp, .opb and clauses state objectives and constraints.
import { decimalParts } from "../numbers.js";

/** A variable's index for x, or its bitwise complement for 1 − x. */
export type Literal = number;

/** A weight times the product of some literals. Whole weights that a double would round are `bigint`s. */
export interface Term<Weight = number | bigint> {
  readonly weight: Weight;
  readonly literals: readonly Literal[];
}

/** `min ≤ Σ terms ≤ max`. Either bound may be absent. */
export interface Row<Weight = number | bigint> {
  readonly terms: readonly Term<Weight>[];
  readonly min?: Weight;
  readonly max?: Weight;
  /** Where it starts in the text. */
  readonly at: number;
}

/** The variable of a literal. */
export function variableOf(literal: Literal): number {
  return literal < 0 ? ~literal : literal;
}

/** The variables of some terms, in rising order. */
export function scopeOf(terms: readonly Term[]): number[] {
  return [...new Set(terms.flatMap(({ literals }) => literals.map(variableOf)))].sort((a, b) => a - b);
}

type Fraction = readonly [numerator: bigint, denominator: bigint];

/** Solvers print 1/3 with at least this many digits. Few other numbers as long lie within a last digit of a small fraction. */
const leastDigits = 12;
const largestDenominator = 1000;

function divisor(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}

/** The small fraction of which a long decimal is the print, if there is one. */
function printedFraction(value: number, digits: bigint, exponent: number): Fraction | undefined {
  if (exponent > -9 || Math.abs(Number(digits)) < 10 ** (leastDigits - 1)) return undefined;
  const tolerance = Math.max(10 ** exponent, 4 * Number.EPSILON * Math.abs(value));
  for (let denominator = 1; denominator <= largestDenominator; denominator++) {
    const numerator = Math.round(value * denominator);
    if (Math.abs(numerator / denominator - value) < 0.6 * tolerance) return [BigInt(numerator), BigInt(denominator)];
  }
  return undefined;
}

/** The same row in whole numbers without a common factor. `onFraction` hears of a decimal that is taken as a fraction. */
export function wholeRow(
  { terms, min, max, at }: Row,
  onFraction: (written: number, meant: string) => void,
): Row<bigint> {
  const fractionOf = (value: number | bigint): Fraction => {
    if (typeof value === "bigint" || Number.isSafeInteger(value)) return [BigInt(value), 1n];
    const [digits, exponent] = decimalParts(value);
    const meant = printedFraction(value, digits, exponent);
    if (meant) onFraction(value, meant.join("/"));
    return meant ?? (exponent < 0 ? [digits, 10n ** BigInt(-exponent)] : [digits * 10n ** BigInt(exponent), 1n]);
  };
  const fractions = terms.map(({ weight }) => fractionOf(weight));
  const multiple = fractions.reduce((least, [, own]) => (least / divisor(least, own)) * own, 1n);
  const wholes = fractions.map(([numerator, denominator]) => (numerator * multiple) / denominator);
  const common = wholes.reduce(divisor, 0n) || 1n;
  /** The nearest whole bound on the inner side. */
  const bound = (value: number | bigint | undefined, side: bigint): bigint | undefined => {
    if (value === undefined) return undefined;
    const [numerator, denominator] = fractionOf(value);
    const [top, bottom] = [numerator * multiple, denominator * common];
    return top / bottom + ((top % bottom) * side > 0n ? side : 0n);
  };
  return {
    terms: terms.map(({ literals }, term) => ({ weight: wholes[term] / common, literals })),
    min: bound(min, 1n),
    max: bound(max, -1n),
    at,
  };
}
