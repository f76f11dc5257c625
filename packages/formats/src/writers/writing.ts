import { InputError } from "@melocoton/core";
import type { Problem } from "@melocoton/networks";
import type { Voice } from "@melocoton/networks/wording";

/** What a writer is given beside the problem. */
export interface Writing extends Voice {
  /** The format as a person calls it, such as "a .qubo file". */
  readonly target: string;
  readonly adapt: boolean;
  readonly quadratic: boolean;
  readonly upperBound?: number;
}

/** The error for something that no problem in the target format can stand for. */
export function cannotHold(what: string, { target }: Writing): InputError {
  return new InputError(`${target} cannot hold ${what}; our JSON can`);
}

/** Refuses what the format cannot hold, unless the problem may be adapted to it. */
export function requireAdapting(obstacles: readonly (string | false)[], { target, adapt, spell }: Writing): void {
  const found = obstacles.filter((obstacle) => obstacle !== false);
  if (found.length === 0 || adapt) return;
  throw new InputError(
    `${target} cannot hold ${found.join(" or ")}; ${spell("adapt", true)} writes a problem with the same optima, and tells how the costs relate`,
  );
}

/** Tells how to get back from the written problem: a cost is `offset + factor · written cost`. */
export function noteAdaptation(factor: number, offset: number, spinsBecomeBits: boolean, { note }: Writing): void {
  if (spinsBecomeBits) note("the spins -1 and 1 are written as the values 0 and 1");
  if (factor === 1 && offset === 0) return;
  const scaled = `${factor === 1 ? "" : `${factor} × `}the written file's cost`;
  note(`the original cost is ${scaled}${offset === 0 ? "" : ` ${offset < 0 ? "-" : "+"} ${Math.abs(offset)}`}`);
}

/** Tells that the names of the variables are lost, if they have any. */
export function noteLostLabels({ labels }: Problem, { target, note }: Writing): void {
  if (labels?.some((label, variable) => label !== variable))
    note(`${target} cannot hold these labels, so the variables are numbered from 0 in their order`);
}
