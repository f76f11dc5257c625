import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { addConvert } from "./commands/convert.js";
import { addDraw } from "./commands/draw.js";
import { addEquation } from "./commands/equation.js";
import { addGenerate } from "./commands/generate.js";
import { addPlan } from "./commands/plan.js";
import { addQuestions } from "./commands/questions.js";
import { addSolve } from "./commands/solve.js";
import { addWorker } from "./commands/worker.js";
import { checkDestination, writeFailure } from "./destination.js";
import { reportFailure, withoutPasswords } from "./failure.js";
import { isReaderGone } from "./files.js";

const help = `
FILE is a problem file, or - for standard input: a matrix (CSV, text, .npy, .mtx), a table of terms, a Python dict, JSON,
.lp, .qubo, .qs, COO, Max-Cut, Biq Mac, .cnf, .wcnf, .opb, a graph, .wcsp, UAI, BIF and more, also as .gz or .xz.
"melocoton help COMMAND" lists a command's flags.

Examples:
  melocoton generate qudo -n 1000 --dimension 8 -o problem.json
  melocoton solve problem.json
  melocoton marginals problem.json --tau 2 --json
  melocoton solve G11.txt --format maxcut --csv -o cut.csv
  melocoton convert matrix.csv -o problem.qubo

Exit codes: 0 answered, 2 bad input or usage, 3 over a limit, 4 infeasible.`;

function checkOutput(command: Command): void {
  const { output, plan, evidence } = command.opts<Record<string, string | undefined>>();
  if (output === undefined) return;
  // Converting a file in place keeps its problem.
  const readsFile = command.registeredArguments[0]?.name() === "file" && command.name() !== "convert";
  const inputs = [readsFile ? command.args[0] : undefined, plan, evidence].filter((path) => path !== undefined);
  checkDestination(output, inputs);
}

/** The command line, with all its commands and flags. */
export function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(new URL("../../../package.json", import.meta.url), "utf8"));
  const program = new Command("melocoton")
    .description("Exact combinatorial optimisation by contracting tensor networks.")
    .version(version)
    .addHelpText("after", help)
    .showHelpAfterError("(add --help for the usage)")
    .configureOutput({ outputError: (message, write) => write(withoutPasswords(message)) })
    .hook("preAction", (_program, command) => checkOutput(command))
    .exitOverride();
  for (const add of [addSolve, addQuestions, addPlan, addDraw, addEquation, addConvert, addGenerate, addWorker])
    add(program);
  return program;
}

/** Runs the command line, and returns the exit code. */
export async function main(args: readonly string[]): Promise<number> {
  process.stdout.on("error", (error) => {
    if (!isReaderGone(error)) process.exit(reportFailure(writeFailure("-", error)));
  });
  // There is nowhere to report this one, and a lost note must not cost the answer or the exit code.
  process.stderr.on("error", () => undefined);
  try {
    await createProgram().parseAsync(args, { from: "user" });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    return reportFailure(error);
  }
}
