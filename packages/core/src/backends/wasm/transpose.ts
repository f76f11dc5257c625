import type { RowMajor } from "../backend.js";
import { firstFreeAddress, type Kernels } from "./kernels.js";

/** A block fills the first cache. Its rows are no power of two apart, which would put them all in one set. */
const blockRows = 32;
const blockColumns = 120;

/** Writes the transpose of a matrix into the kernels' memory, at entry `start`. */
export function transposeInto(kernels: Kernels, matrix: RowMajor, start: number): void {
  const { data, offset, rows, columns, rowStride } = matrix;
  for (let row = 0; row < rows; row += blockRows) {
    const height = Math.min(blockRows, rows - row);
    for (let column = 0; column < columns; column += blockColumns) {
      const width = Math.min(blockColumns, columns - column);
      for (let line = 0; line < height; line++) {
        const from = offset + (row + line) * rowStride + column;
        kernels.doubles.set(data.subarray(from, from + width), firstFreeAddress / 8 + line * width);
      }
      kernels.run.transpose(firstFreeAddress, height, width, 8 * (start + column * rows + row), rows);
    }
  }
}
