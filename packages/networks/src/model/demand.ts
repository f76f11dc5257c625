// A problem as a network whose heavy layers are made on demand, and the ordinary problem that a sweep of it leaves.

import {
  type DemandNetwork,
  DemandSweeper,
  type Diagram,
  Enclosure,
  formatBytes,
  formatSeconds,
  type Pass,
  type Work,
} from "@melocoton/core/internal";
import { type Layered, type SparseTable, tableGroups } from "../problem/layered.js";
import { type Problem, signOf } from "../problem/problem.js";
import { SignalBuilder } from "../toolkit/builder.js";
import type { LayerRow } from "../toolkit/row.js";
import type { NamedSum } from "../toolkit/sums.js";
import { narrowestLine } from "./arrangement.js";
import { givenTensors, isWhole } from "./given.js";
import { sumsOf, unrolledWith } from "./layers.js";

/** What a problem leaves for a question to unfold: its `onDemand` layers, and its heavy linear constraints. */
export function deferredOf(problem: Problem): { rows: readonly LayerRow[]; sums: readonly NamedSum[] } {
  return { rows: problem.layered?.rows ?? [], sums: sumsOf(problem).filter(({ isHeavy }) => isHeavy) };
}

/** The bits that the unrolled layers send side by side, of those that run over most of the variables, if several do. */
export function bitsSideBySide(problem: Problem): number {
  const { n, layered } = problem;
  const { tables = [], signalSizes = [] } = layered ?? {};
  const broad = tableGroups(tables, n).filter((group) => 2 * group.length > n);
  const widest = (group: readonly SparseTable[]): number =>
    group.reduce((most, { indices }) => Math.max(most, signalSizes[indices[0] - n] ?? 1), 1);
  return broad.length > 1 ? broad.reduce((bits, group) => bits + Math.log2(widest(group)), 0) : 0;
}

/** The problem with other tables in place of its layers and constraints. */
function withTables(problem: Problem, layered: Layered): Problem {
  const { constraints: _, ...rest } = problem;
  return { ...rest, layered };
}

/** The problem with nothing deferred. No layer may take more than `mostCalls` tries of its step. */
export function* unrolledWhole(problem: Problem, mostCalls?: number): Work<Problem> {
  const parts = [...sumsOf(problem), ...deferredOf(problem).rows];
  return parts.length > 0 ? withTables(problem, yield* unrolledWith(problem, parts, mostCalls)) : problem;
}

function demandNetwork(problem: Problem, light: Layered, fixed: Int32Array | undefined, memory: number): DemandNetwork {
  const { n } = problem;
  const { sizes, factors } = givenTensors(problem, light, memory);
  fixed?.forEach((position, variable) => {
    if (position < 0) return;
    const costs = new Float64Array(sizes[variable]).fill(Infinity).fill(0, position, position + 1);
    factors.push({ indices: [variable], count: costs.length, costs, isWhole: true, sends: false });
  });
  const { siteOf } = narrowestLine(problem);
  const line = new Int32Array(n);
  for (let variable = 0; variable < n; variable++) line[siteOf ? siteOf[variable] : variable] = variable;
  return { sizes, line, factors, sign: signOf(problem), ...deferredOf(problem) };
}

/** A sweeper of a problem, and the way back from its diagrams. */
export interface OnDemand {
  readonly sweeper: DemandSweeper;
  readonly rows: readonly LayerRow[];
  /** Why a pass has stopped, for people, and the option that would let it go on. */
  explain(
    stopped: Pass["stopped"],
    budget: { readonly memory: number; readonly moves: number; readonly seconds: number },
    needsAll: boolean,
  ): [cause: string, option?: string];
  /** The fewest signals that some layer allows itself. */
  readonly maxSignals: number;
  /** Throws if a layer does better on an assignment than its `bound` allows. */
  checkBounds(positions: Int32Array): void;
  /** A bound of the sweeper's as one on the problem's own cost, rounded the safe way. */
  ownBound(bound: number): number;
  /** The problem with the assignments of a diagram alone, at the same costs, and nothing deferred. */
  problemOf(diagram: Diagram): Problem;
}

/** Sets a problem up for sweeps. The sweeper's costs are the ones to minimise, without the offset. */
export function* onDemand(
  problem: Problem,
  fixed: Int32Array | undefined,
  memory: number,
  hasCeiling: boolean,
): Work<OnDemand> {
  const light = yield* unrolledWith(
    problem,
    sumsOf(problem).filter(({ isHeavy }) => !isHeavy),
  );
  const network = demandNetwork(problem, light, fixed, memory);
  const problemOf = ({ stages }: Diagram): Problem => {
    const builder = new SignalBuilder(problem.n, light);
    const name = "the signals on demand";
    let received: number[] = [];
    for (const { variable, incoming, values, outgoing, signals, costs } of stages) {
      const known = { name, indices: [...received, variable], count: values.length, sends: false };
      const columns = [...received.map(() => incoming), values];
      received = builder.addSignal(signals);
      builder.addSparse({
        ...known,
        indices: [...known.indices, ...received],
        columns: [...columns, ...received.map(() => outgoing)],
        costs: costs[0],
        sends: received.length > 0,
      });
      // Costs are not added to each other, because a sum of decimals would no longer be exact.
      for (const further of costs.slice(1)) builder.addSparse({ ...known, columns, costs: further });
    }
    return withTables(problem, { signalSizes: builder.signalSizes, tables: builder.tables });
  };
  const { rows, sums } = deferredOf(problem);
  const names = [...rows.map(({ place }) => place), ...sums.map(({ name }) => name)];
  return {
    sweeper: new DemandSweeper(network, hasCeiling),
    rows,
    explain: (stopped, { memory, moves, seconds }, needsAll) => {
      if (typeof stopped === "number") {
        const { place, maxSignals } = rows[stopped];
        return [`${place} has more than ${maxSignals} signals at one place that may matter; raise its maxSignals`];
      }
      const owners =
        names.length > 3 ? `${names[0]} and ${names.length - 1} others` : names.join(" and ") || "the layers";
      const signals = `the signals of ${owners}${needsAll ? ", of which this question needs all," : " that may lead to an optimum"}`;
      if (stopped === "memory") return [`${signals} pass the memory limit of ${formatBytes(memory)}`, "memory"];
      if (stopped === "moves") return [`${signals} take more than ${moves} steps`, "timeLimit"];
      return [`${signals} were not all made within ${formatSeconds(seconds)}`, "timeLimit"];
    },
    maxSignals: rows.reduce((fewest, { maxSignals }) => Math.min(fewest, maxSignals), Infinity),
    checkBounds: (positions) => {
      for (const row of rows) row.checkBound(positions, network.sign);
    },
    ownBound: (bound) => {
      const sum = new Enclosure();
      sum.add(bound, true);
      sum.add(network.sign * problem.offset, isWhole(problem.offset));
      return network.sign * sum.low + 0;
    },
    problemOf,
  };
}
