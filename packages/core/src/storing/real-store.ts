import type { Contraction } from "../deciding/program.js";
import { type PackedNetwork, storedKinds } from "../packed/network.js";
import { type Complex, complex } from "../semirings/complex.js";
import type { Elements } from "../semirings/semiring.js";
import {
  bothDoubts,
  complexOf,
  finestGrain,
  finiteRange,
  isAnySwamped,
  leastNormal,
  planesOf,
  shiftAll,
} from "./exponents.js";
import { ScaledStore } from "./scaled-store.js";
import type { NumberStore, Options, Scaled, Store } from "./store.js";

/** No entry passes this power of two, which leaves room to add up 2^52 slices. */
const highest = 960;

/** A doubt this far below a tensor's ceiling is in no hurry: a loose ceiling will not bring it near. */
const remote = 4096;

/** A store of reals, or of complex numbers: those as two planes, or on the heap as objects. */
export type SignedStore<T> = Store<T> &
  Pick<NumberStore, "positiveRange"> & { view(slot: number): Float64Array | Complex[] };

/** The doubt of the weights exp(−scale·cost): what is lost of those too small for a double. */
function doubtOfWeights(costs: ArrayLike<number>, scale: number): number {
  let doubt = -Infinity;
  for (let at = 0; at < costs.length; at++) {
    const power = -costs[at] * scale * Math.LOG2E;
    if (power >= 1023) return Infinity;
    if (power < leastNormal) doubt = Math.max(doubt, Math.min(power, finestGrain));
  }
  return doubt;
}

/**
 * Reals or complex numbers that carry a binary exponent. All bounds are log2, and in the units that a slot is stored in.
 *
 * A slot's floor bounds the entries that are not zero from below, but for those that cancellation has made smaller: they
 * have had roundings in proportion to the floor already. So while the operands' floors multiply to a normal double,
 * underflow costs no more than rounding does. A step for which the bounds show this, and that nothing overflows, runs as
 * it stands, and gives what plain doubles give. Otherwise the operands are measured, and if need be shifted, which is
 * exact. Only where the two together spread over more than the range of doubles are the least terms given up. The result
 * then has a doubt, a bound on the error of its entries, which goes with it to the end.
 */
export class RealStore<T> extends ScaledStore<T, SignedStore<T>> {
  private readonly doubts: Float64Array;
  private readonly network: PackedNetwork;
  private readonly costScale: number;
  /** By the number of a buffer of costs. */
  private readonly doubtsOfWeights = new Map<number, number>();

  constructor(
    base: SignedStore<T>,
    { network, program, semiring }: Contraction<unknown>,
    private readonly isComplex = false,
  ) {
    super(base, program.tree);
    this.doubts = new Float64Array(program.tree.slots);
    [this.network, this.costScale] = [network, semiring.costScale ?? 1];
  }

  load(tensor: number, assignment: Int32Array): void {
    this.base.load(tensor, assignment);
    this.scales[tensor] = 0;
    this.doubts[tensor] = this.doubtOfInput(tensor);
    this.measure(tensor);
  }

  setOne(slot: number): void {
    this.base.setOne(slot);
    this.scales[slot] = this.ceilings[slot] = this.floors[slot] = 0;
    this.doubts[slot] = -Infinity;
  }

  multiply(result: number, left: number, right: number): void {
    const { scales, ceilings, floors, doubts } = this;
    const terms = Math.LOG2E * this.logTerms(result, left, right) + Number(this.isComplex);
    this.makeRoom(left, right, terms);
    this.base.multiply(result, left, right);
    const floor = floors[left] + floors[right];
    scales[result] = scales[left] + scales[right];
    ceilings[result] = ceilings[left] + ceilings[right] + terms;
    floors[result] = Math.max(floor, finestGrain);
    const inherited = bothDoubts(this.carried(left, right), this.carried(right, left));
    doubts[result] = terms + bothDoubts(inherited, floor < leastNormal ? finestGrain : -Infinity);
    if (doubts[result] > -Infinity && this.outweighsDoubt(result)) doubts[result] = -Infinity;
  }

  /** Complex numbers come in planes. */
  read(slot: number): Scaled<T> {
    const { base, isComplex } = this;
    const stored = base.view(slot);
    const data = !isComplex
      ? base.read(slot).data
      : Array.isArray(stored)
        ? planesOf(base.read(slot).data as Elements<unknown> as Complex[])
        : stored.slice();
    const exponent = this.scales[slot];
    return { data: data as Elements<T>, exponent, inPlanes: isComplex, doubt: this.doubts[slot] + exponent };
  }

