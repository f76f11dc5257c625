import { type Structure, tensorCount } from "../packed/structure.js";
import { orderByKey, type PackedLists } from "./packed-lists.js";

/** A tensor with more indices than this counts as one neighbour, since comparing them all takes quadratic time. */
const LARGEST_RANK_TO_COMPARE = 32;

/** The outcome of a breadth-first search. */
export interface Visits {
  readonly order: Int32Array;
  /** Per index, its number of neighbours. */
  readonly degrees: Int32Array;
  /** How many indices are connected to the start, if one was given. They come first. */
  readonly reached: number;
}

/** Each connected part is searched twice: to find a far end, and from that end. */
const SCOUTED = 1;
const PLACED = 2;

/**
 * The Cuthill–McKee order of all indices: breadth first, taking each index's new neighbours by rising degree.
 * Each connected part starts from a far end, except that of `start`.
 */
export function breadthFirst(structure: Structure, start?: number): Visits {
  const searcher = new Searcher(structure);
  const { order, degrees, indexVisits } = searcher;
  const reached = start === undefined ? 0 : searcher.search(start, 0, PLACED);
  // An index of least degree is often an end already, in which case the search from it finds the opposite one.
  const seeds = orderByKey(degrees, order.length);
  for (let next = 0, placed = reached; placed < order.length; next++) {
    if (indexVisits[seeds[next]] !== 0) continue;
    const end = searcher.search(seeds[next], placed, SCOUTED);
    let farthest = order[end - 1];
    for (let at = end - 2; at >= searcher.lastLevel; at--) {
      if (degrees[order[at]] < degrees[farthest]) farthest = order[at];
    }
    placed = searcher.search(farthest, placed, PLACED);
  }
  return { order, degrees, reached };
}

class Searcher {
  readonly order: Int32Array;
  readonly degrees: Int32Array;
  /** Per index, the last kind of search that reached it. */
  readonly indexVisits: Uint8Array;
  /** Where the deepest level of the last search starts in the order. */
  lastLevel = 0;
  private readonly tensorVisits: Uint8Array;
  private readonly structure: Structure;
  private readonly links: PackedLists;

  constructor(structure: Structure) {
    this.structure = structure;
    this.links = linksOf(structure);
    this.degrees = countNeighbours(structure, this.links);
    this.order = new Int32Array(structure.sizes.length);
    this.indexVisits = new Uint8Array(structure.sizes.length);
    this.tensorVisits = new Uint8Array(tensorCount(structure));
  }

  /** Writes the part of `start` into the order from place `from`, and returns the place after it. */
  search(start: number, from: number, visit: number): number {
    const { order, links, indexVisits, tensorVisits } = this;
    const { starts, indices } = this.structure;
    let end = from;
    const reach = (index: number): void => {
      if (indexVisits[index] !== visit) order[end++] = index;
      indexVisits[index] = visit;
    };
    reach(start);
    for (let head = from, levelEnd = from; head < end; head++) {
      if (head === levelEnd) {
        this.lastLevel = head;
        levelEnd = end;
      }
      const found = end;
      for (let slot = links.starts[order[head]]; slot < links.starts[order[head] + 1]; slot++) {
        const link = links.indices[slot];
        if (link >= 0) reach(link);
        else if (tensorVisits[~link] !== visit) {
          tensorVisits[~link] = visit;
          for (let at = starts[~link]; at < starts[~link + 1]; at++) reach(indices[at]);
        }
      }
      if (end - found > 1) this.sortByDegree(found, end);
    }
    return end;
  }

  private sortByDegree(from: number, end: number): void {
    const { order, degrees } = this;
    if (end - from > 16) {
      order.subarray(from, end).sort((a, b) => degrees[a] - degrees[b]);
      return;
    }
    // The library's sort costs more to call than so few take to insert.
    for (let next = from + 1; next < end; next++) {
      const index = order[next];
      let at = next;
      for (; at > from && degrees[order[at - 1]] > degrees[index]; at--) order[at] = order[at - 1];
      order[at] = index;
    }
  }
}

/**
 * Per index, what it is tied to: the other index of a pair, or ~t for a larger tensor t.
 * Naming a pair's other index outright saves three cache misses in four on a large shuffled graph.
 */
function linksOf({ sizes, starts, indices }: Structure): PackedLists {
  const ends = new Int32Array(sizes.length + 1);
  for (let tensor = 0; tensor + 1 < starts.length; tensor++) {
    if (starts[tensor + 1] - starts[tensor] < 2) continue;
    for (let at = starts[tensor]; at < starts[tensor + 1]; at++) ends[indices[at]]++;
  }
  for (let index = 0; index < sizes.length; index++) ends[index + 1] += ends[index];
  const links = new Int32Array(ends[sizes.length]);
  for (let tensor = starts.length - 2; tensor >= 0; tensor--) {
    const first = starts[tensor];
    const rank = starts[tensor + 1] - first;
    for (let leg = 0; leg < rank && rank > 1; leg++) {
      links[--ends[indices[first + leg]]] = rank === 2 ? indices[first + 1 - leg] : ~tensor;
    }
  }
  return { starts: ends, indices: links };
}

function countNeighbours({ sizes, starts, indices }: Structure, links: PackedLists): Int32Array {
  const degrees = new Int32Array(sizes.length);
  const seenFrom = new Int32Array(sizes.length).fill(-1);
  const isNew = (neighbour: number, index: number): number => {
    const previous = seenFrom[neighbour];
    seenFrom[neighbour] = index;
    return previous === index ? 0 : 1;
  };
  for (let index = 0; index < sizes.length; index++) {
    let degree = 0;
    seenFrom[index] = index;
    for (let slot = links.starts[index]; slot < links.starts[index + 1]; slot++) {
      const link = links.indices[slot];
      const rank = link >= 0 ? 2 : starts[~link + 1] - starts[~link];
      if (link >= 0) degree += isNew(link, index);
      else if (rank > LARGEST_RANK_TO_COMPARE) degree++;
      else for (let at = starts[~link]; at < starts[~link + 1]; at++) degree += isNew(indices[at], index);
    }
    degrees[index] = Math.min(degree, sizes.length - 1);
  }
  return degrees;
}
