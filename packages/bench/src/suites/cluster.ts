import { cluster } from "@melocoton/cluster";
import { type AsyncOptions, contractAsync, type Executor, type Limits, minPlus, plan } from "@melocoton/core";
import { formatSeconds, type OpenExecutor, Program, type SlicesJob } from "@melocoton/core/internal";
import { threads } from "@melocoton/core/node";
import { createProblem } from "@melocoton/networks";
import { planProblem, type SolveResult, solveAsync } from "@melocoton/solver";
import ndarray from "ndarray";
import { shuffled, spinGlass, uniform } from "../instances.js";
import { agree, runProgram } from "../measure.js";
import { LocalCluster } from "../redis.js";
import { missing, type Row, speedUp, times } from "../report.js";

const measuredSide = 32;
const estimatedSide = 36;

/** The times of one solve: all of it, and the part in which its batches ran. */
interface Timed {
  readonly cost: number;
  readonly seconds: number;
  readonly batchSeconds: number;
  readonly program: Program;
}

const programOf = ({ network, settings }: SlicesJob): Program => new Program(network, settings, minPlus);

/** Solves a spin glass by contraction alone: a plan keeps the search out of it. */
function contractGlass(side: number, options: AsyncOptions & Limits): Promise<SolveResult> {
  const problem = createProblem(shuffled(spinGlass(side, side)));
  return solveAsync(problem, { ...options, plan: planProblem(problem) });
}

/** Solves a spin glass in the slices that a cluster would get, whatever the executor. */
async function timedSolve(side: number, executor: Executor): Promise<Timed> {
  let [batchSeconds, program] = [0, undefined as Program | undefined];
  const open = async (): Promise<OpenExecutor> => {
    const opened = await executor.open();
    const run: OpenExecutor["run"] = async (job, ...rest) => {
      program = programOf(job as SlicesJob);
      const start = performance.now();
      await opened.run(job, ...rest);
      batchSeconds = (performance.now() - start) / 1000;
    };
    return { concurrency: opened.concurrency, sharesMemory: false, run, close: opened.close?.bind(opened) };
  };
  const start = performance.now();
  const { cost } = await contractGlass(side, { executor: { ...executor, open } });
  return { cost, seconds: (performance.now() - start) / 1000, batchSeconds, program: program as Program };
}

/** The quicker of two solves on each executor, by turns so that all meet the same noise. */
async function quickestOf(...executors: Executor[]): Promise<Timed[]> {
  const best: Timed[] = [];
  for (let round = 0; round < 2; round++) {
    for (const [at, executor] of executors.entries()) {
      const timed = await timedSolve(measuredSide, executor);
      if (round === 0 || timed.seconds < best[at].seconds) best[at] = timed;
    }
  }
  return best;
}

/** The slices that a cluster would get for a spin glass, and the time to find them. */
async function plannedOnly(side: number): Promise<{ program: Program; seconds: number }> {
  const start = performance.now();
  const stop = new AbortController();
  const run: OpenExecutor["run"] = async (job) => stop.abort(programOf(job as SlicesJob));
  const executor: Executor = { description: "none", open: async () => ({ concurrency: 1, sharesMemory: false, run }) };
  const options = { executor, timeLimit: Infinity, signal: stop.signal };
  const program = await contractGlass(side, options).catch((reason) => reason);
  if (!(program instanceof Program)) throw program;
  return { program, seconds: (performance.now() - start) / 1000 };
}

/** What one batch's way through the queue takes, timed on batches that hold next to no work. */
async function tripSeconds(site: LocalCluster): Promise<{ wall: number; server: number; coordinator: number }> {
  const batches = 8000;
  // Each value of a sliced open index is a batch of its own.
  const network = { nodes: [{ tensor: ndarray(uniform(batches, 1)), indices: ["i"] }], output: ["i"] };
  const options = { semiring: minPlus, plan: { ...plan(network), sliced: ["i"] }, executor: cluster(site.url) };
  const [start, server, own] = [performance.now(), site.serverSeconds, process.cpuUsage()];
  agree("the last entry", (await contractAsync(network, options)).get(batches - 1), uniform(batches, 1)[batches - 1]);
  const { user, system } = process.cpuUsage(own);
  return {
    wall: (performance.now() - start) / 1000 / batches,
    server: (site.serverSeconds - server) / batches,
    coordinator: (user + system) / 1e6 / batches,
  };
}

/** One and two workers against each other and against no queue, and what follows for many. */
export async function* suite(): AsyncIterable<Row> {
  if (!runProgram("redis-server", ["--version"])) return yield missing("A cluster", "redis-server");
  const site = await LocalCluster.start();
  try {
    await site.addWorker();
    const [direct, one] = await quickestOf(threads(1), cluster(site.url));
    const trip = await tripSeconds(site);
    await site.addWorker();
    const [directPair, two] = await quickestOf(threads(2), cluster(site.url));
    for (const { cost } of [one, two, directPair]) agree("the cluster's optimum", cost, direct.cost, 0);

    const { batches } = one.program;
    const glass = `Spin glass, ${measuredSide}×${measuredSide}, in ${batches} batches`;
    yield speedUp(`${glass}: two workers against one`, two.seconds, one.seconds, 1.7);
    yield speedUp("The same slices with no queue: two local threads against one", directPair.seconds, direct.seconds);
    const overhead = one.seconds / direct.seconds - 1;
    yield {
      work: "One worker against the same slices on a local thread",
      measured: `${(100 * Math.abs(overhead)).toFixed(1)}% ${overhead < 0 ? "less" : "more"} time (${formatSeconds(one.seconds)} against ${formatSeconds(direct.seconds)})`,
      target: ["under 10%", overhead < 0.1],
    };
    const serial = one.seconds - one.batchSeconds;
    yield {
      work: "Of one worker's time, on the coordinator: planning and the backward pass",
      measured: formatSeconds(serial),
    };
    yield {
      work: "An empty batch's way through the queue",
      measured: `${formatSeconds(trip.wall)}, with ${formatSeconds(trip.server)} of Redis's processor and ${formatSeconds(trip.coordinator)} of the coordinator's`,
    };

    const perProduct = direct.batchSeconds / 2 ** direct.program.log2Cost;
    const wide = await plannedOnly(estimatedSide);
    for (const [side, program, before] of [
      [measuredSide, one.program, serial],
      [estimatedSide, wide.program, wide.seconds],
    ] as const) {
      const batch = (perProduct * 2 ** program.log2Cost) / program.batches;
      // The wide one's backward pass has not been run: it takes up to one batch to find its slice, and about two slices.
      const after = program === wide.program ? batch * (1 + (2 * program.batches) / program.slices) : 0;
      const busiest = Math.max(trip.server, trip.coordinator);
      const secondsOn = (workers: number): number =>
        before +
        after +
        Math.max(Math.ceil(program.batches / workers) * (batch + trip.wall), program.batches * busiest);
      const on = (workers: number): string =>
        `${formatSeconds(secondsOn(workers))} on ${workers} (${times(secondsOn(1) / secondsOn(workers))})`;
      yield {
        work: `Estimate: ${side}×${side}, ${program.batches} batches of ${formatSeconds(batch)}`,
        measured: `${formatSeconds(secondsOn(1))} on 1 worker, ${on(100)}, ${on(1000)}`,
      };
      yield {
        work: `Estimate: workers that keep Redis fully busy at ${side}×${side}`,
        measured: String(Number((batch / trip.server).toPrecision(2))),
      };
    }
  } finally {
    site.stop();
  }
}
