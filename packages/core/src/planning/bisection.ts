import { IntList } from "../support/int-list.js";
import type { Effort, Pausable } from "./effort.js";
import { Heap } from "./heap.js";
import { identityOrder, type PackedLists, transpose } from "./packed-lists.js";

/** Weighted vertices, and weighted nets that each tie two or more of them together. */
export interface Hypergraph {
  readonly vertexWeights: Float64Array;
  readonly netWeights: Float64Array;
  /** The vertices of each net. */
  readonly pins: PackedLists;
  /** The nets of each vertex. */
  readonly nets: PackedLists;
}

const COARSEST = 48;
const FIRST_CUTS = 5;

/** Nets with more pins say little about which vertices belong together, and take quadratic time to rate. */
const LARGEST_NET_TO_RATE = 64;

/**
 * Merges the vertices of each group into one, and drops those of group −1.
 * Nets that no longer tie two vertices go, as do those of weight 0.
 */
export function regroup(graph: Omit<Hypergraph, "nets">, groups: Int32Array, groupCount: number): Hypergraph {
  const vertexWeights = new Float64Array(groupCount);
  for (let vertex = 0; vertex < groups.length; vertex++) {
    if (groups[vertex] >= 0) vertexWeights[groups[vertex]] += graph.vertexWeights[vertex];
  }
  const netWeights = new Float64Array(graph.netWeights.length);
  const starts = new Int32Array(netWeights.length + 1);
  const indices = new IntList(graph.pins.indices.length);
  const lastNet = new Int32Array(groupCount).fill(-1);
  let count = 0;
  for (let net = 0; net < netWeights.length; net++) {
    if (graph.netWeights[net] === 0) continue;
    for (let at = graph.pins.starts[net]; at < graph.pins.starts[net + 1]; at++) {
      const group = groups[graph.pins.indices[at]];
      if (group < 0 || lastNet[group] === net) continue;
      lastNet[group] = net;
      indices.push(group);
    }
    if (indices.length - starts[count] < 2) {
      indices.length = starts[count];
      continue;
    }
    netWeights[count] = graph.netWeights[net];
    starts[++count] = indices.length;
  }
  const pins = { starts: starts.subarray(0, count + 1), indices: indices.view() };
  return { vertexWeights, netWeights: netWeights.subarray(0, count), pins, nets: transpose(pins, groupCount) };
}

/**
 * Gives each vertex a side, 0 or 1, so that the nets with pins on both sides weigh little and neither side has more
 * than `largestShare` of the vertex weight. Multilevel: pair vertices up repeatedly, cut the small graph that is left,
 * and improve the cut at each level on the way back by Fiduccia–Mattheyses passes.
 */
export function* bisect(
  graph: Hypergraph,
  largestShare: number,
  random: () => number,
  effort: Effort,
): Pausable<Uint8Array> {
  const total = graph.vertexWeights.reduce((sum, weight) => sum + weight, 0);
  const finer: { graph: Hypergraph; groups: Int32Array }[] = [];
  let coarse = graph;
  while (coarse.vertexWeights.length > COARSEST) {
    const { groups, count } = pairUp(coarse, (3 * total) / COARSEST, random);
    if (count > 0.95 * groups.length) break;
    finer.push({ graph: coarse, groups });
    if (effort.spend(1e4 + 120 * coarse.pins.indices.length)) yield;
    coarse = regroup(coarse, groups, count);
  }

  const improved = function* (level: Hypergraph, sides: Uint8Array): Pausable<Cut> {
    const cut = new Cut(level, sides, largestShare * total);
    for (let better = true; better; ) {
      better = cut.improve(random);
      if (effort.spend(cut.takeWork())) yield;
    }
    return cut;
  };
  let best: Cut | undefined;
  for (let attempt = 0; attempt < FIRST_CUTS; attempt++) {
    // One vertex against the rest is out of balance, so the first pass grows a region around it.
    const sides = new Uint8Array(coarse.vertexWeights.length);
    sides[Math.floor(random() * sides.length)] = 1;
    const cut = yield* improved(coarse, sides);
    if (!best || cut.badness() < best.badness()) best = cut;
  }
  let { sides } = best as Cut;
  for (const level of finer.reverse()) {
    const projected = new Uint8Array(level.groups.length);
    for (let vertex = 0; vertex < projected.length; vertex++) projected[vertex] = sides[level.groups[vertex]];
    sides = (yield* improved(level.graph, projected)).sides;
  }
  return sides;
}

