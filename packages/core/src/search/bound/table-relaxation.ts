import type { Structure } from "../../packed/structure.js";
import type { Pausable } from "../../planning/effort.js";
import { IntList } from "../../support/int-list.js";
import type { Best } from "../best.js";
import type { Context } from "../context.js";
import { Propagation } from "../reduce/propagation.js";
import type { Restriction } from "../restriction.js";
import { grainOf, type Tables } from "../tables.js";
import { Messages } from "./messages.js";
import type { Relaxation } from "./relaxation.js";

/** Sweeps go on while a pair of them closes this share of the gap. */
const usefulGain = 0.1;
const usefulRootGain = 0.005;

/** The bound from messages, or from prohibitions alone where nothing has a cost. Decision v + 1 takes the value v. */
export class TableRelaxation implements Relaxation {
  private readonly state: Propagation;
  private readonly messages: Messages | undefined;
  /** Small random amounts that break ties between variables and between values. */
  private readonly jitter: Float64Array;
  private readonly isInfeasible: boolean;
  private hasFailed = false;
  private lastDecided = -1;
  /** The variable whose value has just failed, which is tried again until it holds. */
  private culprit = -1;

  constructor(
    private readonly network: Tables,
    private readonly best: Best,
    private readonly context: Context,
  ) {
    this.messages = grainOf(network) > 0 ? new Messages(network, context.effort) : undefined;
    this.state = this.messages ?? new Propagation(network, context.effort);
    this.jitter = network.own.map(() => context.random());
    this.isInfeasible = !this.state.start();
  }

  descend(): void {
    this.state.descend();
  }

  ascend(): void {
    this.state.ascend();
    this.hasFailed = false;
  }

  decide(decision: number): void {
    const { state } = this;
    const value = Math.abs(decision) - 1;
    const variable = state.variableOf[value];
    const first = this.network.starts[variable];
    this.lastDecided = decision > 0 ? variable : -1;
    if (decision < 0) this.hasFailed ||= state.has(value) && !state.remove(value);
    else if (!state.has(value)) this.hasFailed = true;
    else while (state.counts[variable] > 1) state.remove(state.members[first + Number(state.members[first] === value)]);
  }

  *tighten(slice: { bound: number }, isRoot: boolean): Pausable<void> {
    const { messages, best, context } = this;
    let isAlive = !this.isInfeasible && !this.hasFailed && (yield* this.settle());
    // Without a solution there is no gap to close, and the way back from a sweep is as large as the network.
    let paysToSweep = isRoot || (best.cost < Infinity && (messages?.savedBytes ?? 0) < context.memory / 8);
    for (const first = messages?.bound ?? 0; isAlive && messages && paysToSweep; ) {
      const before = messages.bound;
      slice.bound = Math.max(slice.bound, before);
      isAlive = (yield* this.sweep(messages, 1)) && (yield* this.sweep(messages, -1)) && (yield* this.settle());
      const gap = best.cost < Infinity ? best.cutoff - before : before - first;
      paysToSweep = messages.bound - before > (isRoot ? usefulRootGain : usefulGain) * gap;
    }
    if (!isAlive && this.lastDecided >= 0) this.culprit = this.lastDecided;
    else if (this.lastDecided === this.culprit) this.culprit = -1;
    slice.bound = isAlive ? Math.max(slice.bound, messages?.bound ?? 0) : Infinity;
  }

  /** The variable with the fewest values for the failures of its tables, at its most promising value. */
  choose(): number {
    const { counts, holders, holderStarts, failures, firstTable } = this.state;
    const { starts, isSignal } = this.network;
    let [chosen, highest] = [-1, 0];
    for (let variable = 0; variable < firstTable && highest < Infinity; variable++) {
      if (counts[variable] === 1) continue;
      let weight = 0;
      for (let at = holderStarts[variable]; at < holderStarts[variable + 1]; at++) {
        if (counts[firstTable + holders[at]] > 0) weight += failures[holders[at]];
      }
      this.context.effort.spent += 10 + 2 * (holderStarts[variable + 1] - holderStarts[variable]);
      if (weight === 0) continue;
      const merit = (weight + 0.5 * this.jitter[starts[variable]]) / counts[variable];
      const score = variable === this.culprit ? Infinity : isSignal[variable] ? 1e-9 * merit : merit;
      if (score > highest) [chosen, highest] = [variable, score];
    }
    return chosen < 0 ? 0 : this.cheapest(chosen, this.messages?.regrets) + 1;
  }

  guess(): Int32Array {
    const { sizes, starts } = this.network;
    return sizes.map((_, variable) => this.cheapest(variable, this.messages?.numbers) - starts[variable]);
  }

  shape(): Structure {
    const { state } = this;
    const { counts, legs, legStarts, firstTable } = state;
    const [starts, indices] = [new IntList(), new IntList()];
    for (let table = 0; firstTable + table < counts.length; table++) {
      if (counts[firstTable + table] === 0 || state.isEntailed(table)) continue;
      starts.push(indices.length);
      for (let leg = legStarts[table]; leg < legStarts[table + 1]; leg++)
        if (counts[legs[leg]] > 1) indices.push(legs[leg]);
    }
    starts.push(indices.length);
    this.context.effort.spent += 3 * counts.length + 10 * indices.length;
    return {
      sizes: counts.subarray(0, firstTable),
      starts: starts.view(),
      indices: indices.view(),
      output: new Int32Array(),
    };
  }

  restriction(): Restriction {
    return this.state.restriction();
  }

  private cheapest(variable: number, costs: Float64Array | undefined): number {
    const { members, counts } = this.state;
    const first = this.network.starts[variable];
    const known = first + (this.best.values?.[variable] ?? -1);
    let [chosen, least] = [first, Infinity];
    for (let at = first; at < first + counts[variable]; at++) {
      // Costs are whole, so half of the jitter only breaks ties.
      const cost = (costs?.[members[at]] ?? 0) + (members[at] === known ? 0 : 0.5 * this.jitter[members[at]]);
      if (cost < least) [chosen, least] = [members[at], cost];
    }
    return chosen;
  }

  private *settle(): Pausable<boolean> {
    const { state, messages, best } = this;
    do {
      if (messages) messages.cutoff = best.cutoff;
      if (!state.propagate() || messages?.reviseVariables() === false) return false;
      if (this.context.effort.spend(100)) yield;
    } while (state.isUnsettled);
    return true;
  }

  private *sweep(messages: Messages, direction: number): Pausable<boolean> {
    const { counts, firstTable } = messages;
    const count = counts.length - firstTable;
    for (let table = direction > 0 ? 0 : count - 1; table >= 0 && table < count; table += direction) {
      if (counts[firstTable + table] === 0) continue;
      if (!messages.revise(table, direction)) {
        messages.failures[table]++;
        return false;
      }
      if (this.context.effort.spend(10)) yield;
    }
    return true;
  }
}
