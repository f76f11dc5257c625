// Finds the entries of one tensor that a restriction keeps. It moves positions alone, so it serves any kind of entry.
import type { Restriction } from "./restriction.js";
import { combinations, startsOf } from "./tables.js";

/** The entries of tensors under one restriction. Its results are valid until the next call. */
export class Gatherer {
  /** The new variables of the last tensor, in rising order. */
  scope: number[] = [];
  /** Where its `count` entries lay: row-major over the scope, or one for each of `rows`. */
  positions: Int32Array = new Int32Array(64);
  count = 0;
  private readonly oldStarts: Int32Array;
  private inverse: Int32Array | undefined;

  constructor(
    private readonly oldSizes: Int32Array,
    private readonly restriction: Restriction,
  ) {
    this.oldStarts = startsOf(oldSizes);
  }

  /** Gathers a dense tensor, which is row-major from 0 unless it has `strides`. */
  dense(old: ArrayLike<number>, strides?: ArrayLike<number>, offset = 0): void {
    const { sizes, leaders, starts, values } = this.restriction;
    const scope = this.begin(old);
    const positions = this.room(combinations(sizes, scope));
    positions[0] = offset;
    let filled = 1;
    // Each variable, from the fastest on, repeats the block so far once for each of its values.
    for (let axis = scope.length; axis >= 0; axis--) {
      const leader = axis === scope.length ? -1 : scope[axis];
      const size = leader < 0 ? 1 : sizes[leader];
      for (let value = size - 1; value >= 0; value--) {
        let shift = 0;
        for (let at = old.length - 1, stride = 1; at >= 0; stride *= this.oldSizes[old[at--]]) {
          if (leaders[old[at]] === leader) shift += (strides ? strides[at] : stride) * values[starts[old[at]] + value];
        }
        for (let at = 0; at < filled; at++) positions[value * filled + at] = positions[at] + shift;
      }
      filled *= size;
    }
    this.count = filled;
  }

  /** Gathers a sparse tensor, and returns the tuples that stay, back to back. */
  sparse(old: ArrayLike<number>, count: number, cell: (row: number, axis: number) => number): Int32Array {
    const { leaders } = this.restriction;
    const scope = this.begin(old);
    const inverse = this.inverted();
    const positions = this.room(count);
    const targets = Array.from(old, (variable) => scope.indexOf(leaders[variable]));
    const isRepeat = targets.map((target, axis) => target >= 0 && targets.indexOf(target) < axis);
    const rows = new Int32Array(count * scope.length);
    let kept = 0;
    for (let row = 0; row < count; row++) {
      let axis = 0;
      for (; axis < old.length; axis++) {
        const value = inverse[this.oldStarts[old[axis]] + cell(row, axis)];
        const at = kept * scope.length + targets[axis];
        if (value < 0 || (isRepeat[axis] && rows[at] !== value)) break;
        if (targets[axis] >= 0) rows[at] = value;
      }
      if (axis === old.length) positions[kept++] = row;
    }
    this.count = kept;
    return kept === count ? rows : rows.slice(0, kept * scope.length);
  }

  private begin(old: ArrayLike<number>): number[] {
    const scope: number[] = [];
    for (let at = 0; at < old.length; at++) {
      const leader = this.restriction.leaders[old[at]];
      if (leader < 0 || scope.includes(leader)) continue;
      let place = scope.push(leader) - 1;
      for (; place > 0 && scope[place - 1] > leader; place--) scope[place] = scope[place - 1];
      scope[place] = leader;
    }
    this.scope = scope;
    return scope;
  }

  private room(count: number): Int32Array {
    if (this.positions.length < count) this.positions = new Int32Array(count);
    return this.positions;
  }

  /** For each old value, that of its leader, or −1 if it is left out. */
  private inverted(): Int32Array {
    if (this.inverse) return this.inverse;
    const { starts, values } = this.restriction;
    const inverse = new Int32Array(this.oldStarts[this.oldSizes.length]).fill(-1);
    for (let variable = 0; variable < this.oldSizes.length; variable++) {
      for (let at = starts[variable]; at < starts[variable + 1]; at++)
        inverse[this.oldStarts[variable] + values[at]] = at - starts[variable];
    }
    this.inverse = inverse;
    return inverse;
  }
}
