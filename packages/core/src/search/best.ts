import type { Restriction } from "./restriction.js";
import { bytesOf } from "./restriction.js";

/** A part of the assignments that is cheap to contract, and its least cost. */
export interface Leaf {
  readonly restriction: Restriction;
  readonly cost: number;
}

/** The best assignment so far, and with it the cost above which nothing matters. */
export class Best {
  cost: number = Infinity;
  values: Int32Array | undefined;
  /** Assignments that cost more than this may be dropped. */
  cutoff: number;
  /** With a margin of at least 0, the closed parts of the search that may hold assignments within it. */
  leaves: Leaf[] = [];
  leafBytes = 0;

  /**
   * No allowed assignment costs more than `ceiling`. Those within `margin` of the best are to be kept; below zero,
   * it is the least by which a better assignment could be better.
   */
  constructor(
    ceiling: number,
    readonly margin: number,
  ) {
    this.cutoff = Math.min(ceiling, Number.MAX_VALUE);
  }

  /** Takes a copy of an assignment if it is the best so far, and tells whether it was. */
  offer(cost: number, values: Int32Array): boolean {
    if (!(cost < this.cost)) return false;
    this.cost = cost;
    this.values = values.slice();
    this.cutoff = Math.min(this.cutoff, cost + this.margin);
    this.leaves = this.leaves.filter((leaf) => leaf.cost <= this.cutoff);
    this.leafBytes = this.leaves.reduce((bytes, { restriction }) => bytes + bytesOf(restriction), 0);
    return true;
  }

  /** Drops the parts that have been kept. */
  forgetLeaves(): void {
    this.leaves = [];
    this.leafBytes = 0;
  }

  /** Keeps a part whose least cost has been offered, if it is wanted. */
  keep(cost: number, restriction: () => Restriction): void {
    if (this.margin < 0 || cost > this.cutoff) return;
    const leaf = { restriction: restriction(), cost };
    this.leaves.push(leaf);
    this.leafBytes += bytesOf(leaf.restriction);
  }
}
