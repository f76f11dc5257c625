// Contractions that are small, or have one or two operands, go to the back end as they lie: without a program, an arena
// or a scale. Whatever is out of the ordinary is left to the engine, which also words every refusal.
import type { Backend, Magnitudes } from "../backends/backend.js";
import { currentBackend, magnitudes } from "../backends/backends.js";
import { multiplyParts } from "../backends/complex-product.js";
import { type HeapProduct, multiplyInLanes, multiplyOnHeap } from "../backends/heap-product.js";
import { plain, range } from "../backends/plain.js";
import type { EngineOptions } from "../deciding/choose.js";
import { narrowestType, repaysNarrowing } from "../deciding/lanes.js";
import { entryCount, iterations } from "../packed/loops.js";
import { algebraOf } from "../semirings/algebra.js";
import type { Semiring } from "../semirings/semiring.js";
import type { Scaled } from "../storing/store.js";
import { resolveLimits } from "../support/limits.js";
import type { Work } from "../support/work.js";
import { copyAlong } from "../tensors/copy.js";
import type { Strided } from "../tensors/dense.js";
import { inDoubles } from "../tensors/entries.js";
import { isLogical } from "../tensors/logical.js";
import { placeOf } from "../tensors/network.js";
import type { ViewedNetwork } from "../tensors/views.js";
import { type Recipe, recipeOf, type Step } from "./recipe.js";

/** Three operands or more count as small up to this many, and up to this many entries with all their products. */
const mostOperands = 32;
const mostSmallEntries = 2 ** 16;

/** Fewer multiplications than this do not repay the call of a kernel. */
const leastForKernels = 256;

/** While all entries that are not zero lie within 2^±400, no product of two underflows, and no sum of those overflows. */
const modest = 2 ** 400;

type Arithmetic = "real" | "complex" | "minPlus";

/** A tensor's numbers from its offset on: the real parts, and the imaginary ones if it has any. */
type Planes = readonly Float64Array[];

const ones: Record<Arithmetic, Planes> = {
  real: [Float64Array.of(1)],
  complex: [Float64Array.of(1)],
  minPlus: [Float64Array.of(0)],
};

function planesOf(view: Strided, span: number): Planes {
  return (view.imaginary ? [view, view.imaginary] : [view]).map(({ data, offset }) =>
    data.length === span ? (data as Float64Array) : (data as Float64Array).subarray(offset, offset + span),
  );
}

function isModest(values: Float64Array): boolean {
  const { least, largest } = range(values, 0);
  return least >= 1 / modest && largest <= modest;
}

/** Whether the kernels can run a step on operands that were not laid out for them. */
function suits({ inPlace }: Backend, { loops }: Step): boolean {
  if (inPlace || iterations(loops) < leastForKernels) return true;
  return Math.max(loops[0].left, loops[0].right, loops[0].result) === 1;
}

function isCopy({ right, loops }: Step): boolean {
  return right === undefined && loops.every(({ result }) => result > 0);
}

function fits(recipe: Recipe, operands: number, type: Arithmetic, backend: Backend, options: EngineOptions): boolean {
  const { memory, timeLimit } = resolveLimits(options);
  const { steps, entries, products } = recipe;
  if (operands > 2 && entries > mostSmallEntries) return false;
  // There is room for a copy of everything, which a back end with memory of its own needs.
  const bytes = 2 * (type === "complex" ? 16 : 8) * entries;
  if (bytes > Math.min(memory, backend.largestWorkspace) || entries >= 2 ** 31) return false;
  const [perProduct, perEntry] = backend.rates[type] ?? [Infinity, 0];
  if (products * perProduct + entries * perEntry > timeLimit) return false;
  return steps.every((step) => isCopy(step) || suits(backend, step));
}

