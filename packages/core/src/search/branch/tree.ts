// Branch and bound, best first with dives (Allouche et al., CP 2015). A dive goes depth first from the open slice with
// the lowest bound, and when its time is up, what it has not seen becomes open slices. A slice is only its decisions.
import Queue from "tinyqueue";
import type { Pausable } from "../../planning/effort.js";
import type { Best } from "../best.js";
import type { Relaxation } from "../bound/relaxation.js";
import type { Context } from "../context.js";
import { restrict } from "../restrict.js";
import { expand, type Restriction } from "../restriction.js";
import { costOf, shapeOf, type Tables, workToRead } from "../tables.js";
import { contractIfCheap } from "./contraction.js";
import { type OpenSlice, packSlice, type Slice, sliceBelow, unpackSlice } from "./slice.js";
import { narrowOrder } from "./width.js";

const bytesPerSlice = 128;

/** A dive lasts this many times as long as the way to its start, and one in 2^k lasts 2^k times that. */
const diveLength = 10;

/** The search for a proof on one network. */
export class Tree {
  /** The latest assignment that the bound at the root suggested. */
  hint: Int32Array | undefined;
  /** What the bound at the root has left. */
  remainder: Restriction | undefined;
  private readonly root: Slice;
  private open = new Queue<Slice>([], (a, b) => a.bound - b.bound || b.depth - a.depth);
  /** The slice in hand, and for each state of the relaxation on the way to it, the slice still to be tried there. */
  private current: Slice | undefined;
  private readonly levels: (Slice | undefined)[] = [];
  /** The lowest bound of the slices that others are searching, or `undefined` if there are none. */
  private lentBound: number | undefined;
  private isWhole = true;
  private dives = 0;
  /** The work of a typical bound, and that which contraction and looking for it may still take. */
  private sliceWork = 0;
  private credit = 0;
  private lookingCredit = 0;
  private readonly readingWork: number;

  constructor(
    private readonly network: Tables,
    private readonly relaxation: Relaxation,
    private readonly best: Best,
    private readonly context: Context,
    floor: number,
  ) {
    this.root = { parent: undefined, decision: 0, depth: 0, bound: floor };
    this.open.push(this.root);
    this.readingWork = workToRead(network);
  }

  /** No assignment that is still wanted costs less. */
  get bound(): number {
    const first = this.levels.find((slice) => slice);
    const least = Math.min(...[this.current, first, this.open.peek()].map((slice) => slice?.bound ?? Infinity));
    return Math.max(this.root.bound, Math.min(least, this.lentBound ?? Infinity));
  }

  /** Whether it only waits for the slices that it has lent. */
  get isIdle(): boolean {
    return (
      this.lentBound !== undefined && !this.current && !((this.open.peek()?.bound ?? Infinity) <= this.best.cutoff)
    );
  }

  /**
   * Deals the open slices out among itself and so many others, and returns their hands. It keeps the first, so that the
   * search goes on even if they get nowhere.
   */
  lend(others: number): OpenSlice[][] {
    const hands = Array.from({ length: others + 1 }, (): Slice[] => []);
    const { open } = this;
    for (let turn = 0; open.length > 0; turn++)
      hands[open.peek()?.parent ? (turn + others) % hands.length : others].push(open.pop() as Slice);
    for (const slice of hands.pop() as Slice[]) open.push(slice);
    this.lentBound = hands[0][0]?.bound;
    return hands.map((hand) => hand.map(packSlice));
  }

  /** Takes back what is left of the slices that it has lent. */
  takeBack(slices: readonly OpenSlice[]): void {
    for (const slice of slices) this.open.push(unpackSlice(slice, this.root));
    this.lentBound = undefined;
  }

  /** Searches these slices in place of the whole. */
  borrow(slices: readonly OpenSlice[]): void {
    this.open.pop();
    this.isWhole = false;
    this.takeBack(slices);
  }

  /** The slices that it has not done with. */
  unfinished(): OpenSlice[] {
    const all = this.root.bound > this.best.cutoff ? [] : [this.current, ...this.levels, ...this.open.data];
    return all.flatMap((slice) => (slice && slice.bound <= this.best.cutoff ? packSlice(slice) : []));
  }

