// Min-plus in lanes of 16 or 32 bits. Entries are unsigned, and the largest signed number stands for a forbidden one.
// No sum of two wraps, then, and a minimum that starts from that number brings every forbidden sum back to it.
//
// A vector is some neighbouring entries of the result. Each operand has its share of them close together, and a
// pattern of bytes spreads those over the lanes. Tables hold byte offsets: (left, right, result) for positions, rows
// and columns, and (left, right) for terms.

/** Three vectors: the pattern of the left operand, that of the right one, and the mask of the lanes in use. */
let patterns: usize = 0;
let positions: usize = 0;
let positionsEnd: usize = 0;
let columns: usize = 0;
let columnsEnd: usize = 0;
let terms: usize = 0;
let termsEnd: usize = 0;

/** Sets the patterns and the tables, which follow each other in memory, for the calls that follow. */
export function describeWhole(start: usize, afterPositions: usize, afterColumns: usize, afterTerms: usize): void {
  patterns = start;
  positions = start + 48;
  positionsEnd = afterPositions;
  columns = afterPositions;
  columnsEnd = afterColumns;
  terms = afterColumns;
  termsEnd = afterTerms;
}

function forbidden<Lane>(): v128 {
  return sizeof<Lane>() === 2 ? i16x8.splat(0x7fff) : i32x4.splat(0x7fffffff);
}

function relax<Lane>(best: v128, a: v128, b: v128): v128 {
  return v128.min<Lane>(best, v128.add<Lane>(a, b));
}

function entry(base: usize, table: usize, column: usize): usize {
  return base + usize(load<i32>(table + 4 * column));
}

function write<Lane>(target: usize, best: v128, overwrites: bool, add: bool): void {
  if (!overwrites) {
    const before = v128.load(target);
    best = v128.bitselect(add ? v128.min<Lane>(best, before) : best, before, v128.load(patterns, 32));
  }
  v128.store(target, best);
}

function streamIn<Lane>(left: usize, right: usize, result: usize, add: bool): void {
  const leftPattern = v128.load(patterns);
  const rightPattern = v128.load(patterns, 16);
  const overwrites = !add && i8x16.all_true(v128.load(patterns, 32));
  const firstTerm = terms;
  const lastTerm = termsEnd;
  for (let position = positions, end = positionsEnd; position !== end; position += 12) {
    const leftBase = entry(left, position, 0);
    const rightBase = entry(right, position, 1);
    let best = forbidden<Lane>();
    for (let term = firstTerm; term !== lastTerm; term += 8) {
      const a = i8x16.swizzle(v128.load(entry(leftBase, term, 0)), leftPattern);
      best = inline.always(relax<Lane>(best, a, i8x16.swizzle(v128.load(entry(rightBase, term, 1)), rightPattern)));
    }
    inline.always(write<Lane>(entry(result, position, 2), best, overwrites, add));
  }
}

/** The product over the positions and the terms, read where the operands lie. With `add`, it is summed into the result. */
export function streamWhole(isWide: bool, left: usize, right: usize, result: usize, add: bool): void {
  if (isWide) streamIn<u32>(left, right, result, add);
  else streamIn<u16>(left, right, result, add);
}

/** Spreads two lines of one operand over the lanes, a pair of vectors for each term, `stride` bytes apart. */
function packPair(source: usize, side: usize, lines: usize, panel: usize, stride: usize): void {
  const pattern = v128.load(patterns + 16 * side);
  const first = entry(source, lines, side);
  const second = entry(source, lines + 12, side);
  for (let term = terms, end = termsEnd; term !== end; term += 8, panel += stride) {
    const offset = entry(0, term, side);
    v128.store(panel, i8x16.swizzle(v128.load(first + offset), pattern));
    v128.store(panel, i8x16.swizzle(v128.load(second + offset), pattern), 16);
  }
}

function writeRow<Lane>(row: usize, column: usize, first: v128, second: v128, overwrites: bool, add: bool): void {
  inline.always(write<Lane>(entry(row, column, 2), first, overwrites, add));
  inline.always(write<Lane>(entry(row, column + 12, 2), second, overwrites, add));
}

