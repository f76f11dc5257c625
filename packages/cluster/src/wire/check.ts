// The kernels check no bounds, so a job from outside has to show that every position it names exists.
import { InputError } from "@melocoton/core";
import { orderOf, type PackedNetwork, type SlicesJob, semiringOf, storedKinds } from "@melocoton/core/internal";
import { areLike } from "./arrays.js";

function demand(holds: boolean, fault: string): void {
  if (!holds) throw new InputError(fault);
}

function areDistinctBelow(values: Iterable<number>, end: number): boolean {
  const list = [...values];
  return new Set(list).size === list.length && list.every((value) => value >= 0 && value < end);
}

function checkStructure({ structure, fixed, bufferOf, offsets, strides, kinds, sparse }: PackedNetwork): void {
  const { sizes, starts, indices, output, log2Density } = structure;
  const tensors = kinds.length;
  demand(
    tensors >= 2 &&
      [bufferOf, offsets, starts.subarray(1), log2Density ?? kinds].every(({ length }) => length === tensors),
    "its lists of tensors differ in length",
  );
  demand(fixed.length === sizes.length && strides.length === indices.length, "its lists of indices differ in length");
  demand(
    sizes.every((size, index) => size >= 1 && fixed[index] >= 0 && (size === 1 || fixed[index] === 0)),
    "an index has no valid size",
  );
  demand(
    starts.every((start, tensor) => (tensor === 0 ? start === 0 : start >= starts[tensor - 1])) &&
      starts[tensors] === indices.length,
    "its tensors' indices overlap",
  );
  demand(areDistinctBelow(output, sizes.length), "its output names no distinct indices");
  demand(
    areDistinctBelow(sparse.keys(), tensors) && sparse.size > 0 === (log2Density !== undefined),
    "its sparse tensors are not those that it lists",
  );
  demand(log2Density?.every(Number.isFinite) ?? true, "a density is no number");
}

function checkTensor(network: PackedNetwork, tensor: number, one: unknown): void {
  const { structure, fixed, strides } = network;
  const [from, to] = [structure.starts[tensor], structure.starts[tensor + 1]];
  const indices = structure.indices.subarray(from, to);
  const kind = storedKinds[network.kinds[tensor]];
  const buffer = network.buffers[network.bufferOf[tensor]];
  const place = `tensor ${tensor}`;
  demand(areDistinctBelow(indices, structure.sizes.length), `${place} names no distinct indices`);
  demand(kind !== undefined && buffer !== undefined, `${place} has no data`);
  demand(areLike(buffer, kind === "elements" ? one : 1), `${place} holds elements of another semiring`);
  const hasData = kind !== "ones" || buffer.length > 0;
  const entries = network.sparse.get(tensor);
  if (entries) {
    const { count, columns } = entries;
    // A fixed index has size 1, and its column still holds the positions that are passed over.
    const fits = (column: Int32Array, axis: number): boolean => {
      const size = structure.sizes[indices[axis]];
      return column.length === count && column.every((position) => position >= 0 && (size === 1 || position < size));
    };
    demand(columns.length === indices.length && columns.every(fits), `${place} has an entry outside its shape`);
    demand(!hasData || buffer.length >= count, `${place} has fewer values than entries`);
    return;
  }
  let [lowest, highest] = [network.offsets[tensor], network.offsets[tensor]];
  indices.forEach((index, axis) => {
    const ends = [fixed[index], fixed[index] + structure.sizes[index] - 1].map((value) => value * strides[from + axis]);
    lowest += Math.min(...ends);
    highest += Math.max(...ends);
  });
  demand(!hasData || (lowest >= 0 && highest < buffer.length), `${place} reaches outside its data`);
}

/** Checks that the parts of a job fit together. */
export function checkJob({ network, settings, algebra, marginals }: Omit<SlicesJob, "timeLimit">): void {
  checkStructure(network);
  const { one } = semiringOf(algebra);
  for (let tensor = 0; tensor < network.kinds.length; tensor++) checkTensor(network, tensor, one);
  const { sizes, output } = network.structure;
  const { path, sliced, purpose } = settings;
  const pairs = Array.from(
    { length: Math.ceil(path.length / 2) },
    (_, step) => [path[2 * step], path[2 * step + 1]] as const,
  );
  orderOf({ version: 1, path: pairs, sliced }, { structure: network.structure, padding: 0 });
  demand(areDistinctBelow(sliced, sizes.length), "it slices an index twice");
  demand(sliced.reduce((slices, index) => slices * sizes[index], 1) <= 2 ** 52, "it has too many slices");
  demand(purpose === "value" || output.length === 0, "it asks for a backward pass with open indices");
  demand(marginals <= (purpose === "marginals" ? sizes.length : 0), "it asks for marginals that it cannot have");
}
