// Gives variables their weightiest value one after another in the order of their numbers, each with the earlier ones
// fixed and the later ones summed. One backward pass does that only if the network was contracted in the opposite
// order. Where that order is too wide, the first variable is settled by a contraction of its own, and the pieces into
// which the rest falls are treated in the same way.

import type { EngineOptions } from "../deciding/choose.js";
import { type Contraction, Program } from "../deciding/program.js";
import { prepareBySize } from "../measured/prepare.js";
import { type PackedNetwork, withFixed } from "../packed/network.js";
import { type Path, type Structure, tensorCount } from "../packed/structure.js";
import { greedyChooser } from "../running/chooser.js";
import { recordNetwork, runMarginals } from "../running/network-tape.js";
import { capability, isZero, type Semiring, weightiest } from "../semirings/semiring.js";
import { checkTime, resolveLimits } from "../support/limits.js";
import { asPartOf, type Work } from "../support/work.js";
import { type Component, componentsOf } from "./components.js";

/** No window wider than this many bits is worth working out. */
const widestWindow = 28;

/**
 * The path that takes in the tensors by their last variable, from the highest down, so that each step sums at most one
 * variable. `undefined` if it is too wide, or if it would decide a signal before the variables that determine it.
 */
function windowPath(structure: Structure, variables: number): Path | undefined {
  const { starts, indices, sizes } = structure;
  const count = tensorCount(structure);
  const keys = new Int32Array(count).fill(-1);
  const lastKey = new Int32Array(sizes.length).fill(-1);
  for (let tensor = 0; tensor < count; tensor++) {
    const own = indices.subarray(starts[tensor], starts[tensor + 1]);
    for (const index of own) if (index < variables) keys[tensor] = Math.max(keys[tensor], index);
    for (const index of own) {
      if (index >= variables && lastKey[index] > keys[tensor]) return undefined;
      lastKey[index] = Math.max(lastKey[index], keys[tensor]);
    }
  }
  const widening = new Float64Array(variables + 1);
  for (let variable = 0; variable < variables; variable++) {
    widening[variable] += Math.log2(sizes[variable]);
    widening[Math.max(variable, lastKey[variable]) + 1] -= Math.log2(sizes[variable]);
  }
  for (let variable = 0, width = 0; variable < variables; variable++) {
    width += widening[variable];
    if (width > widestWindow) return undefined;
  }
  // A variable's own tensor comes before all others in the network, and so after them here.
  const order = Int32Array.from(keys, (_, tensor) => tensor).sort((a, b) => keys[b] - keys[a] || b - a);
  return Int32Array.from({ length: 2 * (count - 1) }, (_, at) =>
    at % 2 === 1 ? order[(at + 1) / 2] : at === 0 ? order[0] : count + at / 2 - 1,
  );
}

/**
 * The sequential assignment of the first `variables` indices, or `undefined` if the network is zero. Tensor v must be
 * over variable v alone. Each other index must be determined by the tensors up to its first holder.
 */
export function* networkInTurn<T>(
  whole: PackedNetwork,
  semiring: Semiring<T>,
  variables: number,
  options: EngineOptions,
): Work<Int32Array | undefined> {
  const { memory, timeLimit } = resolveLimits(options);
  const compare = capability(semiring, "compare", "to choose an assignment");
  const values = whole.fixed.slice(0, variables);
  // The whole comes first, unsplit, because splitting drops the constant factors that may make it zero.
  const pending: Component[] = [{ network: whole, indices: Int32Array.from(whole.fixed, (_, index) => index) }];
  let [settled, seconds] = [0, 0];
  for (let piece = pending.pop(); piece; piece = pending.pop()) {
    const { network, indices } = piece;
    const { structure } = network;
    const own = indices.filter((index) => index < variables).length;
    const free = structure.sizes.subarray(0, own).filter((size) => size > 1).length;
    const first = structure.sizes.subarray(0, own).findIndex((size) => size > 1);
    if (free === 0 && network !== whole) continue;
    const quiet = <Result>(work: Work<Result>): Work<Result> =>
      asPartOf(work, "decoding", settled / variables, settled / variables);

    const path = windowPath(structure, own);
    const window = path && new Program(network, { path, sliced: [], purpose: "walk", memory, passes: 1 }, semiring);
    let searched: Contraction<T> | undefined;
    if (!window?.fits || window.seconds() > 2e-5 * tensorCount(structure)) {
      const own = network === whole ? options : { ...options, plan: undefined, order: undefined };
      searched = yield* quiet(prepareBySize(network, semiring, "marginals", own));
    }
    const inOnePass = window?.fits && (!searched || window.seconds() <= (free / 4) * searched.program.seconds());
    const contraction = inOnePass ? { network, program: window, semiring, timeLimit } : (searched as Contraction<T>);
    seconds += contraction.program.seconds();
    checkTime("settling the variables in their own order", seconds, timeLimit);

    if (inOnePass) {
      const tape = yield* quiet(recordNetwork(contraction));
      try {
        if (isZero(semiring, tape.value)) return undefined;
        const [walked] = yield* quiet(tape.walk(1, greedyChooser(semiring)));
        for (let index = 0; index < own; index++) values[indices[index]] = walked[index];
      } finally {
        tape.release();
      }
      settled += free;
    } else {
      const { marginals } = yield* quiet(runMarginals(contraction, first + 1));
      if (!marginals) return undefined;
      if (first < 0) continue;
      const size = structure.sizes[first];
      values[indices[first]] = weightiest(
        Array.from({ length: size }, (_, value) => marginals[first + value]),
        size,
        compare,
      );
      settled++;
      for (const part of componentsOf(withFixed(network, first, values[indices[first]]))) {
        pending.push({ network: part.network, indices: part.indices.map((index) => indices[index]) });
      }
    }
    yield { phase: "decoding", fraction: settled / variables };
  }
  return values;
}
