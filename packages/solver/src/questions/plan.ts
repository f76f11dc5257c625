import type { Plan, SearchOptions } from "@melocoton/core";
import { checkChoice, planOf, type Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { asNetwork, unrolledWhole } from "@melocoton/networks/internal";
import { Model } from "../model.js";
import { ask, type Question, type QuestionOptions } from "../options.js";

/** A plan for a problem. Its figures are those of `solve`. */
export interface ProblemPlan extends Plan {
  /** The form that the problem is contracted in. A chain or a band is swept from end to end, and has no `path`. */
  readonly form: "chain" | "band" | "network";
}

/** The options of `planProblem`. */
export interface PlanProblemOptions
  extends Pick<QuestionOptions, "fix" | "memory" | "onProgress" | "signal">,
    SearchOptions {
  /** Plans a general network even where a sweep would be quicker. */
  readonly form?: "network";
}

const question: Question<PlanProblemOptions, ProblemPlan> = {
  keys: ["seconds", "form"],
  *work(problem, options): Work<ProblemPlan> {
    const model = new Model(
      yield* unrolledWhole(problem),
      options,
      checkChoice(options.form, "form", ["network", undefined]) ? asNetwork : undefined,
    );
    return { ...(yield* planOf(model.exact(true).subject, options)), form: model.arrangement.form };
  },
};

/**
 * Finds a problem's structure and a contraction order, with the width, time and memory of solving it. Pass the plan to
 * any question, on any problem with the same terms but for their non-zero weights. It slices to fit a given
 * `memory`, and where that saves time.
 */
export function planProblem(problem: Problem, options: PlanProblemOptions = {}): ProblemPlan {
  return ask(question, problem, options);
}
