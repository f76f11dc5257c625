import type { Contraction, Settings } from "../deciding/program.js";
import type { PackedNetwork } from "../packed/network.js";
import { type PortableAlgebra, portableAlgebraOf } from "../semirings/algebra.js";
import { real } from "../semirings/numbers.js";
import { capability, type Elements, isZero, type Semiring } from "../semirings/semiring.js";
import { bothDoubts, finestGrain, finiteRange, leastNormal, shiftAll } from "../storing/exponents.js";
import type { Scaled } from "../storing/store.js";
import { dispatch } from "../support/executor.js";
import { asPartOf, type Work } from "../support/work.js";
import { Machine } from "./machine.js";

/** The batches of a sliced contraction, as tasks. */
export interface SlicesJob {
  readonly kind: "slices";
  readonly network: PackedNetwork;
  readonly settings: Settings;
  readonly algebra: PortableAlgebra;
  readonly timeLimit: number;
  /** For how many of the first indices marginals are wanted. */
  readonly marginals: number;
}

/** The sum of some slices, with the marginals within them if those are wanted and the sum is not zero. */
export interface PartialSum<T> {
  readonly value: Scaled<T>;
  readonly marginals?: Elements<T>;
}

function isAllZero(data: Elements<unknown>): boolean {
  for (let at = 0; at < data.length; at++) if (data[at] !== 0) return false;
  return true;
}

/** Gives two results one exponent, in place, and returns that with a doubt that holds for each and for their sum. */
export function alignExponents<T>(a: Scaled<T>, b: Scaled<T>): Omit<Scaled<T>, "data"> {
  const common = { exponent: a.exponent, inPlanes: a.inPlanes, doubt: bothDoubts(a.doubt, b.doubt) };
  if (a.exponent === b.exponent) return common;
  // The exponent of a result that is all zero means nothing, and must not push the other out of range.
  const [low, high] = a.exponent < b.exponent ? [a, b] : [b, a];
  if (isAllZero(high.data)) return { ...common, exponent: low.exponent };
  const [numbers, shift] = [low.data as unknown as Float64Array, low.exponent - high.exponent];
  const lost = Math.log2(finiteRange(numbers).least) + shift < leastNormal ? high.exponent + finestGrain : -Infinity;
  shiftAll(numbers, shift);
  return { ...common, exponent: high.exponent, doubt: bothDoubts(common.doubt, lost) };
}

/** Adds `next` into `sum`, whose arrays are reused. */
export function addPartials<T>(
  semiring: Semiring<T>,
  sum: PartialSum<T> | undefined,
  next: PartialSum<T>,
): PartialSum<T> {
  if (!sum) return next;
  const { add, multiply } = next.value.inPlanes ? (real as Semiring<unknown> as Semiring<T>) : semiring;
  const scale = alignExponents(sum.value, next.value);
  const { data } = sum.value;
  const before = data[0];
  for (let at = 0; at < data.length; at++) data[at] = add(data[at], next.value.data[at]);
  const marginals = sum.marginals ?? next.marginals;
  if (sum.marginals && next.marginals) {
    const divide = capability(semiring, "divide", "for marginals");
    const [oldShare, newShare] = [divide(before, data[0]), divide(next.value.data[0], data[0])];
    for (let at = 0; at < sum.marginals.length; at++) {
      sum.marginals[at] = add(multiply(sum.marginals[at], oldShare), multiply(next.marginals[at], newShare));
    }
  }
  return { value: { data, ...scale }, marginals };
}

/** Runs the batches of a program on this thread. */
export class BatchRunner<T> {
  private readonly machine: Machine<T>;
  private readonly starts: Float64Array | undefined;

  constructor(
    private readonly contraction: Contraction<T>,
    marginals: number,
  ) {
    const { network, program } = contraction;
    this.machine = new Machine(contraction, program.batchSchedule);
    if (program.settings.purpose !== "marginals") return;
    this.starts = new Float64Array(marginals + 1);
    for (let index = 0; index < marginals; index++)
      this.starts[index + 1] = this.starts[index] + network.structure.sizes[index];
  }

  /** One slice. */
  *slice(slice: number): Work<PartialSum<T>> {
    const { machine, starts } = this;
    const forward = machine.contract(this.contraction.program.valuesOf(slice, this.contraction.network.fixed));
    const value = yield* starts ? asPartOf(forward, "contracting", 0, 1 / 3) : forward;
    if (!starts || isZero(this.contraction.semiring, value.data[0])) return { value };
    return { value, marginals: yield* asPartOf(machine.marginals(starts), "contracting", 1 / 3, 1) };
  }

  /** The sum of a batch. Progress is that of all slices together. */
  *batch(batch: number): Work<PartialSum<T>> {
    const { slices } = this.contraction.program;
    const [from, to] = this.contraction.program.range(batch);
    let sum: PartialSum<T> | undefined;
    for (let slice = from; slice < to; slice++) {
      sum = addPartials(
        this.contraction.semiring,
        sum,
        yield* asPartOf(this.slice(slice), "contracting", slice / slices, (slice + 1) / slices),
      );
      if (slices > 1 && (slice % 16 === 15 || slice === to - 1))
        yield { phase: "contracting", fraction: (slice + 1) / slices };
    }
    return sum as PartialSum<T>;
  }

  /** Hands the runner's memory back. */
  release(): void {
    this.machine.release();
  }
}

/** Runs every batch of a contraction, here or on its executor, and passes the results to `collect` in order. */
export function* runBatches<T>(
  contraction: Contraction<T>,
  marginals: number,
  collect: (batch: number, result: PartialSum<T>) => void,
): Work<void> {
  const { network, program, semiring, timeLimit, executor } = contraction;
  if (executor) {
    const algebra = portableAlgebraOf(semiring) as PortableAlgebra;
    yield* dispatch(
      executor,
      {
        kind: "slices",
        network: { ...network, rounding: undefined },
        settings: { ...program.settings, slicesPerBatch: program.slicesPerBatch },
        algebra,
        timeLimit,
        marginals,
      },
      program.batches,
      collect,
    );
    return;
  }
  const runner = new BatchRunner(contraction, marginals);
  try {
    for (let batch = 0; batch < program.batches; batch++) collect(batch, yield* runner.batch(batch));
  } finally {
    runner.release();
  }
}
