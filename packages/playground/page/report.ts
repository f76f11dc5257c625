import type { Progress } from "@melocoton/core";

/** How far the work has come. A question with many parts also gives its answer so far. */
export interface Report {
  readonly phase: Progress["phase"] | "reading" | "sweeping τ";
  readonly fraction: number;
  readonly partial?: unknown;
}
