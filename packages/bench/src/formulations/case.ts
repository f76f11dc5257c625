import type { Formulation } from "@melocoton/networks";

/** An optimum, and how many assignments reach it where that is asked. */
export interface Answer {
  readonly cost: number;
  readonly count?: number;
}

/** A problem written as a new user would write it, and a search that was written for it alone. */
export interface Case {
  readonly formulation: () => Formulation;
  readonly fix?: Record<string, number>;
  /** It shares no code with the formulation. */
  readonly byHand: () => Answer;
}

/** The numbers from 0 up to one below `count`. */
export function range(count: number): number[] {
  return Array.from({ length: count }, (_, at) => at);
}