function multiplyIn<Lane>(left: usize, right: usize, result: usize, add: bool, rowPanel: usize): void {
  const overwrites = !add && i8x16.all_true(v128.load(patterns, 32));
  const columnBytes = 4 * (termsEnd - terms);
  const columnPanels = rowPanel + 2 * columnBytes;
  for (let column = columns, panel = columnPanels; column !== columnsEnd; column += 24, panel += columnBytes)
    packPair(right, 1, column, panel, 32);
  for (let row = positions; row !== positionsEnd; row += 48) {
    inline.always(packPair(left, 0, row, rowPanel, 64));
    inline.always(packPair(left, 0, row + 24, rowPanel + 32, 64));
    let b = columnPanels;
    for (let column = columns, end = columnsEnd; column !== end; column += 24) {
      let first0 = forbidden<Lane>();
      let second0 = first0;
      let first1 = first0;
      let second1 = first0;
      let first2 = first0;
      let second2 = first0;
      let first3 = first0;
      let second3 = first0;
      let a = rowPanel;
      do {
        const first = v128.load(b);
        const second = v128.load(b, 16);
        let cost = v128.load(a);
        first0 = inline.always(relax<Lane>(first0, cost, first));
        second0 = inline.always(relax<Lane>(second0, cost, second));
        cost = v128.load(a, 16);
        first1 = inline.always(relax<Lane>(first1, cost, first));
        second1 = inline.always(relax<Lane>(second1, cost, second));
        cost = v128.load(a, 32);
        first2 = inline.always(relax<Lane>(first2, cost, first));
        second2 = inline.always(relax<Lane>(second2, cost, second));
        cost = v128.load(a, 48);
        first3 = inline.always(relax<Lane>(first3, cost, first));
        second3 = inline.always(relax<Lane>(second3, cost, second));
        a += 64;
        b += 32;
      } while (a !== columnPanels);
      inline.always(writeRow<Lane>(entry(result, row, 2), column, first0, second0, overwrites, add));
      inline.always(writeRow<Lane>(entry(result, row + 12, 2), column, first1, second1, overwrites, add));
      inline.always(writeRow<Lane>(entry(result, row + 24, 2), column, first2, second2, overwrites, add));
      inline.always(writeRow<Lane>(entry(result, row + 36, 2), column, first3, second3, overwrites, add));
    }
  }
}

/**
 * The product of the positions, as rows, with the columns, four by two at a time. Their numbers are made up to such
 * multiples by repeating the last, which a minimum does not notice. The operands are packed from `panels` on.
 */
export function multiplyWhole(isWide: bool, left: usize, right: usize, result: usize, add: bool, panels: usize): void {
  if (isWide) multiplyIn<u32>(left, right, result, add, panels);
  else multiplyIn<u16>(left, right, result, add, panels);
}

function rangeIn<Lane>(values: usize, end: usize, extremes: usize): void {
  const none = forbidden<Lane>();
  let least = none;
  let most = i32x4.splat(0);
  for (let at = values; at !== end; at += 16) {
    const costs = v128.load(at);
    least = v128.min<Lane>(least, costs);
    most = v128.max<Lane>(most, v128.andnot(costs, v128.eq<Lane>(costs, none)));
  }
  v128.store(extremes, least);
  v128.store(extremes, most, 16);
}

/** Writes two vectors to `extremes`: the least and the largest entry of each lane, forbidden ones aside. */
export function wholeRange(isWide: bool, values: usize, end: usize, extremes: usize): void {
  if (isWide) rangeIn<u32>(values, end, extremes);
  else rangeIn<u16>(values, end, extremes);
}

function subtractIn<Lane>(values: usize, end: usize, amount: v128): void {
  for (let at = values; at !== end; at += 16) {
    const costs = v128.load(at);
    v128.store(at, v128.sub<Lane>(costs, v128.andnot(amount, v128.eq<Lane>(costs, forbidden<Lane>()))));
  }
}

/** Takes an amount off every entry that is not forbidden. */
export function subtractWhole(isWide: bool, values: usize, end: usize, amount: i32): void {
  if (isWide) subtractIn<u32>(values, end, i32x4.splat(amount));
  else subtractIn<u16>(values, end, i16x8.splat(i16(amount)));
}
