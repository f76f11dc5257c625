// The min-plus sweep over a block of a chain, from its last site to its first, and the pass that follows its choices.
//
// `dims` lists the dimension of the site before the block and then those of the block; `dimStep` is 1, or 0 when a
// single number stands for all of them. Data and choices are given by their end addresses. `vector` holds the best
// cost of the rest of the chain for each value of the block's last site, and is left with that of the site before
// the block. Ties go to the lowest value.
import { at, gather, integerAt, swapped } from "./lanes";

/** The running vector loses its minimum this often, so that its size follows the weights and not the length. */
const sitesPerShift: i32 = 16;

/** No row so far has had a second best value closer to its best than this. */
let gap: f64 = 0;
let closeness: f64 = 0;

/** Starts a sweep. Long rows only tell whether their gap is above `wanted`. */
export function watchGaps(wanted: f64): void {
  gap = Infinity;
  closeness = wanted;
}

/** Notes a gap in each lane, and passes over NaN, which a forbidden row gives. */
export function noteGaps(gaps: v128): void {
  const least = f64x2.pmin(f64x2.splat(gap), gaps);
  gap = f64x2.extract_lane(f64x2.pmin(least, swapped(least)), 0);
}

/** A lower bound on the gaps of all rows since `watchGaps`. */
export function leastGap(): f64 {
  return gap;
}

/** Stores a choice in 1, 2 or 4 bytes. */
export function storeChoice(choices: usize, row: i32, width: i32, choice: i32): void {
  if (width === 1) store<u8>(choices + usize(row), choice);
  else if (width === 2) store<u16>(choices + (usize(row) << 1), choice);
  else store<i32>(choices + (usize(row) << 2), choice);
}

/** The least of `count` doubles, or 0 when all are infinite. */
export function finiteMinimum(vector: usize, count: i32): f64 {
  let least = v128.load64_splat(at(vector, count - 1));
  for (let b = 0; b + 1 < count; b += 2) least = f64x2.pmin(least, v128.load(at(vector, b)));
  const minimum = f64x2.extract_lane(f64x2.pmin(least, swapped(least)), 0);
  return minimum < Infinity ? minimum : 0;
}

/** `prepared[b] = vector[b] + unary[b]`, less the vector's minimum if `shift`. It may write one entry too many. */
export function prepareVector(columns: i32, vector: usize, unary: usize, prepared: usize, shift: bool): void {
  const least = f64x2.splat(shift ? finiteMinimum(vector, columns) : 0);
  for (let b = 0; b < columns; b += 2) {
    v128.store(at(prepared, b), f64x2.add(f64x2.sub(v128.load(at(vector, b)), least), v128.load(at(unary, b))));
  }
}

/** Short rows go two at a time, one in each lane, which needs no work across lanes. */
function shortRows(
  rows: i32,
  columns: i32,
  matrix: usize,
  vector: usize,
  out: usize,
  choices: usize,
  width: i32,
): void {
  const rowBytes = usize(columns) << 3;
  const step = i32x4.splat(1);
  let gaps = f64x2.splat(Infinity);
  for (let row = 0; row < rows; row += 2) {
    const paired = row + 1 < rows;
    const first = matrix + usize(row) * rowBytes;
    const second = paired ? first + rowBytes : first;
    let best = f64x2.add(gather(first, second), v128.load64_splat(vector));
    let choice = i32x4.splat(0);
    let column = step;
    let runnerUp = f64x2.splat(Infinity);
    for (let offset: usize = 8; offset < rowBytes; offset += 8) {
      const cost = f64x2.add(gather(first + offset, second + offset), v128.load64_splat(vector + offset));
      // Columns only rise, so a maximum selects the latest improvement.
      choice = i32x4.max_u(choice, v128.and(f64x2.lt(cost, best), column));
      runnerUp = f64x2.pmin(runnerUp, f64x2.pmax(cost, best));
      best = f64x2.pmin(best, cost);
      column = i32x4.add(column, step);
    }
    gaps = f64x2.pmin(gaps, f64x2.sub(runnerUp, best));
    v128.store(at(out, row), best);
    storeChoice(choices, row, width, i32x4.extract_lane(choice, 0));
    if (paired) storeChoice(choices, row + 1, width, i32x4.extract_lane(choice, 2));
  }
  inline.always(noteGaps(gaps));
}

function sumAt(row: usize, vector: usize, offset: usize): v128 {
  return f64x2.add(v128.load(row + offset), v128.load(vector + offset));
}

