// Puts a network's costs on a grid of small whole numbers, on which every bound is exact arithmetic.
import type { Effort, Pausable } from "../planning/effort.js";
import { restrict } from "./restrict.js";
import { everything } from "./restriction.js";
import { greatestOf, leastOf, type Tables } from "./tables.js";

/** The costs of any assignment on the grid add up to about this at most, which leaves room for shifting them. */
const gridRange = 2 ** 46;

/** Whole costs are made at most this much finer, for the sake of the fractions in a bound. */
const finest = 2 ** 24;

/** A network in even, whole numbers of at least 0, which stand for costs that are never above the true ones. */
export interface Grid {
  readonly network: Tables;
  /** The steps in one unit of the true costs: a power of two. */
  readonly scale: number;
  /** The steps that were taken off every assignment. */
  readonly offset: bigint;
  /** The most steps by which the cost of an assignment was rounded down. */
  readonly loss: number;
  /** The sum of the ranges of the tables, in true costs. */
  readonly range: number;
}

/** Rounds the tables from `readTables` down to a grid. An entry more than `cap` above its table's least is forbidden. */
export function* onGrid(raw: Tables, cap: number, effort: Effort): Pausable<Grid> {
  const lows = raw.tables.map(({ costs }) => leastOf(costs, 0, costs.length));
  const capped = raw.tables.map(({ costs }, at) =>
    cap < Infinity ? costs.map((cost) => (cost - lows[at] > cap ? Infinity : cost)) : costs,
  );
  // Halves keep the sum finite, since that of all costs is.
  let [halfRange, largest, areWhole] = [0, 1, true];
  for (const [at, costs] of capped.entries()) {
    if (lows[at] === Infinity) continue;
    halfRange += greatestOf(costs, 0, costs.length) / 2 - lows[at] / 2;
    largest = Math.max(largest, Math.abs(lows[at]));
    areWhole &&= costs.every((cost) => Math.floor(cost) === cost);
    if (effort.spend(100 + 5 * costs.length)) yield;
  }
  const wanted = Math.min(gridRange / 2 / halfRange, 2 ** 1000 / largest, areWhole ? finest : Infinity);
  const scale = 2 ** Math.floor(Math.log2(wanted));
  // Scaling by a power of two is exact unless it underflows, and a negative cost must round down even then.
  const stepsOf = (cost: number): number => 2 * Math.min(Math.floor(cost * (scale / 2)), cost < 0 ? -1 : Infinity);
  let [offset, loss] = [0n, 0];
  const tables = [];
  for (const [at, costs] of capped.entries()) {
    const low = lows[at] < Infinity ? stepsOf(lows[at]) : 0;
    const steps = new Float64Array(costs.length);
    let isRounded = false;
    for (let entry = 0; entry < costs.length; entry++) {
      const whole = stepsOf(costs[entry]);
      isRounded ||= whole / scale !== costs[entry];
      steps[entry] = whole - low;
    }
    if (isRounded) loss += 2;
    if (low !== 0) offset += BigInt(low);
    tables.push({ scope: raw.tables[at].scope, costs: steps, rows: raw.tables[at].rows, isLink: false });
    if (effort.spend(400 + 8 * costs.length)) yield;
  }
  const network = yield* restrict({ ...raw, tables }, everything(raw.sizes), effort);
  return { network, scale, offset, loss, range: 2 * halfRange };
}

/** A true cost that is not above what a whole number of steps stands for. */
export function costBelow({ scale, offset }: Grid, steps: number): number {
  if (steps === Infinity) return steps;
  const exact = offset + BigInt(steps);
  const near = Number(exact);
  const cost = near / scale;
  return BigInt(near) <= exact && cost * scale === near ? cost : cost - Math.abs(cost) * 2 ** -51 - Number.MIN_VALUE;
}
