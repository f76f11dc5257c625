import { type Structure, tensorCount } from "../packed/structure.js";
import { bisect, regroup } from "./bisection.js";
import type { Effort, Pausable } from "./effort.js";
import { identityOrder, transpose } from "./packed-lists.js";

/** The shape of a nested dissection. */
export interface DissectionRule {
  /** A part with at most this share of the tensors is not cut further. */
  readonly leafShare: number;
  /** The most that one side of a cut may weigh, as a share of the part, from a little over 1/2 to under 1. */
  readonly largestShare: number;
  /**
   * How much of a part's weight lies on its boundary, so that a cut divides the part's legs and not just its tensors.
   */
  readonly boundaryShare: number;
}

const DEEPEST = 32;

/**
 * Nested dissection: cuts the tensors in two across few indices, and each side again. Returns a stage per index for
 * `minFillOrder`, such that the indices inside a part are summed before those of the cuts around it.
 */
export function* dissect(
  structure: Structure,
  rule: DissectionRule,
  random: () => number,
  effort: Effort,
): Pausable<Int32Array> {
  const { sizes, starts, indices, output } = structure;
  const inputs = tensorCount(structure);
  const pins = transpose(structure, sizes.length);
  const log2Sizes = new Float64Array(sizes).map(Math.log2);
  const stages = new Int32Array(sizes.length);
  // An index that is open or already cut costs nothing to cut again.
  const netWeights = log2Sizes.slice();
  for (const index of output) netWeights[index] = 0;
  const vertexWeights = new Float64Array(inputs);
  const groups = new Int32Array(inputs);

  const parts = [{ tensors: identityOrder(inputs), stage: DEEPEST }];
  for (const { tensors, stage } of parts) {
    if (tensors.length <= Math.max(8, rule.leafShare * inputs) || stage === 0) continue;
    groups.fill(-1);
    let boundary = 0;
    for (const [place, tensor] of tensors.entries()) {
      groups[tensor] = place;
      vertexWeights[tensor] = 0;
      for (let at = starts[tensor]; at < starts[tensor + 1]; at++) {
        const index = indices[at];
        const holders = pins.starts[index + 1] - pins.starts[index];
        if (netWeights[index] === 0) vertexWeights[tensor] += log2Sizes[index] / holders;
      }
      boundary += vertexWeights[tensor];
    }
    for (const tensor of tensors) {
      const onBoundary = boundary > 0 ? vertexWeights[tensor] / boundary : 0;
      vertexWeights[tensor] = rule.boundaryShare * onBoundary + (1 - rule.boundaryShare) / tensors.length;
    }
    const graph = regroup({ vertexWeights, netWeights, pins }, groups, tensors.length);
    const sides = yield* bisect(graph, rule.largestShare, random, effort);

    const halves = [0, 1].map((side) => tensors.filter((_, place) => sides[place] === side));
    for (const tensor of halves[0]) {
      for (let at = starts[tensor]; at < starts[tensor + 1]; at++) {
        const index = indices[at];
        for (let held = pins.starts[index]; held < pins.starts[index + 1] && netWeights[index] > 0; held++) {
          if (sides[groups[pins.indices[held]]] === 0) continue;
          netWeights[index] = 0;
          stages[index] = stage;
        }
      }
    }
    if (halves.every((half) => half.length > 0))
      parts.push(...halves.map((half) => ({ tensors: half, stage: stage - 1 })));
    if (effort.spend(10 * indices.length + 200 * tensors.length)) yield;
  }
  return stages;
}
