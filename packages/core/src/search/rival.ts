import type { EngineOptions } from "../deciding/choose.js";
import { LimitError } from "../support/errors.js";
import type { Progress, Work } from "../support/work.js";
import type { Finish, Part } from "./part.js";

/** The planner's work between two of its pauses. */
const workPerPause = 2.5e7;

/** The way to an answer without more search. It is planned bit by bit, and then waits until its turn comes. */
export class Rival<T> {
  /** The planning so far. */
  work = 0;
  /** The estimate, once there is one. */
  seconds: number | undefined;
  /** How it has ended, if it has. */
  answer: { readonly value: T } | undefined;
  refusal: LimitError | undefined;
  /** log2 of the number of assignments of the largest part. */
  readonly space: number;
  private readonly steps: Work<T>;

  constructor(parts: readonly Part[], finish: Finish<T>, options: EngineOptions) {
    // The first estimate stands for all parts, so it should be that of the largest.
    const sorted = parts.toSorted((a, b) => b.space - a.space);
    this.space = sorted[0].space;
    const onPrepared = (seconds: number): void => {
      this.seconds ??= seconds * sorted.reduce((sum, { space }) => sum + Number(space > 0), 0);
    };
    this.steps = finish(sorted, { ...options, onPrepared });
  }

  get isPlanned(): boolean {
    return this.seconds !== undefined || this.hasEnded;
  }

  get hasEnded(): boolean {
    return this.answer !== undefined || this.refusal !== undefined;
  }

  /** Works until the next pause, and gives what is to be reported or awaited there. */
  step(): Progress | Promise<unknown> | undefined {
    this.work += workPerPause;
    try {
      const { done, value } = this.steps.next();
      if (!done) return value;
      this.answer = { value };
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      this.refusal = error;
    }
    return undefined;
  }

  /** Lets go of what the engine holds for it. */
  stop(): void {
    this.steps.return(undefined as T);
  }
}
