// The derivative of a closed real network by an input is the contraction of all the rest: that input's adjoint.
import { type EngineOptions, prepare } from "../deciding/choose.js";
import type { SlotTree } from "../deciding/slot-tree.js";
import { forEachIteration, type Loop } from "../packed/loops.js";
import { type PackedNetwork, storedKinds } from "../packed/network.js";
import { addPartials, type PartialSum } from "../running/batches.js";
import { Machine, scalarOf } from "../running/machine.js";
import type { Semiring } from "../semirings/semiring.js";
import { timesPowerOfTwo, type Wide, wide } from "../semirings/wide.js";
import { leastNormal, shiftAll } from "../storing/exponents.js";
import type { Scaled } from "../storing/store.js";
import { asPartOf, type Work } from "../support/work.js";
import { copyAlong, fusedLoops } from "../tensors/copy.js";
import { isInDoubt, onWideNumbers } from "./underflow.js";

/** Where the derivatives by an input's entries go: their number, and the stride of each index of the input. */
export interface Layout {
  readonly entries: number;
  readonly strideOf: (index: number) => number;
}

/** The value of a network, and its derivatives by each input. */
export interface Derivatives {
  readonly value: number;
  readonly byInput: Float64Array[];
}

const weightOf = wide.fromCost as (cost: number) => Wide;

/** Adds up the adjoints of all slices. */
class Collector {
  readonly byInput: Float64Array[] = [];
  /** Whether underflow may have cost a derivative more than a rounding. */
  isInDoubt = false;

  constructor(
    private readonly network: PackedNetwork,
    private readonly tree: SlotTree,
    private readonly layouts: readonly Layout[],
    private readonly costScale: number,
  ) {}

  add(tensor: number, slice: Int32Array, adjoint: Scaled<number | Wide>): void {
    const { network, byInput, costScale } = this;
    const { data, exponent } = adjoint;
    const holdsCosts = storedKinds[network.kinds[tensor]] === "costs";
    // A weight that the adjoint is multiplied by may be as large as any double.
    this.isInDoubt ||= isInDoubt(adjoint, holdsCosts ? 2 * leastNormal : leastNormal);
    const { loops, inSource, inTarget } = this.locate(tensor, slice);
    const { entries } = this.layouts[tensor];
    if (!byInput[tensor] && !holdsCosts && data instanceof Float64Array && data.length === entries) {
      shiftAll(data, exponent);
      const isInOrder = loops.every(({ left, result }) => left === result);
      byInput[tensor] = isInOrder ? data : new Float64Array(entries);
      if (!isInOrder) copyAlong(loops, data, 0, byInput[tensor]);
      return;
    }
    byInput[tensor] ??= new Float64Array(entries);
    const [target, costs] = [byInput[tensor], network.buffers[network.bufferOf[tensor]] as ArrayLike<number>];
    forEachIteration(loops, (at, from, to) => {
      const entry = data[at];
      let [digits, power] = typeof entry === "number" ? [entry, exponent] : [entry.mantissa, entry.exponent];
      if (holdsCosts) {
        const cost = costScale * costs[inSource + from];
        if (cost === Infinity) return;
        const weight =
          power === 0 && Math.abs(cost) < 700 ? { mantissa: Math.exp(-cost), exponent: 0 } : weightOf(cost);
        digits *= -costScale * weight.mantissa;
        power += weight.exponent;
      }
      target[inTarget + to] += power === 0 ? digits : timesPowerOfTwo(digits, power);
    });
  }

  /** The loops through an adjoint, the input and its derivatives, and where a slice starts in the last two. */
  private locate(tensor: number, slice: Int32Array): { loops: Loop[]; inSource: number; inTarget: number } {
    const { network, tree } = this;
    const { starts, indices, sizes } = tree.structure;
    const { strideOf } = this.layouts[tensor];
    let [inSource, inTarget] = [network.offsets[tensor], 0];
    for (let at = starts[tensor]; at < starts[tensor + 1]; at++) {
      if (sizes[indices[at]] > 1) continue;
      inSource += network.strides[at] * slice[indices[at]];
      inTarget += strideOf(indices[at]) * slice[indices[at]];
    }
    const legs = tree.legs(tensor);
    const loops: Loop[] = [];
    for (let leg = legs.length - 1, left = 1; leg >= 0; left *= sizes[legs[leg--]]) {
      const right = network.strides[indices.indexOf(legs[leg], starts[tensor])];
      loops.push({ size: sizes[legs[leg]], left, right, result: strideOf(legs[leg]) });
    }
    return { loops: fusedLoops(loops), inSource, inTarget };
  }
}

/** Both passes over every slice. `undefined` as soon as underflow has put something in doubt. */
function* bothPasses<T extends number | Wide>(
  network: PackedNetwork,
  semiring: Semiring<T>,
  layouts: readonly Layout[],
  options: EngineOptions,
): Work<Derivatives | undefined> {
  const contraction = yield* prepare(network, semiring, "marginals", options);
  const { program } = contraction;
  const collector = new Collector(network, program.tree, layouts, semiring.costScale ?? 1);
  const machine = new Machine(contraction, program.schedule);
  let sum: PartialSum<T> | undefined;
  try {
    for (let done = 0; done < program.slices; done++) {
      const slice = program.valuesOf(done, network.fixed);
      const [from, middle, to] = [0, 1 / 3, 1].map((share) => (done + share) / program.slices);
      sum = addPartials(semiring, sum, {
        value: yield* asPartOf(machine.contract(slice), "contracting", from, middle),
      });
      const backward = machine.adjoints(layouts.length, (tensor, adjoint) => collector.add(tensor, slice, adjoint));
      yield* asPartOf(backward, "contracting", middle, to);
      if (collector.isInDoubt) return undefined;
      if (done % 16 === 15) yield { phase: "contracting", fraction: to };
    }
  } finally {
    machine.release();
  }
  const { value } = sum as PartialSum<T>;
  if (isInDoubt(value, leastNormal)) return undefined;
  const total: number | Wide = scalarOf(value);
  return {
    value: typeof total === "number" ? total : timesPowerOfTwo(total.mantissa, total.exponent),
    byInput: collector.byInput,
  };
}

/** The value of a closed network of dense tensors in a real semiring, and its derivative by every stored entry. */
export function* derivativesOf(
  network: PackedNetwork,
  semiring: Semiring<number>,
  layouts: readonly Layout[],
  options: EngineOptions,
): Work<Derivatives> {
  const wider = { ...wide, costScale: semiring.costScale };
  return (
    (yield* bothPasses(network, semiring, layouts, options)) ??
    ((yield* onWideNumbers(network, (widened) => bothPasses(widened, wider, layouts, options))) as Derivatives)
  );
}
