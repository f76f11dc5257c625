// A sweep decides one variable at each stage, and takes in every tensor as soon as all that it reads is known.
import { Enclosure } from "./enclosure.js";
import type { DemandNetwork, Factor } from "./network.js";
import { RunningSum } from "./running-sum.js";

/** The steps that a row takes at one stage. It ends there if `to` is its length. */
export interface RowSteps {
  readonly row: number;
  readonly from: number;
  readonly to: number;
}

/** What a stage's variable adds to a sum, by its value, and how many of the sum's variables are then decided. */
export interface SumStep {
  readonly sum: number;
  readonly addends: Float64Array;
  readonly done: number;
}

/** What passes between two stages. A state has a number for each, in this order. */
export interface Cut {
  readonly indices: readonly number[];
  readonly rows: readonly number[];
  readonly sums: readonly number[];
}

/** One stage. */
export interface Stage {
  readonly variable: number;
  /** The ends of the cost of each value, from the tensors over the variable alone. */
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** The values whose cost is finite. */
  readonly allowed: readonly number[];
  /** The other tensors, senders before receivers. */
  readonly factors: Factor[];
  readonly rows: RowSteps[];
  readonly sums: SumStep[];
}

/** A network laid out along an order of its variables. */
export interface Course {
  readonly network: DemandNetwork;
  readonly stages: readonly Stage[];
  /** The cut before each stage, and the empty one after the last. */
  readonly cuts: readonly Cut[];
  /** The stage at which each index gets its value. */
  readonly born: Int32Array;
  readonly sums: readonly RunningSum[];
}

function isOwn({ indices, columns }: Factor): boolean {
  return indices.length === 1 && !columns;
}

function emptyStage(variable: number, size: number, own: readonly Factor[]): Stage {
  const [low, high, allowed] = [new Float64Array(size), new Float64Array(size), [] as number[]];
  for (let value = 0; value < size; value++) {
    const cost = new Enclosure();
    for (const { costs, isWhole } of own) cost.add(costs?.[value] ?? 0, isWhole);
    low[value] = cost.low;
    high[value] = cost.high;
    if (cost.low < Infinity) allowed.push(value);
  }
  return { variable, low, high, allowed, factors: [], rows: [], sums: [] };
}

/** For each cut, the items that cross it: those with `first[item] < cut <= last[item]`. */
function crossing(cuts: number, first: ArrayLike<number>, last: ArrayLike<number>): number[][] {
  const lists = Array.from({ length: cuts }, (): number[] => []);
  for (let item = 0; item < first.length; item++)
    for (let cut = first[item] + 1; cut <= last[item]; cut++) lists[cut].push(item);
  return lists;
}

function placeRows({ rows }: DemandNetwork, stages: readonly Stage[], born: Int32Array, read: Int32Array): number[][] {
  const [first, last]: number[][] = [[], []];
  rows.forEach(({ over }, row) => {
    let [stage, from] = [over.length > 0 ? born[over[0]] : 0, 0];
    first.push(stage);
    over.forEach((variable, position) => {
      if (born[variable] > stage) {
        stages[stage].rows.push({ row, from, to: position });
        [stage, from] = [born[variable], position];
      }
      read[variable] = Math.max(read[variable], stage);
    });
    stages[stage].rows.push({ row, from, to: over.length });
    last.push(stage);
  });
  return crossing(stages.length + 1, first, last);
}

function placeSums(network: DemandNetwork, stages: readonly Stage[], born: Int32Array): [RunningSum[], number[][]] {
  const [first, last]: number[][] = [[], []];
  const sums = network.sums.map(({ over, addends, min, max }, sum) => {
    const byStage = new Map<number, Float64Array>();
    over.forEach((variable, at) => {
      const merged = byStage.get(born[variable]) ?? new Float64Array(network.sizes[variable]);
      for (let value = 0; value < merged.length; value++) merged[value] += addends[at][value];
      byStage.set(born[variable], merged);
    });
    const met = [...byStage].sort(([a], [b]) => a - b);
    first.push(met[0][0]);
    last.push(met[met.length - 1][0]);
    const possible = met.map(([stage, merged], at) => {
      const { sums, allowed } = stages[stage];
      sums.push({ sum, addends: merged, done: at + 1 });
      return allowed.length > 0 ? allowed.map((value) => merged[value]) : [0];
    });
    return new RunningSum(possible, min, max);
  });
  return [sums, crossing(stages.length + 1, first, last)];
}

/** Lays a network out. Each of its sums must have a variable. */
export function courseOf(network: DemandNetwork, order: Int32Array): Course {
  const { sizes, factors } = network;
  const born = new Int32Array(sizes.length);
  const own = Array.from(order, (): Factor[] => []);
  for (const factor of factors) if (isOwn(factor)) own[factor.indices[0]].push(factor);
  const stages = Array.from(order, (variable, stage) => {
    born[variable] = stage;
    return emptyStage(variable, sizes[variable], own[variable]);
  });
  /** The last stage that reads each index. */
  const read = new Int32Array(sizes.length);
  for (const factor of factors) {
    if (isOwn(factor)) continue;
    const { indices, sends } = factor;
    const reads = sends ? indices.slice(0, -1) : indices;
    const stage = reads.reduce((latest, index) => Math.max(latest, born[index]), 0);
    for (const index of reads) read[index] = Math.max(read[index], stage);
    if (sends) born[indices[indices.length - 1]] = stage;
    stages[stage].factors.push(factor);
  }
  const rows = placeRows(network, stages, born, read);
  const [sums, openSums] = placeSums(network, stages, born);
  const cuts = crossing(stages.length + 1, born, read).map((indices, cut) => ({
    indices,
    rows: rows[cut],
    sums: openSums[cut],
  }));
  return { network, stages, cuts, born, sums };
}

/** The log2 of the most combinations that the given tensors alone send across one cut of an order. */
export function log2Width({ sizes, factors }: DemandNetwork, order: Int32Array): number {
  const [born, read] = [new Int32Array(sizes.length), new Int32Array(sizes.length)];
  order.forEach((variable, stage) => {
    born[variable] = stage;
  });
  for (const { indices, sends } of factors) {
    const known = indices.length - Number(sends);
    let stage = 0;
    for (let axis = 0; axis < known; axis++) stage = Math.max(stage, born[indices[axis]]);
    for (let axis = 0; axis < known; axis++) read[indices[axis]] = Math.max(read[indices[axis]], stage);
    if (sends) born[indices[known]] = stage;
  }
  const change = new Float64Array(order.length);
  sizes.forEach((size, index) => {
    if (read[index] <= born[index]) return;
    change[born[index]] += Math.log2(size);
    change[read[index]] -= Math.log2(size);
  });
  let width = 0;
  return change.reduce((widest, step) => {
    width += step;
    return Math.max(widest, width);
  }, 0);
}
