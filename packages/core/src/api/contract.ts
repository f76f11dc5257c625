import type { NdArray } from "ndarray";
import { chainCost } from "../chain/cost.js";
import type { EngineOptions, SearchOptions } from "../deciding/choose.js";
import type { Plan } from "../deciding/plan.js";
import type { Chain, PackedChain, Values } from "../packed/chain.js";
import type { Index } from "../packed/network.js";
import { cheapestAssignment } from "../passes/cheapest.js";
import { isChain, totalOf } from "../passes/passes.js";
import { greedyWalk, withTape } from "../passes/ties.js";
import { isInDoubt } from "../passes/underflow.js";
import type { Complex } from "../semirings/complex.js";
import { minPlus } from "../semirings/numbers.js";
import { allocate, type Semiring } from "../semirings/semiring.js";
import { finiteRange, leastNormal } from "../storing/exponents.js";
import { checkKeys } from "../support/checks.js";
import { InputError } from "../support/errors.js";
import { type AsyncOptions, runOnExecutor } from "../support/executor.js";
import { type Limits, resolveLimits } from "../support/limits.js";
import { type RunOptions, runSync, type Work } from "../support/work.js";
import type { Network } from "../tensors/network.js";
import { packNetwork } from "../tensors/pack.js";
import { viewNetwork } from "../tensors/views.js";
import { contractKeys, contractRaw, inNamesOf, planRaw, type Raw, searchKeys, semiringIn, wrap } from "./raw.js";

/** The options of a contraction. */
export interface ContractOptions<T = number, Parts extends boolean = false> extends Limits, SearchOptions, RunOptions {
  /** The algebra. Default: `real`. */
  readonly semiring?: Semiring<T>;
  /** A plan for a network of the same structure, in place of a search. */
  readonly plan?: Plan;
  /** In the semiring `complex`, gives the result as `{ re, im }`: two ndarrays of numbers, and no object per entry. */
  readonly parts?: Parts;
}

/**
 * A result: an ndarray on a `Float64Array` for numbers and on a plain array otherwise, or with `parts` two on typed
 * arrays. A scalar has the shape `[]`.
 */
export type Result<T = number, Parts extends boolean = false> = [Parts] extends [true]
  ? Complex<NdArray<Float64Array>>
  : NdArray<[T] extends [number] ? Float64Array : T[]>;

/** A real or complex result that may lie outside the range of doubles: `tensor × 2 ** exponent`. */
export interface ScaledResult<T = number, Parts extends boolean = false> {
  /** The result, up to the scale. */
  readonly tensor: Result<T, Parts>;
  /** The binary exponent that all entries share. */
  readonly exponent: number;
  /** Present if entries below about 1e-290 of the largest may have been lost. All others are right. */
  readonly underflow?: true;
}

function* rawOf<T>(
  subject: Network<T> | Network | Chain,
  semiring: Semiring<T>,
  options: EngineOptions,
  isScaled = false,
): Work<Raw<T>> {
  const { memory } = resolveLimits(options);
  if (typeof subject === "object" && subject !== null && isChain(subject))
    return { data: allocate(semiring, 1, yield* totalOf(subject, semiring, options)), exponent: 0, shape: [] };
  const viewed = viewNetwork(subject as Network<T>, { semiring, memory });
  return yield* contractRaw(viewed, semiring, options, { isScaled });
}

/**
 * Contracts a network to its output indices, or a chain to the sum over all its assignments. Inputs are not changed.
 *
 * @example
 * ```ts
 * import { contract, minPlus } from "melocoton/core";
 *
 * const nodes = [{ tensor: [[0, 2], [1, 5]], indices: ["a", "b"] }, { tensor: [3, 0], indices: ["b"] }];
 * contract({ nodes, output: ["a"] }, { semiring: minPlus }); // an ndarray of 2, 4
 * ```
 * @throws InputError for shapes that disagree, or entries that the semiring cannot hold.
 * @throws LimitError before it starts, if it cannot stay within `memory` and `timeLimit`.
 */
