import fc from "fast-check";
import { type Path, type Structure, structureOf, tensorCount } from "../../src/packed/structure.js";
import { seededRandom } from "../../src/support/random.js";

/** Runs a generator to its end. */
export function finish<Result>(generator: Generator<undefined, Result, unknown>): Result {
  for (;;) {
    const next = generator.next();
    if (next.done) return next.value;
  }
}

/** The numbers below `count`. */
export function range(count: number): number[] {
  return [...Array(count).keys()];
}

/** Networks with scalars, size-1, unused, dangling, shared and open indices, and separate parts. */
export function networks(fewest: number, most: number, indexCount: number): fc.Arbitrary<Structure> {
  const some = (maxLength: number) => fc.uniqueArray(fc.nat(indexCount - 1), { maxLength });
  return fc
    .tuple(
      fc.array(some(4), { minLength: fewest, maxLength: most, size: "max" }),
      fc.array(fc.constantFrom(1, 2, 2, 3, 7), { minLength: indexCount, maxLength: indexCount }),
      some(3),
    )
    .map(([tensors, sizes, output]) => structureOf(tensors, sizes, output));
}

/** The same network with its tensors and indices numbered at random. */
export function shuffled(tensors: number[][], sizes: number[], seed = 1, log2Density?: number[]): Structure {
  const random = seededRandom(seed);
  const permutation = (count: number): number[] => {
    const keys = range(count).map(random);
    return range(count).sort((a, b) => keys[a] - keys[b]);
  };
  const names = permutation(sizes.length);
  const order = permutation(tensors.length);
  const renamedSizes = new Int32Array(sizes.length);
  for (const [index, size] of sizes.entries()) renamedSizes[names[index]] = size;
  const structure = structureOf(
    order.map((tensor) => tensors[tensor].map((index) => names[index])),
    renamedSizes,
  );
  return log2Density ? { ...structure, log2Density: Float64Array.from(order, (at) => log2Density[at]) } : structure;
}

/** A shuffled network of binary indices. */
export function spins(tensors: number[][], seed = 1): Structure {
  const count = 1 + tensors.flat().reduce((most, index) => Math.max(most, index), 0);
  return shuffled(tensors, Array(count).fill(2), seed);
}

/** The links from each of `count` vertices to its next `reach`. */
export function band(count: number, reach: number): number[][] {
  return range(count).flatMap((last) => range(Math.min(reach, last)).map((gap) => [last - gap - 1, last]));
}

/** The edges of a grid, or of a torus. */
export function grid(rows: number, columns: number, wraps = false): number[][] {
  return range(rows * columns).flatMap((at) => {
    const down = wraps || at + columns < rows * columns ? [[at, (at + columns) % (rows * columns)]] : [];
    const right = wraps || (at + 1) % columns > 0 ? [[at, at - (at % columns) + ((at + 1) % columns)]] : [];
    return [...down, ...right];
  });
}

/** The index lists of a structure. */
export function tensorsOf({ starts, indices }: Structure): number[][] {
  return range(starts.length - 1).map((tensor) => [...indices.subarray(starts[tensor], starts[tensor + 1])]);
}

/** Whether a path uses every tensor but the last exactly once, and none before it exists. */
export function isValid(structure: Structure, path: Path): boolean {
  const inputs = tensorCount(structure);
  const exists = path.every((tensor, at) => tensor >= 0 && tensor < inputs + (at >> 1));
  return exists && path.length === 2 * Math.max(0, inputs - 1) && new Set(path).size === path.length;
}

/** The multiplications, the entries written and the largest tensor of a dense contraction, by the definition. */
export function naiveCost(structure: Structure, path: ArrayLike<number>) {
  const volume = (legs: number[]): number => legs.reduce((product, index) => product * structure.sizes[index], 1);
  const waiting = new Map(tensorsOf(structure).entries());
  const total = { multiplications: 0, written: 0, largest: Math.max(1, ...[...waiting.values()].map(volume)) };
  for (let step = 0; 2 * step < path.length; step++) {
    const operands = [path[2 * step], path[2 * step + 1]];
    const joined = [...new Set(operands.flatMap((operand) => waiting.get(operand) as number[]))];
    for (const operand of operands) waiting.delete(operand);
    const needed = new Set([...structure.output, ...[...waiting.values()].flat()]);
    const result = joined.filter((index) => needed.has(index));
    waiting.set(tensorCount(structure) + step, result);
    total.multiplications += volume(joined);
    total.written += volume(result);
    total.largest = Math.max(total.largest, volume(result));
  }
  return total;
}

/** Every path over the given tensors, whose first result is numbered `next`. */
export function allPaths(tensors: number[], next = tensors.length): number[][] {
  if (tensors.length < 2) return [[]];
  return tensors.flatMap((left, place) =>
    tensors.slice(place + 1).flatMap((right) => {
      const rest = [...tensors.filter((tensor) => tensor !== left && tensor !== right), next];
      return allPaths(rest, next + 1).map((path) => [left, right, ...path]);
    }),
  );
}

/** The path that takes the tensors one by one as they are numbered. */
export function plainPath(structure: Structure): Path {
  const inputs = tensorCount(structure);
  return Int32Array.from(range(Math.max(0, inputs - 1)).flatMap((step) => [step && inputs + step - 1, step + 1]));
}
