import type { Pausable } from "../../planning/effort.js";

/** A local search that cools down. */
export interface Annealer {
  /** Cools over so many sweeps from `start`, or from a random assignment, and ends in a local minimum. */
  anneal(sweeps: number, start?: Int32Array): Pausable<Int32Array>;
}

/**
 * The costs, in units of the temperature, below which the moves of a sweep are accepted. Drawing one for each move would
 * take most of the time, so a sweep reads a stretch of one long list.
 */
export class Thresholds {
  readonly draws: Float64Array;

  constructor(
    private readonly moves: number,
    private readonly random: () => number,
  ) {
    this.draws = new Float64Array(moves + Math.min(8192, 16 * moves)).map(() => -Math.log(1 - random()));
  }

  /** Where the stretch of the next sweep begins. */
  shuffle(): number {
    const { draws, random } = this;
    draws[Math.floor(random() * draws.length)] = -Math.log(1 - random());
    return Math.floor(random() * (draws.length - this.moves));
  }
}
