import type { Semiring } from "../semirings/semiring.js";
import { Meter, type Work } from "../support/work.js";
import type { Chooser } from "./chooser.js";
import type { Tape } from "./tape.js";
import type { Ties } from "./ties.js";

/** `Ties`, contracted in a semiring that lifts true costs. */
export class TiesTape<T> implements Pick<Tape<T>, "value" | "walk" | "release"> {
  value: T;
  private readonly values: T[];
  private readonly firstOptions: Int32Array;

  /** Use `contractTies`, which also fills the tape. `costs` stand in for those of the options. */
  constructor(
    private readonly ties: Ties,
    private readonly semiring: Semiring<T>,
    private readonly costs: readonly bigint[],
  ) {
    this.value = semiring.zero;
    this.values = new Array<T>(ties.nodes).fill(semiring.zero);
    this.firstOptions = new Int32Array(ties.nodes);
  }

  /** The forward pass. */
  *fill(): Work<void> {
    const { owners } = this.ties;
    const meter = new Meter("decoding", 256 * owners.length);
    for (let option = owners.length - 1; option >= 0; option--) {
      const node = owners.data[option];
      this.values[node] = this.semiring.add(this.weight(option), this.values[node]);
      this.firstOptions[node] = option;
      if (meter.add(256)) yield meter.progress;
    }
    this.value = this.values[0];
  }

  *walk(walkers: number, chooser: Chooser<T>): Work<Int32Array[]> {
    const { start, owners, successors } = this.ties;
    const assignments = Array.from({ length: walkers }, () => start.slice());
    const meter = new Meter("decoding", 32 * walkers * start.length);
    for (const [walker, assignment] of assignments.entries()) {
      for (const pending = [0]; pending.length > 0; ) {
        const node = pending.pop() as number;
        let option = this.firstOptions[node];
        if (option + 1 < owners.length && owners.data[option + 1] === node) {
          const weights: T[] = [];
          for (let other = option; other < owners.length && owners.data[other] === node; other++)
            weights.push(this.weight(other));
          chooser.prepare(weights, weights.length);
          option += chooser.pick(walker);
        }
        this.forEachValue(option, (index, value) => {
          assignment[index] = value;
        });
        for (let at = 2 * option; at < 2 * option + 2; at++)
          if (successors.data[at] >= 0) pending.push(successors.data[at]);
      }
      if (meter.add(32 * start.length)) yield meter.progress;
    }
    return assignments;
  }

  /** In min-plus: visits the values that the options of optima give. Indices that it passes over keep their `start`. */
  forEachOptimalValue(visit: (index: number, value: number) => void): void {
    const { owners, successors } = this.ties;
    const isReached = new Uint8Array(this.values.length).fill(1, 0, 1);
    for (let option = 0; option < owners.length; option++) {
      if (!isReached[owners.data[option]] || this.weight(option) !== this.values[owners.data[option]]) continue;
      this.forEachValue(option, visit);
      for (let at = 2 * option; at < 2 * option + 2; at++)
        if (successors.data[at] >= 0) isReached[successors.data[at]] = 1;
    }
  }

  /** Visits the values that an option gives. */
  forEachValue(option: number, visit: (index: number, value: number) => void): void {
    const { ends, pairs } = this.ties;
    for (let at = option === 0 ? 0 : ends.data[option - 1]; at < ends.data[option]; at += 2)
      visit(pairs.data[at], pairs.data[at + 1]);
  }

  release(): void {
    // Everything here is on the ordinary heap.
  }

  private weight(option: number): T {
    const { one, multiply, fromExact } = this.semiring;
    let weight = this.costs[option] ? (fromExact as (cost: bigint) => T)(this.costs[option]) : one;
    for (let at = 2 * option; at < 2 * option + 2; at++) {
      const node = this.ties.successors.data[at];
      if (node >= 0) weight = multiply(weight, this.values[node]);
    }
    return weight;
  }
}

/** Contracts the ties of a subject. */
export function* contractTies<T>(
  ties: Ties,
  semiring: Semiring<T>,
  costs: readonly bigint[] = ties.costs,
): Work<TiesTape<T>> {
  const tape = new TiesTape(ties, semiring, costs);
  yield* tape.fill();
  return tape;
}