  decide(step: number): (assignment: Int32Array) => Options<T> {
    this.makeRoom(this.tree.left(step), this.tree.right(step), 1);
    return this.base.decide(step);
  }

  private doubtOfInput(tensor: number): number {
    const { kinds, buffers, bufferOf } = this.network;
    if (storedKinds[kinds[tensor]] !== "costs") return -Infinity;
    const buffer = bufferOf[tensor];
    const doubt =
      this.doubtsOfWeights.get(buffer) ?? doubtOfWeights(buffers[buffer] as ArrayLike<number>, this.costScale);
    this.doubtsOfWeights.set(buffer, doubt);
    return doubt;
  }

  /** The error that one operand's doubt makes in a term. */
  private carried(slot: number, other: number): number {
    const { ceilings, doubts } = this;
    if (!Number.isFinite(doubts[slot])) return doubts[slot];
    return doubts[slot] + bothDoubts(ceilings[other], doubts[other]);
  }

  /** Whether a slot's doubt is a mere rounding for every entry. Those that a sparse tensor leaves out are zero. */
  private outweighsDoubt(slot: number): boolean {
    const values = this.numbers(slot);
    const isFull = values.length === this.tree.entries(slot) * (this.isComplex ? 2 : 1);
    return isFull && !isAnySwamped(values, this.isComplex, this.doubts[slot]);
  }

  private makeRoom(left: number, right: number, terms: number): void {
    const { ceilings, floors, doubts } = this;
    const room = highest - terms;
    const isSafe = (): boolean =>
      floors[left] + floors[right] >= leastNormal && ceilings[left] + ceilings[right] <= room;
    const isPressing = (slot: number): boolean => doubts[slot] > ceilings[slot] - remote;
    const isSettled = (): boolean => isSafe() && !isPressing(left) && !isPressing(right);
    if (isSettled()) return;
    // One measurement mostly does. In a backward pass the adjoint is on the right, and its bounds serve later steps too.
    for (const slot of 8 * this.tree.entries(left) < this.tree.entries(right) ? [left, right] : [right, left]) {
      // Inputs were measured as they were loaded.
      if (slot >= this.tree.inputs) this.measure(slot);
      if (isSettled()) return;
    }
    if (isSafe()) return;
    const spread = (slot: number): number => ceilings[slot] - floors[slot];
    const lift = (slot: number, ceiling: number): void => this.shift(slot, Math.floor(ceiling - ceilings[slot]));
    if (spread(left) + spread(right) <= 2 * room) {
      // Centred on 1, they can go the furthest before the next shift.
      for (const slot of [left, right]) if (!isSafe()) lift(slot, spread(slot) / 2);
      return;
    }
    // The product goes to the top. The narrower operand gets what it needs to stay whole, but no more than half the room.
    const [narrow, broad] = spread(left) < spread(right) ? [left, right] : [right, left];
    const share = Math.max(room - 1023, Math.min(spread(narrow) + leastNormal + 1, room / 2));
    lift(narrow, share);
    lift(broad, room - share);
  }

  /** Replaces a slot's bounds by those of its entries. */
  private measure(slot: number): void {
    const values = this.numbers(slot);
    const { least, largest } = finiteRange(values, values.length > 64 ? this.base.positiveRange?.(slot) : undefined);
    this.ceilings[slot] = largest > 0 ? Math.log2(largest) : -Infinity;
    this.floors[slot] = Math.log2(least);
  }

  private shift(slot: number, bits: number): void {
    if (bits === 0) return;
    const { floors, doubts } = this;
    const [stored, values] = [this.base.view(slot), this.numbers(slot)];
    shiftAll(values, bits);
    if (Array.isArray(stored)) {
      // The heap knows its zeros by their identity.
      for (const [at, element] of complexOf(values).entries()) if (stored[at] !== complex.zero) stored[at] = element;
    }
    this.scales[slot] -= bits;
    this.ceilings[slot] += bits;
    const loses = bits < 0 && floors[slot] + bits < leastNormal;
    doubts[slot] = bothDoubts(doubts[slot] + bits, loses ? finestGrain : -Infinity);
    floors[slot] = Math.max(finestGrain, floors[slot] + bits);
  }

  /** The numbers of a slot: where it holds objects, a copy. */
  private numbers(slot: number): Float64Array {
    const stored = this.base.view(slot);
    return Array.isArray(stored) ? planesOf(stored) : stored;
  }
}
