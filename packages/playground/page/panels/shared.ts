import type { SolveResult } from "@melocoton/solver";
import type { View } from "../parts/assignment.js";
import type { Variant } from "../settings.js";
import type { Description } from "../worker/questions.js";

/** What every panel is given. */
export interface Shared {
  readonly description: Description;
  readonly view: View;
  readonly tau: number;
  readonly variant: Variant;
  /** The exact answer, once it is proven. */
  readonly optimum?: SolveResult;
}
