import { dimAt } from "@melocoton/core/internal";
import { writeCsv } from "@melocoton/formats";
import { escapeControls, jointCsv } from "@melocoton/formats/internal";
import type { Label, Problem } from "@melocoton/networks";
import { findVariable, ownValue } from "@melocoton/networks/internal";
import { marginalsAsync } from "@melocoton/solver";
import type { Command } from "commander";
import type { Page } from "../output.js";
import { asQuestion } from "../question.js";
import { nonNegative } from "../values.js";

/** The help of `--tau` wherever it weighs assignments. */
export const tauHelp = "an assignment weighs exp(-tau * cost), or exp(+tau * cost) when maximising";

/** The names in the texts of `--joint`. A label may itself hold commas, so the longest that fits is taken. */
function namesIn(texts: readonly string[], { labels = [] }: Problem): string[] {
  const known = new Set(labels.map(String));
  return texts.flatMap((text) => {
    const [pieces, names] = [text.split(","), [] as string[]];
    while (pieces.length > 0) {
      const last = pieces.findLastIndex((_, at) =>
        known.has(
          pieces
            .slice(0, at + 1)
            .join()
            .trim(),
        ),
      );
      names.push(
        pieces
          .splice(0, Math.max(0, last) + 1)
          .join()
          .trim(),
      );
    }
    return names;
  });
}

function marginalLines(page: Page, marginals: readonly number[][]): string[] {
  const { problem } = page;
  const hasOwnValues = problem.valueNames || problem.lowest;
  const values = hasOwnValues ? "each value" : problem.type === "ising" ? "-1 and 1" : "0, 1, …";
  const share = (variable: number, at: number): string =>
    `${hasOwnValues ? `${escapeControls(ownValue(problem, variable, at))}: ` : ""}${marginals[variable][at].toFixed(6)}`;
  const row = (variable: number): [string, string] => [
    page.name(variable),
    page.some(marginals[variable].length, 12, (at) => share(variable, at)).join(hasOwnValues ? "  " : " "),
  ];
  return page.table(problem.n + 1, 51, (at) => (at === 0 ? ["variable", `probability of ${values}`] : row(at - 1)));
}

/** The values of some variables in the combination with a given number, the last variable running fastest. */
function combination(problem: Problem, variables: readonly number[], number: number): Label[] {
  const values: Label[] = [];
  variables.reduceRight((rest, variable, at) => {
    const dim = dimAt(problem.dims, variable);
    values[at] = ownValue(problem, variable, rest % dim);
    return Math.floor(rest / dim);
  }, number);
  return values;
}

/** Adds `marginals`. */
export function addMarginals(program: Command): void {
  const command = program
    .command("marginals")
    .description("give log Z and the probability of each value of each variable")
    .requiredOption("--tau <number>", tauHelp, nonNegative)
    .option(
      "--joint <variables>",
      "also give the probability of each combination of these variables, by label or else by index: --joint a,b",
      (text: string, earlier: string[] = []) => [...earlier, text],
    );
  asQuestion<{ tau: number; joint?: string[] }>(command, async (problem, options, flags, bound) => {
    const names = flags.joint && namesIn(flags.joint, problem);
    const variables = names?.map((name) => findVariable(problem, name, "--joint")) ?? [];
    const notes = await bound.checkWeighing(problem, options);
    const { logZ, marginals, joint } = await marginalsAsync(problem, { ...options, tau: flags.tau, joint: names });
    const valuesOf = (number: number): Label[] => combination(problem, variables, number);
    const jointLines = (page: Page, shares: readonly number[]): string[] =>
      page.table(shares.length + 1, 51, (at) =>
        at === 0
          ? [variables.map((variable) => page.name(variable)).join(" "), "probability"]
          : [
              valuesOf(at - 1)
                .map(escapeControls)
                .join(" "),
              shares[at - 1].toFixed(6),
            ],
      );
    return {
      json: { logZ, marginals, joint },
      csv: () => (joint ? jointCsv(problem, variables, valuesOf, joint) : writeCsv(problem, { marginals })),
      notes,
      besideCsv: `log Z is ${logZ}`,
      lines: (page) => [
        `log Z  ${logZ}`,
        "",
        ...marginalLines(page, marginals),
        ...(joint ? ["", ...jointLines(page, joint)] : []),
      ],
    };
  });
}
