import { at, swapped } from "./lanes";

let largest: f64 = 0;
let whole: bool = true;

function magnitude(pair: v128, skipped: v128): v128 {
  return v128.andnot(f64x2.abs(pair), f64x2.eq(pair, skipped));
}

function fraction(pair: v128): v128 {
  return v128.xor(pair, f64x2.floor(pair));
}

/** Adds up the magnitudes of `count` doubles, a multiple of 8, leaving out those that equal `skip`. NaN propagates. */
export function sumMagnitudes(values: usize, count: i32, skip: f64): f64 {
  const skipped = f64x2.splat(skip);
  let sum = f64x2.splat(0);
  let most = sum;
  let fractions = sum;
  for (let address = values, end = at(values, count); address < end; address += 64) {
    const a = magnitude(v128.load(address), skipped);
    const b = magnitude(v128.load(address, 16), skipped);
    const c = magnitude(v128.load(address, 32), skipped);
    const d = magnitude(v128.load(address, 48), skipped);
    sum = f64x2.add(sum, f64x2.add(f64x2.add(a, b), f64x2.add(c, d)));
    most = f64x2.pmax(most, f64x2.pmax(f64x2.pmax(a, b), f64x2.pmax(c, d)));
    fractions = v128.or(fractions, v128.or(v128.or(fraction(a), fraction(b)), v128.or(fraction(c), fraction(d))));
  }
  whole = !v128.any_true(fractions);
  largest = f64x2.extract_lane(f64x2.pmax(most, swapped(most)), 0);
  return f64x2.extract_lane(f64x2.add(sum, swapped(sum)), 0);
}

/** The largest magnitude that the last `sumMagnitudes` or `leastPositive` saw. */
export function largestMagnitude(): f64 {
  return largest;
}

/** Whether the last `sumMagnitudes` saw only whole numbers. */
export function sawOnlyWhole(): bool {
  return whole;
}

/** The least magnitude above zero among `count` doubles, a multiple of 4, passing over NaN. Their largest is kept too. */
export function leastPositive(values: usize, count: i32): f64 {
  const zero = f64x2.splat(0);
  let least = f64x2.splat(Infinity);
  let most = zero;
  for (let address = values, end = at(values, count); address < end; address += 32) {
    const a = f64x2.abs(v128.load(address));
    const b = f64x2.abs(v128.load(address, 16));
    // A zero becomes NaN, which `pmin` passes over as its second argument.
    least = f64x2.pmin(f64x2.pmin(least, v128.or(a, f64x2.eq(a, zero))), v128.or(b, f64x2.eq(b, zero)));
    most = f64x2.pmax(f64x2.pmax(most, a), b);
  }
  largest = f64x2.extract_lane(f64x2.pmax(most, swapped(most)), 0);
  return f64x2.extract_lane(f64x2.pmin(least, swapped(least)), 0);
}