/** Pairs each vertex, in random order, with the free neighbour to which it is tied most for that neighbour's weight. */
function pairUp(graph: Hypergraph, heaviest: number, random: () => number): { groups: Int32Array; count: number } {
  const { vertexWeights, netWeights, pins, nets } = graph;
  const groups = new Int32Array(vertexWeights.length).fill(-1);
  const ties = new Float64Array(groups.length);
  const neighbours = new IntList();
  const waiting = identityOrder(groups.length);
  let count = 0;
  for (let left = groups.length; left > 0; left--) {
    const drawn = Math.floor(random() * left);
    const vertex = waiting[drawn];
    waiting[drawn] = waiting[left - 1];
    if (groups[vertex] >= 0) continue;
    groups[vertex] = count;
    for (let held = nets.starts[vertex]; held < nets.starts[vertex + 1]; held++) {
      const net = nets.indices[held];
      const size = pins.starts[net + 1] - pins.starts[net];
      if (size > LARGEST_NET_TO_RATE) continue;
      for (let at = pins.starts[net]; at < pins.starts[net + 1]; at++) {
        const other = pins.indices[at];
        if (groups[other] >= 0) continue;
        if (ties[other] === 0) neighbours.push(other);
        ties[other] += netWeights[net] / (size - 1);
      }
    }
    let partner = vertex;
    let strongest = 0;
    while (neighbours.length > 0) {
      const other = neighbours.data[--neighbours.length];
      const strength = ties[other] / vertexWeights[other];
      ties[other] = 0;
      if (strength <= strongest || vertexWeights[vertex] + vertexWeights[other] > heaviest) continue;
      strongest = strength;
      partner = other;
    }
    groups[partner] = count++;
  }
  return { groups, count };
}

/** A split of a hypergraph that knows what moving each vertex across would gain. */
class Cut {
  readonly sides: Uint8Array;
  private readonly graph: Hypergraph;
  private readonly heaviestSide: number;
  private readonly sideWeights = new Float64Array(2);
  /** Entry 2n + s counts the pins of net n on side s. */
  private readonly pinCounts: Int32Array;
  private readonly gains: Float64Array;
  /** Per vertex, a little noise that breaks ties between gains, or NaN once it has moved in this pass. */
  private readonly jitter: Float64Array;
  private readonly queues: Heap[];
  private weight = 0;
  private work = 0;

  constructor(graph: Hypergraph, sides: Uint8Array, heaviestSide: number) {
    const { vertexWeights, netWeights, pins } = graph;
    this.graph = graph;
    this.sides = sides;
    this.heaviestSide = heaviestSide;
    this.pinCounts = new Int32Array(2 * netWeights.length);
    this.gains = new Float64Array(sides.length);
    this.jitter = new Float64Array(sides.length);
    this.queues = [new Heap(sides.length), new Heap(sides.length)];
    for (let vertex = 0; vertex < sides.length; vertex++) this.sideWeights[sides[vertex]] += vertexWeights[vertex];
    for (let net = 0; net < netWeights.length; net++) {
      for (let at = pins.starts[net]; at < pins.starts[net + 1]; at++) {
        this.pinCounts[2 * net + sides[pins.indices[at]]]++;
      }
      this.credit(net, 1, false);
    }
    this.work = 1e4 + 15 * pins.indices.length;
  }

  /** The weight of the cut nets, plus a steep penalty for any lack of balance. */
  badness(): number {
    const excess = Math.max(this.sideWeights[0], this.sideWeights[1]) / this.heaviestSide - 1;
    return this.weight + 1e6 * Math.max(0, excess);
  }

  /** The work done since the last call. */
  takeWork(): number {
    const { work } = this;
    this.work = 0;
    return work;
  }

