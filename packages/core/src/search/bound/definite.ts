import type { Effort, Pausable } from "../../planning/effort.js";
import { identityOrder, placesIn } from "../../planning/packed-lists.js";
import { sweepAround } from "../../planning/sweeps.js";
import type { Glass } from "../glass.js";

/** Where the Cholesky factor of a glass's matrix can be other than zero. Rows go four at a time. */
export interface Envelope {
  /** The row of each spin. Those beyond the last spin are the identity's. */
  readonly rows: Int32Array;
  /** Row r has its entries from column `firsts[r]` to the diagonal, and that of column c is at `offsets[r] + c`. */
  readonly firsts: Int32Array;
  readonly offsets: Int32Array;
  readonly entries: number;
  /** The work of `isDefinite`. */
  readonly work: number;
}

/** Below this many spins, ordering them takes longer than it saves. */
const leastToOrder = 300;

/** The envelope along a sweep through the glass, which is narrow on a lattice. Spins with very many edges go last. */
export function envelopeOf({ spins, ends, starts }: Glass): Envelope {
  const sweep = (): Int32Array => {
    const hubs = new Uint8Array(spins).map((_, spin) => Number(starts[spin + 1] - starts[spin] > spins / 4));
    const edges = new Int32Array(ends.length / 2 + 1).map((_, edge) => 2 * edge);
    return sweepAround(
      { sizes: new Int32Array(spins).fill(2), starts: edges, indices: ends, output: new Int32Array() },
      hubs,
    );
  };
  const rows = placesIn(spins < leastToOrder ? identityOrder(spins) : sweep());
  const firsts = new Int32Array(4 * Math.ceil(spins / 4)).map((_, row) => row & ~3);
  for (let at = 0; at < ends.length; at++) {
    const block = rows[ends[at]] & ~3;
    if (rows[ends[at ^ 1]] < firsts[block]) firsts.fill(rows[ends[at ^ 1]], block, block + 4);
  }
  const offsets = new Int32Array(firsts.length);
  let [entries, work] = [0, 0];
  firsts.forEach((first, row) => {
    offsets[row] = entries - first;
    entries += row + 1 - first;
    work += workOf(row - first);
  });
  return { rows, firsts, offsets, entries, work };
}

function workOf(rowLength: number): number {
  return 0.3 * rowLength ** 2 + 40 * rowLength;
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
  glass: Glass,
  weights: Float64Array,
  diagonal: Float64Array,
  effort: Effort,
): Pausable<boolean> {
  const { spins, ends } = glass;
  const { rows, firsts, offsets, entries } = envelopeOf(glass);
  const lower = new Float64Array(entries);
  for (let edge = 0; edge < weights.length; edge++) {
    const [a, b] = [rows[ends[2 * edge]], rows[ends[2 * edge + 1]]];
    lower[offsets[Math.max(a, b)] + Math.min(a, b)] = -weights[edge];
  }
  const shrinking = 1 - (spins + 2) ** 2 * 2 ** -52;
  for (let spin = 0; spin < spins; spin++) lower[offsets[rows[spin]] + rows[spin]] = diagonal[spin] * shrinking;
  for (let row = spins; row < firsts.length; row++) lower[offsets[row] + row] = 1;
  for (let block = 0; block < firsts.length; block += 4) {
    eliminateFour(lower, firsts, offsets, block);
    if (!finishFour(lower, firsts[block], offsets, block)) return false;
    if (effort.spend(4 * workOf(block + 2 - firsts[block]))) yield;
  }
  return true;
}

/** Works out the entries of four rows in the columns before them. Together they read each earlier row only once. */
function eliminateFour(lower: Float64Array, firsts: Int32Array, offsets: Int32Array, block: number): void {
  const a = offsets[block];
  const b = offsets[block + 1];
  const c = offsets[block + 2];
  const d = offsets[block + 3];
  const first = firsts[block];
  for (let column = first; column < block; column++) {
    const start = offsets[column];
    let sumA = lower[a + column];
    let sumB = lower[b + column];
    let sumC = lower[c + column];
    let sumD = lower[d + column];
    for (let at = Math.max(first, firsts[column]); at < column; at++) {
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

/** Works out the entries of four rows in their own columns. False at a pivot that is not positive. */
function finishFour(lower: Float64Array, first: number, offsets: Int32Array, block: number): boolean {
  for (let row = block; row < block + 4; row++) {
    for (let column = block; column <= row; column++) {
      const [own, other] = [offsets[row], offsets[column]];
      let sum = lower[own + column];
      for (let at = first; at < column; at++) sum -= lower[own + at] * lower[other + at];
      if (column === row && !(sum > 0)) return false;
      lower[own + column] = column < row ? sum / lower[other + column] : Math.sqrt(sum);
    }
  }
  return true;
}
