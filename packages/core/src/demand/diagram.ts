// The backward pass: keeps the entries of a sweep that lie on a way worth keeping, and gives them their rows' costs.
import type { Work } from "../support/work.js";
import { addDown } from "./enclosure.js";
import { EdgeList, type Edges } from "./level.js";
import { Mover } from "./mover.js";
import type { Course } from "./stages.js";
import type { Pass } from "./sweep.js";

/** One tensor of a diagram. Its entries are in the order of their incoming signal and then their value. */
export interface DiagramStage {
  readonly variable: number;
  readonly incoming: Int32Array;
  readonly values: Int32Array;
  readonly outgoing: Int32Array;
  /** The number of outgoing signals. */
  readonly signals: number;
  /** For each step or end of a row that has any cost here, the cost of each entry, in the row's own sense. */
  readonly costs: readonly Float64Array[];
}

/** A row of listed tensors over all variables, which stands in for a network's rows and sums. */
export interface Diagram {
  readonly stages: readonly DiagramStage[];
  /** The value of each variable on a way whose low end is least. */
  readonly cheapest: Int32Array;
  /** Whether there is no other way. */
  readonly isSingle: boolean;
}

/** The edges on the ways that may cost at most `limit`. The cost of each becomes that of the cheapest way on. */
function* withinLimit({ stages }: Pass, limit: number): Work<Edges[]> {
  const list = new EdgeList();
  const kept: Edges[] = [];
  let after = Float64Array.of(0);
  for (const { from, value, to, cost, low } of stages.toReversed()) {
    const before = new Float64Array(low.length).fill(Infinity);
    for (let edge = 0; edge < from.length; edge++) {
      const onward = addDown(cost[edge], after[to[edge]]);
      if (onward === Infinity || addDown(low[from[edge]], onward) > limit) continue;
      before[from[edge]] = Math.min(before[from[edge]], onward);
      list.push(from[edge], value[edge], to[edge], onward);
    }
    kept.push(list.take());
    after = before;
    if (from.length > 1e4) yield { phase: "decoding", fraction: kept.length / stages.length / 2 };
  }
  return kept.reverse();
}

/** A state's numbers were dropped with its level, so the rows are walked again, along the few edges that are left. */
interface Walked {
  readonly values: readonly number[];
  readonly signals: readonly unknown[];
}

/** Keeps the edges from states that have a new number in `before`, and numbers their targets in the old order. */
function renumbered(
  { from, value, to, cost }: Edges,
  before: Int32Array,
  after: Int32Array,
  list: EdgeList,
): Edges & { signals: number } {
  for (let edge = 0; edge < from.length; edge++) if (before[from[edge]] >= 0) after[to[edge]] = 1;
  let signals = 0;
  for (let state = 0; state < after.length; state++) after[state] = after[state] ? signals++ : -1;
  for (let edge = 0; edge < from.length; edge++)
    if (before[from[edge]] >= 0) list.push(before[from[edge]], value[edge], after[to[edge]], cost[edge]);
  return Object.assign(list.take(), { signals });
}

/** The rows' costs on each edge of a stage. It moves `walked` on to the next cut. */
function rowCosts(course: Course, mover: Mover, stage: number, edges: Edges, walked: Walked[]): Float64Array[] {
  const { variable, rows } = course.stages[stage];
  const [held, passed] = [course.cuts[stage].indices, course.cuts[stage + 1].indices];
  const before = walked.splice(0);
  const costs: Float64Array[] = [];
  let [edge, paid] = [0, 0];
  mover.onRowCost = (cost) => {
    if (cost !== 0) {
      costs[paid] ??= new Float64Array(edges.from.length);
      costs[paid][edge] = cost;
    }
    paid++;
  };
  for (; edge < edges.from.length; edge++) {
    const { values, signals } = before[edges.from[edge]];
    for (let at = 0; at < held.length; at++) mover.values[held[at]] = values[at];
    for (let row = 0; row < signals.length; row++) mover.signals[row] = signals[row];
    mover.values[variable] = edges.value[edge];
    paid = 0;
    if (!mover.moveRows(stage)) throw course.network.rows[rows[0].row].unsteady();
    for (const { row } of rows) mover.signals[row] = mover.nextSignals[row];
    walked[edges.to[edge]] ??= { values: passed.map((index) => mover.values[index]), signals: [...mover.signals] };
  }
  return costs.filter(Boolean);
}

/** The diagram of the ways of a finished pass that may cost at most `limit`; `undefined` if there is none. */
export function* diagramOf(course: Course, pass: Pass, limit: number): Work<Diagram | undefined> {
  if (pass.best === Infinity) return undefined;
  const kept = yield* withinLimit(pass, limit);
  if (kept[0].from.length === 0) return undefined;
  const mover = new Mover(course);
  const walked: Walked[] = [{ values: [], signals: [...mover.signals] }];
  const cheapest = new Int32Array(kept.length);
  const [stages, list] = [[] as DiagramStage[], new EdgeList()];
  let [numbers, state] = [Int32Array.of(0), 0];
  for (const [stage, { variable }] of course.stages.entries()) {
    const after = new Int32Array(pass.stages[stage + 1]?.low.length ?? 1);
    const edges = renumbered(kept[stage], numbers, after, list);
    const { from, value, to, cost, signals } = edges;
    const costs = course.network.rows.length > 0 ? rowCosts(course, mover, stage, edges, walked) : [];
    stages.push({ variable, incoming: from, values: value, outgoing: to, signals, costs });
    let best = from.indexOf(state);
    for (let edge = best; from[edge] === state; edge++) if (cost[edge] < cost[best]) best = edge;
    [cheapest[variable], state, numbers] = [value[best], to[best], after];
    if (from.length > 1e3) yield { phase: "decoding", fraction: 0.5 + stages.length / kept.length / 2 };
  }
  return { stages, cheapest, isSingle: stages.every(({ values }) => values.length === 1) };
}
