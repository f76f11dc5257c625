import type { Problem } from "@melocoton/networks";
import type { QuestionOptions } from "@melocoton/solver";
import type { Report } from "../report.js";

/** A problem, with what its reader said about it. */
export interface Loaded {
  readonly problem: Problem;
  readonly format?: string;
  readonly notes?: readonly string[];
  /** The bound of a .wcsp file on the total. */
  readonly upperBound?: number;
}

/** What every question is given. */
export interface Context extends Loaded {
  /** The limits, the signal and the progress callback, for the solver. */
  readonly options: QuestionOptions;
  readonly report: (report: Report) => void;
}

/** A question's input, where it takes none. */
export type Nothing = Record<string, never>;