  /** Searches until nothing is open, or for about `mostWork`. Tells whether nothing is. */
  *run(mostWork: number): Pausable<boolean> {
    const { best, root, relaxation } = this;
    const { effort, cheapWork } = this.context;
    let [total, atRoot, rootShare, rootCutoff] = [0, 0, 0.5, Infinity];
    while (this.bound <= best.cutoff) {
      if (total > mostWork) return false;
      const began = effort.own;
      if (this.isIdle) yield;
      // The root keeps what it learns, and a better solution lets it drop more.
      else if (atRoot <= (best.cutoff < rootCutoff ? 0.3 : rootShare) * total) {
        const before = root.bound;
        rootCutoff = best.cutoff;
        yield* relaxation.tighten(root, true);
        if (root.bound > best.cutoff) break;
        this.remainder = relaxation.restriction();
        this.hint = relaxation.guess();
        this.offer(this.hint);
        rootShare = root.bound - before > 0.05 * (best.cutoff - before) ? 0.5 : rootShare / 4;
        if (this.isWhole && (yield* this.contract(Math.max(cheapWork, (total + effort.own - began) / 2), true))) break;
        atRoot += effort.own - began;
      } else yield* this.dive(mostWork - total);
      total += effort.own - began;
    }
    root.bound = Infinity;
    return true;
  }

  private *dive(mostWork: number): Pausable<void> {
    const { relaxation, best, levels, open } = this;
    const { effort, memory } = this.context;
    const began = effort.own;
    this.current = open.pop() as Slice;
    levels.push(undefined);
    relaxation.descend();
    for (let slice = this.current; slice.parent; slice = slice.parent) relaxation.decide(slice.decision);
    let length: number | undefined;
    this.dives++;
    while (this.current) {
      const slice: Slice = this.current;
      const decision: number = slice.bound <= best.cutoff ? yield* this.examine(slice) : 0;
      const work = effort.own - began;
      length ??= diveLength * work * (this.dives & -this.dives);
      this.current = decision === 0 ? undefined : sliceBelow(slice, decision);
      while (!this.current && levels.length > 0) {
        relaxation.ascend();
        this.current = levels.pop();
      }
      if (!this.current) return;
      levels.push(decision === 0 ? undefined : sliceBelow(slice, -decision));
      relaxation.descend();
      relaxation.decide(this.current.decision);
      // Without a solution, going deep is the way to one.
      const mayLeave = (best.cost < Infinity || best.margin >= 0) && open.length * bytesPerSlice < memory / 8;
      if ((mayLeave && work > length) || work > mostWork) break;
    }
    open.push(this.current);
    this.current = undefined;
    for (const slice of levels.splice(0)) {
      relaxation.ascend();
      if (slice) open.push(slice);
    }
  }

  /** Bounds the slice that the relaxation is in. Returns the decision that splits it, or 0 if it is done with. */
  private *examine(slice: Slice): Pausable<number> {
    const { relaxation, best } = this;
    const { effort } = this.context;
    const began = effort.own;
    if (slice.parent) yield* relaxation.tighten(slice, false);
    const decision = slice.bound > best.cutoff ? undefined : relaxation.choose();
    if (effort.spend(1500)) yield;
    const work = effort.own - began;
    this.sliceWork += (work - this.sliceWork) / 16;
    this.credit += work;
    this.lookingCredit += work / 10;
    if (decision === undefined) return 0;
    if (decision === 0) {
      best.keep(this.offer(relaxation.guess()), () => relaxation.restriction());
      return 0;
    }
    // Contraction gets as much work as branching has had, so neither can be much to blame.
    const mostWork = Math.min(this.credit, Math.max(4 * this.sliceWork, this.credit / 16));
    return this.lookingCredit > 0 && (yield* this.contract(mostWork, false)) ? 0 : decision;
  }

  private offer(values: Int32Array): number {
    const cost = costOf(this.network, values);
    this.best.offer(cost, values);
    this.context.effort.spent += this.readingWork / 4;
    return cost;
  }

  /** Contracts the slice that the relaxation is in, if that takes at most `mostWork`. */
  private *contract(mostWork: number, isRoot: boolean): Pausable<boolean> {
    const { relaxation, best, context } = this;
    const { effort } = context;
    const began = effort.own;
    if (!narrowOrder(relaxation.shape(), mostWork, effort)) {
      this.lookingCredit -= effort.own - began;
      return false;
    }
    const restriction = relaxation.restriction();
    const rest = yield* restrict(this.network, restriction, effort);
    const optimum = yield* contractIfCheap(rest, shapeOf(rest), 2 * mostWork, context);
    this.credit -= effort.own - began;
    if (!optimum) return false;
    if (optimum.values) best.offer(optimum.cost, expand(restriction, optimum.values));
    // The root holds all that has been kept so far.
    if (isRoot) best.forgetLeaves();
    best.keep(optimum.cost, () => restriction);
    return true;
  }
}
