import type { Plan, SearchOptions } from "@melocoton/core";
import { checkChoice, planOf, type Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { asNetwork, packingNeeds, unrolledWhole } from "@melocoton/networks/internal";
import { Model } from "../model.js";
import { ask, type Question, type QuestionOptions } from "../options.js";

/** A plan for a problem. Its figures are those of `solve`, unless another `question` was named. */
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
  /**
   * The question whose time and memory the plan states. Default `"solve"`. `"sample"` is at a τ; among the optima it takes
   * what `"optima"` does. Each further solution of those two and of `"top"` adds a backward pass.
   */
  readonly question?: "solve" | "count" | "optima" | "top" | "sample" | "marginals" | "logZ";
}

const passes = {
  solve: "cheapest",
  count: "count",
  optima: "optima",
  top: "ranking",
  sample: "samples",
  marginals: "marginals",
  logZ: "total",
} as const;

const question: Question<PlanProblemOptions, ProblemPlan> = {
  keys: ["seconds", "form", "question"],
  *work(problem, options): Work<ProblemPlan> {
    const asked = checkChoice(options.question ?? "solve", "question", Object.keys(passes) as (keyof typeof passes)[]);
    const form = checkChoice(options.form, "form", ["network", undefined]) ? asNetwork : undefined;
    const model = new Model(yield* unrolledWhole(problem), options, form, asked === "solve");
    const besides = packingNeeds(model.problem, model.arrangement, asked === "marginals");
    return { ...(yield* planOf(model.exact().subject, passes[asked], options, besides)), form: model.arrangement.form };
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
