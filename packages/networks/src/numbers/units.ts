// What a problem's weights mean. Each is read as a whole number of one unit, so that every cost has an exact value.

import { timesPowerOfTwo } from "@melocoton/core/internal";
import { DecimalScale, decimalRatio, leastNormalDouble } from "./decimals.js";
import { binaryParts, type Ratio, ratioOf, simplestDenominator } from "./ratio.js";

/** A reading of some weights. Each is within 8 roundings of what it is read as, and distinct weights stay distinct. */
export interface Units {
  /** With `"binary"`, the weights are the doubles that they are, and the unit is the least double. */
  readonly kind: "decimal" | "multiples" | "binary";
  readonly unit: Ratio;
  /** A finite weight, or its negative, in units. */
  exact(weight: number): bigint;
  /** The same as a double: exact below 2^53, and within two roundings beyond. */
  rounded(weight: number): number;
}

type Lists = readonly (Float64Array | readonly number[])[];

/** The reading of weights that are all safe integers. */
export const wholeUnits: Units = { kind: "decimal", unit: [1n, 1n], exact: BigInt, rounded: (weight) => weight };

const binaryUnits: Units = {
  kind: "binary",
  unit: [1n, 1n << 1074n],
  exact(weight) {
    const [significand, exponent] = binaryParts(weight);
    return significand << BigInt(exponent + 1074);
  },
  rounded: (weight) => timesPowerOfTwo(weight, 1074),
};

function decimalUnits(lists: Lists, digits: number): Units | undefined {
  const scale = new DecimalScale(digits);
  for (const list of lists) for (let at = 0; at < list.length; at++) if (!scale.include(list[at])) return undefined;
  return {
    kind: "decimal",
    unit: scale.unit,
    exact: (weight) => scale.toExactUnits(weight),
    rounded: (weight) => scale.toUnits(weight),
  };
}

/** A unit is believed only if unrelated doubles would fit it with at most this probability. */
const coincidence = 2 ** -10;

/** Distinct weights are told apart up to this many. */
const mostRemembered = 2 ** 20;

/**
 * Reads weights as multiples of `base / parts`, for the least number of parts that serves. Weights of so many units that
 * any double would fit are huge, and keep their own values.
 *
 * The base is 1 by default, and a weight must then be the very double nearest to its fraction. With the `smallest` weight
 * as the base, it and any other may each have been rounded twice, and comparing them rounds twice more.
 */
