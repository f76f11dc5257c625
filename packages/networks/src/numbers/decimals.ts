import { type Ratio, ratioOf } from "./ratio.js";

/** Powers of ten are exact doubles up to this one. */
const exactPlaces = 22;
const powers = Array.from({ length: exactPlaces + 1 }, (_, places) => Number(`1e${places}`));

/** Below this, a double has fewer than 53 bits, and is no faithful rounding of anything. */
export const leastNormalDouble: number = 2 ** -1022;

/** The shortest decimal form of a double, as `digits × 10 ** exponent`, so that 0.1 counts as one tenth. */
function decimalParts(value: number): [digits: string, exponent: number] {
  const [mantissa, exponent] = value.toExponential().split("e");
  const [lead, rest = ""] = mantissa.split(".");
  return [lead + rest, Number(exponent) - rest.length];
}

/** Finds the power of ten that makes some weights whole, if each is a safe integer or a decimal of few digits. */
export class DecimalScale {
  /** The most decimal places of any weight so far; negative while all are multiples of a large power of ten. */
  private finest = -Infinity;
  private readonly limit: number;

  constructor(private readonly digits: number = 15) {
    this.limit = 10 ** digits;
  }

  /** A unit is 10 to the minus this. */
  get places(): number {
    return this.finest === -Infinity ? 0 : this.finest;
  }

  /** Takes in a weight, and tells whether it is such a decimal. */
  include(weight: number): boolean {
    if (weight === 0 || weight === Infinity) return true;
    if (Number.isSafeInteger(weight)) {
      if (this.finest < 0) this.finest = 0;
      return true;
    }
    const power = this.finest > 0 ? powers[this.finest] : 1;
    if (Math.abs(weight * power) < this.limit && Math.round(weight * power) / power === weight) return true;
    const [digits, exponent] = decimalParts(Math.abs(weight));
    this.finest = Math.max(this.finest, -exponent);
    return digits.length <= this.digits && Math.abs(weight) >= leastNormalDouble;
  }

  /** A weight that was taken in, as a whole number of units: exactly below 2^53, and else to the nearest double. */
  toUnits(weight: number): number {
    const { places } = this;
    const units = weight * powers[places];
    if (Math.abs(units) < 1e15 || places === 0) return Math.round(units);
    const [digits, exponent] = decimalParts(weight);
    return Number(`${digits}e${exponent + places}`);
  }

  /** The same, always exactly. */
  toExactUnits(weight: number): bigint {
    const units = weight * powers[this.places];
    if (weight === 0 || Math.abs(units) < 1e15) return BigInt(Math.round(units || 0));
    const [digits, exponent] = decimalParts(weight);
    return BigInt(digits) * 10n ** BigInt(exponent + this.places);
  }

  /** The unit. */
  get unit(): Ratio {
    const { places } = this;
    return places < 0 ? [10n ** BigInt(-places), 1n] : [1n, 10n ** BigInt(places)];
  }
}

/** A finite double as the decimal that it is written as, if that has at most so many digits, and else as it is. */
export function decimalRatio(value: number, digits: number): Ratio {
  const scale = new DecimalScale(digits);
  return scale.include(value) ? [scale.toExactUnits(value) * scale.unit[0], scale.unit[1]] : ratioOf(value);
}
