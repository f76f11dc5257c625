// What is done when a real or complex contraction has lost something that matters: it is run again on wide numbers,
// which each have an exponent of their own.
import type { EngineOptions } from "../deciding/choose.js";
import { type PackedNetwork, storedKinds } from "../packed/network.js";
import { type Complex, complexOver } from "../semirings/complex.js";
import type { Semiring } from "../semirings/semiring.js";
import { timesPowerOfTwo, type Wide, wide } from "../semirings/wide.js";
import { finestGrain, finiteRange, isAnySwamped, leastNormal } from "../storing/exponents.js";
import type { Scaled } from "../storing/store.js";
import { LimitError } from "../support/errors.js";
import type { Work } from "../support/work.js";
import { networkValue } from "./value.js";

/** Whether an entry of a result may be wrong through underflow, by more than `2 ** harmless`. */
export function isInDoubt(
  { data, exponent, inPlanes = false, doubt = -Infinity }: Scaled<unknown>,
  harmless: number,
): boolean {
  return doubt > harmless && isAnySwamped(data as Float64Array, inPlanes, doubt - exponent);
}

/** Runs work on the same network in wide numbers. If the limits do not allow that, the error tells why it was tried. */
export function* onWideNumbers<T>(network: PackedNetwork, work: (network: PackedNetwork) => Work<T>): Work<T> {
  const kinds = network.kinds.map((kind) => (storedKinds[kind] === "elements" ? storedKinds.indexOf("weights") : kind));
  try {
    return yield* work({ ...network, kinds });
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    const cause = "entries spread too far for doubles, and some were lost to underflow; the semiring log loses none";
    throw new LimitError(`${cause}. On slower numbers of a wider range, ${error.message}`, error.option);
  }
}

/** Complex numbers of wide parts, whose weights may be complex too. */
function wideComplex(): Semiring<Complex<Wide>> {
  const lift = wide.fromWeight as (weight: number) => Wide;
  const fromWeight = (weight: number | Complex): Complex<Wide> =>
    typeof weight === "number" ? { re: lift(weight), im: wide.zero } : { re: lift(weight.re), im: lift(weight.im) };
  return { ...complexOver(wide), fromWeight };
}

/** Wide numbers as doubles: plain ones, or with the exponent that keeps the most of them. */
function narrowed(numbers: readonly Wide[], isScaled: boolean): Scaled<number> {
  const exponents = numbers.map(({ exponent }) => exponent).filter(Number.isFinite);
  const top = exponents.reduce((most, exponent) => Math.max(most, exponent), -Infinity);
  const exponent = isScaled && top > -Infinity ? top - 1000 : 0;
  const data = Float64Array.from(numbers, (number) => timesPowerOfTwo(number.mantissa, number.exponent - exponent));
  const hasLost = exponents.some((own) => own - exponent < leastNormal);
  return { data, exponent, doubt: hasLost ? exponent + finestGrain : -Infinity };
}

/**
 * `networkValue`, in which underflow has cost no entry more than a rounding. The exception is an error below the normal
 * doubles or, if the result `isScaled`, as far below its largest entry: its `doubt` then says so.
 */
export function* valueInRange<T>(
  network: PackedNetwork,
  semiring: Semiring<T>,
  options: EngineOptions,
  isScaled: boolean,
): Work<Scaled<T>> {
  const value = yield* networkValue(network, semiring, options);
  if ((value.doubt ?? -Infinity) === -Infinity) return value;
  const { inPlanes, exponent } = value;
  const unit = isScaled
    ? exponent + Math.log2(Math.max(0, finiteRange(value.data as unknown as Float64Array).largest))
    : 0;
  if (!isInDoubt(value, unit + leastNormal)) return value;
  const wider = { ...(inPlanes ? wideComplex() : wide), costScale: semiring.costScale } as Semiring<unknown>;
  const { data } = yield* onWideNumbers(network, (widened) => networkValue(widened, wider, options));
  const elements = data as Complex<Wide>[];
  const numbers = inPlanes ? [...elements.map(({ re }) => re), ...elements.map(({ im }) => im)] : (data as Wide[]);
  return { ...narrowed(numbers, isScaled), inPlanes } as Scaled<unknown> as Scaled<T>;
}