function multiplesOf(lists: Lists, smallest?: number): { units: Units; hasHuge: boolean } | undefined {
  const [base, isFraction] = [smallest ?? 1, smallest === undefined];
  const [tolerance, limit] = isFraction ? [2 ** -53, 2 ** 49] : [6 * 2 ** -53, 2 ** 40];
  let parts = 1;
  const countOf = (size: number): number => (size / base) * parts;
  const fits = (size: number, count: number): boolean =>
    isFraction ? Math.round(count) / parts === size : Math.abs(count - Math.round(count)) <= tolerance * count;
  for (const list of lists) {
    for (let at = 0; at < list.length; at++) {
      const size = Math.abs(list[at]);
      if (countOf(size) >= limit || fits(size, countOf(size))) continue;
      const [[a, b], [c, d]] = [ratioOf(size), ratioOf(base)];
      const finer = simplestDenominator([a * d * BigInt(parts), b * c], tolerance);
      // Any two doubles have a ratio of some large whole numbers, and their sums then fit too. So a step to a finer unit
      // has to be convincing by itself, unless it leads to an everyday fraction.
      const isConvincing =
        finer * finer * countOf(size) * tolerance <= coincidence || (isFraction && parts * finer <= 64);
      if (isConvincing) parts *= finer;
      // A weight of many units says little, but may fit a unit that smaller ones reveal.
      else if (countOf(size) < 2 ** 30) return undefined;
      if (parts >= limit) return undefined;
    }
  }

  const sizes = new Map<number, number>();
  let [chance, hasHuge, places] = [parts, false, 0];
  for (const list of lists) {
    for (let at = 0; at < list.length; at++) {
      const size = Math.abs(list[at]);
      if (size === 0 || size === Infinity) continue;
      const count = countOf(size);
      if (count >= limit) {
        hasHuge = true;
        while (!Number.isInteger(timesPowerOfTwo(size, places)) && timesPowerOfTwo(size, places) < Infinity) places++;
        continue;
      }
      if (!fits(size, count)) return undefined;
      if (isFraction && chance <= coincidence) continue;
      const known = sizes.get(Math.round(count));
      if (known !== undefined && known !== size) return undefined;
      if (known !== undefined || sizes.size >= mostRemembered) continue;
      sizes.set(Math.round(count), size);
      if (size !== base || isFraction) chance *= 2 * tolerance * count;
    }
  }
  if (chance > coincidence && !(sizes.size === 1 && parts === 1 && !hasHuge)) return undefined;

  const [top, bottom] = decimalRatio(base, 12);
  const unit: Ratio = hasHuge ? [1n, (bottom * BigInt(parts)) << BigInt(places)] : [top, bottom * BigInt(parts)];
  const step = hasHuge ? top << BigInt(places) : 1n;
  const multiple = (weight: number): number => Math.sign(weight) * Math.round(countOf(Math.abs(weight)));
  const isHuge = (weight: number): boolean => countOf(Math.abs(weight)) >= limit;
  const exact = (weight: number): bigint => {
    if (!isHuge(weight)) return BigInt(multiple(weight)) * step;
    const [numerator, denominator] = ratioOf(weight);
    return (numerator * unit[1]) / denominator;
  };
  const roundedStep = Number(step);
  const rounded = (weight: number): number =>
    weight === 0 ? 0 : isHuge(weight) ? Number(exact(weight)) : multiple(weight) * roundedStep;
  return { units: { kind: "multiples", unit, exact, rounded }, hasHuge };
}

function multiplesOfSmallest(lists: Lists): ReturnType<typeof multiplesOf> {
  let smallest = Infinity;
  for (const list of lists)
    for (let at = 0; at < list.length; at++) if (list[at] !== 0) smallest = Math.min(smallest, Math.abs(list[at]));
  return smallest >= leastNormalDouble && smallest < Infinity ? multiplesOf(lists, smallest) : undefined;
}

/** Weights without a unit show that early, so long lists are first tried by their starts. */
const trialLength = 1024;

/**
 * The most natural reading of some weights. A double that is nearest to a decimal of 12 digits hardly ever is so by chance,
 * while one in ten is nearest to one of 15, so other units are tried between the two.
 */
export function readUnits(lists: Lists): Units {
  const short = decimalUnits(lists, 12);
  if (short) return short;
  const isLong = lists.some((list) => list.length > trialLength);
  if (isLong && readUnits(lists.map((list) => list.slice(0, trialLength))).kind === "binary") return binaryUnits;
  const fractions = multiplesOf(lists);
  if (fractions && !fractions.hasHuge) return fractions.units;
  const multiples = multiplesOfSmallest(lists);
  if (multiples && !multiples.hasHuge) return multiples.units;
  return decimalUnits(lists, 15) ?? (fractions ?? multiples)?.units ?? binaryUnits;
}

/** The same reading in the largest unit that it allows, which makes the numbers smallest. */
export function coarsened(units: Units, lists: Lists): Units {
  let common = 0;
  for (const list of lists) {
    for (let at = 0; at < list.length && common !== 1; at++) {
      if (list[at] === Infinity) continue;
      let rest = Math.abs(units.rounded(list[at]));
      if (!(rest <= Number.MAX_SAFE_INTEGER)) return units;
      while (rest > 0) [common, rest] = [rest, common % rest];
    }
  }
  if (common <= 1) return units;
  const rounded = (weight: number): number => units.rounded(weight) / common;
  return {
    kind: units.kind,
    unit: [units.unit[0] * BigInt(common), units.unit[1]],
    exact: (weight) => BigInt(rounded(weight)),
    rounded,
  };
}
