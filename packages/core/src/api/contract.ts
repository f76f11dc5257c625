import ndarray, { type Data, type NdArray } from "ndarray";
import { chainCost } from "../chain/cost.js";
import { checkResultSize, type SearchOptions } from "../deciding/choose.js";
import { planPacked } from "../deciding/make-plan.js";
import type { Plan } from "../deciding/plan.js";
import type { Chain, PackedChain, Values } from "../packed/chain.js";
import { entryCount } from "../packed/loops.js";
import { type Index, NetworkPacker } from "../packed/network.js";
import { cheapestAssignment } from "../passes/cheapest.js";
import { isChain, totalOf } from "../passes/passes.js";
import { greedyWalk, withTape } from "../passes/ties.js";
import { networkValue } from "../passes/value.js";
import { minPlus, real } from "../semirings/numbers.js";
import { allocate, checkSemiring, type Elements, type Semiring } from "../semirings/semiring.js";
import { timesPowerOfTwo } from "../semirings/wide.js";
import type { Scaled } from "../storing/store.js";
import { checkKeys } from "../support/checks.js";
import { InputError } from "../support/errors.js";
import { type AsyncOptions, runOnExecutor } from "../support/executor.js";
import { type Limits, resolveLimits } from "../support/limits.js";
import { type RunOptions, runSync, type Work } from "../support/work.js";
import type { Network } from "../tensors/network.js";
import { packNetwork } from "../tensors/pack.js";

/** The options of a contraction. */
export interface ContractOptions<T = number> extends Limits, SearchOptions, RunOptions {
  /** The algebra. Default: `real`. */
  readonly semiring?: Semiring<T>;
  /** A plan for a network of the same structure, in place of a search. */
  readonly plan?: Plan;
}

/** A result: an ndarray on a `Float64Array` for numbers and on a plain array otherwise. A scalar has the shape `[]`. */
export type Result<T = number> = NdArray<[T] extends [number] ? Float64Array : T[]>;

/** A real result that may lie outside the range of doubles: `tensor × 2 ** exponent`. */
export interface ScaledResult {
  /** The result, up to the scale. */
  readonly tensor: Result;
  /** The binary exponent that all entries share. */
  readonly exponent: number;
}

/** The option names that every contraction takes. */
export const contractKeys: readonly string[] = [
  "semiring",
  "plan",
  "memory",
  "timeLimit",
  "seed",
  "seconds",
  "onProgress",
  "signal",
];

/** A contracted tensor, before it is wrapped. */
export type Raw<T> = Scaled<T> & { readonly shape: number[] };

function semiringIn<T>(options: ContractOptions<T>, keys: readonly string[]): Semiring<T> {
  checkKeys(options, keys, "options");
  const semiring = options.semiring ?? (real as Semiring<unknown> as Semiring<T>);
  checkSemiring(semiring);
  return semiring;
}

/** Contracts a network. With `broadcast`, an axis of size 1 fits an index of any size. */
export function* contractRaw<T>(
  subject: Network<T> | Chain,
  options: ContractOptions<T>,
  keys: readonly string[] = contractKeys,
  broadcast = false,
): Work<Raw<T>> {
  const semiring = semiringIn(options, keys);
  const { memory } = resolveLimits(options);
  if (typeof subject === "object" && subject !== null && isChain(subject)) {
    return { data: allocate(semiring, 1, yield* totalOf(subject, semiring, options)), exponent: 0, shape: [] };
  }
  const { network, shape } = packNetwork(subject as Network<T>, { semiring, broadcast, memory });
  if (network) return { ...(yield* networkValue(network, semiring, options)), shape };
  checkResultSize(entryCount(shape), semiring as Semiring<unknown>, memory);
  return { data: allocate(semiring, entryCount(shape)), exponent: 0, shape };
}

/** Wraps a contracted tensor, applying its exponent. */
export function toResult<T>({ data, exponent, shape }: Raw<T>): Result<T> {
  const numbers = data as Elements<number>;
  for (let at = 0; exponent !== 0 && at < data.length; at++) numbers[at] = timesPowerOfTwo(numbers[at], exponent);
  return ndarray(data as Data, shape) as Result<T>;
}

/**
 * Contracts a network to its output indices, or a chain to the sum over all its assignments. Inputs are not changed.
 *
 * @example
 * ```ts
 * const nodes = [{ tensor: [[0, 2], [1, 5]], indices: ["a", "b"] }, { tensor: [3, 0], indices: ["b"] }];
 * contract({ nodes, output: ["a"] }, { semiring: minPlus }); // an ndarray of 2, 4
 * ```
 * @throws InputError for shapes that disagree, or entries that the semiring cannot hold.
 * @throws LimitError before it starts, if it cannot stay within `memory` and `timeLimit`.
 */
