import { iterations, type Loop, Odometer, type Offsets } from "../../packed/loops.js";
import { firstFreeAddress, type Kernels } from "./kernels.js";
import type { Arithmetic } from "./stream-product.js";

/** The block of each operand that is packed at a time: the columns stay in the second cache, four rows in the first. */
const blockRows = 64;
const blockColumns = 256;
const blockDepth = 256;

const table = (position: number): number => firstFreeAddress + 4 * 256 * position;
const [rowsInLeft, rowsInResult, columnsInRight, columnsInResult, depthInLeft, depthInRight] = [0, 1, 2, 3, 4, 5].map(
  table,
);
const rowPanels = table(16);

/** The first address that neither kind of product uses for its tables and panels. */
export const scratchEnd: number = rowPanels + 8 * (blockRows + blockColumns) * blockDepth;

/** The loops of a product, sorted into those of a batched matrix product. */
export interface MatrixShape {
  readonly batch: Loop[];
  readonly rows: Loop[];
  readonly columns: Loop[];
  readonly depth: Loop[];
}

/** Sorts loops by the tensors that they run through. */
export function matrixShape(loops: readonly Loop[]): MatrixShape {
  return {
    batch: loops.filter(({ left, right, result }) => result && left && right),
    rows: loops.filter(({ left, right, result }) => result && left && !right),
    columns: loops.filter(({ left, result }) => result && !left),
    depth: loops.filter(({ result }) => !result),
  };
}

/** Writes the byte offsets of the next `count` iterations in two tensors, repeating the last up to a multiple of 4. */
function writeOffsets(
  integers: Int32Array,
  at: Odometer,
  count: number,
  first: keyof Offsets,
  firstTable: number,
  second: keyof Offsets,
  secondTable: number,
): void {
  const [a, b] = [firstTable / 4, secondTable / 4];
  let line = 0;
  for (; line < count; line++, at.advance()) {
    integers[a + line] = 8 * (first === "left" ? at.left : at.right);
    integers[b + line] = 8 * (second === "result" ? at.result : at.right);
  }
  for (; line % 4 !== 0; line++) {
    integers[a + line] = integers[a + line - 1];
    integers[b + line] = integers[b + line - 1];
  }
}

/** Splits loops into the fastest, which make up exactly `count` iterations, and the rest. `undefined` if none do. */
function splitAt(loops: readonly Loop[], count: number): [Loop[], Loop[]] | undefined {
  let left = count;
  for (const [at, loop] of loops.entries()) {
    if (loop.size % left === 0) {
      const outer = {
        size: loop.size / left,
        left: loop.left * left,
        right: loop.right * left,
        result: loop.result * left,
      };
      return [
        [...loops.slice(0, at), { ...loop, size: left }],
        [outer, ...loops.slice(at + 1)],
      ];
    }
    if (left % loop.size !== 0) return undefined;
    left /= loop.size;
  }
  return undefined;
}

/** Multiplies two tensors at the offsets `base` as packed matrices, in any arithmetic but logarithms. */
export function matrixProduct(
  kernels: Kernels,
  arithmetic: Arithmetic,
  shape: MatrixShape,
  base: Offsets,
  add: boolean,
): void {
  const { run, integers } = kernels;
  const planes = arithmetic.name === "tally" ? arithmetic.planes : undefined;
  // The panels of a tally's counts take the second half of the room.
  const mostTerms = planes ? blockDepth / 2 : blockDepth;
  const columnPanels = rowPanels + 8 * blockRows * mostTerms;
  const panelPlane = 8 * (blockRows + blockColumns) * mostTerms;
  const multiply = planes ? run.multiplyTallyPanels : run.multiplyPanels;
  // The two kernels differ only in their first argument: where the counts lie, or whether the product is min-plus.
  const variant = planes ? panelPlane : Number(arithmetic.name === "minPlus");
  const pack = (side: "left" | "right", source: number, lines: number, terms: number): void => {
    const lineTable = side === "left" ? rowsInLeft : columnsInRight;
    const depthTable = side === "left" ? depthInLeft : depthInRight;
    const panels = side === "left" ? rowPanels : columnPanels;
    run.packPanels(source, lineTable, lines, depthTable, terms, panels);
    if (planes) run.packPanels(source + 8 * planes[side], lineTable, lines, depthTable, terms, panels + panelPlane);
  };
  const [columns, depth] = [shape.columns, shape.depth].map(iterations);
  // Where all blocks of rows are laid out alike, one table serves them, and only their start moves.
  const [rowLoops, blockLoops] = splitAt(shape.rows, blockRows) ?? [shape.rows, []];
  const rows = iterations(rowLoops);
  const [atBatch, atBlock, atRow, atColumn, atDepth] = [
    shape.batch,
    blockLoops,
    rowLoops,
    shape.columns,
    shape.depth,
  ].map((loops) => new Odometer(loops));
  // Tables that cover their whole dimension are written once, however many matrices the batch has.
  let fresh = true;
  do {
    const left = 8 * (base.left + atBatch.left);
    const right = 8 * (base.right + atBatch.right);
    const result = 8 * (base.result + atBatch.result);
    for (let column = 0; column < columns; column += blockColumns) {
      const width = Math.min(blockColumns, columns - column);
      if (fresh || width < columns)
        writeOffsets(integers, atColumn, width, "right", columnsInRight, "result", columnsInResult);
      for (let term = 0; term < depth; term += mostTerms) {
        const terms = Math.min(mostTerms, depth - term);
        if (fresh || terms < depth) writeOffsets(integers, atDepth, terms, "left", depthInLeft, "right", depthInRight);
        pack("right", right, width, terms);
        for (let row = 0; row < rows; row += blockRows) {
          const height = Math.min(blockRows, rows - row);
          if (fresh || height < rows) writeOffsets(integers, atRow, height, "left", rowsInLeft, "result", rowsInResult);
          fresh = false;
          do {
            pack("left", left + 8 * atBlock.left, height, terms);
            multiply(
              variant,
              rowPanels,
              height,
              columnPanels,
              width,
              terms,
              result + 8 * atBlock.result,
              rowsInResult,
              columnsInResult,
              add || term > 0 ? 1 : 0,
            );
          } while (atBlock.advance());
        }
      }
    }
  } while (atBatch.advance());
}
