// `solve` on a problem with onDemand layers or heavy constraints.
import type { Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { asNetwork, signOf } from "@melocoton/networks/internal";
import type { SolveResult } from "../finite/result.js";
import type { SolveOptions } from "../finite/settings.js";
import { feasible, Model, type Solution } from "../model.js";
import type { WorkOptions } from "../options.js";
import { reachedText } from "../pursuit.js";
import { solveExactly, until } from "../solve-exactly.js";
import { lazily } from "./lazy.js";
import { Passes } from "./passes.js";
import { approach, type Sweep } from "./unfold.js";

type Options = WorkOptions<SolveOptions>;

/** Solves a problem that has nothing deferred. */
function plainly(problem: Problem, options: Options): Work<SolveResult> {
  const proven = ([best]: Solution[]): SolveResult => ({ ...best, optimal: true, notes: [] });
  return lazily(problem, options, "one", (within) => solveExactly(problem, { ...options, within }), proven);
}

/** Passes whose width grows as the time allows, which goes about in proportion to it. */
function* toDeadline(passes: Passes, widest: number, after: () => Work<void>, givesWay: () => boolean): Work<void> {
  for (let width = 1, tooWide = Infinity; ; ) {
    const before = passes.secondsLeft;
    yield* passes.run(width);
    yield* after();
    if (passes.kept || passes.stopped === "deadline" || givesWay()) return;
    const room = passes.secondsLeft / (before - passes.secondsLeft);
    if (passes.stopped === "memory") [tooWide, width] = [width, width / 8];
    // A last wide pass is worth more than two that are half as wide.
    const growth = room > 40 ? 8 : room > 10 ? room / 5 : 0.8 * room;
    const next = Math.floor(Math.min(width * growth, widest, tooWide / 2));
    if (next <= width) return;
    width = next;
  }
}

function* bySweep(problem: Problem, options: Options, way: Sweep): Work<SolveResult> {
  const { within } = options;
  const { demand } = way;
  const model = new Model(problem, options, asNetwork);
  const passes = new Passes(demand, "one", within === undefined ? way.budget : { ...way.budget, moves: Infinity });
  const later = (): Options =>
    within === undefined ? options : { ...options, within: Math.max(0.01, passes.secondsLeft) };
  const sign = signOf(problem);
  const standing = (): Partial<Solution> & { bound: number } => {
    const best = passes.best && model.solutionAt(passes.best.slice());
    const bound = demand.ownBound(passes.bound);
    return { ...best, bound: best && sign * bound > sign * best.cost ? best.cost : bound };
  };
  function* report(): Work<void> {
    const { cost, bound } = standing();
    yield {
      phase: "searching",
      fraction: within ? 1 - Math.max(0, passes.secondsLeft) / within : 0,
      cost,
      bound,
    };
  }
  // The search propagates, and so finds solutions where a sweep that sees no way ahead does not.
  const givesWay = (): boolean => way.canUnroll && !passes.best && passes.secondsLeft < 0.7 * way.budget.seconds;
  yield* within === undefined
    ? passes.toProof(report)
    : until(toDeadline(passes, demand.maxSignals, report, givesWay), Infinity, options.finish);

  const diagram = passes.kept?.diagram;
  // Ways that rounding cannot tell apart are left to exact numbers.
  if (diagram && !diagram.isSingle) return yield* plainly(demand.problemOf(diagram), { ...options, within: undefined });
  if (passes.kept) {
    const answer = model.solutionAt(feasible(diagram?.cheapest ?? passes.best));
    return { ...answer, optimal: true, bound: answer.cost, notes: [] };
  }
  const { cost, solution, bound } = standing();
  if (within !== undefined && solution) return { cost: cost as number, solution, optimal: false, bound, notes: [] };
  const plain = passes.stopped === "deadline" || options.finish?.aborted ? undefined : yield* way.fallback();
  if (plain) return yield* plainly(plain, later());
  throw passes.refusal(reachedText({ cost, bound }, within === undefined), { cost, bound, solution });
}

/** Solves any problem: its deferred layers are swept or unrolled, and what is left is searched or contracted. */
export function* solveLayered(problem: Problem, options: Options): Work<SolveResult> {
  const way = yield* approach(problem, options, "one", options.within);
  const result = yield* "plain" in way ? plainly(way.plain, options) : bySweep(problem, options, way);
  const notes = problem.layered?.written?.flatMap(({ note }) => note ?? []) ?? [];
  return notes.length > 0 ? { ...result, notes: [...result.notes, ...notes] } : result;
}
