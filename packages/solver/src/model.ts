import { log, type Values } from "@melocoton/core";
import { dimAt, type EngineOptions, type Subject, type Work, weighAssignments } from "@melocoton/core/internal";
import { atTau, type Problem } from "@melocoton/networks";
import {
  type Arrangement,
  arrange,
  asNetwork,
  canBeSwept,
  constantOf,
  costOfPositions,
  type Exact,
  exactNetwork,
  packProblem,
  signOf,
  valuesAt,
} from "@melocoton/networks/internal";
import { InfeasibleError } from "./errors.js";
import { fixedPositions, type WorkOptions } from "./options.js";

/** An assignment and its cost. */
export interface Solution {
  /** The objective in the problem's own sense, computed from `solution`. */
  readonly cost: number;
  /** The value of each variable; −1 and 1 for spins. */
  readonly solution: Values;
}

/** A problem under the options of one question: it builds the network, and reads the engine's answers back. */
export class Model {
  readonly arrangement: Arrangement;
  readonly fixed: Int32Array | undefined;
  /** What the engine is told about contracting a subject of this model. */
  readonly engine: EngineOptions;
  private plain: Subject | undefined;

  constructor(
    readonly problem: Problem,
    options: WorkOptions,
    arrangement?: Arrangement,
    /** Whether just one optimum is wanted, for which some forms are quicker. */
    readonly oneOptimum = false,
  ) {
    const { memory, timeLimit, seed, executor, plan } = options;
    this.fixed = fixedPositions(problem, options.fix);
    // A plan with steps is one for the network.
    this.arrangement =
      arrangement ?? (plan?.path?.length ? asNetwork : arrange(problem, options, undefined, oneOptimum));
    // The plan of a sweep has no order to offer where this question, or its limits, call for the network.
    const isSpare =
      plan?.version === 1 && plan.path?.length === 0 && this.arrangement.form === "network" && canBeSwept(problem);
    this.engine = { memory, timeLimit, seed, executor, plan: isSpare ? undefined : plan };
    if (constantOf(problem) === Infinity) throw new InfeasibleError();
  }

  /** The network, with the problem's weights or with those of a rescaled twin. */
  subject(twin: Problem = this.problem): Subject {
    const build = (): Subject => packProblem(twin, this.arrangement, this.fixed, this.engine);
    if (twin !== this.problem) return build();
    this.plain ??= build();
    return this.plain;
  }

  /** The network for the questions that must be exact. */
  exact(): Exact {
    return exactNetwork(this.problem, this.arrangement, (twin) => this.subject(twin), this.oneOptimum);
  }

  /** Weighs each assignment by exp(−τ·cost): the logarithm of the total, and what else is `wanted`. */
  *weigh(
    tau: number,
    wanted: { marginals?: number; open?: readonly number[]; samples?: number } = {},
  ): Work<{
    logZ: number;
    probability?: (index: number, value: number) => number;
    joint?: number[];
    assignments?: Int32Array[];
  }> {
    atTau(log, tau);
    const { subject, extent, unit, costOf } = this.exact();
    const sign = signOf(this.problem);
    const weighed = { scale: tau * unit, extent, offset: (sign * costOf(0)) / unit, ...wanted };
    const { cost, rest, ...answers } = feasible(yield* weighAssignments(subject, weighed, this.engine));
    return { logZ: rest - tau * sign * costOf(cost), ...answers };
  }

  /** The position of each variable's value in an assignment of the engine's. It may be that very array. */
  positionsIn(assignment: Values): Values {
    const { siteOf } = this.arrangement;
    if (siteOf) return siteOf.map((site) => assignment[site]);
    return assignment.length > this.problem.n ? assignment.slice(0, this.problem.n) : assignment;
  }

  /** The solution with the given positions, whose array it takes over. Against a fixed value it is forbidden. */
  solutionAt(positions: Values): Solution {
    const { problem, fixed } = this;
    const breaksFix = fixed?.some((position, variable) => position >= 0 && position !== positions[variable]);
    const cost = breaksFix ? signOf(problem) * Infinity : costOfPositions(problem, positions);
    return { cost, solution: valuesAt(problem, positions) };
  }

  /** Turns an assignment of the engine's, whose array it takes over, into a solution. */
  solutionOf(assignment: Values): Solution {
    return this.solutionAt(this.positionsIn(assignment));
  }

  /** Something that the engine gives for each value of each index, as a row for each variable. */
  rowsOf<T>(entry: (index: number, value: number) => T): T[][] {
    const { n, dims } = this.problem;
    const { siteOf } = this.arrangement;
    const rows = new Array<T[]>(n);
    for (let variable = 0; variable < n; variable++) {
      rows[variable] = new Array<T>(dimAt(dims, variable));
      for (let value = 0; value < rows[variable].length; value++)
        rows[variable][value] = entry(siteOf ? siteOf[variable] : variable, value);
    }
    return rows;
  }
}

/** The answer, or the error that says there is none. */
export function feasible<T>(answer: T | undefined): T {
  if (answer === undefined) throw new InfeasibleError();
  return answer;
}
