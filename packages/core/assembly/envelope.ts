// The min-plus product with the matrix f(b) + w·a·b, in O(D). Row a asks for the point (b, f(b) + vector[b]) that a
// line of slope −w·a touches first from below. Only the lower convex hull can be touched, and as a rises the point
// moves along it one way. The arguments are as in chain.ts.
//
// Heights lie on one grid, so their differences are exact. Rounding a product keeps its order, so every point that
// stays is a true corner, and one that goes lies below its neighbours' chord by at most a rounding of the rise. Such
// errors are relative to rises, which add up to the range of the heights, and so they do not grow with D.
import { finiteMinimum, leastGap, noteGaps, storeChoice } from "./chain";
import { at, integerAt } from "./lanes";

/** An exact factor that keeps a height times a distance finite. */
const distanceScale: f64 = 1.0 / 33554432.0;

let rounder: f64 = 0;
let handicap: f64 = 0;

/** Adding `grid` to a height and taking it off again puts it on the grid; whole numbers need none. Marked values cost `extra`. */
export function describeEnvelope(grid: f64, extra: f64): void {
  rounder = grid;
  handicap = extra;
}

/** Writes the lower hull to `hull` as pairs (b, height), and returns the address after the last pair. */
function lowerHull(columns: i32, square: f64, linear: f64, unary: usize, vector: usize, hull: usize): usize {
  const least = finiteMinimum(vector, columns);
  const grid = rounder;
  let end = hull;
  let x: f64 = 0;
  for (let b = 0; b < columns; b++, x += 1) {
    let height = load<f64>(at(vector, b)) - least + (square * x + linear) * x;
    if (unary !== 0) height += load<f64>(at(unary, b));
    if (height === Infinity) continue;
    height = height + grid - grid;
    while (end >= hull + 32) {
      const lastX = load<f64>(end - 16);
      const lastHeight = load<f64>(end - 8);
      const riseAfter = (height - lastHeight) * ((lastX - load<f64>(end - 32)) * distanceScale);
      const riseBefore = (lastHeight - load<f64>(end - 24)) * ((x - lastX) * distanceScale);
      if (riseAfter > riseBefore) break;
      end -= 16;
    }
    store<f64>(end, x);
    store<f64>(end, height, 8);
    end += 16;
  }
  if (end > hull) return end;
  store<f64>(hull, 0);
  store<f64>(hull, Infinity, 8);
  return hull + 16;
}

/**
 * Sweeps sites of cost `square·b² + linear·b + unary[b] + coupling·a·b`. The three weights are given by their start
 * addresses; `unary` is 0 when there is none. `marked` lists a value of each site, or is 0. `hull` has room for two doubles per value.
 */
export function sweepEnvelope(
  sites: i32,
  dims: usize,
  dimStep: i32,
  square: usize,
  linear: usize,
  coupling: usize,
  unary: usize,
  marked: usize,
  vector: usize,
  hull: usize,
  choices: usize,
  width: i32,
): void {
  let gap = leastGap();
  for (let site = sites - 1; site >= 0; site--) {
    const rows = integerAt(dims, site * dimStep);
    const columns = integerAt(dims, (site + 1) * dimStep);
    if (unary !== 0) unary = at(unary, -columns);
    choices -= usize(rows * width);
    if (marked !== 0)
      store<f64>(at(vector, integerAt(marked, site)), load<f64>(at(vector, integerAt(marked, site))) + handicap);
    const end = lowerHull(columns, load<f64>(at(square, site)), load<f64>(at(linear, site)), unary, vector, hull);
    // Rows are taken in the order of falling slope, so the point only moves right.
    const weight = load<f64>(at(coupling, site));
    const rowStep = weight > 0 ? -1 : 1;
    let row = weight > 0 ? rows - 1 : 0;
    let point = hull;
    for (let left = rows; left > 0; left--, row += rowStep) {
      const slope = weight * f64(row);
      for (; point + 16 < end; point += 16) {
        const distance = load<f64>(point, 16) - load<f64>(point);
        const rise = load<f64>(point, 24) - load<f64>(point, 8) + slope * distance;
        // The values between two corners lie above their chord.
        if (abs(rise) < gap * distance) gap = abs(rise) / distance;
        if (!(rise < 0)) break;
      }
      store<f64>(at(vector, row), load<f64>(point, 8) + slope * load<f64>(point));
      inline.always(storeChoice(choices, row, width, i32(load<f64>(point))));
    }
  }
  noteGaps(f64x2.splat(gap));
}
