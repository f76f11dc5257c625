import { InputError } from "@melocoton/core";
import { formatGap } from "@melocoton/core/internal";
import { writeCsv } from "@melocoton/formats";
import type { Problem } from "@melocoton/networks";
import { optimaAsync, type Solution, type SolveOptions, solveAsync, type Trace } from "@melocoton/solver";
import type { UpperBound } from "@melocoton/solver/internal";
import { type Command, Option } from "commander";
import type { Answer, Page } from "../output.js";
import { asQuestion, type SharedOptions } from "../question.js";
import { nonNegative, seconds, wholeFrom } from "../values.js";
import { byTheClock } from "../within.js";

const methodFlags = [
  "tau",
  "method",
  "rescale",
  "normalize",
  "plusScaling",
  "schedule",
  "humbucker",
  "jitter",
  "trace",
] as const;

interface SolveFlags extends Pick<SolveOptions, (typeof methodFlags)[number]> {
  readonly arithmetic?: "log" | "float" | "decimal";
  readonly digits?: number;
  readonly within?: number;
  readonly all?: boolean;
  readonly limit?: number;
}

const defaultLimit = 1000;

function traceLines(page: Page, { scale, logSigma, ...tables }: Trace): string[] {
  const cell = (value: number | string): string =>
    typeof value === "number" ? String(Number(value.toPrecision(6))) : value;
  const rows = Object.entries({ ...tables, ...(logSigma && { "ln σ": logSigma.map((value) => [value]) }) }).flatMap(
    ([name, table]) => [
      "",
      ...page.table(table.length, 20, (n) => [
        `${name}[${n}]`,
        page.some(table[n].length, 16, (at) => cell(table[n][at])).join(" "),
      ]),
    ],
  );
  return ["", `P and L are ${{ log: "natural logarithms", linear: "plain weights", cost: "costs" }[scale]}.`, ...rows];
}

async function one(problem: Problem, options: SharedOptions, flags: SolveFlags, bound: UpperBound): Promise<Answer> {
  if (flags.limit !== undefined) throw new InputError("--limit bounds the list of --all, so it needs --all");
  if (flags.digits !== undefined && flags.arithmetic !== "decimal")
    throw new InputError("--digits needs --arithmetic decimal");
  const arithmetic =
    flags.arithmetic === "decimal"
      ? (await import("@melocoton/solver/decimals")).decimals(flags.digits)
      : flags.arithmetic;
  const own = Object.fromEntries(methodFlags.map((key) => [key, flags[key]]));
  const result = await byTheClock(flags.within, (clock) =>
    solveAsync(problem, { ...options, ...own, ...clock, arithmetic }),
  );
  const { cost, solution, optimal, trace } = result;
  bound.checkResult(result);
  const open =
    optimal || result.bound === undefined ? undefined : { bound: result.bound, gap: formatGap(cost, result.bound) };
  const status = optimal ? `proven ${problem.sense === "max" ? "maximum" : "minimum"}` : "not proven optimal";
  return {
    json: { ...result },
    csv: () => writeCsv(problem, result),
    besideCsv: `the cost is ${cost} (${status})${open ? `; the bound is ${open.bound}, a gap of ${open.gap}` : ""}`,
    notes: result.notes,
    lines: (page) => [
      `cost      ${cost} (${status})`,
      ...(open
        ? [
            `bound     ${open.bound} (nothing is ${problem.sense === "max" ? "higher" : "lower"})`,
            `gap       ${open.gap}`,
          ]
        : []),
      `solution  ${page.solution(solution)}`,
      ...(trace ? traceLines(page, trace) : []),
    ],
  };
}

async function all(problem: Problem, options: SharedOptions, flags: SolveFlags, bound: UpperBound): Promise<Answer> {
  if ([...methodFlags, "arithmetic" as const, "digits" as const].some((key) => flags[key] !== undefined)) {
    throw new InputError(
      "--all lists the exact optima, so it takes no --tau, --method or other flag of the paper's method",
    );
  }
  if (flags.within !== undefined) throw new InputError("--all lists proven optima, so it takes no --within");
  const { limit = Math.max(1, Math.min(defaultLimit, Math.floor(1e7 / problem.n))) } = flags;
  const found: Solution[] = [];
  let complete = true;
  for await (const optimum of optimaAsync(problem, options)) {
    complete = found.length < limit;
    if (!complete) break;
    found.push(optimum);
  }
  const [{ cost, solution }] = found;
  bound.checkOptimum(cost);
  return {
    json: { cost, solution, optimal: true, optima: found.map((optimum) => optimum.solution), complete },
    csv: () => writeCsv(problem, found),
    notes: complete ? [] : [`there are more optima than these ${limit}; raise --limit, or ask: melocoton count`],
    lines: (page) => [
      `cost    ${cost}`,
      `optima  ${complete ? "" : "more than "}${found.length}`,
      ...page.some(found.length, 50, (at) => page.solution(found[at].solution, 40)),
    ],
  };
}

/** Adds `solve`. */
export function addSolve(program: Command): void {
  const command = program
    .command("solve")
    .summary("find a proven optimum or the best in a given time, or run the paper's method")
    .description(
      "Finds a proven optimum by contracting the problem's network in min-plus and by search, whichever is quicker. With --within it gives the best solution by then, and a bound. With --tau it runs the paper's method.",
    )
    .option("--within <seconds>", "answer by then, or on Ctrl-C, with the best solution and a bound", seconds)
    .option("--all", "list every optimum")
    .option(
      "--limit <count>",
      `the most optima to list (default: ${defaultLimit}, fewer for very long ones)`,
      wholeFrom(1),
    )
    .optionsGroup("The paper's method:")
    .option("--tau <number>", "an assignment weighs exp(-tau * cost) (default: the exact limit)", nonNegative)
    .addOption(
      new Option("--method <name>", "how to read the solution off the network").choices([
        "recompute",
        "reuse",
        "backtrack",
        "equation",
      ]),
    )
    .addOption(
      new Option("--arithmetic <name>", "the numbers at a finite tau (default: log)").choices([
        "log",
        "float",
        "decimal",
      ]),
    )
    .option("--digits <count>", "the significant digits of decimals (default: 50)", wholeFrom(1))
    .option("--rescale", "divide the weights by their norm")
    .option("--normalize", "normalise each tensor and partial vector")
    .option("--plus-scaling", "scale the + nodes by equations 30 and 31 (recompute)")
    .option("--schedule", "use tau * N / (N - n) at step n (recompute)")
    .option("--humbucker", "open the variables with complex phases")
    .option("--jitter <turns>", "the largest random angle added to each phase", nonNegative)
    .option("--trace", "show the intermediate values P, L, X or omega");
  asQuestion<SolveFlags>(command, (problem, options, flags, bound) =>
    (flags.all ? all : one)(problem, options, flags, bound),
  );
}
