import { fileURLToPath } from "node:url";
import { formatBytes, formatSeconds } from "@melocoton/core/internal";
import type { Answer } from "../formulations/case.js";
import { type Target, targets } from "../formulations/cases.js";
import { distances } from "../formulations/routes.js";
import { shortestTour } from "../formulations/subtours.js";
import { agree, fastest, runNode } from "../measure.js";
import { type Highs, loadHighs } from "../peers.js";
import { missing, type Row } from "../report.js";

const program = fileURLToPath(new URL("../formulations/program.js", import.meta.url));

type Printed = Answer & { optimal: boolean; bound: number; solution: number[] };

function run(args: readonly string[], runs: number): { seconds: number; bytes: number; answer: Printed } {
  const { seconds, bytes, status, stdout, stderr } = runNode([program, ...args], runs);
  if (status !== 0) throw new Error(`${args[0]} failed: ${stderr}`);
  return { seconds, bytes, answer: JSON.parse(stdout) };
}

function againstHand(name: string, target: Target): Row {
  const { seconds, bytes, answer } = run([name], 3);
  const hand = fastest(1, target.make().byHand);
  agree(name, answer.cost, hand.result.cost, 0);
  if (target.counts) agree(`${name}, counted`, answer.count as number, hand.result.count as number, 0);
  return {
    work: `${name}: ${target.counts ? "`solve` and `count`" : "`solve`"}`,
    measured: `${formatSeconds(seconds)} and ${formatBytes(bytes)}; a hand-written search takes ${formatSeconds(hand.seconds)}`,
    target: [
      `≤ ${target.seconds} s${target.bytes ? ` and ${target.bytes / 1e6} MB` : ""}`,
      answer.optimal && seconds <= target.seconds && bytes <= (target.bytes ?? Infinity),
    ],
  };
}

/** With `within`, the seconds that the whole program may take, of which start-up gets half of one. */
function tour(highs: Highs | undefined, cities: number, within?: number): Row {
  const work = `Travelling salesman on demand, ${cities} cities`;
  if (!highs) return missing(work, "the registry");
  const distance = distances(cities);
  const { seconds, bytes, answer } = run([String(cities), ...(within ? [String(within - 0.5)] : [])], 1);
  const peer = fastest(1, () => shortestTour(highs, distance));
  const stops = [0, ...answer.solution.map((position) => position + 1)];
  const length = stops.reduce((sum, city, at) => sum + distance[city][stops[(at + 1) % cities]], 0);
  agree(`${work}, the cities visited`, new Set(stops).size, cities, 0);
  agree(`${work}, the tour's length`, answer.cost, length, 0);
  if (answer.bound > peer.result || length < peer.result)
    throw new Error(`${work}: HiGHS finds ${peer.result}, outside ${answer.bound} to ${length}`);
  const percent = (cost: number): string => `${Math.abs(100 * (cost / peer.result - 1)).toFixed(1)}%`;
  const quality = answer.optimal
    ? "Proven"
    : `${percent(length)} above the optimum, the bound ${percent(answer.bound)} below,`;
  return {
    work,
    measured: `${quality} in ${formatSeconds(seconds)} and ${formatBytes(bytes)}; HiGHS with subtour cuts takes ${formatSeconds(peer.seconds)}`,
    target: within
      ? [`within 5% in ${within} s`, length <= 1.05 * peer.result && seconds <= within]
      : ["proven in 60 s", answer.optimal && seconds <= 60],
  };
}

/** Formulations as a new user writes them: the whole program, against a search in memory that was written for each. */
export async function* suite(): AsyncIterable<Row> {
  for (const [name, target] of Object.entries(targets)) yield againstHand(name, target);
  const highs = await loadHighs();
  yield tour(highs, 25);
  yield tour(highs, 40, 10);
}
