// What each pass will take, from the way in which it will run.

import { bestSeconds } from "../chain/best.js";
import { isCertifiable } from "../chain/certify.js";
import { choiceStarts } from "../chain/choices.js";
import { ChainStepper } from "../chain/stepper.js";
import { sweepSeconds } from "../chain/sweep.js";
import { type EngineOptions, findOrder, type SearchOptions } from "../deciding/choose.js";
import { needsOf, planFrom, planPacked } from "../deciding/make-plan.js";
import type { Plan } from "../deciding/plan.js";
import type { Program } from "../deciding/program.js";
import { prepareBySize, refusalOr } from "../measured/prepare.js";
import { type AnyChain, choiceWidth, largestDim, unaryStarts } from "../packed/chain.js";
import type { PackedNetwork } from "../packed/network.js";
import { log, minPlus } from "../semirings/numbers.js";
import { LimitError } from "../support/errors.js";
import { type Limits, resolveLimits } from "../support/limits.js";
import type { Work } from "../support/work.js";
import { isChain, type Subject } from "./passes.js";
import { passesForOptima } from "./ranking.js";
import { halved, isFlipSymmetric } from "./symmetry.js";

/** The passes that can be planned. All but the first four weigh assignments, in logarithms. */
export type Pass = "cheapest" | "count" | "optima" | "ranking" | "total" | "marginals" | "samples";

const isMinPlus = (pass: Pass): boolean => ["cheapest", "count", "optima", "ranking"].includes(pass);

/** Sweeps in plain JavaScript that each pass is worth, and the time that it spends on each site besides. */
const chainWork: Record<Pass, readonly [sweeps: number, secondsPerSite: number]> = {
  cheapest: [1, 1e-7],
  count: [1, 2e-7],
  optima: [1.5, 3e-7],
  ranking: [1.5, 3e-7],
  total: [1, 0],
  marginals: [2.5, 0],
  samples: [1, 1e-7],
};

function planChain(chain: AnyChain, pass: Pass, memory: number): Plan {
  const { length, dims } = chain;
  const stepper = new ChainStepper(chain, isMinPlus(pass) ? minPlus : log, { onlyPulls: true });
  const { entries, width, reader } = stepper;
  const isSwept = pass === "cheapest" && isCertifiable(chain);
  const values = unaryStarts(length, dims)(length);
  const [sweeps, secondsPerSite] = chainWork[pass];
  // Where doubles are rounded, the ties are followed in true costs, which takes a node for each site.
  const tied = pass !== "cheapest" && isMinPlus(pass) && chain.rounding ? length : 0;
  const kept = isSwept
    ? choiceStarts(chain, reader)(length) * choiceWidth(chain)
    : pass === "total"
      ? 0
      : 8 * width * length;
  const seconds = isSwept ? bestSeconds(chain) : sweeps * sweepSeconds(stepper) + secondsPerSite * length + 2e-7 * tied;
  return {
    version: 1,
    path: [],
    sliced: [],
    slices: 1,
    log2Cost: Math.log2(isSwept && chain.kind === "quadratic" && dims !== 2 ? values : entries),
    log2Size: Math.log2(Math.max(width, largestDim(dims))),
    bytes:
      Math.min(kept, memory) +
      100 * tied +
      (pass === "optima" || pass === "ranking" ? 20 * length : 0) +
      (pass === "marginals" ? 8 * values : pass === "total" ? 16 * width : (isSwept && dims === 2 ? 1 : 4) * length),
    // What does not fit is computed twice.
    seconds: seconds * (kept > memory ? 2 : 1),
  };
}

/** What packing a tensor takes, and its place in a program. */
const [secondsPerTensor, bytesPerTensor] = [1e-5, 470];

/** What following the ties through a step takes. */
const [secondsPerTie, bytesPerTie] = [5e-6, 100];

/** The first few thousand tensors or sites go through code that has not been compiled yet, and so do the first joins. */
function warmingSeconds(subject: Subject, { seconds }: Plan): number {
  if (isChain(subject)) return subject.kind === "band" ? Math.min(0.15, 3e-5 * subject.length) : 0;
  return Math.min(0.15, 3e-5 * subject.kinds.length) + (subject.sparse.size > 0 ? Math.min(0.15, seconds) : 0);
}

function* planNetwork(subject: PackedNetwork, pass: Pass, options: SearchOptions & Pick<Limits, "memory">): Work<Plan> {
  const semiring = isMinPlus(pass) ? minPlus : log;
  const purpose = pass === "marginals" ? pass : pass === "total" ? "value" : "walk";
  const passes = pass === "optima" ? passesForOptima : 1;
  const halves = (pass === "cheapest" || pass === "count") && isFlipSymmetric(subject);
  yield* findOrder(subject, { ...options, timeLimit: Infinity }, halves ? 1 / 2 : 1, isMinPlus(pass));
  const programOf = function* (network: PackedNetwork, given: EngineOptions): Work<Program | undefined> {
    const prepared = yield* refusalOr(prepareBySize(network, semiring, purpose, { ...given, passes }));
    return prepared instanceof LimitError ? undefined : prepared.program;
  };
  // What is past the limits is planned without them, and what runs by its real sizes has an order of its own.
  let program = yield* programOf(subject, options);
  const plan =
    program?.network === subject ? planFrom(program, subject) : yield* planPacked(subject, semiring, purpose, options);
  const half = halves && (yield* halved(subject, { ...options, plan }));
  if (half && half.subject !== subject) program = yield* programOf(half.subject as PackedNetwork, half.options);
  return program ? { ...plan, ...needsOf(program) } : plan;
}

/**
 * The plan for a pass, whose order serves any other pass too. Its figures include what the caller needs `besides`, but
 * a plan whose tensors fit the budget never states more than that.
 */
export function* planOf(
  subject: Subject,
  pass: Pass,
  options: SearchOptions & Pick<Limits, "memory">,
  besides: Pick<Plan, "seconds" | "bytes">,
): Work<Plan> {
  const { memory } = resolveLimits(options);
  const plan = isChain(subject) ? planChain(subject, pass, memory) : yield* planNetwork(subject, pass, options);
  const tensors = isChain(subject) ? 0 : subject.kinds.length;
  const tied = pass === "count" || pass === "optima" ? tensors : 0;
  const ownBytes = bytesPerTensor * tensors + bytesPerTie * tied;
  const ownSeconds = secondsPerTensor * tensors + secondsPerTie * tied + warmingSeconds(subject, plan);
  return {
    ...plan,
    seconds: plan.seconds + ownSeconds + besides.seconds,
    bytes: Math.min(plan.bytes + ownBytes + besides.bytes, plan.bytes <= memory ? memory : Infinity),
  };
}
