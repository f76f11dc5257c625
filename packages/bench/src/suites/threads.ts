import { threads } from "@melocoton/core/node";
import { createProblem, type Problem, randomChain } from "@melocoton/networks";
import { planProblem, type SolveOptions, solveAsync } from "@melocoton/solver";
import { band, spinGlass, uniform } from "../instances.js";
import { agree } from "../measure.js";
import { type Row, slowDown, speedUp } from "../report.js";

/** The least time on one thread and on two, by turns so that both meet the same noise. */
async function compare(problem: Problem, options: SolveOptions, runs: number): Promise<[two: number, one: number]> {
  const seconds = [Infinity, Infinity];
  const costs = [0, 0];
  for (let run = 0; run < 2 * runs; run++) {
    const start = performance.now();
    costs[run % 2] = (await solveAsync(problem, { ...options, executor: threads(1 + (run % 2)) })).cost;
    seconds[run % 2] = Math.min(seconds[run % 2], (performance.now() - start) / 1000);
  }
  agree("two threads", costs[1], costs[0], 1e-12);
  return [seconds[1], seconds[0]];
}

/** Two threads against one, with the time to start them included. */
export async function* suite(): AsyncIterable<Row> {
  const qudo = (n: number, dimension: number): Problem => randomChain({ type: "qudo", n, dimension });
  yield speedUp("Exact QUDO, N = 1e6, D = 256: both ends", ...(await compare(qudo(1e6, 256), {}, 4)), 1.6);
  yield speedUp(
    "QUDO at τ = 1e-5, N = 1000, D = 512: rows",
    ...(await compare(qudo(1000, 512), { tau: 1e-5 }, 2)),
    1.6,
  );
  // With a plan, the search stays out of it.
  const glass = createProblem(spinGlass(29, 29));
  yield speedUp("Spin glass, 29×29, with a plan: slices", ...(await compare(glass, { plan: planProblem(glass) }, 2)));
  const pairs = band(110, 110).terms;
  const draws = uniform(pairs.length, 3);
  const terms = pairs.flatMap(([i, j, weight], at) =>
    i !== j && Math.abs(draws[at]) <= 0.12 ? [[i, j, Math.sign(weight)]] : [],
  );
  const wide = createProblem({ type: "ising", n: 110, terms });
  yield speedUp(
    `±1 glass on a random graph of 110 spins and ${terms.length} links: a proof by search`,
    ...(await compare(wide, { within: 120 }, 1)),
  );
  // The two run the same code here, so the target allows only for noise.
  yield slowDown("Exact QUDO, N = 1e4, D = 16: too small for threads", ...(await compare(qudo(1e4, 16), {}, 30)), 1.05);
}