export function contract<T = number, Parts extends boolean = false>(
  network: Network<NoInfer<T>> | Network | Chain,
  options: ContractOptions<T, Parts> = {},
): Result<T, Parts> {
  const raw = runSync(rawOf(network, semiringIn(options, contractKeys), options), options);
  return wrap(raw, options.parts) as Result<T, Parts>;
}

/** `contract` that leaves the event loop turning, and can run slices on an executor in the built-in semirings. */
export async function contractAsync<T = number, Parts extends boolean = false>(
  network: Network<NoInfer<T>> | Network | Chain,
  options: ContractOptions<T, Parts> & AsyncOptions = {},
): Promise<Result<T, Parts>> {
  const semiring = semiringIn(options, [...contractKeys, "executor"]);
  const raw = await runOnExecutor(options, (opened) => rawOf(network, semiring, opened));
  return wrap(raw, options.parts) as Result<T, Parts>;
}

/** The exponent to give a result: 0 if it needs none, or else that of its largest entry, as far as its least allows. */
function exponentFor({ data, exponent }: Raw<unknown>): number {
  const { least, largest } = exponent === 0 ? { least: 1, largest: 1 } : finiteRange(data as Float64Array);
  const [bottom, top] = [least, largest].map((size) => exponent + Math.floor(Math.log2(size)));
  if (!(largest > 0) || (bottom > leastNormal && top < 1023)) return 0;
  return Math.max(top - 1022, Math.min(top, bottom - leastNormal - 1));
}

/**
 * `contract` for real or complex results too large or too small for a double, such as the product of thousands of
 * matrices.
 */
export function contractScaled<T = number, Parts extends boolean = false>(
  network: Network<NoInfer<T>> | Network,
  options: ContractOptions<T, Parts> = {},
): ScaledResult<T, Parts> {
  const raw = runSync(rawOf(network, semiringIn(options, contractKeys), options, true), options);
  const [exponent, hasLost] = [exponentFor(raw), isInDoubt(raw, -Infinity)];
  const tensor = wrap({ ...raw, exponent: raw.exponent - exponent }, options.parts) as Result<T, Parts>;
  return hasLost ? { tensor, exponent, underflow: true } : { tensor, exponent };
}

/** The options of `plan`. */
export interface PlanOptions<T = number> extends SearchOptions, RunOptions {
  /** Slices indices until the plan needs no more than these bytes. Default: no slicing. */
  readonly memory?: number;
  /** The semiring for which time and memory are estimated. Default: `real`. */
  readonly semiring?: Semiring<T>;
}

/**
 * Finds a contraction order and what it will cost, without contracting. It looks only at shapes, and at how many
 * entries logical tensors have, so `logical({ shape })` can stand in for data that does not exist yet.
 */
export function plan<T = number>(network: Network<NoInfer<T>> | Network, options: PlanOptions<T> = {}): Plan {
  const semiring = semiringIn(options, searchKeys);
  return runSync(planRaw(viewNetwork(network as Network<T>, { semiring }), semiring, options), options);
}

/** An assignment of least cost. */
export interface BestAssignment<Assigned> {
  /** Its cost: the value of the contraction in min-plus. */
  readonly cost: number;
  /** The value of each index of a network, or of each site of a chain. */
  readonly values: Assigned;
}

/** The options of `bestAssignment`. */
export type BestAssignmentOptions = Omit<ContractOptions, "semiring" | "parts">;

function* bestOfNetwork(
  subject: Network,
  options: BestAssignmentOptions,
): Work<BestAssignment<Map<Index, number>> | undefined> {
  const packOptions = { semiring: minPlus, memory: resolveLimits(options).memory };
  const packing = packNetwork(viewNetwork(subject, packOptions), packOptions);
  const { network, numbers, shape } = packing;
  if (shape.length > 0)
    throw new InputError("bestAssignment gives every index a value, so the network must have no output");
  if (!network) return undefined;
  return yield* withTape(network, inNamesOf(packing, options), function* (tape) {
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
    contractKeys.filter((key) => key !== "semiring" && key !== "parts"),
    "options",
  );
  if (!isChain(subject)) return runSync(bestOfNetwork(subject as Network, options), options);
  const values = runSync(cheapestAssignment(subject, options), options);
  return values && { cost: chainCost(subject as PackedChain, values), values };
}
