import type { Structure } from "../../packed/structure.js";
import type { Pausable } from "../../planning/effort.js";
import type { Restriction } from "../restriction.js";

/**
 * A lower bound on a slice of the assignments, which decisions narrow. A decision is a number other than 0, whose
 * negative is its opposite, and it means the same in every state.
 */
export interface Relaxation {
  /** Remembers the state. */
  descend(): void;
  /** Returns to the state at the matching `descend`. */
  ascend(): void;
  /** Narrows the slice. */
  decide(decision: number): void;
  /**
   * Drops what costs more than the cutoff, and raises `slice.bound` to a bound on the rest, or to `Infinity` if there is
   * none. It goes on while that pays, and for longer at the root.
   */
  tighten(slice: { bound: number }, isRoot: boolean): Pausable<void>;
  /** The decision to try first, or 0 if no variables are linked any more. `guess` is then the best of the slice. */
  choose(): number;
  /** An assignment of the slice that the bound suggests. */
  guess(): Int32Array;
  /** Which of the free variables are still linked. */
  shape(): Structure;
  /** The slice. */
  restriction(): Restriction;
}
