// An index that only one tensor carries is best summed within that tensor, before it meets any other. A path of
// pairwise steps cannot say so, so the search ignores such indices and the engine adds a step for each such tensor.
import { type Path, type Structure, tensorCount } from "../packed/structure.js";

/** The indices of more than one value that a single tensor carries, and that are not open. */
export function danglingIndices({ sizes, indices, output }: Structure): Set<number> {
  const holders = new Int32Array(sizes.length);
  for (const index of indices) holders[index]++;
  for (const index of output) holders[index]++;
  return new Set(indices.filter((index) => holders[index] === 1 && sizes[index] > 1));
}

/** The same contraction, in which each tensor with a dangling index first meets a scalar one, added as a last input. */
export function withDanglingSummed(structure: Structure, path: Path): { structure: Structure; path: Path } {
  const dangling = danglingIndices(structure);
  if (dangling.size === 0) return { structure, path };
  const { starts, indices, log2Density } = structure;
  const inputs = tensorCount(structure);
  const hosts: number[] = [];
  for (let tensor = 0; tensor < inputs; tensor++) {
    if (indices.subarray(starts[tensor], starts[tensor + 1]).some((index) => dangling.has(index))) hosts.push(tensor);
  }
  const added = hosts.length;
  const renamed = Int32Array.from({ length: 2 * inputs }, (_, tensor) =>
    tensor < inputs ? tensor : tensor + 2 * added,
  );
  const longer = new Int32Array(2 * added + path.length);
  hosts.forEach((host, step) => {
    longer.set([host, inputs + step], 2 * step);
    renamed[host] = inputs + added + step;
  });
  longer.set(
    path.map((tensor) => renamed[tensor]),
    2 * added,
  );
  return {
    path: longer,
    structure: {
      ...structure,
      starts: Int32Array.from({ length: inputs + added + 1 }, (_, tensor) => starts[Math.min(tensor, inputs)]),
      log2Density:
        log2Density && Float64Array.from({ length: inputs + added }, (_, tensor) => log2Density[tensor] ?? 0),
    },
  };
}
