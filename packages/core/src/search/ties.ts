import { type Restriction, RestrictionWriter } from "./restriction.js";

/** Spins that are held on the same side or on opposite sides: a union–find with parities. */
export class Ties {
  /** How many ties have joined two groups. */
  joined = 0;
  /** For each spin, twice its parent, plus 1 if it is opposite to that. */
  private readonly links: Int32Array;

  constructor(spins: number) {
    this.links = new Int32Array(spins);
    for (let spin = 0; spin < spins; spin++) this.links[spin] = 2 * spin;
  }

  /** Twice the first spin of the group, plus 1 if this one is opposite to it. */
  find(spin: number): number {
    const { links } = this;
    let [at, parity] = [spin, 0];
    while (links[at] >> 1 !== at) {
      links[at] = links[links[at] >> 1] ^ (links[at] & 1);
      parity ^= links[at] & 1;
      at = links[at] >> 1;
    }
    return 2 * at + parity;
  }

  /** Ties two spins, to opposite sides if `parity` is 1. False if they are already tied the other way. */
  tie(first: number, second: number, parity: number): boolean {
    const a = this.find(first);
    const b = this.find(second) ^ parity;
    if (a >> 1 === b >> 1) return a === b;
    this.links[Math.max(a, b) >> 1] = Math.min(a, b) ^ (Math.max(a, b) & 1);
    this.joined++;
    return true;
  }

  /** For each spin, twice the number of its group, plus 1 if it is opposite to the group's first spin. */
  groups(): Int32Array {
    const groups = new Int32Array(this.links.length);
    for (let spin = 0, count = 0; spin < groups.length; spin++) {
      const found = this.find(spin);
      groups[spin] = found >> 1 === spin ? 2 * count++ : groups[found >> 1] ^ (found & 1);
    }
    return groups;
  }
}

const [along, against] = [
  [0, 1],
  [1, 0],
];

/** The restriction of the variables to groups of spins, as from `Ties.groups`. The ground's group is fixed. */
export function restrictionOfGroups(groups: Int32Array): Restriction {
  const writer = new RestrictionWriter();
  const ground = groups[groups.length - 1];
  const leaders = new Int32Array(groups.length).fill(-1);
  for (let spin = 0; spin + 1 < groups.length; spin++) {
    const group = groups[spin] >> 1;
    const values = groups[spin] & 1 ? against : along;
    if (group === ground >> 1) writer.fix((groups[spin] ^ ground) & 1);
    else if (leaders[group] < 0) leaders[group] = writer.keep(values);
    else writer.follow(leaders[group], values);
  }
  return writer.finish();
}
