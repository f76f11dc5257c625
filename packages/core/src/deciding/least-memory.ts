// What to offer in place of a memory limit that is refused.
import type { Work } from "../support/work.js";
import type { Program } from "./program.js";
import { sliceToFit } from "./slices.js";

/** Each try is a whole search for slices. */
const mostTries = 4;

/** The next number of bytes that `formatBytes` shows without rounding. */
function roundedUp(bytes: number): number {
  const unit = 1024 ** Math.floor(Math.log2(bytes) / 10);
  const step = 10 ** (Math.floor(Math.log10(bytes / unit)) - 2);
  return Math.ceil(bytes / unit / step) * step * unit;
}

/** Slices programs to fit, and keeps the least memory of those on the way that were quick enough. */
export class Fitter {
  private least = Infinity;

  constructor(
    private readonly timeLimit: number,
    private readonly threads: number,
    private readonly seed: number | undefined,
  ) {}

  /** The time for fresh memory falls with slicing, so only the arithmetic shows that slicing is in vain. */
  isHopeless(program: Program): boolean {
    return (program.slices * program.schedule.forwardSeconds) / this.threads > this.timeLimit;
  }

  /** `sliceToFit`, for as long as there is hope. */
  *fit(start: Program): Work<Program> {
    const note = (program: Program): boolean => {
      if (this.isQuick(program)) this.least = Math.min(this.least, program.threadBytes);
      return this.isHopeless(program);
    };
    const program = yield* sliceToFit(start, note, this.seed);
    note(program);
    return program;
  }

  /**
   * After a `fit` that failed, the least limit found to do, with the `others` bytes that are not the program's. Which
   * indices are sliced depends on the limit, so a figure is tried before it is offered.
   */
  *enoughFor(whole: Program, others: number): Work<number | undefined> {
    for (let tries = 0; tries < mostTries && this.least < Infinity; tries++) {
      const memory = roundedUp(others + this.least);
      this.least = Infinity;
      const program = yield* this.fit(whole.with({ memory: memory - others }));
      if (program.fits && this.isQuick(program)) return memory;
      this.least = Math.max(this.least, 1.1 * (memory - others));
    }
    return undefined;
  }

  private isQuick(program: Program): boolean {
    return program.seconds(this.threads) <= this.timeLimit;
  }
}
