// Parts of the assignments around good ones, which are small or narrow enough to be solved exactly.
import type { Glass } from "../glass.js";
import { keeping, type Restriction, RestrictionWriter } from "../restriction.js";
import { holdersOf, type Tables } from "../tables.js";
import { restrictionOfGroups, Ties } from "../ties.js";

/**
 * The assignments that are made of pieces of the given ones. In a glass, spins stay tied along the edges on which all of
 * those agree (Houdayer and Martin's renormalisation). Elsewhere a variable keeps the values that it has in them.
 */
export function between(network: Tables, glass: Glass | undefined, parents: readonly Int32Array[]): Restriction {
  const { starts, own, isSignal } = network;
  if (!glass) {
    const isKept = new Uint8Array(own.length);
    isSignal.forEach((flag, variable) => {
      if (flag) isKept.fill(1, starts[variable], starts[variable + 1]);
      for (const values of parents) isKept[starts[variable] + values[variable]] = 1;
    });
    return keeping(starts, (value) => isKept[value] === 1);
  }
  const patterns = new Int32Array(glass.spins);
  for (const values of parents)
    for (let spin = 0; spin < values.length; spin++) patterns[spin] = (patterns[spin] << 1) | values[spin];
  const ties = new Ties(glass.spins);
  for (let at = 0; at < glass.ends.length; at += 2) {
    const differences = patterns[glass.ends[at]] ^ patterns[glass.ends[at + 1]];
    if (differences === 0 || differences === 2 ** parents.length - 1)
      ties.tie(glass.ends[at], glass.ends[at + 1], differences & 1);
  }
  return restrictionOfGroups(ties.groups());
}

/** Makes windows: some variables that lie close together are free, with all signals, and the rest are held. */
export class Windows {
  private readonly holders: number[][];

  constructor(
    private readonly network: Tables,
    private readonly random: () => number,
  ) {
    this.holders = holdersOf(network);
  }

  /** A window of about `size` variables in an assignment. */
  around(values: Int32Array, size: number): Restriction {
    const { sizes, tables, isSignal } = this.network;
    const { random } = this;
    const isSeen = new Uint8Array(sizes.length);
    const isFree = isSignal.slice();
    const border: number[] = [];
    // Taking from the front of the border makes a ball, and from anywhere in it a ragged shape.
    const raggedness = random() ** 2;
    for (let free = 0, next = 0; free < size && next < sizes.length; next++) {
      if (next === border.length || random() < raggedness / 8) {
        let start = Math.floor(random() * sizes.length);
        if (next === border.length) while (isSeen[start]) start = (start + 1) % sizes.length;
        if (!isSeen[start]) border.splice(next, 0, start);
        isSeen[start] = 1;
      }
      const pick = next + Math.floor(raggedness * random() * (border.length - next));
      const variable = border[pick];
      border[pick] = border[next];
      if (!isFree[variable]) free++;
      isFree[variable] = 1;
      for (const table of this.holders[variable]) {
        for (const other of tables[table].scope) {
          if (!isSeen[other]) border.push(other);
          isSeen[other] = 1;
        }
      }
    }
    const writer = new RestrictionWriter();
    isFree.forEach((flag, variable) => {
      if (flag) writer.free(sizes[variable]);
      else writer.fix(values[variable]);
    });
    return writer.finish();
  }
}
