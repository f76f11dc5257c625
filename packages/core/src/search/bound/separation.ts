// Finds cycles whose claims add up to less than 1 in the relaxation. Each edge is as long as its cut is far from 0 or 1,
// and a tree of shortest paths puts every spin on a side. An edge that disagrees with the sides closes such a cycle.
import type { Effort } from "../../planning/effort.js";
import { Heap } from "../../planning/heap.js";
import type { Cycles } from "./cycles.js";

/** Added to the length of every edge, so that cycles of few edges come first. */
const hop = 0.002;

/** A cycle must be shorter than this to be worth its upkeep, and one round adds at most so many. */
const longest = 0.98;
const cyclesPerEdge = 3;

/** A scrambled number for a claim. Their sum tells cycles apart, and a clash only loses a cycle. */
function keyOf(claim: number): number {
  const mixed = Math.imul(claim + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 2;
}

/** The search for cycles, with room for a glass of up to so many spins. */
export class Separation {
  private readonly queue: Heap;
  private readonly keys: Float64Array;
  private readonly lengths: Float64Array;
  private readonly parents: Int32Array;
  /** The claim on the edge to the parent that the relaxation all but denies. */
  private readonly claims: Int32Array;
  private readonly depths: Int32Array;
  private readonly sides: Uint8Array;
  /** `run` for a spin that has been reached, and one more once it is settled. */
  private readonly marks: Int32Array;
  private readonly cycle: Int32Array;
  private readonly known = new Set<number>();
  private run = 0;

  constructor(
    spins: number,
    private readonly effort: Effort,
    private readonly random: () => number,
  ) {
    this.queue = new Heap(spins);
    this.keys = new Float64Array(spins);
    this.lengths = new Float64Array(spins);
    this.parents = new Int32Array(spins);
    this.claims = new Int32Array(spins);
    this.depths = new Int32Array(spins);
    this.sides = new Uint8Array(spins);
    this.marks = new Int32Array(spins);
    this.cycle = new Int32Array(spins + 1);
  }

  /** Adds cycles from trees round spins taken at random, for about `work`. Returns how many. */
  extend(cycles: Cycles, work: number): number {
    const { effort, known } = this;
    const { spins, weights } = cycles.glass;
    const before = cycles.count;
    known.clear();
    for (let cycle = 0; cycle < before; cycle++) {
      let key = 0;
      for (let at = cycles.starts.data[cycle]; at < cycles.starts.data[cycle + 1]; at++)
        key = (key + keyOf(cycles.claims.data[at])) & 0x3fffffff;
      known.add(key);
    }
    effort.spent += 40 * before + 2 * cycles.claims.length;
    const until = effort.spent + work;
    const first = Math.floor(this.random() * spins);
    const most = Math.ceil((cyclesPerEdge * weights.length) / spins);
    // A large prime scatters the roots, and still comes to each once.
    for (let turn = 0; turn < spins && effort.spent < until; turn++)
      this.grow(cycles, (first + turn * 15485863) % spins, most);
    return cycles.count - before;
  }

  private grow(cycles: Cycles, root: number, most: number): void {
    const { queue, keys, lengths, parents, claims, depths, sides, marks } = this;
    const { starts, edgesAt, neighbours } = cycles.glass;
    const { cuts } = cycles;
    this.run += 2;
    const { run } = this;
    const enough = cycles.count + most;
    let work = 0;
    keys[root] = lengths[root] = depths[root] = sides[root] = 0;
    parents[root] = -1;
    queue.set(root, 0);
    while (queue.length > 0 && cycles.count < enough) {
      const spin = queue.pop();
      marks[spin] = run + 1;
      work += 50 + 9 * (starts[spin + 1] - starts[spin]);
      for (let at = starts[spin]; at < starts[spin + 1] && cycles.count < enough; at++) {
        const other = neighbours[at];
        const edge = edgesAt[at];
        if (marks[other] === run + 1) {
          const claim = 2 * edge + (1 ^ sides[spin] ^ sides[other]);
          const length = Math.abs((claim & 1) - cuts[edge]);
          if (length < longest && other !== parents[spin]) work += this.close(cycles, spin, other, claim, length);
          continue;
        }
        const length = 0.5 - Math.abs(cuts[edge] - 0.5);
        const key = keys[spin] + length + hop;
        if (lengths[spin] + length >= 0.5 || (marks[other] === run && key >= keys[other])) continue;
        const isCut = cuts[edge] > 0.5 ? 1 : 0;
        marks[other] = run;
        keys[other] = key;
        lengths[other] = lengths[spin] + length;
        parents[other] = spin;
        claims[other] = 2 * edge + isCut;
        depths[other] = depths[spin] + 1;
        sides[other] = sides[spin] ^ isCut;
        queue.set(other, key);
        work += 20;
      }
    }
    queue.clear();
    this.effort.spent += work;
  }

  /** Adds the cycle that an edge closes in the tree, if it is short enough and new. Returns the work. */
  private close(cycles: Cycles, first: number, second: number, claim: number, length: number): number {
    const { cycle, parents, claims, depths, lengths } = this;
    let a = first;
    let b = second;
    let count = 1;
    let key = keyOf(claim);
    cycle[0] = claim;
    while (a !== b) {
      const deeper = depths[a] > depths[b] ? a : b;
      cycle[count++] = claims[deeper];
      key = (key + keyOf(claims[deeper])) & 0x3fffffff;
      if (deeper === a) a = parents[a];
      else b = parents[b];
      if (length + lengths[first] - lengths[a] + lengths[second] - lengths[b] >= longest) return 8 * count;
    }
    if (this.known.has(key)) return 30 + 8 * count;
    this.known.add(key);
    cycles.add(cycle, count, 0);
    return 80 + 16 * count;
  }
}