export function contract<T = number>(
  network: Network<NoInfer<T>> | Chain,
  options: ContractOptions<T> = {},
): Result<T> {
  return toResult(runSync(contractRaw(network, options), options));
}

/** `contract` that leaves the event loop turning, and can run slices on an executor in the built-in semirings. */
export async function contractAsync<T = number>(
  network: Network<NoInfer<T>> | Chain,
  options: ContractOptions<T> & AsyncOptions = {},
): Promise<Result<T>> {
  const keys = [...contractKeys, "executor"];
  checkKeys(options, keys, "options");
  return toResult(await runOnExecutor(options, (opened) => contractRaw(network, opened, keys)));
}

/** `contract` for real results too large or too small for a double, such as the product of thousands of matrices. */
export function contractScaled(network: Network, options: ContractOptions = {}): ScaledResult {
  const raw = runSync(contractRaw(network, options), options);
  return { tensor: toResult({ ...raw, exponent: 0 }), exponent: raw.exponent };
}

/** The options of `plan`. */
export interface PlanOptions<T = number> extends SearchOptions, RunOptions {
  /** Slices indices until the plan needs no more than these bytes. Default: no slicing. */
  readonly memory?: number;
  /** The semiring for which time and memory are estimated. Default: `real`. */
  readonly semiring?: Semiring<T>;
}

/** Plans a network, as `plan` does. */
export function* planRaw<T>(network: Network<T>, options: PlanOptions<T>, broadcast = false): Work<Plan> {
  const semiring = semiringIn(options, ["semiring", "memory", "seed", "seconds", "onProgress", "signal"]);
  const packed = packNetwork(network, { broadcast, memory: resolveLimits({}).memory }).network;
  const { structure, padding, names } = packed ?? new NetworkPacker().finish();
  return yield* planPacked({ structure, padding, names }, semiring, "value", options);
}

/**
 * Finds a contraction order and what it will cost, without contracting. It looks only at shapes, and at how many
 * entries logical tensors have, so `logical({ shape })` can stand in for data that does not exist yet.
 */
export function plan<T = number>(network: Network<NoInfer<T>>, options: PlanOptions<T> = {}): Plan {
  return runSync(planRaw(network, options), options);
}

/** An assignment of least cost. */
export interface BestAssignment<Assigned> {
  /** Its cost: the value of the contraction in min-plus. */
  readonly cost: number;
  /** The value of each index of a network, or of each site of a chain. */
  readonly values: Assigned;
}

/** The options of `bestAssignment`. */
export type BestAssignmentOptions = Omit<ContractOptions, "semiring">;

function* bestOfNetwork(
  subject: Network,
  options: BestAssignmentOptions,
): Work<BestAssignment<Map<Index, number>> | undefined> {
  const { network, numbers, shape } = packNetwork(subject, {
    semiring: minPlus,
    memory: resolveLimits(options).memory,
  });
  if (shape.length > 0)
    throw new InputError("bestAssignment gives every index a value, so the network must have no output");
  if (!network) return undefined;
  return yield* withTape(network, options, function* (tape) {
    const values = yield* greedyWalk(tape, minPlus);
    return { cost: tape.value, values: new Map([...numbers].map(([index, number]) => [index, values[number]])) };
  });
}

/** Contracts a chain in min-plus and goes back through it. Returns `undefined` if every assignment is forbidden. */
export function bestAssignment(chain: Chain, options?: BestAssignmentOptions): BestAssignment<Values> | undefined;
/** Contracts a network in min-plus and goes back through it. Returns `undefined` if every assignment is forbidden. */
export function bestAssignment(
  network: Network,
  options?: BestAssignmentOptions,
): BestAssignment<Map<Index, number>> | undefined;
export function bestAssignment(
  subject: Network | Chain,
  options: BestAssignmentOptions = {},
): BestAssignment<unknown> | undefined {
  checkKeys(
    options,
    contractKeys.filter((key) => key !== "semiring"),
    "options",
  );
  if (!isChain(subject)) return runSync(bestOfNetwork(subject as Network, options), options);
  const values = runSync(cheapestAssignment(subject, options), options);
  return values && { cost: chainCost(subject as PackedChain, values), values };
}
