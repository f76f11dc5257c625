// Sums of weights in their exact meaning, rounded once at the end.

import { CompensatedSum, type Whole } from "@melocoton/core/internal";
import { decimalRatio } from "./decimals.js";
import { addRatios, nearestDouble, type Ratio, ratioOf } from "./ratio.js";
import { readUnits, type Units } from "./units.js";

/** Calls `add` with weights, and how many times each counts, which is a whole number. It may be called more than once. */
export type Addends = (add: (weight: number, times: number) => unknown) => void;

/** The double nearest to a whole number of units, plus a constant. */
export function inOwnScale({ unit }: Units, count: Whole, constant: Ratio = [0n, 1n]): number {
  const [numerator, denominator] = addRatios([BigInt(count) * unit[0], unit[1]], constant);
  const [top, bottom] = [Number(numerator), Number(denominator)];
  return Number.isSafeInteger(top) && Number.isSafeInteger(bottom)
    ? top / bottom
    : nearestDouble([numerator, denominator]);
}

/** What a number means beside weights that were read without it: a multiple of their unit, a decimal like them, or itself. */
export function readBeside(units: Units, value: number): Ratio {
  if (units.kind === "binary" || Number.isSafeInteger(value)) return ratioOf(value);
  const count = Math.round(value / inOwnScale(units, 1));
  if (Math.abs(count) < 2 ** 49 && inOwnScale(units, count) === value)
    return [BigInt(count) * units.unit[0], units.unit[1]];
  return units.kind === "decimal" ? decimalRatio(value, 15) : ratioOf(value);
}

/** The upper half of a double's bits, so that the products of halves are exact (Veltkamp's split). */
function upperHalf(value: number): number {
  const stretched = 134217729 * value;
  return stretched - (stretched - value);
}

/**
 * The sum of doubles as they are; NaN if they cancel too far. Products go in as exact pieces, and n of those add up with
 * an error of at most one rounding, and n·2^-106 of their magnitudes.
 */
function compensated(addends: Addends, constant: number): number {
  const sum = new CompensatedSum();
  let [magnitude, count] = [Math.abs(constant), 1];
  sum.add(constant);
  addends((weight, times) => {
    magnitude += Math.abs(weight * times);
    count += 4;
    if (times === 1 || times === -1) return sum.add(weight * times);
    const [high, often] = [upperHalf(weight), upperHalf(times)];
    sum.add(high * often);
    sum.add(high * (times - often));
    sum.add((weight - high) * often);
    sum.add((weight - high) * (times - often));
  });
  return magnitude * count * 2 ** -40 <= Math.abs(sum.value) ? sum.value : Number.NaN;
}

/** The exact sum of finite addends, in units. */
export function unitsIn(units: Units, addends: Addends): bigint {
  let total = 0n;
  addends((weight, times) => {
    total += units.exact(weight) * BigInt(times);
  });
  return total;
}

/** The sum of a constant and of weights under their reading. `Infinity` if one of them is. */
export function sumIn(units: Units, addends: Addends, constant: number): number {
  let [sum, magnitude, isForbidden] = [0, 0, false];
  if (units.kind === "binary") {
    sum = compensated(addends, constant);
    if (!Number.isNaN(sum)) return sum;
  }
  addends((weight, times) => {
    isForbidden ||= weight === Infinity;
    const paid = isForbidden || units.kind === "binary" ? Infinity : units.rounded(weight) * times;
    sum += paid;
    magnitude += Math.abs(paid);
  });
  if (isForbidden) return Infinity;
  return inOwnScale(
    units,
    magnitude <= Number.MAX_SAFE_INTEGER ? sum || 0 : unitsIn(units, addends),
    readBeside(units, constant),
  );
}

/** The reading of some addends by themselves. */
export function unitsAmong(addends: Addends): Units {
  const weights: number[] = [];
  addends((weight) => void weights.push(weight));
  return readUnits([weights]);
}

/** The sum of weights that are read by themselves: 0.1 + 0.2 is 0.3, and three thirds are 1. */
export function exactSum(addends: Addends): number {
  return sumIn(unitsAmong(addends), addends, 0);
}
