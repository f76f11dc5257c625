import { largestDim } from "@melocoton/core/internal";
import { escapeControls, flagWording } from "@melocoton/formats/internal";
import type { Problem } from "@melocoton/networks";
import { firstLongTerm, hasLayers } from "@melocoton/networks/internal";
import type { DrawOptions } from "@melocoton/pictures";
import { drawWithWording } from "@melocoton/pictures/internal";
import { certifiedTauAsync } from "@melocoton/solver";
import { roundTauUp } from "../tau-scale.js";
import type { Context, Nothing } from "./context.js";
import { marginalsFile, problemFile, problemText, resultFile } from "./files.js";
import { heatOf } from "./heat.js";
import { solve } from "./searching.js";
import { count, curve, solveAt, weigh } from "./solving.js";
import { nameOf, ownValuesOf, typicalWeight, weightPage } from "./weights.js";

/** Some variables or weights that follow each other. */
export interface Stretch {
  readonly first: number;
  readonly count: number;
}

/** What the page knows of a problem. Its size does not grow with the problem's. */
export interface Description extends Pick<Problem, "type" | "n" | "sense"> {
  /** The most values that a variable has. */
  readonly dimension: number;
  readonly constraints: number;
  /** Whether only neighbours are coupled, so that the paper's forms apply. */
  readonly isChain: boolean;
  readonly typicalWeight: number;
  readonly format?: string;
  readonly notes: readonly string[];
}

function describe({ problem, format, notes = [] }: Context, _input: Nothing): Description {
  const { type, n, sense, dims, constraints = [] } = problem;
  return {
    type,
    n,
    sense,
    format,
    dimension: largestDim(dims),
    constraints: constraints.length,
    isChain: !hasLayers(problem) && !firstLongTerm(problem),
    typicalWeight: typicalWeight(problem),
    notes: notes.map(escapeControls),
  };
}

/** The page counts variables by index, while `draw` wants the label where there is one. */
async function picture({ problem }: Context, options: DrawOptions & { variable?: number }): Promise<Blob> {
  const variable =
    options.variable === undefined ? undefined : (problem.labels?.[options.variable] ?? options.variable);
  return new Blob([await drawWithWording(problem, { ...options, variable }, flagWording)], { type: "image/svg+xml" });
}

/** Everything that the page can ask. */
export const questions = {
  describe,
  names: ({ problem }: Context, { first, count }: Stretch) =>
    Array.from({ length: Math.min(count, problem.n - first) }, (_, at) => nameOf(problem, first + at)),
  values: ({ problem }: Context, { first, count }: Stretch) => ownValuesOf(problem, first, count),
  weights: ({ problem }: Context, { first, count }: Stretch) => weightPage(problem, first, count),
  picture,
  solve,
  count,
  certify: async ({ problem, options }: Context, _input: Nothing) => ({
    tau: roundTauUp(await certifiedTauAsync(problem, options)),
  }),
  solveAt,
  curve,
  marginals: async (context: Context, { tau, first, count }: Stretch & { tau: number }) => {
    const { logZ, marginals, notes } = await weigh(context, tau);
    const heat = heatOf(marginals.slice(first, first + count));
    return {
      logZ,
      notes,
      ...heat,
      own: heat.variablesPerColumn === 1 ? ownValuesOf(context.problem, first, count) : {},
    };
  },
  problemFile,
  problemText,
  resultFile,
  marginalsFile,
};
