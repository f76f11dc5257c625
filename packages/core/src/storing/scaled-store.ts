import { range } from "../backends/plain.js";
import type { SlotTree } from "../deciding/slot-tree.js";
import { log, real } from "../semirings/numbers.js";
import type { Semiring } from "../semirings/semiring.js";
import type { NumberStore, Options, Scaled, Store } from "./store.js";

function scale(values: Float64Array, factor: number): void {
  for (let at = 0; at < values.length; at++) values[at] *= factor;
}

/** Real arithmetic on a store of numbers, with a scale kept beside each slot. */
export abstract class ScaledStore<T, Base extends Store<T>> implements Store<T> {
  protected readonly scales: Float64Array;
  /** A bound on the logarithm of each slot's largest entry, so that most results need not be looked at. */
  protected readonly ceilings: Float64Array;
  /** The same for its least entry that is not zero. */
  protected readonly floors: Float64Array;

  constructor(
    protected readonly base: Base,
    protected readonly tree: SlotTree,
  ) {
    this.scales = new Float64Array(tree.slots);
    this.floors = new Float64Array(tree.slots);
    this.ceilings = new Float64Array(tree.slots);
  }

  abstract load(tensor: number, assignment: Int32Array): void;
  abstract setOne(slot: number): void;
  abstract multiply(result: number, left: number, right: number): void;
  abstract read(slot: number, relative?: boolean): Scaled<T>;
  abstract decide(step: number): (assignment: Int32Array) => Options<T>;

  free(slot: number): void {
    this.base.free(slot);
  }

  clear(): void {
    this.base.clear();
  }

  release(): void {
    this.base.release();
  }

  /** The natural logarithm of a bound on the number of terms in each entry of a product. */
  protected logTerms(result: number, left: number, right: number): number {
    const { tree } = this;
    const [kept, leftLegs, rightLegs] = [tree.legs(result), tree.legs(left), tree.legs(right)];
    const { sizes } = tree.structure;
    let terms = 1;
    for (const leg of leftLegs) if (!kept.includes(leg)) terms *= sizes[leg];
    for (const leg of rightLegs) if (!kept.includes(leg) && !leftLegs.includes(leg)) terms *= sizes[leg];
    return Math.log(terms);
  }
}

/** Entries are kept between e^−limit and e^limit, inside the range of normal doubles. */
const limit = 700;

/**
 * Logarithms, computed as scaled reals on the real kernels for as long as bounds prove that no entry can underflow.
 * A tensor whose entries spread too far for that is turned into true logarithms, as is everything made from it.
 * Its floor is then −Infinity.
 */
export class LogStore extends ScaledStore<number, NumberStore> {
  private readonly semiring: Semiring<number>;

  constructor(base: NumberStore, tree: SlotTree) {
    super(base, tree);
    this.semiring = base.semiring;
  }

  load(tensor: number, assignment: Int32Array): void {
    this.base.semiring = this.semiring;
    this.base.load(tensor, assignment);
    const values = this.base.view(tensor);
    const { least, largest } = range(values, -Infinity);
    const top = largest > -Infinity ? largest : 0;
    const fits = top - least <= limit;
    for (let at = 0; at < values.length; at++) values[at] = fits ? Math.exp(values[at] - top) : values[at] - top;
    this.set(tensor, top, fits ? Math.min(0, least - top) : -Infinity, 0);
  }

  setOne(slot: number): void {
    this.base.semiring = real;
    this.base.setOne(slot);
    this.set(slot, 0, 0, 0);
  }

  multiply(result: number, left: number, right: number): void {
    const { scales, floors, ceilings } = this;
    const terms = this.logTerms(result, left, right);
    this.align(left, right, terms);
    this.base.multiply(result, left, right);
    this.set(
      result,
      scales[left] + scales[right],
      floors[left] + floors[right],
      ceilings[left] + ceilings[right] + terms,
    );
  }

  read(slot: number, relative = false): Scaled<number> {
    this.takeLogarithms(slot);
    this.base.semiring = log;
    const { data } = this.base.read(slot);
    for (let at = 0; !relative && at < data.length; at++) data[at] += this.scales[slot];
    return { data, exponent: 0 };
  }

  decide(step: number): (assignment: Int32Array) => Options<number> {
    const areReal = this.align(this.tree.left(step), this.tree.right(step), 0);
    const optionsAt = this.base.decide(step);
    if (!areReal) return optionsAt;
    return (assignment) => {
      const options = optionsAt(assignment);
      for (let option = 0; option < options.count; option++)
        options.weights[option] = Math.log(options.weights[option]);
      return options;
    };
  }

  private set(slot: number, scale: number, floor: number, ceiling: number): void {
    this.scales[slot] = scale;
    this.floors[slot] = floor;
    this.ceilings[slot] = ceiling;
  }

  /** Brings two operands into one form in which their product is safe, and tells whether that is reals. */
  private align(left: number, right: number, logTerms: number): boolean {
    const { floors, ceilings } = this;
    const isSafe = (): boolean =>
      floors[left] + floors[right] >= -limit && ceilings[left] + ceilings[right] + logTerms <= limit;
    if (!isSafe() && floors[left] + floors[right] > -Infinity) {
      // Looking costs a pass over the entries, so the smaller operand goes first, and moving them comes last.
      const operands = [left, right].sort((a, b) => this.base.view(a).length - this.base.view(b).length);
      for (const slot of operands) if (!isSafe()) this.tighten(slot);
      for (const slot of operands) if (!isSafe()) this.centre(slot);
    }
    const areReal = isSafe();
    if (!areReal) {
      this.takeLogarithms(left);
      this.takeLogarithms(right);
    }
    this.base.semiring = areReal ? real : log;
    return areReal;
  }

  /** Replaces a slot's bounds by its true range. */
  private tighten(slot: number): void {
    const { least, largest } = this.base.positiveRange?.(slot) ?? range(this.base.view(slot), 0);
    if (largest < 0) this.set(slot, 0, 0, 0);
    else this.set(slot, this.scales[slot], Math.log(least), Math.log(largest));
  }

  /** Moves a slot's range so that it is centred on 1. */
  private centre(slot: number): void {
    const { scales, floors, ceilings } = this;
    const middle = (floors[slot] + ceilings[slot]) / 2;
    scale(this.base.view(slot), Math.exp(-middle));
    this.set(slot, scales[slot] + middle, floors[slot] - middle, ceilings[slot] - middle);
  }

  private takeLogarithms(slot: number): void {
    if (this.floors[slot] === -Infinity) return;
    const values = this.base.view(slot);
    for (let at = 0; at < values.length; at++) values[at] = Math.log(values[at]);
    this.floors[slot] = -Infinity;
  }
}
