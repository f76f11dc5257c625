import {
  type AnyChain,
  type ChainReader,
  type ChoiceTable,
  choiceWidth,
  dimAt,
  runningTotal,
  type Values,
} from "../packed/chain.js";

/** A table for `entries` choices; in memory that other threads can use if `shared`. */
export function allocateChoices(chain: AnyChain, entries: number, shared = false): ChoiceTable {
  const width = choiceWidth(chain);
  const buffer = new (shared ? SharedArrayBuffer : ArrayBuffer)(entries * width) as ArrayBuffer;
  return new { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array }[width](buffer);
}

/** The number of choices of all sites before a given one. */
export function choiceStarts(chain: AnyChain, reader: ChainReader): (site: number) => number {
  const { dims } = chain;
  if (typeof dims === "number" && chain.kind !== "band") return (site) => (site === 0 ? 0 : 1 + (site - 1) * dims);
  return runningTotal(chain.length, (site) => reader.states(site));
}

/** Follows the choices of sites `from` up to `to − 1`, which start the table, and returns the state after them. */
export function followChoices(
  chain: AnyChain,
  reader: ChainReader,
  [from, to]: readonly [number, number],
  table: ChoiceTable,
  firstState: number,
  values: Values,
): number {
  let state = firstState;
  for (let site = from, start = 0; site < to; site++) {
    values[site] = table[start + state];
    start += reader.states(site);
    state = (state * dimAt(chain.dims, site) + values[site]) % reader.states(site + 1);
  }
  return state;
}
