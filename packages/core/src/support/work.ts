/** How far a piece of work has come. */
export interface Progress {
  /** What is being done. `fraction` starts again with each phase. */
  readonly phase: "planning" | "searching" | "contracting" | "decoding";
  /**
   * The share of the phase that is done, from 0 to 1. It stays at 0 while planning. While searching, it is the share of
   * the time that the search may take.
   */
  readonly fraction: number;
  /** The cost of the best solution so far, once a search has one. */
  readonly cost?: number;
  /** A cost that no assignment beats, once a search has one. Like `cost`, it is in the problem's own sense. */
  readonly bound?: number;
}

/** Ways to watch and stop long work. */
export interface RunOptions {
  /** Called many times a second while the work runs. */
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the work, which then throws the signal's reason. Synchronous calls see only an abort from `onProgress`. */
  readonly signal?: AbortSignal;
}

/**
 * Long work, written once for synchronous and asynchronous callers. It pauses to report progress, and, only when it
 * was given an executor, to wait for a promise.
 */
export type Work<T> = Generator<Progress | Promise<unknown>, T, void>;

/** Elementary operations between two pauses: some milliseconds' worth. */
export const operationsPerPause: number = 2 ** 22;

/** Runs work to its end. */
export function runSync<T>(work: Work<T>, options: RunOptions = {}): T {
  try {
    for (;;) {
      options.signal?.throwIfAborted();
      const step = work.next();
      if (step.done) return step.value;
      if (step.value instanceof Promise) throw new TypeError("an executor needs the asynchronous call");
      options.onProgress?.(step.value);
    }
  } finally {
    work.return(undefined as T);
  }
}

/** Runs work to its end, letting the event loop turn often enough for timers and aborts to be seen. */
export async function runAsync<T>(work: Work<T>, options: RunOptions = {}): Promise<T> {
  let lastTurn = performance.now();
  try {
    for (;;) {
      options.signal?.throwIfAborted();
      const step = work.next();
      if (step.done) return step.value;
      if (step.value instanceof Promise) await step.value;
      else options.onProgress?.(step.value);
      if (performance.now() - lastTurn > 50) {
        await new Promise((resolve) => setTimeout(resolve));
        lastTurn = performance.now();
      }
    }
  } finally {
    work.return(undefined as T);
  }
}

/** Turns counts of operations into pauses. */
export class Meter {
  private done = 0;
  private nextPause: number = operationsPerPause;

  constructor(
    private readonly phase: Progress["phase"],
    private readonly total: number,
  ) {}

  /** Counts operations, and tells whether it is time to yield `progress`. */
  add(operations: number): boolean {
    this.done += operations;
    if (this.done < this.nextPause) return false;
    this.nextPause = this.done + operationsPerPause;
    return true;
  }

  /** The state so far. */
  get progress(): Progress {
    return { phase: this.phase, fraction: Math.min(1, this.done / this.total) };
  }
}

/** Reports the progress of some work as the stretch from `from` to `to` of a longer phase. */
export function* asPartOf<T>(work: Work<T>, phase: Progress["phase"], from: number, to: number): Work<T> {
  try {
    for (;;) {
      const step = work.next();
      if (step.done) return step.value;
      yield step.value instanceof Promise ? step.value : { phase, fraction: from + (to - from) * step.value.fraction };
    }
  } finally {
    work.return(undefined as T);
  }
}
