import type { Effort, Pausable } from "../../planning/effort.js";
import type { Glass } from "../glass.js";

/** The work of `isDefinite`, and its memory. */
export function priceOfDefinite(spins: number): { work: number; bytes: number } {
  return { work: spins ** 3 / 10 + 20 * spins ** 2, bytes: 4 * (spins + 4) ** 2 };
}

/**
 * Tells, with no doubt left by rounding, that the symmetric matrix with `diagonal` and with minus `weights` on the
 * edges has no negative eigenvalue. It may say no to one that is very nearly singular.
 *
 * If Cholesky's method runs to its end in doubles, it has factored a matrix whose entry (i, j) is off by at most about
 * (n + 1)·2^-53·√(aᵢᵢ·aⱼⱼ), in whatever order the sums are taken (Demmel). That error is at most n(n + 1)·2^-53 times
 * the diagonal, so twice as much is taken off the diagonal first.
 */
export function* isDefinite(
  { spins, ends }: Glass,
  weights: Float64Array,
  diagonal: Float64Array,
  effort: Effort,
): Pausable<boolean> {
  // Rows go four at a time, which reads each earlier row a quarter as often. Those beyond the end are the identity's.
  const size = 4 * Math.ceil(spins / 4);
  const startOf = (row: number): number => (row * (row + 1)) / 2;
  const lower = new Float64Array(startOf(size));
  for (let edge = 0; edge < weights.length; edge++) {
    const [a, b] = [ends[2 * edge], ends[2 * edge + 1]];
    lower[startOf(Math.max(a, b)) + Math.min(a, b)] = -weights[edge];
  }
  const shrinking = 1 - (spins + 2) ** 2 * 2 ** -52;
  for (let row = 0; row < size; row++) lower[startOf(row) + row] = row < spins ? diagonal[row] * shrinking : 1;
  for (let first = 0; first < size; first += 4) {
    eliminateFour(lower, first);
    for (let row = first; row < first + 4; row++) {
      for (let column = first; column <= row; column++) {
        let sum = lower[startOf(row) + column];
        for (let at = 0, own = startOf(row), other = startOf(column); at < column; at++)
          sum -= lower[own + at] * lower[other + at];
        if (column === row && !(sum > 0)) return false;
        lower[startOf(row) + column] = column < row ? sum / lower[startOf(column) + column] : Math.sqrt(sum);
      }
    }
    if (effort.spend(1.2 * first ** 2 + 150 * first)) yield;
  }
  return true;
}

/** Works out the entries of four rows of the factor that lie in the columns before them. */
function eliminateFour(lower: Float64Array, first: number): void {
  const a = (first * (first + 1)) / 2;
  const b = a + first + 1;
  const c = b + first + 2;
  const d = c + first + 3;
  for (let column = 0, start = 0; column < first; start += ++column) {
    let sumA = lower[a + column];
    let sumB = lower[b + column];
    let sumC = lower[c + column];
    let sumD = lower[d + column];
    for (let at = 0; at < column; at++) {
      const factor = lower[start + at];
      sumA -= lower[a + at] * factor;
      sumB -= lower[b + at] * factor;
      sumC -= lower[c + at] * factor;
      sumD -= lower[d + at] * factor;
    }
    const pivot = lower[start + column];
    lower[a + column] = sumA / pivot;
    lower[b + column] = sumB / pivot;
    lower[c + column] = sumC / pivot;
    lower[d + column] = sumD / pivot;
  }
}
