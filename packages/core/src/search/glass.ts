// Bits with costs on pairs, as a graph: an assignment costs the constant plus the weights of the edges that it cuts.
// The costs of single bits are edges to one more spin, the ground, so turning all spins over changes nothing.
import { commonDivisor, isOfPairs, startsOf, type Tables } from "./tables.js";

/** A weighted graph with no two edges between the same spins. */
export class Glass {
  /** The edges at spin s are `edgesAt[starts[s]]` onwards, and `neighbours` has their other ends. */
  readonly starts: Int32Array;
  readonly edgesAt: Int32Array;
  readonly neighbours: Int32Array;

  /** Edge e joins `ends[2e]` and `ends[2e + 1]`. */
  constructor(
    readonly spins: number,
    readonly ends: Int32Array,
    readonly weights: Float64Array,
    readonly constant: number,
  ) {
    const left = new Int32Array(spins);
    for (let at = 0; at < ends.length; at++) left[ends[at]]++;
    this.starts = startsOf(left);
    this.edgesAt = new Int32Array(ends.length);
    this.neighbours = new Int32Array(ends.length);
    for (let at = 0; at < ends.length; at++) {
      const slot = this.starts[ends[at] + 1] - left[ends[at]]--;
      this.edgesAt[slot] = at >> 1;
      this.neighbours[slot] = ends[at ^ 1];
    }
  }

  /** The cost when each spin is on the side 0 or 1. */
  costOf(sides: ArrayLike<number>): number {
    const { ends, weights } = this;
    let cost = this.constant;
    for (let edge = 0; edge < weights.length; edge++)
      cost += weights[edge] * (sides[ends[2 * edge]] ^ sides[ends[2 * edge + 1]]);
    return cost;
  }

  /** For each spin, the sum of the magnitudes of its weights. */
  strengths(): Float64Array {
    const sums = new Float64Array(this.spins);
    for (let at = 0; at < this.ends.length; at++) sums[this.ends[at]] += Math.abs(this.weights[at >> 1]);
    return sums;
  }

  /** A divisor of every cut, which is the sum of the cuts round its spins less twice the edges among them. */
  grain(): number {
    const sums = new Float64Array(this.spins);
    for (let at = 0; at < this.ends.length; at++) sums[this.ends[at]] += this.weights[at >> 1];
    const ofEdges = this.weights.reduce((grain, weight) => commonDivisor(2 * weight, grain), 0);
    return sums.reduce((grain, sum) => commonDivisor(sum, grain), ofEdges);
  }
}

/**
 * The glass of a network of bits and pairs whose costs are even, or `undefined` for any other network. Spin v is
 * variable v, and the last is the ground. A forbidden entry costs more than `ceiling` in it.
 */
export function glassOf(network: Tables, ceiling: number): Glass | undefined {
  if (!isOfPairs(network)) return undefined;
  const { sizes, own, tables, constant } = network;
  const ground = sizes.length;
  const penalty = ceiling - constant + 2;
  const fields = new Float64Array(ground);
  const ends = new Int32Array(2 * (tables.length + ground));
  const weights = new Float64Array(tables.length + ground);
  let [edges, sum, magnitude] = [0, constant, 0];
  const link = (first: number, second: number, weight: number, isKept = false): void => {
    if (weight === 0 && !isKept) return;
    ends[2 * edges] = first;
    ends[2 * edges + 1] = second;
    weights[edges++] = weight;
  };
  const finite = (cost: number): number => {
    magnitude += Math.min(cost, penalty);
    return Math.min(cost, penalty);
  };
  for (const { scope, costs, isLink } of tables) {
    const [neither, second, first, both] = [finite(costs[0]), finite(costs[1]), finite(costs[2]), finite(costs[3])];
    sum += neither;
    fields[scope[0]] += (first + both - neither - second) / 2;
    fields[scope[1]] += (second + both - neither - first) / 2;
    link(scope[0], scope[1], (first + second - neither - both) / 2, isLink);
  }
  for (let spin = 0; spin < ground; spin++) {
    const [clear, set] = [finite(own[2 * spin]), finite(own[2 * spin + 1])];
    sum += clear;
    link(spin, ground, fields[spin] + set - clear);
  }
  // Penalties can take the sums past what is exact.
  if (magnitude > 2 ** 49) return undefined;
  return new Glass(ground + 1, ends.slice(0, 2 * edges), weights.slice(0, edges), sum);
}

/** The values of the variables when the spins are on the given sides. */
export function valuesOf(sides: ArrayLike<number>): Int32Array {
  const values = new Int32Array(sides.length - 1);
  for (let spin = 0; spin < values.length; spin++) values[spin] = sides[spin] ^ sides[values.length];
  return values;
}
