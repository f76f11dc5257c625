// Cuts the loops of a product into the block that one call of a kernel runs, and the rest.
import type { Loop, Offsets } from "../../packed/loops.js";

/** Takes the fastest `factor` iterations out of a loop, as a loop of their own. */
export function carve(loop: Loop, factor: number): Loop {
  const inner = { size: factor, left: loop.left, right: loop.right, result: loop.result };
  loop.size /= factor;
  loop.left *= factor;
  loop.right *= factor;
  loop.result *= factor;
  return inner;
}

/** The largest divisor of `size` up to `most`. */
export function largestDivisor(size: number, most: number): number {
  if (most < 2) return 1;
  if (size <= most) return size;
  let divisor = Math.floor(most);
  while (size % divisor !== 0) divisor--;
  return divisor;
}

/** Writes the byte offsets of every iteration, `columns` to an entry, and returns the address after the table. */
export function writeTable(
  integers: Int32Array,
  address: number,
  loops: readonly Loop[],
  columns: 2 | 3,
  entryBytes = 8,
): number {
  const start = address / 4;
  let end = start + columns;
  for (let at = start; at < end; at++) integers[at] = 0;
  for (const { size, left, right, result } of loops) {
    const span = end - start;
    for (const last = start + span * size; end < last; end += columns) {
      integers[end] = integers[end - span] + entryBytes * left;
      integers[end + 1] = integers[end - span + 1] + entryBytes * right;
      if (columns === 3) integers[end + 2] = integers[end - span + 2] + entryBytes * result;
    }
  }
  return 4 * end;
}

/** Runs a loop whose length does not divide into blocks as a part that is a `multiple`, and the rest. */
export function runInTwo(
  loops: readonly Loop[],
  at: number,
  multiple: number,
  base: Offsets,
  add: boolean,
  run: (loops: readonly Loop[], base: Offsets, add: boolean) => void,
): void {
  const loop = loops[at];
  const whole = loop.size - (loop.size % multiple);
  run(loops.with(at, { ...loop, size: whole }), base, add);
  const rest = {
    left: base.left + whole * loop.left,
    right: base.right + whole * loop.right,
    result: base.result + whole * loop.result,
  };
  run(loops.with(at, { ...loop, size: loop.size - whole }), rest, add || loop.result === 0);
}

/** The same, with the two operands the other way round. */
export function exchanged<Sides extends Offsets>(sides: Sides): Sides {
  return { ...sides, left: sides.right, right: sides.left };
}
