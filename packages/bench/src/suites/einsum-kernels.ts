// The part of the einsum suite that is run once on each back end.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { complex, contract, einsum, gradient, InputError, minPlus, type Network, plan } from "@melocoton/core";
import ndarray, { type NdArray } from "ndarray";
import { spinGlass, uniform } from "../instances.js";
import { agree, fastest } from "../measure.js";
import { releaseRoot } from "../release.js";
import { missing, type Row, slowDown, speedUp } from "../report.js";

/** NumPy's seconds, by the names in `products.py`. */
export type NumPySeconds = Readonly<Record<string, number>>;

/** A tensor of numbers uniform in (−1, 1). */
export function randomTensor(seed: number, ...shape: number[]): NdArray<Float64Array> {
  const entries = shape.reduce((product, size) => product * size, 1);
  return ndarray(uniform(entries, seed), shape);
}

/** The least time of 25 runs, or of those that fit into about two seconds. */
function timed<T>(work: () => T): { seconds: number; result: T } {
  const { seconds, result } = fastest(1, work);
  return { seconds: Math.min(seconds, fastest(Math.min(24, Math.floor(2 / seconds)), work).seconds), result };
}

function* besideNumPy(numpy: NumPySeconds | undefined): Iterable<Row> {
  const [a, b] = [1, 2].map((seed) => randomTensor(seed, 512, 512));
  const parts = [1, 2].map((seed) => ({ re: randomTensor(seed, 256, 256), im: randomTensor(seed + 2, 256, 256) }));
  const objects = parts.map(({ re, im }) =>
    ndarray(
      Array.from(re.data, (_, at) => ({ re: re.data[at], im: im.data[at] })),
      re.shape,
    ),
  );
  const [large, vector, small] = [randomTensor(1, 2000, 2000), randomTensor(2, 2000), randomTensor(3, 4, 4)];
  const batches = [1, 2].map((seed) => randomTensor(seed, 20000, 8, 8));
  const works: [name: string, work: string, run: () => unknown, bound?: number, calls?: number][] = [
    ["real", "Real 512³", () => einsum("ij,jk->ik", [a, b]), 0.8],
    ["complex", "Complex 256³ in parts", () => einsum("ij,jk->ik", parts, { semiring: complex, parts: true }), 0.5],
    ["complex", "Complex 256³ in objects", () => einsum("ij,jk->ik", objects, { semiring: complex })],
    ["vector", "`ij,j->i` at 2000²", () => einsum("ij,j->i", [large, vector]), 0.5],
    ["transposition", "`ij->ji` at 2000²", () => einsum("ij->ji", [large]), 0.5],
    ["batch", "`bij,bjk->bik` at 20000×8×8", () => einsum("bij,bjk->bik", batches), 0.5],
    ["small", "Two 4×4 matrices, repeated", () => einsum("ij,jk->ik", [small, small]), 1, 1000],
  ];
  for (const [name, work, run, bound, calls = 1] of works) {
    const all = (): void => {
      for (let call = 0; call < calls; call++) run();
    };
    yield numpy
      ? speedUp(`${work}, against NumPy`, timed(all).seconds / calls, numpy[name], bound)
      : missing(work, "python3 with numpy");
  }
}

/** Min-plus products, each with the release's time and result. */
async function releasedProducts(): Promise<(() => Row)[]> {
  const folder = releaseRoot();
  if (!folder) return [() => missing("Min-plus 512³, against the release", "its commit")];
  const entry = pathToFileURL(join(folder, "packages", "core", "dist", "index.js"));
  const released = (await import(entry.href)) as typeof import("@melocoton/core");
  const doubles = [1, 2].map((seed) => randomTensor(seed, 512, 512));
  const whole = doubles.map(({ data, shape }) =>
    ndarray(
      data.map((value) => Math.round(100 * value)),
      shape,
    ),
  );
  const cases = [
    ["doubles", doubles, 3],
    ["whole numbers from −100 to 100", whole, 15],
  ] as const;
  return cases.map(([name, operands, bound]) => () => {
    const work = `Min-plus 512³ in ${name}, against the release`;
    const ours = (): NdArray => einsum("ij,jk->ik", operands, { semiring: minPlus });
    const theirs = (): NdArray => released.einsum("ij,jk->ik", operands, { semiring: released.minPlus });
    const [own, other] = [ours, theirs].map(timed);
    agree(work, own.result.get(3, 5), other.result.get(3, 5), 0);
    return speedUp(work, own.seconds, other.seconds, bound);
  });
}

function* gradients(): Iterable<Row> {
  const ring = (count: number, size: number): Network => ({
    nodes: Array.from({ length: count }, (_, at) => ({
      tensor: randomTensor(at, size, size),
      indices: [at, (at + 1) % count],
    })),
  });
  const grid = spinGlass(18, 18).terms.map(([i, j], at) => ({ tensor: randomTensor(at, 2, 2), indices: [i, j] }));
  const networks = [
    ["a ring of 8 matrices of 256²", ring(8, 256)],
    ["a ring of 5,000 matrices of 4²", ring(5000, 4)],
    ["an 18×18 grid", { nodes: grid }],
  ] as const;
  for (const [name, network] of networks) {
    const options = { plan: plan(network) };
    const [both, forward] = [timed(() => gradient(network, options)), timed(() => contract(network, options))];
    yield slowDown(`\`gradient\` of ${name}, against \`contract\``, both.seconds, forward.seconds, 4);
  }
}

function starts(): boolean {
  try {
    return einsum("i->", [[1]]).get() === 1;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** The rows of the back end that `MELOCOTON_KERNELS` names, or else of each. Kernel targets are the native one's. */
export async function* onEachBackend(numpy: NumPySeconds | undefined): AsyncIterable<Row> {
  const chosen = process.env.MELOCOTON_KERNELS;
  const products = await releasedProducts();
  for (const name of chosen ? [chosen] : ["native", "wasm", "plain"]) {
    process.env.MELOCOTON_KERNELS = name;
    if (!starts()) {
      yield missing(`${name}: all rows`, "that back end");
      continue;
    }
    const named = (row: Row): Row => ({ ...row, work: `${name}: ${row.work}` });
    for (const row of [...besideNumPy(numpy), ...products.map((measure) => measure())])
      yield named(name === "native" ? row : { ...row, target: undefined });
    // In plain JavaScript they would take a minute.
    if (name !== "plain") for (const row of gradients()) yield named(row);
  }
  if (!chosen) delete process.env.MELOCOTON_KERNELS;
}
