import { formatBytes, formatSeconds, seededRandom } from "@melocoton/core/internal";
import { band, type Instance, saved } from "../instances.js";
import { agree, byTurns, command, fastest, runCommand, runNode } from "../measure.js";
import { loadHighs } from "../peers.js";
import { releasedCommand } from "../release.js";
import { missing, type Row, speedUp, times } from "../report.js";

/** A QUBO with one linear constraint, and a recursion written for just that problem. */
interface Case {
  readonly name: string;
  readonly problem: Instance & {
    sense: "min" | "max";
    constraints: [{ terms: number[][]; min?: number; max: number }];
  };
  readonly byHand: () => number;
}

function knapsack(n: number, capacity: number): Case {
  const random = seededRandom(1);
  const items = Array.from({ length: n }, () => ({
    weight: 1 + Math.floor(200 * random()),
    value: 1 + Math.floor(1000 * random()),
  }));
  const byHand = (): number => {
    const best = new Float64Array(capacity + 1);
    const taken = new Uint8Array(n * (capacity + 1));
    items.forEach(({ weight, value }, item) => {
      for (let room = capacity; room >= weight; room--) {
        if (best[room - weight] + value <= best[room]) continue;
        best[room] = best[room - weight] + value;
        taken[item * (capacity + 1) + room] = 1;
      }
    });
    let [room, total] = [capacity, 0];
    for (let item = n - 1; item >= 0; item--) {
      if (taken[item * (capacity + 1) + room]) [room, total] = [room - items[item].weight, total + items[item].value];
    }
    return total;
  };
  const constraint = { terms: items.map(({ weight }, at) => [at, weight]), max: capacity };
  return {
    name: `Knapsack, ${n} items, capacity ${capacity}`,
    problem: {
      type: "qubo",
      sense: "max",
      n,
      terms: items.map(({ value }, at) => [at, at, value]),
      constraints: [constraint],
    },
    byHand,
  };
}

function cardinality(n: number, ones: number): Case {
  const chain = band(n, 1);
  const byHand = (): number => {
    // The best cost so far, by the number of ones and the last bit.
    let [off, on] = [new Float64Array(ones + 1).fill(Infinity), new Float64Array(ones + 1).fill(Infinity)];
    off[0] = 0;
    for (let site = 0; site < n; site++) {
      const [own, link] = [chain.terms[2 * site][2], site > 0 ? chain.terms[2 * site - 1][2] : 0];
      [off, on] = [
        off.map((cost, count) => Math.min(cost, on[count])),
        on.map((_, count) => (count > 0 ? own + Math.min(off[count - 1], on[count - 1] + link) : Infinity)),
      ];
    }
    return Math.min(off[ones], on[ones]);
  };
  const constraint = { terms: Array.from({ length: n }, (_, at) => [at, 1]), min: ones, max: ones };
  return {
    name: `Chain QUBO, N = ${n}, exactly ${ones} ones`,
    problem: { ...chain, sense: "min", constraints: [constraint] },
    byHand,
  };
}

/** The problem in LP format, each product replaced by a variable within its McCormick bounds. */
function linearModel({ problem: { n, sense, terms, constraints } }: Case): string {
  const sum = (parts: [number, string][]): string =>
    parts.map(([factor, name]) => `${factor < 0 ? "-" : "+"} ${Math.abs(factor)} ${name}`).join("\n ");
  const [{ terms: parts, min, max }] = constraints;
  return [
    sense === "max" ? "Maximize" : "Minimize",
    sum(terms.map(([i, j, weight]) => [weight, i === j ? `x${i}` : `y${i}`])),
    "Subject To",
    `${sum(parts.map(([at, factor]) => [factor, `x${at}`]))} ${min === max ? "=" : "<="} ${max}`,
    ...terms.flatMap(([i, j]) =>
      i === j ? [] : [`y${i} - x${i} <= 0`, `y${i} - x${j} <= 0`, `x${i} + x${j} - y${i} <= 1`],
    ),
    "Binary",
    ...Array.from({ length: n }, (_, at) => `x${at}`),
    "End",
  ].join("\n");
}

/** Each command's time on a file, less its time on the smallest problem that has a constraint. */
function againstRelease(file: string): Row {
  const work = "The same beyond start-up, against the first release";
  const released = releasedCommand();
  if (!released) return missing(work, "git, tar and the registry");
  const smallest = saved("smallest.json", knapsack(2, 100).problem);
  const runs = [command, released].flatMap((script) =>
    [file, smallest].map((problem) => () => {
      const { status, stderr } = runNode([script, "solve", problem, "--json"]);
      if (status !== 0) throw new Error(stderr);
    }),
  );
  const [ours, ourStart, theirs, theirStart] = byTurns(7, ...runs);
  return speedUp(work, ours - ourStart, theirs - theirStart, 3);
}

/** Problem files with constraints: the whole command, against a recursion in memory, the first release and HiGHS. */
export async function* suite(): AsyncIterable<Row> {
  const highs = await loadHighs();
  for (const instance of [knapsack(200, 10_000), cardinality(1000, 100)]) {
    const { name, problem, byHand } = instance;
    const file = saved("constrained.json", problem);
    const ours = runCommand(["solve", file], 3);
    const hand = fastest(5, byHand);
    agree(name, ours.answer.cost as number, hand.result);
    const ratio = ours.seconds / hand.seconds;
    yield {
      work: name,
      measured: `${formatSeconds(ours.seconds)} and ${formatBytes(ours.bytes)}; ${times(ratio)} a hand-written recursion (${formatSeconds(hand.seconds)})`,
      target: ["≤ 20× or ≤ 2 s, and < 500 MB", (ratio <= 20 || ours.seconds <= 2) && ours.bytes < 5e8],
    };
    yield againstRelease(file);
    const work = "The same, against HiGHS (WebAssembly, already loaded)";
    if (!highs) {
      yield missing(work, "the registry");
      continue;
    }
    const peer = fastest(3, () => highs.solve(linearModel(instance), { mip_rel_gap: 0, time_limit: 60 }));
    agree(work, hand.result, peer.result.ObjectiveValue, 1e-6);
    yield speedUp(work, ours.seconds, peer.seconds);
  }
}
