import { writeCsv } from "@melocoton/formats";
import { certifiedTauAsync, countAsync, type Solution, sampleAsync, topAsync } from "@melocoton/solver";
import type { Command } from "commander";
import type { Page } from "../output.js";
import { asQuestion } from "../question.js";
import { nonNegative, wholeFrom } from "../values.js";
import { addMarginals, tauHelp } from "./marginals.js";

function solutionLines(page: Page, solutions: readonly Solution[]): string[] {
  return page.table(solutions.length + 1, 51, (at) =>
    at === 0 ? ["cost", "solution"] : [String(solutions[at - 1].cost), page.solution(solutions[at - 1].solution, 40)],
  );
}

function countText(page: Page, count: bigint): string {
  const digits = String(count);
  const shown = page.some(digits.length, 80, (at) => digits[at]).join("");
  return shown === digits ? digits : `about ${digits[0]}.${digits.slice(1, 16)}e${digits.length - 1}`;
}

/** Adds `count`, `top`, `marginals`, `sample` and `tau`. */
export function addQuestions(program: Command): void {
  asQuestion(
    program.command("count").description("count the optima exactly"),
    async (problem, options, _flags, bound) => {
      const { cost, count } = await countAsync(problem, options);
      bound.checkOptimum(cost);
      return {
        json: { cost, count },
        csv: () => [`cost,count\n${cost},${count}\n`],
        lines: (page) => [`cost    ${cost}`, `optima  ${countText(page, count)}`],
      };
    },
  );

  const top = program
    .command("top")
    .description("list the k best assignments")
    .option("-k <count>", "how many", wholeFrom(1), 10);
  asQuestion<{ k: number }>(top, async (problem, options, { k }, bound) => {
    const solutions = bound.keepBelow(await topAsync(problem, { ...options, k }));
    return {
      json: { solutions },
      csv: () => writeCsv(problem, solutions),
      lines: (page) => solutionLines(page, solutions),
    };
  });

  addMarginals(program);

  const sample = program
    .command("sample")
    .description("draw exact samples at tau, or uniformly among the optima")
    .option("--tau <number>", tauHelp, nonNegative)
    .option("-n <count>", "how many", wholeFrom(1), 1);
  asQuestion<{ tau?: number; n: number }>(sample, async (problem, options, { tau, n }, bound) => {
    const notes = tau === undefined ? [] : await bound.checkWeighing(problem, options);
    const drawn = await sampleAsync(problem, { ...options, tau, n });
    if (tau === undefined) bound.checkOptimum(drawn[0].cost);
    return {
      json: { samples: drawn.map(({ solution }) => solution), costs: drawn.map(({ cost }) => cost) },
      csv: () => writeCsv(problem, drawn),
      notes,
      lines: (page) => solutionLines(page, drawn),
    };
  });

  asQuestion(
    program.command("tau").description("certify a tau from which on the paper's method is exact, for a chain"),
    async (problem, options) => {
      const tau = await certifiedTauAsync(problem, options);
      return {
        json: { tau },
        csv: () => [`tau\n${tau}\n`],
        lines: () => [`tau  ${tau}`, "The sequential method finds an optimum at this tau and at every higher one."],
      };
    },
  );
}