/** Multiplies two tensors of costs, in narrow lanes if both were `measured` and are whole and small. */
function multiplyCosts(backend: Backend, product: HeapProduct, measured: readonly (Magnitudes | undefined)[]): void {
  const { loops, left, right, result } = product;
  const [a, b] = measured;
  const repays = repaysNarrowing(iterations(loops), left.length + right.length + result.length);
  // Each lies between minus and plus its largest magnitude.
  const type = repays && a?.isWhole && b?.isWhole ? narrowestType(2 * (a.largest + b.largest)) : "minPlus";
  if (type === "minPlus") multiplyOnHeap(backend, product);
  else multiplyInLanes(backend, { ...product, type }, -(a as Magnitudes).largest, -(b as Magnitudes).largest);
}

/** The entries of the result; `undefined` if a cost is not valid, or a real number may have left the range. */
function follow(
  { steps }: Recipe,
  operands: readonly Planes[],
  type: Arithmetic,
  kernels: Backend,
): Float64Array | undefined {
  const measured = type === "minPlus" ? operands.map(([costs]) => magnitudes(costs, true)) : [];
  if (!measured.every(({ sum }) => sum < Infinity)) return undefined;
  const tensors = [...operands];
  let result = ones[type][0];
  for (const step of steps) {
    const { loops, entries } = step;
    const [left, right] = [tensors[step.left], step.right === undefined ? ones[type] : tensors[step.right]];
    if (type !== "minPlus" && operands.length > 2 && !(left.every(isModest) && right.every(isModest))) return undefined;
    const backend = iterations(loops) < leastForKernels ? plain : kernels;
    const length = type === "complex" ? 2 * entries : entries;
    result = kernels.zeros?.(length) ?? new Float64Array(length);
    const planes = type === "complex" ? [result.subarray(0, entries), result.subarray(entries)] : [result];
    tensors.push(planes);
    const product = { loops, left: left[0], right: right[0], result };
    if (isCopy(step)) for (const [plane, values] of left.entries()) copyAlong(loops, values, 0, planes[plane]);
    else if (type === "real") multiplyOnHeap(backend, { type, ...product });
    else if (type === "minPlus")
      multiplyCosts(backend, { type, ...product }, [measured[step.left], measured[step.right ?? -1]]);
    else multiplyParts({ loops, left, right, result: planes }, (part) => multiplyOnHeap(backend, part));
  }
  // With two operands, what underflows is lost to the result as well, but a term may overflow where its sum does not.
  const mayOverflow = type !== "minPlus" && operands.length <= 2 && !isCopy(steps[0]);
  return mayOverflow && !(magnitudes(result, false).sum < Infinity) ? undefined : result;
}

/**
 * Contracts a network by the short way, or returns `undefined`. Its tensors may be replaced by equal ones in doubles,
 * so that the engine need not convert them again.
 */
export function* shortWay<T>(
  network: ViewedNetwork<T>,
  semiring: Semiring<T>,
  broadcast: boolean,
  options: EngineOptions,
): Work<(Scaled<T> & { readonly shape: number[] }) | undefined> {
  const { nodes } = network;
  const type = algebraOf(semiring)?.name;
  if (type !== "real" && type !== "complex" && type !== "minPlus") return undefined;
  if (options.executor || nodes.length === 0 || nodes.length > mostOperands) return undefined;
  if (nodes.some(({ tensor, holds = "elements" }) => holds !== "elements" || isLogical(tensor))) return undefined;
  // Views that repeat their entries may stand for far more than they store.
  const { memory } = resolveLimits(options);
  if (nodes.some(({ tensor }) => 16 * entryCount(tensor.shape) > memory)) return undefined;
  const views = nodes.map((node, at) => inDoubles(node.tensor as Strided, semiring, placeOf(node, at)));
  for (const [at, node] of nodes.entries()) node.tensor = views[at];
  const recipe = yield* recipeOf(network as ViewedNetwork<unknown>, broadcast, options);
  const backend = currentBackend();
  if (!recipe || !fits(recipe, nodes.length, type, backend, options)) return undefined;
  const data = follow(
    recipe,
    views.map((view, at) => planesOf(view, recipe.spans[at])),
    type,
    backend,
  );
  return data && ({ data, exponent: 0, inPlanes: type === "complex", shape: [...recipe.shape] } as never);
}
