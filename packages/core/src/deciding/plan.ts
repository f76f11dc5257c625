import type { Index, PackedNetwork } from "../packed/network.js";
import { type Order, tensorCount } from "../packed/structure.js";
import { checkList, checkWhole, show } from "../support/checks.js";
import { InputError } from "../support/errors.js";
import { formatBytes, formatSeconds } from "../support/limits.js";

/** How a network will be contracted, and what that takes. It is plain JSON, and serves under any semiring. */
export interface Plan {
  /** The version of this format. */
  readonly version: 1;
  /** The pairs of tensors to join, in order. The inputs are 0 … n − 1, and each step's result takes the next number. */
  readonly path: readonly (readonly [number, number])[];
  /** The indices that take one value at a time, to save memory or time. */
  readonly sliced: readonly Index[];
  /** The number of combinations of their values. */
  readonly slices: number;
  /** log2 of the number of multiplications, over all slices. */
  readonly log2Cost: number;
  /** log2 of the number of entries of the largest tensor of a slice: the width. */
  readonly log2Size: number;
  /** The peak memory of one thread, beyond the inputs. */
  readonly bytes: number;
  /** A rough estimate of the time on one thread. */
  readonly seconds: number;
}

/** The part of a plan that is followed. */
export type SavedOrder = Pick<Plan, "version" | "path" | "sliced">;

/** What a plan needs to know of a network. */
export type Planned = Pick<PackedNetwork, "structure" | "padding" | "names">;

/** Checks that a plan, perhaps read from a file, is one for this network. Its figures are not trusted or used. */
export function orderOf(plan: SavedOrder, { structure, padding, names }: Planned): Order {
  if (plan?.version !== 1) throw new InputError(`plan.version: expected 1, found ${show(plan?.version)}`);
  const inputs = tensorCount(structure);
  const steps = padding > 0 ? 0 : inputs - 1;
  if (checkList(plan.path, "plan.path").length !== steps) {
    throw new InputError(
      `plan.path has ${plan.path.length} steps, but a network of ${inputs - padding} tensors needs ${steps}`,
    );
  }
  const path = padding > 0 ? Int32Array.of(0, 1) : new Int32Array(2 * steps);
  const used = new Uint8Array(inputs + steps);
  for (let at = 0; at < 2 * steps; at++) {
    const place = `plan.path[${at >> 1}]`;
    path[at] = checkWhole(checkList(plan.path[at >> 1], place, 2)[at & 1], place, 0, inputs + (at >> 1) - 1);
    if (used[path[at]]++) throw new InputError(`${place}: tensor ${path[at]} is used twice`);
  }
  const sliced = Array.from(checkList(plan.sliced, "plan.sliced"), (name) => {
    const index = names ? names.indexOf(name) : Number.isInteger(name) ? (name as number) : -1;
    if (!(index >= 0 && index < structure.sizes.length))
      throw new InputError(`plan.sliced: the network has no index ${show(name)}`);
    return index;
  });
  return { path, sliced: [...new Set(sliced)].filter((index) => structure.sizes[index] > 1) };
}

/** A plan's cost and peak memory, as lines for people. */
export function describePlan(plan: Plan): string {
  const { log2Cost, log2Size, slices, sliced, bytes, seconds } = plan;
  return [
    `cost     2^${log2Cost.toFixed(2)} multiplications`,
    `width    ${Number(log2Size.toFixed(2))} (log2 of the largest tensor${slices > 1 ? " of a slice" : ""})`,
    ...(slices > 1 ? [`slices   ${slices}, over ${sliced.length} ${sliced.length === 1 ? "index" : "indices"}`] : []),
    `memory   ${formatBytes(bytes)}`,
    `time     about ${formatSeconds(seconds)} on one thread`,
  ].join("\n");
}
