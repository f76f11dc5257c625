import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { formatSeconds } from "@melocoton/core/internal";
import { chainTensorQudo, type RandomChainOptions, randomChain } from "@melocoton/networks";
import { solve } from "@melocoton/solver";
import { uniform } from "../instances.js";
import { agree, byTurns, command, fastest, peakGrowth, peerSource, root, runProgram, scratch } from "../measure.js";
import { missing, type Row, slowDown, speedUp } from "../report.js";

const runs = 9;

function viterbi(
  n: number,
  d: number,
  unary: Float64Array,
  pairwise: Float64Array,
): { cost: number; solution: Int32Array } {
  const choices = new Uint8Array(n * d);
  const solution = new Int32Array(n);
  const [rest, next] = [new Float64Array(d), new Float64Array(d)];
  for (let site = n - 1; site > 0; site--) {
    for (let b = 0; b < d; b++) next[b] = rest[b] + unary[site * d + b];
    for (let a = 0, row = (site - 1) * d * d; a < d; a++, row += d) {
      let best = Infinity;
      let choice = 0;
      for (let b = 0; b < d; b++) {
        const cost = pairwise[row + b] + next[b];
        if (cost < best) {
          best = cost;
          choice = b;
        }
      }
      rest[a] = best;
      choices[site * d + a] = choice;
    }
  }
  const totals = rest.map((cost, b) => cost + unary[b]);
  solution[0] = totals.indexOf(Math.min(...totals));
  for (let site = 1; site < n; site++) solution[site] = choices[site * d + solution[site - 1]];
  return { cost: totals[solution[0]], solution };
}

function* tensorQudo(n: number, d: number, compiled: boolean): Iterable<Row> {
  const name = `Tensor QUDO, N = ${n}, D = ${d}`;
  const data = uniform(n * d + (n - 1) * d * d, 1);
  const input = { dims: new Int32Array(n).fill(d), unary: data.subarray(0, n * d), pairwise: data.subarray(n * d) };
  const built = fastest(runs, () => chainTensorQudo(input));
  const ours = fastest(runs, () => solve(built.result));
  const plain = fastest(runs, () => viterbi(n, d, input.unary, input.pairwise));
  agree(name, ours.result.cost, plain.result.cost);
  const row = speedUp(`${name}, against JavaScript`, ours.seconds, plain.seconds, 2);
  yield { ...row, measured: `${row.measured}; checking the input beforehand takes ${formatSeconds(built.seconds)}` };
  if (!compiled) {
    yield missing(`${name}, against C`, "a C compiler, cc");
    return;
  }
  writeFileSync(scratch("chain.bin"), data);
  const [seconds, cost] = String(
    runProgram(scratch("viterbi"), [scratch("chain.bin"), ...[n, d, runs].map(String)])?.stdout,
  )
    .split(" ")
    .map(Number);
  rmSync(scratch("chain.bin"));
  agree(name, ours.result.cost, cost);
  yield slowDown(`${name}, against C`, ours.seconds, seconds, 1.1);
}

function growth(work: string, small: RandomChainOptions, large: RandomChainOptions): Row {
  const [first, second] = [small, large].map((options) => randomChain(options));
  const [before, after] = byTurns(
    15,
    () => solve(first),
    () => solve(second),
  );
  return slowDown(work, after, before, 12);
}

/** Exact chains, on one thread with the data in memory. */
export function* suite(): Iterable<Row> {
  const compiled =
    runProgram("cc", ["-O3", "-march=native", peerSource("viterbi.c"), "-o", scratch("viterbi"), "-lm"])?.status === 0;
  for (const [n, d] of [
    [4e6, 2],
    [2e5, 8],
    [4000, 64],
    [256, 256],
  ])
    yield* tensorQudo(n, d, compiled);

  const qudo = { type: "qudo", n: 4000 } as const;
  yield growth("QUDO, N = 4000, D from 256 to 2048", { ...qudo, dimension: 256 }, { ...qudo, dimension: 2048 });
  yield growth("QUBO, N from 1e6 to 1e7", { type: "qubo", n: 1e6 }, { type: "qubo", n: 1e7 });
  const setup = `import { randomChain } from "melocoton/networks"; import { solve } from "melocoton/solver";
    const problem = randomChain({ type: "qubo", n: 1e7 });`;
  const bytes = peakGrowth(setup, "solve(problem)") / 1e7;
  yield {
    work: "QUBO, N = 1e7, memory beyond the input",
    measured: `${bytes.toFixed(1)} bytes per variable`,
    target: ["≤ 24", bytes <= 24],
  };

  const node =
    (...args: string[]) =>
    (): unknown =>
      runProgram(process.execPath, args);
  const [ours, bare] = byTurns(20, node(command, "solve", join(root, "examples", "qudo.json")), node("-e", "0"));
  yield {
    work: "The command on a small file, beyond `node -e 0`",
    measured: `${formatSeconds(ours - bare)} (${formatSeconds(ours)} against ${formatSeconds(bare)})`,
    target: ["≤ 150 ms", ours - bare <= 0.15],
  };
}