  /** Moves vertices across by best gain, each once at most, keeps the best split seen, and tells if it is new. */
  improve(random: () => number): boolean {
    const { sides, queues, jitter, pinCounts } = this;
    const { pins, netWeights } = this.graph;
    const phase = random();
    for (let vertex = 0; vertex < sides.length; vertex++) jitter[vertex] = (((vertex + 1) * phase * 997) % 1) / 1024;
    for (let net = 0; net < netWeights.length; net++) {
      if (pinCounts[2 * net] === 0 || pinCounts[2 * net + 1] === 0) continue;
      for (let at = pins.starts[net]; at < pins.starts[net + 1]; at++) this.enqueue(pins.indices[at]);
    }
    const moved = new IntList();
    const patience = 20 + Math.min(150, sides.length / 8);
    let least = this.badness();
    let kept = 0;
    while (moved.length - kept < patience) {
      const vertex = this.nextToMove();
      if (vertex < 0) break;
      jitter[vertex] = Number.NaN;
      moved.push(vertex);
      this.move(vertex, true);
      if (this.badness() < least - 1e-6) [least, kept] = [this.badness(), moved.length];
    }
    while (moved.length > kept) this.move(moved.data[--moved.length], false);
    for (const queue of queues) queue.clear();
    this.work += 20 * sides.length;
    return kept > 0;
  }

  private nextToMove(): number {
    const { queues, sideWeights, gains, heaviestSide } = this;
    let best = -1;
    for (let side = 0; side < 2; side++) {
      if (queues[side].length === 0 && sideWeights[side] > heaviestSide) {
        // No net leads out of the heavy side, so another connected part has to be opened.
        const free = this.sides.findIndex((at, vertex) => at === side && !Number.isNaN(this.jitter[vertex]));
        this.work += 5 * this.sides.length;
        return free;
      }
      if (queues[side].length === 0) continue;
      const vertex = queues[side].peek();
      if (sideWeights[1 - side] + this.graph.vertexWeights[vertex] > heaviestSide) continue;
      if (best < 0 || gains[vertex] + this.jitter[vertex] > gains[best] + this.jitter[best]) best = vertex;
    }
    return best < 0 ? best : queues[this.sides[best]].pop();
  }

  private move(vertex: number, requeue: boolean): void {
    const { nets, vertexWeights } = this.graph;
    const { pinCounts, sides } = this;
    const from = sides[vertex];
    this.sideWeights[from] -= vertexWeights[vertex];
    this.sideWeights[1 - from] += vertexWeights[vertex];
    for (let held = nets.starts[vertex]; held < nets.starts[vertex + 1]; held++) {
      const net = nets.indices[held];
      // A net that keeps two pins on each side bears on no gain.
      const matters = pinCounts[2 * net + from] <= 2 || pinCounts[2 * net + 1 - from] <= 1;
      sides[vertex] = from;
      if (matters) this.credit(net, -1, false);
      sides[vertex] = 1 - from;
      pinCounts[2 * net + from]--;
      pinCounts[2 * net + 1 - from]++;
      if (matters) this.credit(net, 1, requeue);
    }
    sides[vertex] = 1 - from;
    this.work += 100;
  }

  /** Adds a net's share to the cut's weight and to the gains of its pins, or with `sign` −1 takes it back. */
  private credit(net: number, sign: number, requeue: boolean): void {
    const { pinCounts, sides, gains } = this;
    const { pins, netWeights } = this.graph;
    const weight = sign * netWeights[net];
    if (pinCounts[2 * net] > 0 && pinCounts[2 * net + 1] > 0) this.weight += weight;
    for (let at = pins.starts[net]; at < pins.starts[net + 1]; at++) {
      const vertex = pins.indices[at];
      if (pinCounts[2 * net + sides[vertex]] === 1) gains[vertex] += weight;
      if (pinCounts[2 * net + 1 - sides[vertex]] === 0) gains[vertex] -= weight;
      if (requeue) this.enqueue(vertex);
    }
    this.work += (requeue ? 30 : 8) * (pins.starts[net + 1] - pins.starts[net]);
  }

  private enqueue(vertex: number): void {
    const key = -this.gains[vertex] - this.jitter[vertex];
    if (!Number.isNaN(key)) this.queues[this.sides[vertex]].set(vertex, key);
  }
}
