import { InputError, LimitError } from "@melocoton/core";
import type { Problem } from "@melocoton/networks";
import { InfeasibleError } from "./errors.js";
import type { SolveResult } from "./finite/result.js";
import type { Solution } from "./model.js";
import type { QuestionOptions } from "./options.js";
import { solveAsync } from "./questions/solve.js";

/** Holds answers to the upper bound of a .wcsp file. It bounds the total, which no table of the problem can. */
export class UpperBound {
  constructor(private readonly bound: number | undefined) {}

  /** If even the optimum reaches the bound, there is no solution. */
  checkOptimum(cost: number): void {
    if (this.excludes(cost)) throw new InfeasibleError();
  }

  /** An assignment that need not be optimal proves nothing by reaching the bound, but it is no answer either. */
  checkResult({ cost, optimal, bound }: SolveResult): void {
    if (!this.excludes(cost)) return;
    this.checkOptimum(optimal ? cost : (bound ?? -Infinity));
    const found = `the assignment that was found costs ${cost}, which reaches the file's upper bound`;
    if (bound !== undefined) throw new LimitError(found, "within", { bound });
    throw new InputError(`${found}; raise --tau, or leave it out`);
  }

  /** The solutions among the best assignments. */
  keepBelow(best: readonly Solution[]): Solution[] {
    this.checkOptimum(best[0].cost);
    return best.filter(({ cost }) => !this.excludes(cost));
  }

  /**
   * Weights at τ factor over the tables, so they cannot leave out the assignments whose total reaches the bound.
   * Returns the notes that say so.
   */
  async checkWeighing(problem: Problem, options: QuestionOptions): Promise<string[]> {
    if (this.bound === undefined) return [];
    this.checkOptimum((await solveAsync(problem, options)).cost);
    return [
      "at a finite tau, assignments whose total reaches the upper bound keep their weight, and are part of this answer",
    ];
  }

  private excludes(cost: number): boolean {
    return this.bound !== undefined && cost >= this.bound;
  }
}
