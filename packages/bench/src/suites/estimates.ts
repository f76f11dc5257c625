import { formatBytes, formatSeconds } from "@melocoton/core/internal";
import type { PlanProblemOptions } from "@melocoton/solver";
import { growthDuring } from "../measure.js";
import { type Row, times } from "../report.js";
import { variedProblems } from "../varied.js";

type Question = NonNullable<PlanProblemOptions["question"]>;

const calls: Record<Question, string> = {
  solve: "solver.solve(problem, { plan })",
  count: "solver.count(problem, { plan })",
  optima: "solver.optima(problem, { plan }).next()",
  top: "solver.top(problem, { plan, k: 1 })",
  sample: "solver.sample(problem, { plan, tau: 1 })",
  marginals: "solver.marginals(problem, { plan, tau: 1 })",
  logZ: "solver.logZ(problem, { plan, tau: 1 })",
};

/** Below these, a figure is that of starting up: compiling code, and the first growth of the heap. */
const [leastSeconds, leastBytes] = [0.2, 2 ** 26];

const factor = (a: number, b: number, least: number): number => Math.max(least, a, b) / Math.max(least, Math.min(a, b));

interface Outcome {
  readonly name: string;
  readonly factor: number;
  readonly text: string;
}

function summary(outcomes: Outcome[], bound: number): string {
  const worst = outcomes.reduce((a, b) => (b.factor > a.factor ? b : a));
  const within = outcomes.filter(({ factor }) => factor <= bound).length;
  return `${within} of ${outcomes.length} within ${times(bound)}; at worst ${times(worst.factor)} (${worst.name}: ${worst.text})`;
}

/** The time and memory that plans state, against those of each question in a fresh process. */
export function* suite(): Iterable<Row> {
  for (const [question, call] of Object.entries(calls)) {
    const [time, memory]: Outcome[][] = [[], []];
    for (const name of Object.keys(variedProblems)) {
      const setup = `import * as solver from "melocoton/solver"; import { variedProblems } from "./packages/bench/dist/varied.js";
        const problem = variedProblems[${JSON.stringify(name)}]();
        const plan = solver.planProblem(problem, { question: "${question}" });
        console.log(JSON.stringify([plan.seconds, plan.bytes]));`;
      const { seconds, bytes, printed } = growthDuring(setup, call);
      const [statedSeconds, statedBytes] = JSON.parse(printed);
      time.push({
        name,
        factor: factor(seconds, statedSeconds, leastSeconds),
        text: `${formatSeconds(seconds)} for ${formatSeconds(statedSeconds)}`,
      });
      memory.push({
        name,
        factor: factor(bytes, statedBytes, leastBytes),
        text: `${formatBytes(bytes)} for ${formatBytes(statedBytes)}`,
      });
      console.error(`${question}, ${name}: ${time.at(-1)?.text}; ${memory.at(-1)?.text}`);
    }
    for (const [what, outcomes, bound] of [
      ["time", time, 3],
      ["memory", memory, 1.5],
    ] as const)
      yield {
        work: `\`${question}\`, ${what}`,
        measured: summary(outcomes, bound),
        target: ["all", outcomes.every(({ factor }) => factor <= bound)],
      };
  }
}
