import { IntList } from "../support/int-list.js";
import { startsOf } from "./tables.js";

/**
 * A part of all assignments, as the assignments of fewer or smaller variables. Each old variable is fixed, or follows
 * a new one; several may follow the same.
 */
export interface Restriction {
  /** The number of values of each new variable, which is at least 2. */
  readonly sizes: Int32Array;
  /** For each old variable, the new one that it follows, or −1. */
  readonly leaders: Int32Array;
  /** Old variable v takes `values[starts[v] + a]` when its leader takes a, and `values[starts[v]]` if it has none. */
  readonly starts: Int32Array;
  readonly values: Int32Array;
}

/** Writes a restriction down, one old variable after another. */
export class RestrictionWriter {
  private readonly sizes = new IntList();
  private readonly leaders = new IntList();
  private readonly starts = new IntList();
  private readonly values = new IntList();

  /** The next variable takes one value. */
  fix(value: number): void {
    this.follow(-1, [value]);
  }

  /** The next variable takes any of some values. Returns its leader. */
  keep(values: ArrayLike<number>): number {
    if (values.length > 1) this.sizes.push(values.length);
    const leader = values.length > 1 ? this.sizes.length - 1 : -1;
    this.follow(leader, values);
    return leader;
  }

  /** The next variable takes any of its values. */
  free(size: number): number {
    const values = new Array<number>(size);
    for (let value = 0; value < size; value++) values[value] = value;
    return this.keep(values);
  }

  /** The next variable takes the value that is listed for that of an earlier leader. */
  follow(leader: number, values: ArrayLike<number>): void {
    this.leaders.push(leader);
    this.starts.push(this.values.length);
    for (let at = 0; at < values.length; at++) this.values.push(values[at]);
  }

  /** The finished restriction. */
  finish(): Restriction {
    this.starts.push(this.values.length);
    const { sizes, leaders, starts, values } = this;
    return { sizes: sizes.view(), leaders: leaders.view(), starts: starts.view(), values: values.view() };
  }
}

/** The restriction to the values that are flagged, in their run of all values. Each variable has at least one. */
export function keeping(starts: Int32Array, isKept: (value: number) => boolean): Restriction {
  const writer = new RestrictionWriter();
  for (let variable = 0; variable + 1 < starts.length; variable++) {
    const values: number[] = [];
    for (let at = starts[variable]; at < starts[variable + 1]; at++) if (isKept(at)) values.push(at - starts[variable]);
    writer.keep(values);
  }
  return writer.finish();
}

/** The restriction that leaves nothing out. */
export function everything(sizes: Int32Array): Restriction {
  return keeping(startsOf(sizes), () => true);
}

/** The restriction to one assignment. */
export function pointAt(values: Int32Array): Restriction {
  const starts = new Int32Array(values.length + 1).map((_, variable) => variable);
  return { sizes: new Int32Array(), leaders: new Int32Array(values.length).fill(-1), starts, values };
}

/** The old variables' values for those of the new ones. */
export function expand({ leaders, starts, values }: Restriction, assignment: ArrayLike<number>): Int32Array {
  return leaders.map((leader, variable) => values[starts[variable] + (leader < 0 ? 0 : assignment[leader])]);
}

/**
 * A restriction of the new variables of `outer`, in terms of its old ones. A variable for which `reopened` gives a size
 * takes all of its values instead.
 */
export function compose(outer: Restriction, inner: Restriction, reopened?: ReadonlyMap<number, number>): Restriction {
  const writer = new RestrictionWriter();
  const renamed = new Int32Array(inner.sizes.length).fill(-1);
  outer.leaders.forEach((middle, variable) => {
    const size = reopened?.get(variable);
    const start = outer.starts[variable];
    if (size !== undefined) writer.free(size);
    else if (middle < 0) writer.fix(outer.values[start]);
    else {
      const values: number[] = [];
      for (let at = inner.starts[middle]; at < inner.starts[middle + 1]; at++)
        values.push(outer.values[start + inner.values[at]]);
      const leader = inner.leaders[middle];
      if (leader < 0) writer.fix(values[0]);
      else if (renamed[leader] < 0) renamed[leader] = writer.keep(values);
      else writer.follow(renamed[leader], values);
    }
  });
  return writer.finish();
}

/** The memory that a restriction takes. */
export function bytesOf({ sizes, leaders, starts, values }: Restriction): number {
  return [sizes, leaders, starts, values].reduce((bytes, list) => bytes + list.buffer.byteLength + 200, 0);
}
