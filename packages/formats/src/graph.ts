// A file that holds only a graph names no problem, so the user says what to ask of it.
import { InputError } from "@melocoton/core";
import type { Label, Problem } from "@melocoton/networks";
import { assemble, TermBuilder } from "@melocoton/networks/internal";
import { cliqueProblem } from "./cliques.js";
import { checkLimit } from "./limits.js";
import { QuadraticBuilder } from "./quadratic-builder.js";
import type { Reading } from "./reading.js";
import { sumOfWeights } from "./sums.js";
import { counted } from "./text.js";

/** What can be asked of a graph. */
export const objectives = ["independent-set", "cut", "clique"] as const;

/** Calls a visitor with the ends of each edge, from 0, and its weight. */
export type Edges = (visit: (i: number, j: number, weight: number) => void) => void;

/** The problem whose cost is the weight of the cut. The two sides are spins, or else 0 and 1. */
export function cutProblem(labels: readonly Label[], edges: Edges, place: () => string, reading: Reading): Problem {
  const { binary } = reading.options;
  const builder = new QuadraticBuilder(binary ? "binary" : "spin", place);
  const weights: number[] = [];
  let loops = 0;
  edges((i, j, weight) => {
    if (i === j) loops++;
    else if (binary) {
      // An edge is cut when xᵢ + xⱼ − 2·xᵢ·xⱼ is 1.
      builder.addLinear(i, weight);
      builder.addLinear(j, weight);
      builder.add(i, j, -2 * weight);
    } else {
      // An edge is cut when (1 − sᵢ·sⱼ) / 2 is 1.
      builder.add(i, j, -weight / 2);
      weights.push(weight);
    }
  });
  if (loops > 0)
    reading.note(`ignored ${counted(loops, "loop")}, which no cut can hold; is this a matrix, not a graph?`);
  return builder.finish(labels.length, { labels, sense: "max", offset: sumOfWeights(weights) / 2 });
}

const notBoth = Float64Array.of(0, 0, 0, Infinity);

/** An undirected graph, in which an edge counts once however often and in whichever direction it is listed. */
export class Graph {
  /** The weights of the vertices that have one. Others weigh 1. */
  readonly vertexWeights: Map<number, number> = new Map();
  private readonly edges = new Map<number, number>();
  private loops = 0;
  private repeats = 0;

  /** `place` names the edge being added, for errors. */
  constructor(
    private readonly labels: readonly Label[],
    private readonly place: () => string,
    private readonly reading: Reading,
  ) {}

  /** The number of distinct edges. */
  get size(): number {
    return this.edges.size;
  }

  /** Adds an edge between two vertices, which count from 0. */
  add(i: number, j: number, weight = 1): void {
    const key = Math.min(i, j) * this.labels.length + Math.max(i, j);
    const earlier = this.edges.get(key);
    if (i === j) this.loops++;
    else if (earlier === undefined) checkLimit(this.edges.set(key, weight).size, "pairs", this.place);
    else if (earlier === weight || this.reading.options.objective !== "cut") this.repeats++;
    else throw new InputError(`${this.place()}: this edge has the weight ${weight}, but was listed with ${earlier}`);
  }

  /** The problem that the options ask for. */
  problem(): Problem {
    const { labels, edges, vertexWeights, reading } = this;
    const { options, note, spell } = reading;
    const n = labels.length;
    if (options.objective === undefined) {
      const meanings = [
        "the most vertices without an edge among them",
        "the most edges between two sides",
        "the most vertices that are all joined",
      ];
      const choices = objectives.map((name, at) => `  ${spell("objective", name)}: ${meanings[at]}`);
      throw new InputError(["the file holds only a graph, so say what to find in it:", ...choices].join("\n"));
    }
    if (this.loops > 0) note(`ignored ${counted(this.loops, "loop")} from a vertex to itself`);
    if (this.repeats > 0)
      note(`each edge counts once, though ${counted(this.repeats, "line repeats", "lines repeat")} one`);
    const forEachEdge: Edges = (visit) => {
      for (const [key, weight] of edges) visit(Math.floor(key / n), key % n, weight);
    };
    if (options.objective === "cut") {
      if (vertexWeights.size > 0) note("the weights of the vertices play no part in a cut");
      return cutProblem(labels, forEachEdge, this.place, reading);
    }
    if (new Set(edges.values()).add(1).size > 1) note("the weights of the edges play no part in a set of vertices");
    const problem =
      options.objective === "independent-set" ? this.heaviestSet(forEachEdge) : this.heaviestClique(forEachEdge);
    return labels.every((label, vertex) => label === vertex) ? problem : { ...problem, labels };
  }

  /** The heaviest set of vertices that holds none of some pairs. */
  private heaviestSet(forEachPair: Edges): Problem {
    const n = this.labels.length;
    const builder = new TermBuilder(2, this.place);
    for (let vertex = 0; vertex < n; vertex++) builder.addTable([vertex], [0, this.vertexWeights.get(vertex) ?? 1]);
    forEachPair((i, j) => builder.addTable([i, j], notBoth));
    return assemble("tensor-qudo", n, 2, builder.finish(true), { sense: "max" });
  }

  private heaviestClique(forEachEdge: Edges): Problem {
    const { labels, edges } = this;
    const n = labels.length;
    const neighbours = labels.map((): number[] => []);
    forEachEdge((i, j) => {
      neighbours[i].push(j);
      neighbours[j].push(i);
    });
    const forEachGap: Edges = (visit) => {
      checkLimit((n * (n - 1)) / 2 - edges.size, "pairs", () => "the pairs of vertices that no edge joins");
      for (let i = 0; i < n; i++) for (let j = i + 1; j < n; j++) if (!edges.has(i * n + j)) visit(i, j, 1);
    };
    return cliqueProblem(
      neighbours,
      () => this.heaviestSet(() => {}),
      () => this.heaviestSet(forEachGap),
    );
  }
}
