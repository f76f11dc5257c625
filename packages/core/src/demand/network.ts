// A network some of whose tensors are too large to be listed. Their entries are made as a contraction reaches them.

/** A tensor whose entries are given. */
export interface Factor {
  readonly indices: readonly number[];
  /** For each index, its position in each entry, in lexicographic order. Without them the tensor is dense and row-major. */
  readonly columns?: readonly Int32Array[];
  readonly count: number;
  /** The cost to minimise of each entry. Absent where all are 0. */
  readonly costs: ArrayLike<number> | undefined;
  /** Whether the costs are whole numbers that no rounding has touched. */
  readonly isWhole: boolean;
  /** Whether the last index is a signal, which the others determine. It comes before the tensors that receive it. */
  readonly sends: boolean;
}

/** Numbers signals as they come, so that equal ones get the same number. */
export interface SignalPool<Signal = unknown> {
  readonly signals: readonly Signal[];
  /** The memory of the pool and its signals, roughly. */
  readonly bytes: number;
  numberOf(signal: Signal): number;
  /** Throws if the step at `position` has changed a signal since it was numbered. */
  checkUnchanged(number: number, position: number): void;
}

/** A row of tensors, one for each of some variables, that is given by the rule for passing its signal on. */
export interface Row<Signal = unknown> {
  readonly over: readonly number[];
  readonly start: Signal;
  /** The most signals that may be kept at one place. */
  readonly maxSignals: number;
  /** The outgoing signal of the latest step that accepted. */
  readonly sent: Signal;
  /** The only values worth a step, in rising order, or `undefined` for all. The next call may overwrite them. */
  listed(signal: Signal, position: number): ArrayLike<number> | undefined;
  /** The cost of a step with a listed value, in the row's own sense. `Infinity` rejects. */
  step(signal: Signal, value: number, position: number): number;
  /** The same, for a value that need not be listed. */
  follow(signal: Signal, value: number, position: number): number;
  /** The cost of ending with a signal, likewise. */
  end(signal: Signal): number;
  /** The best that the steps from `position` on and the end can add, or `undefined` if the row does not say. */
  bound(signal: Signal, position: number): number | undefined;
  /** A pool with room for about so many signals. */
  newPool(expected: number): SignalPool<Signal>;
  /** The error for a row that has rejected what it accepted before. */
  unsteady(): Error;
}

/** Allows only `min ≤ Σ addends[i][value of over[i]] ≤ max`. Addends are whole, and no sum of them passes 2^53. */
export interface Sum {
  /** A variable may come more than once. */
  readonly over: readonly number[];
  readonly addends: readonly ArrayLike<number>[];
  readonly min: number;
  readonly max: number;
}

/** The network. Its first indices are variables, and the others are signals that factors send. */
export interface DemandNetwork {
  readonly sizes: readonly number[];
  /** Every variable, in an order in which the factors reach only a short way. */
  readonly line: Int32Array;
  readonly factors: readonly Factor[];
  readonly rows: readonly Row[];
  /** What the costs and bounds of rows are multiplied by, to be minimised. */
  readonly sign: 1 | -1;
  readonly sums: readonly Sum[];
}

/** The entry of a listed tensor that agrees with the values of its indices, a sent signal aside, or −1. */
export function findEntry(
  { indices, columns, count, sends }: Pick<Required<Factor>, "indices" | "columns" | "count" | "sends">,
  valueAt: (axis: number) => number,
): number {
  const known = indices.length - Number(sends);
  for (let low = 0, high = count - 1; low <= high; ) {
    const middle = (low + high) >> 1;
    let difference = 0;
    for (let axis = 0; axis < known && difference === 0; axis++) difference = columns[axis][middle] - valueAt(axis);
    if (difference === 0) return middle;
    if (difference < 0) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}
