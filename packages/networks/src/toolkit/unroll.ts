import { LimitError } from "@melocoton/core";
import { EdgeList, type Edges, type Work } from "@melocoton/core/internal";
import type { LayerRow } from "./row.js";

/** The transitions of one step, in the order of their incoming signal and then their value. Signals are numbered. */
export interface Step {
  readonly incoming: Int32Array;
  readonly values: Int32Array;
  readonly outgoing: Int32Array;
  /** Absent where all are 0. */
  readonly costs: Float64Array | undefined;
  /** The number of outgoing signals. */
  readonly signals: number;
}

/** A layer's steps, with only the signals that lie on a way from its start to an accepting end. */
export interface Unrolled {
  /** Absent if there is no such way. */
  readonly steps: readonly Step[] | undefined;
  /** The cost of accepting each signal that enters the end, where any has one. */
  readonly endCosts: Float64Array | undefined;
}

const defaultMaxSignals = 1e6;

/** Accepted steps in one layer. They take 12 to 20 bytes each. */
export const mostSteps: number = 5e7;

const callsPerPause = 2 ** 16;

function stepOf({ from, value, to, cost }: Edges, count: number, signals: number): Step {
  const costs = cost.subarray(0, count);
  return {
    incoming: from.slice(0, count),
    values: value.slice(0, count),
    outgoing: to.slice(0, count),
    costs: costs.some((own) => own !== 0) ? costs.slice() : undefined,
    signals,
  };
}

/** Keeps the transitions into live signals, in place. `after` has each outgoing signal's new number, or −1. */
function prune(step: Step, after: Int32Array, before: Int32Array, signals: number): { step: Step; live: number } {
  const { incoming, values, outgoing, costs } = step;
  let [count, live] = [0, 0];
  for (let entry = 0; entry < values.length; entry++) {
    if (after[outgoing[entry]] < 0) continue;
    if (before[incoming[entry]] < 0) before[incoming[entry]] = live++;
    if (costs) costs[count] = costs[entry];
    incoming[count] = before[incoming[entry]];
    values[count] = values[entry];
    outgoing[count++] = after[outgoing[entry]];
  }
  const cut = <List extends Int32Array | Float64Array>(list: List): List =>
    (count < list.length ? list.slice(0, count) : list) as List;
  return {
    step: {
      incoming: cut(incoming),
      values: cut(values),
      outgoing: cut(outgoing),
      costs: costs && cut(costs),
      signals,
    },
    live,
  };
}

function withoutDeadEnds(explored: Step[], ends: Float64Array): Unrolled {
  const accepted = ends.filter((cost) => cost < Infinity);
  if (accepted.length === 0) return { steps: undefined, endCosts: undefined };
  let live = 0;
  let after: Int32Array = Int32Array.from(ends, (cost) => (cost === Infinity ? -1 : live++));
  const steps: Step[] = [];
  for (let last = explored.pop(); last; last = explored.pop()) {
    const before = new Int32Array(explored.at(-1)?.signals ?? 1).fill(-1);
    const pruned = prune(last, after, before, live);
    steps.push(pruned.step);
    [after, live] = [before, pruned.live];
  }
  // An end's cost is not added to the last step's, because a sum of decimals would no longer be exact.
  return { steps: steps.reverse(), endCosts: accepted.some((cost) => cost !== 0) ? accepted : undefined };
}

/** Takes a layer's signals through its steps, one position at a time. */
class Explorer {
  /** Calls of the layer's step, and how many of them were accepted. */
  calls = 0;
  accepted = 0;
  readonly edges = new EdgeList();

  constructor(private readonly row: LayerRow) {}

  /** Tries the values of one signal. It stands apart from the generator, whose loops are compiled late. */
  expand(pool: Pool, from: number, position: number, reached: Pool): void {
    const { row, edges } = this;
    const signal = pool.signals[from];
    const listed = row.listed(signal, position);
    const count = (listed ?? row.definition.over[position].values).length;
    for (let at = 0; at < count; at++) {
      const value = listed ? listed[at] : at;
      const cost = row.step(signal, value, position);
      if (cost < Infinity) edges.push(from, value, reached.numberOf(row.sent), cost);
    }
    pool.checkUnchanged(from, position);
    this.calls += count + 1;
  }
}

type Pool = ReturnType<LayerRow["newPool"]>;

/**
 * Runs a layer's signal through every value of every variable, and then drops the dead ends from the back.
 * @throws LimitError for too many signals or accepted steps, or after `mostCalls` tries of a step.
 */
export function* unroll(row: LayerRow, mostCalls: number = Infinity): Work<Unrolled> {
  const { over, maxSignals = defaultMaxSignals } = row.definition;
  const explorer = new Explorer(row);
  const { edges } = explorer;
  const explored: Step[] = [];
  let pool = row.newPool(1);
  pool.numberOf(row.start);
  for (let position = 0, pause = callsPerPause; position < over.length; position++) {
    const reached = row.newPool(pool.signals.length);
    const entering = pool.signals.length;
    for (let from = 0; from < entering; from++) {
      explorer.expand(pool, from, position, reached);
      if (reached.signals.length > maxSignals) {
        throw new LimitError(
          `${row.where(position)} (position ${position}) has more than ${maxSignals} signals; make them coarser, reject sooner, ${row.definition.onDemand ? "" : "make it onDemand, "}or raise its maxSignals`,
        );
      }
      if (explorer.accepted + edges.count > mostSteps || explorer.calls > mostCalls) {
        throw new LimitError(
          `${row.where(position)}, which ${entering} signals enter, passes the limit of ${Math.min(mostSteps, mostCalls)} accepted steps`,
        );
      }
      if (explorer.calls < pause) continue;
      pause = explorer.calls + callsPerPause;
      yield { phase: "planning", fraction: (position + from / entering) / over.length };
    }
    explored.push(stepOf(edges, edges.count, reached.signals.length));
    explorer.accepted += edges.count;
    edges.count = 0;
    pool = reached;
  }
  return withoutDeadEnds(
    explored,
    Float64Array.from(pool.signals, (signal) => row.end(signal)),
  );
}

/** The signals that enter a position of an unrolled layer, by their numbers. */
export function signalsAt(row: LayerRow, steps: readonly Step[], position: number): unknown[] {
  return steps.slice(0, position).reduce(
    (signals, { incoming, values, outgoing, signals: count }, at) => {
      const [next, isKnown] = [new Array<unknown>(count), new Uint8Array(count)];
      outgoing.forEach((to, entry) => {
        if (isKnown[to]) return;
        if (row.step(signals[incoming[entry]], values[entry], at) === Infinity) throw row.unsteady();
        next[to] = row.sent;
        isKnown[to] = 1;
      });
      return next;
    },
    [row.start],
  );
}
