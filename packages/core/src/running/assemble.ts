import type { Contraction, Program } from "../deciding/program.js";
import { Odometer, rowMajorStrides } from "../packed/loops.js";
import { real } from "../semirings/numbers.js";
import { allocate, type Elements, type Semiring } from "../semirings/semiring.js";
import type { Scaled } from "../storing/store.js";
import type { Work } from "../support/work.js";
import { addPartials, alignExponents, type PartialSum, runBatches } from "./batches.js";

/** Writes the block of the result that has the sliced output indices at `values`. */
function placeBlock<T>(program: Program, values: Int32Array, block: Elements<T>, result: Elements<T>): void {
  const { output, sizes } = program.network.structure;
  const strides = rowMajorStrides(Array.from(output, (index) => sizes[index]));
  const blockSizes = program.tree.structure.sizes;
  const start = output.reduce(
    (offset, index, axis) => offset + (blockSizes[index] < sizes[index] ? strides[axis] * values[index] : 0),
    0,
  );
  const at = new Odometer(
    Array.from(output, (index, axis) => ({
      size: blockSizes[index],
      left: 0,
      right: 0,
      result: strides[axis],
    })).reverse(),
  );
  // The odometer is back at its start for the second plane of complex numbers.
  const entries = program.tree.entries(program.tree.root);
  for (let from = 0, to = start; from < block.length; from += entries, to += program.blocks * entries)
    for (let entry = 0; entry < entries; entry++, at.advance()) result[to + at.result] = block[from + entry];
}

/** Runs a contraction to its output indices, in row-major order. */
export function* runValue<T>(contraction: Contraction<T>): Work<Scaled<T>> {
  const { network, program, semiring } = contraction;
  let result: Scaled<T> | undefined;
  let sum: PartialSum<T> | undefined;
  yield* runBatches(contraction, 0, (batch, partial) => {
    sum = addPartials(semiring, sum, partial);
    if ((batch + 1) % program.batchesPerBlock !== 0) return;
    const block = sum.value;
    sum = undefined;
    if (program.blocks === 1) {
      result = block;
      return;
    }
    const stored = block.inPlanes ? (real as Semiring<unknown> as Semiring<T>) : semiring;
    result ??= { ...block, data: allocate(stored, program.blocks * block.data.length) };
    result = { data: result.data, ...alignExponents(result, block) };
    placeBlock(program, program.valuesOf(program.range(batch)[0], network.fixed), block.data, result.data);
  });
  return result as Scaled<T>;
}
