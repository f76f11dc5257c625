import type { Pausable } from "../../planning/effort.js";
import type { Context } from "../context.js";
import { denseCosts } from "../restrict.js";
import { combinations, forEachList, greatestOf, holdersOf, startsOf, strideOf, type Tables } from "../tables.js";
import { type Annealer, Thresholds } from "./annealer.js";

/** Sparse tables are stored whole here, up to this many entries in all. */
const mostFilled = 2 ** 22;

/** Whether changing one variable at a time can get anywhere. It cannot if signals would have to change with it. */
export function suitsAnnealing({ sizes, tables, isSignal }: Tables, memory: number): boolean {
  const filled = tables.reduce((sum, { scope, rows }) => sum + (rows ? combinations(sizes, scope) : 0), 0);
  const signals = isSignal.reduce((sum, flag) => sum + flag, 0);
  return filled <= Math.min(mostFilled, memory / 64) && 4 * signals <= sizes.length;
}

/** Annealing by changes of one variable. What each value would cost is kept up to date. Prohibitions are penalties. */
export class TableAnnealer implements Annealer {
  private readonly costs: Float64Array;
  private readonly costStarts: Int32Array;
  /** The variables of table t and their strides are at `legStarts[t]` onwards. */
  private readonly legStarts: Int32Array;
  private readonly legs: Int32Array;
  private readonly strides: Int32Array;
  /** The tables of variable v, and its strides in them, are at `holderStarts[v]` onwards. */
  private readonly holderStarts: Int32Array;
  private readonly holders: Int32Array;
  private readonly holderStrides: Int32Array;
  /** The entry of each table under `values`, and the cost of each value if the other variables stay. */
  private readonly entries: Int32Array;
  private readonly local: Float64Array;
  private readonly values: Int32Array;
  private readonly thresholds: Thresholds;
  private readonly penalty: number;
  private typical = 0;

  constructor(
    private readonly network: Tables,
    private readonly context: Context,
  ) {
    const { sizes, tables, own } = network;
    let largest = 1;
    forEachList(network, (costs, from, to) => {
      largest = Math.max(largest, greatestOf(costs, from, to));
    });
    this.penalty = 2 * largest;
    this.costStarts = startsOf(tables.map(({ scope }) => combinations(sizes, scope)));
    this.costs = new Float64Array(this.costStarts[tables.length]);
    for (const [at, table] of tables.entries()) this.costs.set(denseCosts(sizes, table), this.costStarts[at]);
    for (let at = 0; at < this.costs.length; at++) this.costs[at] = Math.min(this.costs[at], this.penalty);
    this.legStarts = startsOf(tables.map(({ scope }) => scope.length));
    this.legs = Int32Array.from(tables.flatMap(({ scope }) => scope));
    this.strides = Int32Array.from(tables.flatMap(({ scope }) => scope.map((leg) => strideOf(sizes, scope, leg))));
    const holders = holdersOf(network);
    this.holderStarts = startsOf(holders.map(({ length }) => length));
    this.holders = Int32Array.from(holders.flat());
    this.holderStrides = Int32Array.from(
      holders.flatMap((held, variable) => held.map((table) => strideOf(sizes, tables[table].scope, variable))),
    );
    this.entries = new Int32Array(tables.length);
    this.local = new Float64Array(own.length);
    this.values = new Int32Array(sizes.length);
    this.thresholds = new Thresholds(own.length, context.random);
    context.effort.spent += 1000 * tables.length + 5 * this.costs.length;
  }

  *anneal(sweeps: number, start?: Int32Array): Pausable<Int32Array> {
    const { effort, random } = this.context;
    const first = start ?? this.network.sizes.map((size) => Math.floor(random() * size));
    if (this.typical === 0) yield* this.calibrate(first);
    this.reset(first);
    const kept = first.slice();
    // Costs differ in kind more than those of a glass do, so the temperature covers a wider range.
    const hot = this.typical * (0.3 + random());
    for (let sweep = 0, change = 0, least = Infinity; sweep < sweeps; sweep++) {
      change += this.sweep(hot * 0.05 ** (sweep / sweeps));
      if (change < least) kept.set(this.values);
      least = Math.min(least, change);
      if (effort.spend(0)) yield;
    }
    this.reset(kept);
    yield* this.descend();
    return this.values.slice();
  }

