// The sweep never decides by a rounded number. It encloses each sum of costs between a low and a high double, and drops
// a way only when its low end loses to another's high end. Whole numbers are added exactly, so their ends coincide.

/**
 * How far, relative to itself, a cost that is not whole may lie from the number that it stands for: a short decimal, a
 * multiple of a common unit, or a product. It is 256 times the rounding of a double.
 */
const doubt = 2 ** -45;

/** Half the distance between a cost's ends. */
export function marginOf(cost: number, isWhole: boolean): number {
  return isWhole || cost === Infinity ? 0 : Math.abs(cost) * doubt;
}

/** A double that is no more than a + b, and equal to it whenever a double can be. */
export function addDown(a: number, b: number): number {
  const sum = a + b;
  // Knuth's two-sum. The error is NaN for infinite terms, whose sum stands.
  const share = sum - a;
  const error = a - (sum - share) + (b - share);
  return error < 0 ? sum - Math.abs(sum) * Number.EPSILON : sum;
}

/** A double that is no less than a + b, and equal to it whenever a double can be. */
export function addUp(a: number, b: number): number {
  return -addDown(-a, -b);
}

/** A double that is no more than the exact result of the one operation that gave `rounded`. */
export function roundedDown(rounded: number): number {
  return rounded === Infinity ? rounded : rounded - Math.abs(rounded) * Number.EPSILON;
}

/** A sum of costs that is known to lie from `low` to `high`. */
export class Enclosure {
  low = 0;
  high = 0;

  /** Adds a cost. */
  add(cost: number, isWhole: boolean): void {
    if (cost === 0) return;
    const margin = marginOf(cost, isWhole);
    this.low = addDown(this.low, cost - margin);
    this.high = addUp(this.high, cost + margin);
  }
}
