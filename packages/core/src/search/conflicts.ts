// Bits that mostly exclude each other, as in an independent set. Choosing a bit earns its gain, and choosing both bits of
// a pair costs their penalty, which may be infinite, or negative.
import { placesIn } from "../planning/packed-lists.js";
import { holdersOf, isOfPairs, type Tables } from "./tables.js";

/** The bits are numbered anew, those with the fewest conflicts first. */
export interface Conflicts {
  /** The value that counts as chosen, the variable of each bit, and the cost if none is chosen. */
  readonly chosen: number;
  readonly variables: Int32Array;
  readonly constant: number;
  readonly gains: Float64Array;
  /** For each bit, those that share a table with it, and the penalties. Those below zero come first. */
  readonly neighbours: readonly Int32Array[];
  readonly penalties: readonly Float64Array[];
  /**
   * For each bit, `words` words that flag those in conflict with it: their penalty is at least all that one of the two
   * can earn, so that leaving it out never loses.
   */
  readonly masks: Int32Array;
  readonly words: number;
}

/** Conflicts must be this share of the pairs with a table, and this many for each bit. Cycles serve sparser ones better. */
const leastShare = 0.6;
const leastDegree = 8;

/** The masks take the square of this in bits. */
const mostBits = 8192;

function read(network: Tables, chosen: number): Conflicts | undefined {
  const { sizes, own, tables } = network;
  const gains = Float64Array.from(sizes, (_, at) => own[2 * at + 1 - chosen] - own[2 * at + chosen]);
  let constant = sizes.reduce((sum, _, at) => sum + own[2 * at + 1 - chosen], network.constant);
  const rewards = new Float64Array(sizes.length);
  const ofTable = Float64Array.from(tables, ({ scope, costs }) => {
    const flip = chosen === 1 ? 0 : 3;
    const neither = costs[flip];
    const penalty = costs[3 ^ flip] + neither - costs[1 ^ flip] - costs[2 ^ flip];
    constant += neither;
    gains[scope[0]] -= costs[2 ^ flip] - neither;
    gains[scope[1]] -= costs[1 ^ flip] - neither;
    for (const variable of scope) rewards[variable] -= Math.min(0, penalty);
    return penalty;
  });
  if (!Number.isFinite(constant) || !gains.every(Number.isFinite)) return undefined;
  const isConflict = tables.map(
    ({ scope: [a, b] }, table) =>
      ofTable[table] > 0 && ofTable[table] >= Math.min(gains[a] + rewards[a], gains[b] + rewards[b]),
  );
  const count = isConflict.reduce((sum, flag) => sum + Number(flag), 0);
  if (count < leastShare * tables.length || 2 * count < Math.min(leastDegree, sizes.length / 2) * sizes.length)
    return undefined;

  const holders = holdersOf(network);
  const degrees = holders.map((held) => held.reduce((sum, table) => sum + Number(isConflict[table]), 0));
  const variables = sizes.map((_, variable) => variable).sort((a, b) => degrees[a] - degrees[b] || gains[b] - gains[a]);
  const places = placesIn(variables);
  const words = Math.ceil(sizes.length / 32);
  const masks = new Int32Array(words * sizes.length);
  const [neighbours, penalties]: [Int32Array[], Float64Array[]] = [[], []];
  variables.forEach((variable, bit) => {
    const held = holders[variable].sort((a, b) => Number(ofTable[b] < 0) - Number(ofTable[a] < 0));
    neighbours.push(
      Int32Array.from(held, (table) => places[tables[table].scope[0] + tables[table].scope[1] - variable]),
    );
    penalties.push(Float64Array.from(held, (table) => ofTable[table]));
    neighbours[bit].forEach((other, at) => {
      if (isConflict[held[at]]) masks[words * bit + (other >> 5)] |= 1 << other;
    });
  });
  return {
    chosen,
    variables,
    constant,
    gains: Float64Array.from(variables, (variable) => gains[variable]),
    neighbours,
    penalties,
    masks,
    words,
  };
}

/** The conflicts of a network of bits and pairs, if it has enough of them. */
export function conflictsOf(network: Tables): Conflicts | undefined {
  if (network.sizes.length > mostBits || !isOfPairs(network)) return undefined;
  return read(network, 1) ?? read(network, 0);
}
