import type { Rounding } from "../packed/rounding.js";
import { IntList } from "../support/int-list.js";
import type { Limits } from "../support/limits.js";

/** What following an option costs, in time and memory, and looking at one. */
const secondsPerKept = 4e-7;
const bytesPerKept = 160;
const secondsPerSeen = 8e-9;

/**
 * The part of a min-plus contraction that assignments within `slack` of the best pass through. A node is an entry of an
 * intermediate tensor, and its options are the ways to reach it: each gives values to some indices, and leads to up to
 * two more nodes. Node 0 is the result. The options of a node come together, and before those of its successors.
 *
 * It is mostly tiny beside the contraction, and so it can be gone through in a slow, exact semiring.
 */
export class Ties {
  /** For each node, by how much the best assignment through it misses the optimum. */
  private readonly regrets: number[] = [0];
  /** For each option: its node, its two successors or −1, and the end of its pairs of an index and a value. */
  readonly owners: IntList = new IntList();
  readonly successors: IntList = new IntList();
  readonly ends: IntList = new IntList();
  readonly pairs: IntList = new IntList();
  /** The true cost of the inputs that each option takes in, where costs are rounded. */
  readonly costs: bigint[] = [];
  private seconds = 0;
  /** Of the decision at hand. */
  private owner = 0;
  private least = 0;
  private weights: ArrayLike<number> = [];

  constructor(
    /** The value of every index that no option sets. */
    readonly start: Int32Array,
    private readonly slack: number,
    /** Absent where the doubles are exact, and all options that are selected tie. */
    readonly rounding: Rounding | undefined,
    private readonly budget: Required<Limits>,
  ) {}

  /** Whether it has passed its budget, and is of no use. */
  get hasGivenUp(): boolean {
    return this.seconds > this.budget.timeLimit || this.owners.length * bytesPerKept > this.budget.memory;
  }

  get nodes(): number {
    return this.regrets.length;
  }

  /** Counts time that is spent elsewhere on its behalf. */
  spend(seconds: number): void {
    this.seconds += seconds;
  }

  /** The options of a node that stay within the slack, given the weights of all up to a constant. */
  select(node: number, weights: ArrayLike<number>, count: number): number[] {
    let least = Infinity;
    for (let option = 0; option < count; option++) if (weights[option] < least) least = weights[option];
    const room = this.slack - this.regrets[node];
    const selected: number[] = [];
    for (let option = 0; option < count; option++)
      if (weights[option] - least <= room && weights[option] < Infinity) selected.push(option);
    this.seconds += count * secondsPerSeen + selected.length * secondsPerKept;
    [this.owner, this.least, this.weights] = [node, least, weights];
    return selected;
  }

  /** The node that a selected option leads to: `known`, or a new one. */
  reach(option: number, known: number = this.regrets.length): number {
    const regret = Math.min(this.slack, this.regrets[this.owner] + (this.weights[option] - this.least));
    this.regrets[known] = Math.min(this.regrets[known] ?? Infinity, regret);
    return known;
  }

  /** Gives an index a value in the next option. */
  set(index: number, value: number): void {
    this.pairs.push(index);
    this.pairs.push(value);
  }

  /** Adds an option to the node that was selected from last. */
  add(first: number, second: number, cost: bigint): void {
    this.owners.push(this.owner);
    this.successors.push(first);
    this.successors.push(second);
    this.ends.push(this.pairs.length);
    if (this.rounding) this.costs.push(cost);
  }
}
