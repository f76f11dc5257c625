import type { Pausable } from "../../planning/effort.js";
import type { Context } from "../context.js";
import { combinations, type Tables } from "../tables.js";
import { type Annealer, Thresholds } from "./annealer.js";
import type { FlatTables } from "./flat-tables.js";

/** Sparse tables are stored whole here, up to this many entries in all. */
const mostFilled = 2 ** 22;

/** Whether changing one variable at a time can get anywhere. It cannot if signals would have to change with it. */
export function suitsAnnealing({ sizes, tables, isSignal }: Tables, memory: number): boolean {
  const filled = tables.reduce((sum, { scope, rows }) => sum + (rows ? combinations(sizes, scope) : 0), 0);
  const signals = isSignal.reduce((sum, flag) => sum + flag, 0);
  return filled <= Math.min(mostFilled, memory / 64) && 4 * signals <= sizes.length;
}

/** Annealing by changes of one variable. What each value would cost is kept up to date. */
export class TableAnnealer implements Annealer {
  /** The entry of each table under `values`, and the cost of each value if the other variables stay. */
  private readonly entries: Int32Array;
  private readonly local: Float64Array;
  private readonly values: Int32Array;
  private readonly thresholds: Thresholds;

  /** Temperatures are in proportion to a `typical` cost. Without one, it is measured. */
  constructor(
    private readonly network: FlatTables,
    private readonly context: Context,
    private typical = 0,
  ) {
    const { sizes, own, costStarts } = network;
    this.entries = new Int32Array(costStarts.length);
    this.local = new Float64Array(own.length);
    this.values = new Int32Array(sizes.length);
    this.thresholds = new Thresholds(own.length, context.random);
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

  /** Costs that are not whole drift as they are kept up to date, and could seem to fall for ever. */
  private *descend(): Pausable<void> {
    for (let sweep = 0; sweep < 100 && this.sweep(0) < 0; sweep++) if (this.context.effort.spend(0)) yield;
  }

  /** Finds what the cheapest change of a variable typically costs at a local minimum. */
  private *calibrate(start: Int32Array): Pausable<void> {
    const { sizes, starts } = this.network;
    this.reset(start);
    yield* this.descend();
    const stride = Math.ceil(sizes.length / 1000);
    const rises = new Float64Array(Math.floor(sizes.length / stride) || 0).map((_, at) => {
      const variable = at * stride;
      const costs = this.local.slice(starts[variable], starts[variable + 1]).sort();
      return (costs.find((cost) => cost > costs[0]) ?? costs[0]) - costs[0];
    });
    const costs = rises.filter((rise) => rise > 0).sort();
    this.typical = costs[costs.length >> 1] ?? 1;
  }

  private reset(start: Int32Array): void {
    const { entries, local, values } = this;
    const { sizes, starts, own, legStarts, legs, strides, costs, costStarts } = this.network;
    values.set(start);
    local.set(own);
    for (let table = 0; table < entries.length; table++) {
      entries[table] = costStarts[table];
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
    const { entries, local, values } = this;
    const { sizes, starts, legStarts, legs, strides, costs, holders, holderStarts, holderStrides } = this.network;
    let work = 0;
    for (let at = holderStarts[variable]; at < holderStarts[variable + 1]; at++) {
      const table = holders[at];
      const step = holderStrides[at] * (value - values[variable]);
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
