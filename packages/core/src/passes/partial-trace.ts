// The paper's half partial trace on any network: some indices stay open, and all others are summed.
import type { InTurnOptions } from "../chain/in-turn.js";
import type { EngineOptions } from "../deciding/choose.js";
import type { Contraction } from "../deciding/program.js";
import { prepareBySize } from "../measured/prepare.js";
import { supportOf } from "../measured/support.js";
import { type AnyChain, dimAt } from "../packed/chain.js";
import { type PackedNetwork, storedKinds } from "../packed/network.js";
import { type Order, tensorCount } from "../packed/structure.js";
import { runValue } from "../running/assemble.js";
import { capability, isZero, type Semiring, weightiest } from "../semirings/semiring.js";
import { checkTime, resolveLimits } from "../support/limits.js";
import { asPartOf, type Work } from "../support/work.js";

/** A search for an order takes about this long for each tensor, so a quicker contraction keeps the one that it has. */
const secondsToPlan = 5e-5;

function opened(network: PackedNetwork, open: readonly number[]): PackedNetwork {
  return { ...network, structure: { ...network.structure, output: Int32Array.from(open) } };
}

/**
 * For each combination of the values of some distinct indices, the last running fastest, the sum over all others. A fixed
 * index has one value. The semiring must not be `real`, whose results come scaled.
 */
export function* partialTrace<T>(
  network: PackedNetwork,
  semiring: Semiring<T>,
  open: readonly number[],
  options: EngineOptions,
): Work<T[]> {
  const contraction = yield* prepareBySize(opened(network, open), semiring, "value", options);
  return Array.from((yield* runValue(contraction)).data);
}

const extended = (list: Int32Array, more: readonly number[]): Int32Array => Int32Array.from([...list, ...more]);

/** The network with a vector of elements on each of its first indices. */
function withVectors(network: PackedNetwork, vectors: readonly unknown[][]): PackedNetwork {
  const { structure, buffers } = network;
  const each = (value: (at: number) => number): number[] => vectors.map((_, at) => value(at));
  const { starts, indices, log2Density } = structure;
  return {
    ...network,
    structure: {
      ...structure,
      starts: extended(
        starts,
        each((at) => indices.length + at + 1),
      ),
      indices: extended(
        indices,
        each((at) => at),
      ),
      log2Density: log2Density && Float64Array.from([...log2Density, ...each(() => 0)]),
    },
    buffers: [...buffers, ...vectors],
    bufferOf: extended(
      network.bufferOf,
      each((at) => buffers.length + at),
    ),
    offsets: extended(
      network.offsets,
      each(() => 0),
    ),
    strides: extended(
      network.strides,
      each(() => 1),
    ),
    kinds: extended(
      network.kinds,
      each(() => storedKinds.indexOf("elements")),
    ),
  };
}

/** For each of the first `variables` indices, the tensors that it is the last to decide, in the network's order. */
function decidedBy({ structure }: PackedNetwork, variables: number): number[][] {
  const { starts, indices, sizes } = structure;
  const last = Int32Array.from(sizes, (_, index) => (index < variables ? index : -1));
  const lists = Array.from({ length: variables }, (): number[] => []);
  for (let tensor = 0; tensor < tensorCount(structure); tensor++) {
    const own = indices.subarray(starts[tensor], starts[tensor + 1]);
    const variable = own.reduce((latest, index) => Math.max(latest, last[index]), 0);
    for (const index of own) if (last[index] < 0) last[index] = variable;
    lists[variable].push(tensor);
  }
  return lists;
}

/**
 * The rest of a network once an index has a value: the tensors that it decides are gone, and the signals that they send
 * are fixed. `undefined` if one of them is zero.
 */
function restAfter(
  network: PackedNetwork,
  index: number,
  value: number,
  decided: readonly number[],
): PackedNetwork | undefined {
  const [sizes, fixed] = [network.structure.sizes.with(index, 1), network.fixed.with(index, value)];
  const [kinds, bufferOf, sparse] = [network.kinds.slice(), network.bufferOf.slice(), new Map(network.sparse)];
  const buffers = network.buffers.at(-1)?.length === 0 ? network.buffers : [...network.buffers, []];
  const rest = { ...network, structure: { ...network.structure, sizes }, fixed, kinds, buffers, bufferOf, sparse };
  for (const tensor of decided) {
    const { legs, columns, values } = supportOf(rest, tensor, undefined);
    if (values.length === 0) return undefined;
    for (const [axis, leg] of legs.entries()) [sizes[leg], fixed[leg]] = [1, columns[axis][0]];
    [kinds[tensor], bufferOf[tensor]] = [storedKinds.indexOf("ones"), buffers.length - 1];
    sparse.delete(tensor);
  }
  return rest;
}

/**
 * The method `recompute` on any network, with its + nodes dressed and its half partial traces seen: one contraction for
 * each of the first `variables` indices. Every other index must be determined by the tensors up to its first holder.
 * `sizes` are those that the variables have where they are not fixed.
 */
export function* tracesInTurn<T>(
  whole: PackedNetwork,
  plain: Semiring<T>,
  variables: number,
  sizes: AnyChain["dims"],
  options: EngineOptions & InTurnOptions<T>,
): Work<Int32Array | undefined> {
  const dims = Array.from({ length: variables }, (_, variable) => dimAt(sizes, variable));
  const compare = capability(plain, "compare", "to choose an assignment");
  const decided = decidedBy(whole, variables);
  const values = whole.fixed.slice(0, variables);
  let order: Order | undefined;
  let network: PackedNetwork | undefined = whole;
  for (let site = 0; site < variables && network; site++) {
    const { semiring, opening } = options.dress?.(site) ?? { semiring: plain, opening: options.opening };
    // The settled variables keep a vector too, so that one order fits the networks of all steps.
    const vectorAt = (dim: number, at: number): T[] =>
      Array.from({ length: dim }, (_, value) => (opening && at >= site ? opening(at, value) : semiring.one));
    const dressed = opened(opening ? withVectors(network, dims.map(vectorAt)) : network, [site]);
    const prepared: Work<Contraction<T>> = prepareBySize(dressed, semiring, "value", {
      ...options,
      plan: undefined,
      order,
    });
    const contraction = yield* asPartOf(prepared, "decoding", site / variables, site / variables);
    const seconds = contraction.program.seconds();
    // The networks shrink as their variables are settled.
    checkTime("a contraction for each variable", (seconds * (variables - site)) / 2, resolveLimits(options).timeLimit);
    const isQuick = seconds < secondsToPlan * tensorCount(dressed.structure);
    order = isQuick && contraction.network === dressed ? contraction.program.settings : undefined;
    const open: T[] = Array.from(
      (yield* asPartOf(runValue(contraction), "decoding", site / variables, site / variables)).data,
    );
    const weights =
      open.length === dims[site] ? open : new Array<T>(dims[site]).fill(semiring.zero).with(values[site], open[0]);
    if (open.length > 1) values[site] = weightiest(weights, weights.length, compare);
    if (isZero(semiring, weights[values[site]]) && !options.cancels) return undefined;
    options.onWeights?.(site, weights);
    network = restAfter(network, site, values[site], decided[site]);
    yield { phase: "decoding", fraction: (site + 1) / variables };
  }
  return values;
}