  private *descend(): Pausable<void> {
    while (this.sweep(0) < 0) if (this.context.effort.spend(0)) yield;
  }

  /** Finds what the cheapest change of a variable typically costs at a local minimum. */
  private *calibrate(start: Int32Array): Pausable<void> {
    const { sizes, starts } = this.network;
    this.reset(start);
    yield* this.descend();
    const rises = Float64Array.from(sizes, (_, variable) => {
      const costs = this.local.slice(starts[variable], starts[variable + 1]).sort();
      return (costs.find((cost) => cost > costs[0]) ?? costs[0]) - costs[0];
    });
    const costs = rises.filter((rise) => rise > 0).sort();
    this.typical = costs[costs.length >> 1] ?? 1;
  }

  private reset(start: Int32Array): void {
    const { entries, legStarts, legs, strides, local, values, costs } = this;
    const { sizes, starts, own } = this.network;
    values.set(start);
    for (let value = 0; value < own.length; value++) local[value] = Math.min(own[value], this.penalty);
    for (let table = 0; table < entries.length; table++) {
      entries[table] = this.costStarts[table];
      for (let leg = legStarts[table]; leg < legStarts[table + 1]; leg++)
        entries[table] += strides[leg] * values[legs[leg]];
      for (let leg = legStarts[table]; leg < legStarts[table + 1]; leg++) {
        const first = entries[table] - strides[leg] * values[legs[leg]];
        for (let value = 0; value < sizes[legs[leg]]; value++)
          local[starts[legs[leg]] + value] += costs[first + value * strides[leg]];
        this.context.effort.spent += 10 + 3 * sizes[legs[leg]];
      }
    }
  }

  /** Offers each variable its other values, and returns the change in cost. */
  private sweep(temperature: number): number {
    const { local, values } = this;
    const { sizes, starts } = this.network;
    const { draws } = this.thresholds;
    const shift = this.thresholds.shuffle();
    let change = 0;
    for (let variable = 0; variable < sizes.length; variable++) {
      const first = starts[variable];
      // Taking the best value after noise treats all of them alike, and needs no second pass.
      let chosen = values[variable];
      let least = local[first + chosen] - temperature * draws[shift + first + chosen];
      for (let value = 0; value < sizes[variable]; value++) {
        const cost = local[first + value] - temperature * draws[shift + first + value];
        if (cost >= least) continue;
        least = cost;
        chosen = value;
      }
      if (chosen === values[variable]) continue;
      change += local[first + chosen] - local[first + values[variable]];
      this.move(variable, chosen);
    }
    this.context.effort.spent += 50 + 6 * sizes.length + 2 * local.length;
    return change;
  }

  private move(variable: number, value: number): void {
    const { entries, legStarts, legs, strides, local, values, costs, holders } = this;
    const { sizes, starts } = this.network;
    let work = 0;
    for (let at = this.holderStarts[variable]; at < this.holderStarts[variable + 1]; at++) {
      const table = holders[at];
      const step = this.holderStrides[at] * (value - values[variable]);
      for (let leg = legStarts[table]; leg < legStarts[table + 1]; leg++) {
        const other = legs[leg];
        if (other === variable) continue;
        let entry = entries[table] - strides[leg] * values[other];
        for (let slot = starts[other]; slot < starts[other + 1]; slot++, entry += strides[leg])
          local[slot] += costs[entry + step] - costs[entry];
        work += 12 + 3 * sizes[other];
      }
      entries[table] += step;
    }
    values[variable] = value;
    this.context.effort.spent += work;
  }
}
