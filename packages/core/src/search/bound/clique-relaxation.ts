// Of bits that are all in conflict, it pays to choose one at most. So the gains are shared out among such cliques, and
// each clique earns its share once (Babel's weighted colouring). All numbers are whole, so the bound is exact.
import type { Structure } from "../../packed/structure.js";
import type { Pausable } from "../../planning/effort.js";
import { IntList } from "../../support/int-list.js";
import type { Best } from "../best.js";
import type { Conflicts } from "../conflicts.js";
import type { Context } from "../context.js";
import { keeping, type Restriction } from "../restriction.js";
import type { Relaxation } from "./relaxation.js";

const [leftOut, taken, open] = [0, 1, 2];

/** A slice: what has become of each bit, the cost of those taken, and what each open one would gain beside them. */
interface State {
  readonly fates: Uint8Array;
  readonly gains: Float64Array;
  cost: number;
}

/** The bound from a cover by cliques. Decision b + 1 chooses the bit b. */
export class CliqueRelaxation implements Relaxation {
  /** The states of all levels, which are used again. */
  private readonly states: State[];
  private level = 0;
  /** The bit that was the last to be covered, and so has the most to do with the bound. */
  private last = -1;
  private readonly rests: Float64Array;
  private readonly uncovered: Int32Array;
  private readonly candidates: Int32Array;
  private readonly clique: Int32Array;

  constructor(
    private readonly conflicts: Conflicts,
    private readonly best: Best,
    private readonly context: Context,
  ) {
    const { gains, constant, words } = conflicts;
    this.states = [{ fates: new Uint8Array(gains.length).fill(open), gains: gains.slice(), cost: constant }];
    this.rests = new Float64Array(gains.length);
    this.uncovered = new Int32Array(words);
    this.candidates = new Int32Array(words);
    this.clique = new Int32Array(gains.length);
  }

  descend(): void {
    const { fates, gains, cost } = this.states[this.level++];
    this.states[this.level] ??= { fates: fates.slice(), gains: gains.slice(), cost };
    const next = this.states[this.level];
    next.fates.set(fates);
    next.gains.set(gains);
    next.cost = cost;
  }

  ascend(): void {
    this.level--;
  }

  decide(decision: number): void {
    const state = this.states[this.level];
    const [bit, fate] = [Math.abs(decision) - 1, decision > 0 ? taken : leftOut];
    if (state.fates[bit] === open) this.settle(state, bit, fate);
    else if (state.fates[bit] !== fate) state.cost = Infinity;
  }

  *tighten(slice: { bound: number }): Pausable<void> {
    const { cost } = this.states[this.level];
    this.weigh();
    slice.bound = Math.max(slice.bound, cost - this.cover());
    if (this.context.effort.spend(0)) yield;
  }

  choose(): number {
    const { fates } = this.states[this.level];
    const isLinked = (bit: number): boolean =>
      fates[bit] === open && this.conflicts.neighbours[bit].some((other) => fates[other] === open);
    return 1 + (this.last >= 0 && isLinked(this.last) ? this.last : fates.findLastIndex((_, bit) => isLinked(bit)));
  }

  guess(): Int32Array {
    const { chosen, variables } = this.conflicts;
    const values = new Int32Array(variables.length);
    this.descend();
    const state = this.states[this.level];
    variables.forEach((variable, bit) => {
      if (state.fates[bit] === open) this.settle(state, bit, state.gains[bit] > 0 ? taken : leftOut);
      values[variable] = state.fates[bit] === taken ? chosen : 1 - chosen;
    });
    this.ascend();
    return values;
  }

  shape(): Structure {
    const { fates } = this.states[this.level];
    const [starts, indices] = [new IntList(), new IntList()];
    this.conflicts.neighbours.forEach((around, bit) => {
      if (fates[bit] !== open) return;
      for (const other of around) {
        if (other < bit || fates[other] !== open) continue;
        starts.push(indices.length);
        indices.push(bit);
        indices.push(other);
      }
      this.context.effort.spent += 5 * around.length;
    });
    starts.push(indices.length);
    this.context.effort.spent += 2000 + 20 * fates.length;
    const sizes = Int32Array.from(fates, (fate) => (fate === open ? 2 : 1));
    return { sizes, starts: starts.view(), indices: indices.view(), output: new Int32Array() };
  }

  restriction(): Restriction {
    const { chosen, variables } = this.conflicts;
    const { fates } = this.states[this.level];
    const isKept = new Uint8Array(2 * fates.length);
    variables.forEach((variable, bit) => {
      isKept[2 * variable + chosen] = Number(fates[bit] !== leftOut);
      isKept[2 * variable + 1 - chosen] = Number(fates[bit] !== taken);
    });
    this.context.effort.spent += 2000 + 60 * fates.length;
    return keeping(
      new Int32Array(fates.length + 1).map((_, at) => 2 * at),
      (value) => isKept[value] === 1,
    );
  }

  private settle(state: State, bit: number, fate: number): void {
    state.fates[bit] = fate;
    if (fate === leftOut) return;
    const { gains } = state;
    const around = this.conflicts.neighbours[bit];
    const penalties = this.conflicts.penalties[bit];
    state.cost -= gains[bit];
    for (let at = 0; at < around.length; at++) gains[around[at]] -= penalties[at];
    this.context.effort.spent += 2 * around.length;
  }

  /**
   * Finds what each open bit may earn, with half of each negative penalty. A bit is left out if it could not earn even
   * with all of those. Ties always go that way, so an optimum with the fewest chosen bits is never dropped.
   */
  private weigh(): void {
    const { rests, uncovered, conflicts } = this;
    const { fates, gains } = this.states[this.level];
    const { margin } = this.best;
    uncovered.fill(0);
    for (let bit = 0; bit < fates.length; bit++) {
      if (fates[bit] !== open) continue;
      const penalties = conflicts.penalties[bit];
      let rewards = 0;
      for (let at = 0; at < penalties.length && penalties[at] < 0; at++) {
        if (fates[conflicts.neighbours[bit][at]] === open) rewards -= penalties[at];
      }
      if (margin < 0 ? gains[bit] + rewards <= 0 : gains[bit] + rewards < -margin) fates[bit] = leftOut;
      rests[bit] = gains[bit] + Math.ceil(rewards / 2);
      if (rests[bit] > 0) uncovered[bit >> 5] |= 1 << bit;
    }
    this.context.effort.spent += 4 * fates.length;
  }

  /** The sum of the shares of a greedy cover. */
  private cover(): number {
    const { rests, uncovered, candidates, clique } = this;
    const { masks, words } = this.conflicts;
    let [sum, members] = [0, 0];
    this.last = -1;
    for (let first = 0; first < words; ) {
      if (uncovered[first] === 0) {
        first++;
        continue;
      }
      let size = 0;
      let share = Infinity;
      for (let word = first; word < words; word++) candidates[word] = uncovered[word];
      for (let word = first; word < words; word++) {
        while (candidates[word] !== 0) {
          const bit = 32 * word + 31 - Math.clz32(candidates[word] & -candidates[word]);
          clique[size++] = bit;
          if (rests[bit] < share) share = rests[bit];
          for (let later = word; later < words; later++) candidates[later] &= masks[words * bit + later];
        }
      }
      for (let at = 0; at < size; at++) {
        const bit = clique[at];
        rests[bit] -= share;
        if (rests[bit] > 0) continue;
        uncovered[bit >> 5] &= ~(1 << bit);
        this.last = bit;
      }
      sum += share;
      members += size;
    }
    this.context.effort.spent += members * (12 + words);
    return sum;
  }
}
