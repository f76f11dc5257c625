import { contract, einsum, logical, minPlus, plan, toNested } from "@melocoton/core";
import { formatSeconds } from "@melocoton/core/internal";
import { matrix, multiply } from "mathjs";
import ndarray from "ndarray";
import { uniform } from "../instances.js";
import { agree, byTurns, fastest, peerSource, runProgram } from "../measure.js";
import { importPeer } from "../peers.js";
import { recordNetwork } from "../records.js";
import { atLeast, missing, type Row, slowDown, speedUp, times } from "../report.js";
import { type NumPySeconds, onEachBackend, randomTensor } from "./einsum-kernels.js";

interface TensorFlow {
  enableProdMode(): void;
  setBackend(name: string): Promise<boolean>;
  tensor2d(data: Float32Array, shape: number[]): unknown;
  matMul(a: unknown, b: unknown): { dataSync(): Float32Array };
}

const size = 512;

function* networkRates(square: () => unknown): Iterable<Row> {
  for (const name of ["rg3", "DBN_13"]) {
    const work = `Min-plus \`${name}\`, random entries`;
    const shape = recordNetwork(name);
    if (!shape) {
      yield missing(work, "the reference networks");
      continue;
    }
    const nodes = shape.nodes.map(({ indices }, at) => ({
      indices,
      tensor: ndarray(
        uniform(2 ** indices.length, at),
        indices.map(() => 2),
      ),
    }));
    const route = plan({ nodes });
    const [seconds, kernel] = byTurns(9, () => contract({ nodes }, { plan: route, semiring: minPlus }), square);
    const share = 2 ** route.log2Cost / seconds / (size ** 3 / kernel);
    yield {
      work,
      measured: `${times(share)} the rate of 512³ (2^${route.log2Cost.toFixed(1)} products in ${formatSeconds(seconds)})`,
      target: atLeast(share, 1 / 3),
    };
  }
}

function sparseSeconds(entries: number, axis: number): number {
  const tensor = logical({
    shape: { i: entries, j: axis, k: axis },
    rules: { j: ({ i }) => (7 * i + 1) % axis, k: ({ i }) => (i * i) % axis },
    value: ({ i }) => i,
  });
  return fastest(9, () => einsum("ijk,ijk->i", [tensor, tensor])).seconds;
}

/** Dense and sparse products, on one thread. */
export async function* suite(): AsyncIterable<Row> {
  const python = runProgram("python3", [peerSource("products.py")]);
  const numpy: NumPySeconds | undefined = python?.status === 0 ? JSON.parse(python.stdout) : undefined;
  yield* onEachBackend(numpy);

  const [a, b] = [1, 2].map((seed) => randomTensor(seed, size, size));
  const tropical = fastest(25, () => einsum("ij,jk->ik", [a, b], { semiring: minPlus }));
  const real = fastest(25, () => einsum("ij,jk->ik", [a, b]));
  yield slowDown("Real 512³, against min-plus", real.seconds, tropical.seconds, 1.3);
  yield* networkRates(() => einsum("ij,jk->ik", [a, b], { semiring: minPlus }));

  if (numpy) yield speedUp("Min-plus 512³, against NumPy's broadcasting", tropical.seconds, numpy.minPlus, 4);

  const [left, right] = [a, b].map((tensor) => matrix(toNested(tensor) as number[][], "dense", "number"));
  const mathjs = fastest(2, () => multiply(left, right));
  agree("mathjs", real.result.get(3, 5), mathjs.result.get([3, 5]));
  yield speedUp("Real 512³, against mathjs", real.seconds, mathjs.seconds, 50);

  const tf = await importPeer<TensorFlow>("@tensorflow/tfjs", "4.22.0");
  if (tf) {
    // Outside this mode it prints an advertisement into the table.
    tf.enableProdMode();
    await tf.setBackend("cpu");
    const [x, y] = [a, b].map(({ data }) => tf.tensor2d(Float32Array.from(data), [size, size]));
    const flow = fastest(3, () => tf.matMul(x, y).dataSync());
    agree("TensorFlow.js", real.result.get(3, 5), flow.result[3 * size + 5], 1e-4);
    yield speedUp("Real 512³, against TensorFlow.js (its `cpu` backend, float32)", real.seconds, flow.seconds);
  } else yield missing("Real 512³, against TensorFlow.js", "the registry");

  const base = sparseSeconds(1e4, 1e4);
  yield slowDown("Logical tensors of 1e4 entries, from 1e12 to 1e20 positions", sparseSeconds(1e4, 1e8), base);
  yield slowDown("The same, from 1e4 to 1e5 entries", sparseSeconds(1e5, 1e4), base);
}
