// The way from a user's network to the entries of its result, which `contract`, `einsum` and their kin share.
import ndarray, { type Data, type NdArray } from "ndarray";
import { checkResultSize, type EngineOptions } from "../deciding/choose.js";
import { planPacked } from "../deciding/make-plan.js";
import type { Plan } from "../deciding/plan.js";
import { entryCount } from "../packed/loops.js";
import { NetworkPacker } from "../packed/network.js";
import { valueInRange } from "../passes/underflow.js";
import { algebraOf } from "../semirings/algebra.js";
import type { Complex } from "../semirings/complex.js";
import { real } from "../semirings/numbers.js";
import { allocate, checkSemiring, type Semiring } from "../semirings/semiring.js";
import { complexOf, planesOf, shiftAll } from "../storing/exponents.js";
import type { Scaled } from "../storing/store.js";
import { checkChoice, checkKeys } from "../support/checks.js";
import { InputError } from "../support/errors.js";
import { resolveLimits } from "../support/limits.js";
import type { Work } from "../support/work.js";
import { type Packing, packNetwork } from "../tensors/pack.js";
import type { ViewedNetwork } from "../tensors/views.js";
import { withKnownOrder } from "./known-orders.js";
import { shortWay } from "./short-way.js";

/** The option names of `plan`. */
export const searchKeys: readonly string[] = ["semiring", "memory", "seed", "seconds", "onProgress", "signal"];

/** The option names that every contraction takes. */
export const contractKeys: readonly string[] = [...searchKeys, "plan", "timeLimit", "parts"];

/** A contracted tensor, before it is wrapped. */
export type Raw<T> = Scaled<T> & { readonly shape: number[] };

/** Checks some options, and returns their semiring. */
export function semiringIn<T>(
  options: { readonly semiring?: Semiring<T>; readonly parts?: boolean },
  keys: readonly string[],
): Semiring<T> {
  checkKeys(options, keys, "options");
  const { parts } = options;
  const semiring = options.semiring ?? (real as Semiring<unknown> as Semiring<T>);
  if (options.semiring) checkSemiring(semiring);
  if (parts !== undefined && checkChoice(parts, "parts", [true, false]) && algebraOf(semiring)?.name !== "complex")
    throw new InputError(`parts needs the semiring complex, not "${semiring.name}"`);
  return semiring;
}

/** Options whose plan slices the indices that are left of its own, once copy rules have joined some. */
export function inNamesOf<Options extends EngineOptions>({ network, numbers }: Packing, options: Options): Options {
  const { plan } = options;
  if (!Array.isArray(plan?.sliced)) return options;
  const sliced = plan.sliced.map((name) => network?.names?.[numbers.get(name) ?? -1] ?? name);
  return { ...options, plan: { ...plan, sliced } };
}

/** How a network is read, and what is wanted of it. */
export interface Manner {
  /** Whether an axis of size 1 fits an index of any size. */
  readonly broadcast?: boolean;
  /** Whether the result keeps its exponent. */
  readonly isScaled?: boolean;
}

/** Contracts a network. */
export function* contractRaw<T>(
  viewed: ViewedNetwork<T>,
  semiring: Semiring<T>,
  options: EngineOptions,
  { broadcast = false, isScaled = false }: Manner = {},
): Work<Raw<T>> {
  const short = isScaled ? undefined : yield* shortWay(viewed, semiring, broadcast, options);
  if (short) return short;
  const { memory } = resolveLimits(options);
  const packing = packNetwork(viewed, { semiring, broadcast, memory });
  const { network, shape } = packing;
  if (network) {
    const value = yield* valueInRange(
      withKnownOrder(network, options),
      semiring,
      inNamesOf(packing, options),
      isScaled,
    );
    return { ...value, shape };
  }
  checkResultSize(entryCount(shape), semiring as Semiring<unknown>, memory);
  return { data: allocate(semiring, entryCount(shape)), exponent: 0, shape };
}

/** Wraps a contracted tensor, applying its exponent. With `parts`, a complex one comes as two ndarrays. */
export function wrap(
  { data, exponent, inPlanes, shape }: Raw<unknown>,
  parts = false,
): NdArray<Data> | Complex<NdArray<Data>> {
  const numbers = parts && !inPlanes ? planesOf(data as Complex[]) : (data as Float64Array);
  shiftAll(numbers, exponent);
  if (!parts) return ndarray(inPlanes ? complexOf(numbers) : numbers, shape) as NdArray<Data>;
  const half = numbers.length / 2;
  return { re: ndarray(numbers.subarray(0, half), shape), im: ndarray(numbers.subarray(half), shape) };
}

/** Plans a network, as `plan` does. */
export function* planRaw<T>(
  viewed: ViewedNetwork<T>,
  semiring: Semiring<T>,
  options: EngineOptions,
  broadcast = false,
): Work<Plan> {
  const packed = packNetwork(viewed, { broadcast, memory: resolveLimits({}).memory }).network;
  const { structure, padding, names } = packed ?? new NetworkPacker().finish();
  return yield* planPacked({ structure, padding, names }, semiring, "value", options);
}
