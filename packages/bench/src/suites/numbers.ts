import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { band, type Instance, saved, shuffled, spinGlass, uniform } from "../instances.js";
import { agree, command, type Finished, reference, root, runProgram } from "../measure.js";
import { releasedCommand, releaseRoot } from "../release.js";
import { missing, type Row, slowDown, speedUp } from "../report.js";

function run(script: string, args: readonly string[], runs: number, kernels = ""): { seconds: number; cost: number } {
  process.env.MELOCOTON_KERNELS = kernels;
  const { seconds, stdout, stderr, status } = runProgram(
    process.execPath,
    [script, ...args, "--json"],
    runs,
  ) as Finished;
  process.env.MELOCOTON_KERNELS = "";
  if (status !== 0) throw new Error(stderr);
  return { seconds, cost: JSON.parse(stdout).cost };
}

/** A `planned` command follows a plan, which keeps the search out of it. The time of making the plan is added. */
function* commands(
  work: string,
  args: readonly string[],
  bounds: { wasm?: number; native?: number },
  planned = false,
): Iterable<Row> {
  const theirs = run(releasedCommand() as string, args, planned ? 1 : 2);
  for (const kernels of ["wasm", "native"] as const) {
    const planning = planned
      ? (runProgram(process.execPath, [command, "plan", args[1], "--json"]) as Finished)
      : undefined;
    const withPlan = planning ? ["--plan", saved("plan.json", JSON.parse(planning.stdout))] : [];
    const ours = run(command, [...args, ...withPlan], planned ? 1 : 3, kernels);
    agree(work, ours.cost, theirs.cost);
    yield speedUp(`${work}, ${kernels}`, ours.seconds + (planning?.seconds ?? 0), theirs.seconds, bounds[kernels]);
  }
}

/** The least time of a library call on a problem, in a process of the checkout at `folder`. */
function inLibrary(folder: string, problem: string, call: string, kernels = ""): number {
  const script = `import * as networks from "melocoton/networks"; import * as solver from "melocoton/solver";
    const problem = networks.${problem};
    let least = Infinity;
    for (let run = 0; run < 7; run++) {
      const start = performance.now();
      solver.${call}(problem);
      least = Math.min(least, performance.now() - start);
    }
    console.log(least / 1000);`;
  const env = { ...process.env, MELOCOTON_KERNELS: kernels };
  return Number(
    spawnSync(process.execPath, ["--input-type=module", "-e", script], { cwd: folder, env, encoding: "utf8" }).stdout,
  );
}

function withRandomDoubles({ type, n, terms }: Instance): Instance {
  const weights = uniform(terms.length, 5);
  return { type, n, terms: terms.map(([i, j], at) => [i, j, Math.PI * weights[at]]) };
}

/** Exact numbers and narrow lanes, beside the first release: on one thread, as whole commands but for the chains. */
export function* suite(): Iterable<Row> {
  const released = releaseRoot();
  if (!released) {
    yield missing("All", "the history of the repository");
    return;
  }
  const glass = (side: number): string => saved(`glass${side}.json`, shuffled(spinGlass(side, side)));
  yield* commands("`solve`, ±1 glass, 26×26", ["solve", glass(26)], { wasm: 5 });
  yield* commands("The same by contraction alone", ["solve", glass(26)], {}, true);
  yield* commands("`count`, 24×24", ["count", glass(24)], { wasm: 4 });
  yield* commands("`solve`, 30×30, by contraction alone", ["solve", glass(30)], { native: 20 }, true);
  for (const [name, format] of [
    ["t2g15_5555", "maxcut"],
    ["gka4a.sparse", "biqmac"],
  ]) {
    const file = join(reference, "wide", name);
    if (existsSync(file)) yield* commands(`\`solve\`, ${name}`, ["solve", file, "--format", format], { wasm: 3 });
    else yield missing(name, "../shared");
  }
  yield* commands(
    "`solve`, random doubles, 23×23",
    ["solve", saved("doubles.json", withRandomDoubles(shuffled(spinGlass(23, 23))))],
    { wasm: 1 },
  );
  yield* commands("`solve`, a band of random doubles", ["solve", saved("band.json", shuffled(band(5e4, 8)))], {
    wasm: 1,
  });

  for (const [name, options] of Object.entries({
    "QUBO, N = 1e7": `type: "qubo", n: 1e7`,
    "QUDO, N = 4000, D = 2048": `type: "qudo", n: 4000, dimension: 2048`,
    "QUDO, N = 1e5, D = 256": `type: "qudo", n: 1e5, dimension: 256`,
    "Tensor QUDO, N = 2e5, D = 8": `type: "tensor-qudo", n: 2e5, dimension: 8`,
    "Tensor QUDO, N = 4000, D = 64": `type: "tensor-qudo", n: 4000, dimension: 64`,
  })) {
    const [ours, theirs] = [root, released].map((folder) =>
      inLibrary(folder, `randomChain({ ${options} })`, "solve", "wasm"),
    );
    yield speedUp(`A chain of random doubles, ${name}, wasm`, ours, theirs, 1);
  }
  const [short, long] = [1e5, 1e6].map((n) =>
    inLibrary(
      root,
      `chainQubo({ diagonal: new Float64Array(${n}), coupling: new Float64Array(${n - 1}).fill(1) })`,
      "count",
    ),
  );
  yield slowDown("`count` on a chain with Fibonacci-many optima, N from 1e5 to 1e6", long, short, 15);
}