function leastOfEight(row: usize, vector: usize): v128 {
  const a = f64x2.add(v128.load(row), v128.load(vector));
  const b = f64x2.add(v128.load(row, 16), v128.load(vector, 16));
  const c = f64x2.add(v128.load(row, 32), v128.load(vector, 32));
  const d = f64x2.add(v128.load(row, 48), v128.load(vector, 48));
  return f64x2.pmin(f64x2.pmin(a, b), f64x2.pmin(c, d));
}

/** The last eight entries of the vector. Those that an earlier group has, where eight does not divide a row, are infinite. */
const tail: usize = memory.data(64, 16);

/** Long rows track only which group of eight holds the minimum, and look inside that group afterwards. */
function longRows(rows: i32, columns: i32, matrix: usize, vector: usize, out: usize, choices: usize, width: i32): void {
  const rowBytes = usize(columns) << 3;
  const lastGroup = rowBytes - 64;
  for (let b = 0; b < 8; b++)
    store<f64>(at(tail, b), b < (-columns & 7) ? Infinity : load<f64>(at(vector + lastGroup, b)));
  const step = i32x4.splat(64);
  const margin = f64x2.splat(closeness);
  let gaps = margin;
  let close = 0;
  for (let row = 0; row < rows; row++) {
    const start = matrix + usize(row) * rowBytes;
    let best = inline.always(leastOfEight(start, vector));
    let runnerUp = f64x2.splat(Infinity);
    let groups = i32x4.splat(0);
    let group = step;
    for (let offset: usize = 64; offset < lastGroup; offset += 64) {
      const cost = inline.always(leastOfEight(start + offset, vector + offset));
      groups = i32x4.max_u(groups, v128.and(f64x2.lt(cost, best), group));
      runnerUp = f64x2.pmin(runnerUp, f64x2.pmax(cost, best));
      best = f64x2.pmin(best, cost);
      group = i32x4.add(group, step);
    }
    const cost = inline.always(leastOfEight(start + lastGroup, tail));
    groups = i32x4.max_u(groups, v128.and(f64x2.lt(cost, best), i32x4.splat(i32(lastGroup))));
    runnerUp = f64x2.pmin(runnerUp, f64x2.pmax(cost, best));
    best = f64x2.pmin(best, cost);

    const least = f64x2.pmin(best, swapped(best));
    gaps = f64x2.pmin(gaps, f64x2.sub(f64x2.pmin(runnerUp, f64x2.pmax(best, swapped(best))), least));
    groups = v128.or(groups, f64x2.ne(best, least));
    const found = usize(i32x4.extract_lane(i32x4.min_u(groups, swapped(groups)), 0));
    // With a margin, a second hit may be taken for the best; but it also makes the gap 0, so that nothing rests on it.
    const limit = f64x2.pmin(f64x2.add(least, margin), f64x2.splat(f64.MAX_VALUE));
    const hits =
      i64x2.bitmask(f64x2.le(inline.always(sumAt(start, vector, found)), limit)) |
      (i64x2.bitmask(f64x2.le(inline.always(sumAt(start, vector, found + 16)), limit)) << 2) |
      (i64x2.bitmask(f64x2.le(inline.always(sumAt(start, vector, found + 32)), limit)) << 4) |
      (i64x2.bitmask(f64x2.le(inline.always(sumAt(start, vector, found + 48)), limit)) << 6);
    close |= hits & (hits - 1);
    v128.store64_lane(at(out, row), least, 0);
    inline.always(storeChoice(choices, row, width, i32(found >> 3) + (ctz(hits | 256) & 7)));
  }
  inline.always(noteGaps(close === 0 ? gaps : f64x2.splat(0)));
}

/** `out[a] = min over b of matrix[a][b] + vector[b]`, with the best b. It may write one entry too many to `out`. */
export function minPlusRows(
  rows: i32,
  columns: i32,
  matrix: usize,
  vector: usize,
  out: usize,
  choices: usize,
  width: i32,
): void {
  if (columns < 14) shortRows(rows, columns, matrix, vector, out, choices, width);
  else longRows(rows, columns, matrix, vector, out, choices, width);
}

/** Sweeps sites whose costs are tables. */
export function sweepTables(
  sites: i32,
  dims: usize,
  dimStep: i32,
  unary: usize,
  pairwise: usize,
  vector: usize,
  spare: usize,
  choices: usize,
  width: i32,
): void {
  for (let site = sites - 1; site >= 0; site--) {
    const rows = integerAt(dims, site * dimStep);
    const columns = integerAt(dims, (site + 1) * dimStep);
    unary = at(unary, -columns);
    pairwise = at(pairwise, -rows * columns);
    choices -= usize(rows * width);
    inline.always(prepareVector(columns, vector, unary, spare, site % sitesPerShift === 0));
    minPlusRows(rows, columns, pairwise, spare, vector, choices, width);
  }
}

