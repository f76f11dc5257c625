import { InputError } from "@melocoton/core";
import { largestTotal, overflowError, show, type Work } from "@melocoton/core/internal";
import type { Layered, SparseTable } from "../problem/layered.js";
import type { LayerRow } from "./row.js";
import type { NamedSum, SumDefinition } from "./sums.js";
import type { Unrolled } from "./unroll.js";
import type { Variable } from "./variables.js";

/** One part of a formulation. Make one with `layer`, or take a ready-made one such as `linearConstraint`. */
export interface Layer {
  /** Names the layer in errors and reports. */
  readonly name: string;
  /**
   * The running sum that the layer is, if it is one.
   * @internal
   */
  readonly sum?: SumDefinition;
  /**
   * Adds the layer's tensors.
   * @internal
   */
  build(builder: LayerBuilder): Work<void> | undefined;
}

/** The sizes of one layer's signal. */
export interface LayerReport {
  /** The layer's name. */
  readonly name: string;
  /**
   * How many signals pass from each of its variables to the next, after pruning. Empty if it rejects everything, or if
   * its signals are only ever made on demand.
   */
  readonly signalSizes: readonly number[];
}

/** The sizes of an unrolled layer's signal. */
export function signalSizesOf({ steps }: Unrolled): number[] {
  return steps?.slice(0, -1).map(({ signals }) => signals) ?? [];
}

/** Collects the sparse tensors of signal layers. */
export class SignalBuilder implements Layered {
  readonly signalSizes: number[];
  readonly tables: SparseTable[];
  private total = 0;

  /** Signals are numbered after the `n` variables, and after those of `earlier`, whose tables are taken over. */
  constructor(
    private readonly n: number,
    earlier?: Layered,
  ) {
    this.signalSizes = [...(earlier?.signalSizes ?? [])];
    this.tables = [...(earlier?.tables ?? [])];
  }

  /** Adds a table. */
  addSparse(table: SparseTable): void {
    let largest = 0;
    for (let at = 0; table.costs && at < table.count; at++) largest = Math.max(largest, Math.abs(table.costs[at]));
    this.total += largest;
    if (this.total > largestTotal) throw overflowError(`the layer ${show(table.name)}`);
    this.tables.push(table);
  }

  /** The index of a new signal, in a list that is empty for a signal of one value, which needs none. */
  addSignal(size: number): number[] {
    return size > 1 ? [this.n + this.signalSizes.push(size) - 1] : [];
  }

  /**
   * Adds the steps of a layer over the given variables, joined by new signals.
   * @param opened - The variable that stands for the signal after some number of steps, where there is one.
   */
  addPath(
    name: string,
    over: readonly number[],
    { steps, endCosts }: Unrolled,
    opened?: ReadonlyMap<number, number>,
  ): void {
    let received: number[] = [];
    steps?.forEach(({ incoming, values, outgoing, costs, signals }, position) => {
      const variable = opened?.get(position + 1);
      const isNeeded = position < steps.length - 1 || endCosts;
      const sent = variable !== undefined ? [variable] : isNeeded ? this.addSignal(signals) : [];
      this.addSparse({
        name,
        indices: [...received, over[position], ...sent],
        columns: [...received.map(() => incoming), values, ...sent.map(() => outgoing)],
        count: values.length,
        costs,
        sends: sent.length > 0 && variable === undefined,
      });
      received = sent;
    });
    if (steps && !endCosts) return;
    const count = endCosts?.length ?? 0;
    const columns = received.map(() => Int32Array.from({ length: count }, (_, signal) => signal));
    this.addSparse({ name, indices: received, columns, count, costs: endCosts, sends: false });
  }
}

/** What the layers of a formulation add themselves to. */
export class LayerBuilder extends SignalBuilder {
  readonly reports: LayerReport[] = [];
  /** Every layer of the user's own, unrolled or not. */
  readonly written: LayerRow[] = [];
  /** What is left for the questions to unfold. */
  readonly rows: LayerRow[] = [];
  readonly sums: NamedSum[] = [];

  /** `addTable` takes a full table of costs over distinct variables. */
  constructor(
    readonly numbers: ReadonlyMap<Variable, number>,
    readonly heavySums: ReadonlySet<SumDefinition>,
    readonly addTable: (place: string, variables: readonly number[], costs: ArrayLike<number>) => void,
  ) {
    super(numbers.size);
  }

  /** The numbers of some variables; with `distinct`, none may come twice. */
  indicesOf(variables: readonly Variable[], place: string, distinct = false): number[] {
    return variables.map((variable, at) => {
      const number = this.numbers.get(variable);
      if (number === undefined)
        throw new InputError(`${place}: ${show(variable?.name ?? variable)} is not among the formulation's variables`);
      if (distinct && variables.indexOf(variable) < at)
        throw new InputError(`${place}: the variable ${show(variable.name)} is listed twice`);
      return number;
    });
  }
}
