import type { Semiring } from "../semirings/semiring.js";
import { LimitError } from "../support/errors.js";
import { formatBytes, resolveLimits } from "../support/limits.js";
import type { Work } from "../support/work.js";
import { findOrder, type SearchOptions } from "./choose.js";
import { Fitter } from "./least-memory.js";
import type { Plan, Planned } from "./plan.js";
import { Program } from "./program.js";
import type { Purpose } from "./schedule.js";
import { sliceToQuicken } from "./slices.js";

/** The memory and time of a program, as a plan states them. JSON has no infinity. */
export function needsOf(program: Program): Pick<Plan, "bytes" | "seconds"> {
  return {
    bytes: Math.min(Number.MAX_VALUE, Math.ceil(program.threadBytes + program.resultBytes)),
    seconds: Math.min(Number.MAX_VALUE, program.seconds()),
  };
}

/**
 * Plans a packed network. It slices to meet a given `memory`, and refuses only if it cannot. Work within the limits is
 * also sliced where that saves time, as it would be if it ran without a plan.
 */
export function* planPacked<T>(
  network: Planned,
  semiring: Semiring<T>,
  purpose: Purpose,
  options: SearchOptions & { memory?: number },
): Work<Plan> {
  const { memory } = resolveLimits({ memory: options.memory ?? Infinity });
  const order = yield* findOrder(network, { ...options, timeLimit: Infinity }, 1, false);
  const programFor = (bytes: number): Program =>
    new Program(network, { ...order, purpose, memory: bytes, passes: 1 }, semiring);
  let program = programFor(Infinity);
  if (memory < Infinity) {
    const room = memory - program.resultBytes;
    const fitter = new Fitter(Infinity, 1, options.seed);
    // Where the result alone is too large, slices of a hundredth of its size show what would do.
    program = yield* fitter.fit(programFor(room > 0 ? room : program.resultBytes / 100));
    if (room <= 0 || !program.fits) {
      const enough = yield* fitter.enoughFor(programFor(Infinity), program.resultBytes);
      const offer = enough ? `; ${formatBytes(enough)} would do` : "";
      throw new LimitError(`no slicing fits the memory limit of ${formatBytes(memory)}${offer}`, "memory");
    }
  }
  const limits = resolveLimits({ memory: options.memory });
  if (purpose !== "value" && program.leastSeconds <= limits.timeLimit) {
    const budgeted = memory < Infinity ? program : programFor(limits.memory - program.resultBytes);
    const quickened = budgeted.fits ? yield* sliceToQuicken(budgeted, options.seed) : budgeted;
    if (quickened !== budgeted) program = quickened;
  }
  return planFrom(program, network);
}

/** A program of a network, saved as a plan. */
export function planFrom(program: Program, { padding, names }: Planned): Plan {
  const { path, sliced } = program.settings;
  return {
    version: 1,
    path: Array.from({ length: padding > 0 ? 0 : path.length / 2 }, (_, step) => [path[2 * step], path[2 * step + 1]]),
    sliced: sliced.map((index) => names?.[index] ?? index),
    slices: program.slices,
    log2Cost: program.log2Cost,
    log2Size: program.tree.log2Size,
    ...needsOf(program),
  };
}