function afterValue(rest: v128, value: i32, own: v128): v128 {
  return f64x2.add(own, value === 0 ? v128.shuffle<f64>(rest, rest, 0, 0) : v128.shuffle<f64>(rest, rest, 1, 1));
}

/** One site with two values, given the cost of the rest with each (lanes: the previous value). Returns the new vector. */
function binaryStep(zero: v128, one: v128, site: i32, choices: usize): v128 {
  const mask = i64x2.bitmask(f64x2.lt(one, zero));
  store<u16>(choices + (usize(site) << 1), (mask | (mask << 7)) & 0x101);
  const best = f64x2.pmin(zero, one);
  if ((site & (sitesPerShift - 1)) !== 0) return best;
  const least = f64x2.pmin(best, swapped(best));
  return f64x2.sub(best, v128.and(least, f64x2.lt(least, f64x2.splat(Infinity))));
}

/** `sweepTables` where every dimension is 2, so that the vector stays in a register. Addresses are starts. */
export function sweepBinaryTables(sites: i32, unary: usize, pairwise: usize, vector: usize, choices: usize): void {
  let rest = v128.load(vector);
  let gaps = f64x2.splat(Infinity);
  for (let site = sites - 1; site >= 0; site--) {
    const own = v128.load(at(unary, 2 * site));
    const afterZero = f64x2.add(v128.load(at(pairwise, 4 * site)), own);
    const afterOne = f64x2.add(v128.load(at(pairwise, 4 * site), 16), own);
    const zero = inline.always(afterValue(rest, 0, v128.shuffle<f64>(afterZero, afterOne, 0, 2)));
    const one = inline.always(afterValue(rest, 1, v128.shuffle<f64>(afterZero, afterOne, 1, 3)));
    gaps = f64x2.pmin(gaps, f64x2.abs(f64x2.sub(one, zero)));
    rest = inline.always(binaryStep(zero, one, site, choices));
  }
  v128.store(vector, rest);
  noteGaps(gaps);
}

/** Sweeps sites of cost `linear·y + coupling·x·y` whose two values are `low` and 1. Addresses are starts. */
export function sweepBinaryQuadratic(
  sites: i32,
  low: f64,
  linear: usize,
  coupling: usize,
  vector: usize,
  choices: usize,
): void {
  const lows = f64x2.splat(low);
  const previous = f64x2.replace_lane(lows, 1, 1);
  let rest = v128.load(vector);
  let gaps = f64x2.splat(Infinity);
  for (let site = sites - 1; site >= 0; site--) {
    const slope = f64x2.add(
      v128.load64_splat(at(linear, site)),
      f64x2.mul(v128.load64_splat(at(coupling, site)), previous),
    );
    const zero = inline.always(afterValue(rest, 0, f64x2.mul(slope, lows)));
    const one = inline.always(afterValue(rest, 1, slope));
    gaps = f64x2.pmin(gaps, f64x2.abs(f64x2.sub(one, zero)));
    rest = inline.always(binaryStep(zero, one, site, choices));
  }
  v128.store(vector, rest);
  noteGaps(gaps);
}

/** Follows the choices from the value `state` of the site before the block, and returns that of its last site. Values
 * are written as bytes where every dimension is 2, and otherwise as 32-bit integers. */
export function followChoices(
  sites: i32,
  dims: usize,
  dimStep: i32,
  choices: usize,
  width: i32,
  state: i32,
  values: usize,
): i32 {
  if (dimStep === 0 && integerAt(dims, 0) === 2) {
    // Both choices are loaded before the state is known, which takes the load off the critical path.
    for (let site = 0; site < sites; site++) {
      state = (i32(load<u16>(choices + (usize(site) << 1))) >> (state << 3)) & 1;
      store<u8>(values + usize(site), state);
    }
    return state;
  }
  for (let site = 0; site < sites; site++) {
    if (width === 1) state = load<u8>(choices + usize(state));
    else if (width === 2) state = load<u16>(choices + (usize(state) << 1));
    else state = integerAt(choices, state);
    store<i32>(values + (usize(site) << 2), state);
    choices += usize(integerAt(dims, site * dimStep) * width);
  }
  return state;
}
