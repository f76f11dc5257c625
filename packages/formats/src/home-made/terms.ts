// The terms of people's own QUBO and Ising files, whose variables are whatever labels appear.
import { InputError } from "@melocoton/core";
import { IntList, show } from "@melocoton/core/internal";
import type { Label, Problem } from "@melocoton/networks";
import { Graph } from "../graph.js";
import { checkLimit } from "../limits.js";
import { bitsOrSpins, QuadraticBuilder } from "../quadratic-builder.js";
import type { Reading } from "../reading.js";
import { sumOfWeights } from "../sums.js";

/** Two names that differ only as slips of typing make them differ, if there are any. */
function lookAlikes(labels: readonly Label[]): [string, string] | undefined {
  const seen = new Map<string, string>();
  for (const label of labels) {
    if (typeof label !== "string") continue;
    const plain = label.normalize("NFKC").toLowerCase().replace(/\.$/, "");
    const earlier = seen.get(plain);
    if (earlier !== undefined) return [earlier, label];
    seen.set(plain, label);
  }
  return undefined;
}

/** Collects terms, each of which counts once. */
export class LabelledTerms {
  /** The terms without variables. */
  readonly constants: number[] = [];
  private readonly indices = new Map<Label, number>();
  private readonly ends = new IntList();
  private readonly weights: number[] = [];
  private hasDiagonal = false;

  /** `place` names the term being added, for errors. */
  constructor(private readonly place: () => string) {}

  /** The labels in the order in which they came. */
  get labels(): Label[] {
    return [...this.indices.keys()];
  }

  /** Whether a label is a variable already. */
  has(label: Label): boolean {
    return this.indices.has(label);
  }

  /** Makes a label a variable. */
  declare(label: Label): number {
    const index = this.indices.get(label);
    if (index !== undefined) return index;
    return checkLimit(this.indices.set(label, this.indices.size).size, "variables", this.place) - 1;
  }

  /** Adds the variables that a stated number of them implies and no term has: they count from 0, or else from 1. */
  fillUp(n: number): void {
    const { labels } = this;
    if (checkLimit(n, "variables", this.place) === labels.length) return;
    const first = [0, 1].find((low) =>
      labels.every((label) => typeof label === "number" && label >= low && label < low + n),
    );
    if (first === undefined)
      throw new InputError(
        `${this.place()}: the file announces ${n} variables, which does not fit the ${labels.length} labels in its terms`,
      );
    for (let label = first; label < first + n; label++) this.declare(label);
  }

  /** Adds weight·u·v. Without v, or where it is u, the term is linear. */
  add(weight: number, u: Label, v?: Label): void {
    this.hasDiagonal ||= u === v && weight !== 0;
    this.ends.push(this.declare(u));
    this.ends.push(this.declare(v ?? u));
    this.weights.push(weight);
  }

  /** The problem over bits or spins. */
  problem(reading: Reading, sense?: Problem["sense"]): Problem {
    const labels = this.ordered(reading);
    const domain = bitsOrSpins(reading);
    const builder = new QuadraticBuilder(domain, () => "the weights", this.weights.length);
    const pairs = new Float64Array(this.weights.length);
    let count = 0;
    this.forEachTerm(labels, (i, j, weight) => {
      builder.add(i, j, weight);
      // The two orders of a pair sort next to each other.
      if (i !== j && weight !== 0)
        pairs[count++] = 2 * (Math.min(i, j) * labels.length + Math.max(i, j)) + Number(i > j);
    });
    if (
      pairs
        .subarray(0, count)
        .sort()
        .some((key, at) => key % 2 === 1 && pairs[at - 1] === key - 1)
    )
      reading.note("some pairs are given in both orders, and both count, as in xᵀQx");
    if (domain === "spin" && this.hasDiagonal)
      reading.note("the diagonal is read as the fields h·s, not as the constants h·s²");
    return builder.finish(labels.length, { labels, sense, offset: sumOfWeights(this.constants) });
  }

  /** The problem that the options ask of the terms as the edges of a graph. */
  graphProblem(reading: Reading): Problem {
    const labels = this.ordered(reading);
    let edge = "";
    const graph = new Graph(labels, () => `the edge ${edge}`, reading);
    this.forEachTerm(labels, (i, j, weight) => {
      edge = `${labels[i]}, ${labels[j]}`;
      graph.add(i, j, weight);
    });
    return graph.problem();
  }

  /** Numbers rise, as in COO, and names stay in the order in which they came. */
  private ordered({ note }: Reading): Label[] {
    const { labels } = this;
    const twins = lookAlikes(labels);
    if (twins) note(`${twins.map(show).join(" and ")} look alike, but are two variables`);
    if (labels.length === 0) throw new InputError("the file has no terms with variables");
    return labels.every((label) => typeof label === "number") ? Array.from(Float64Array.from(labels).sort()) : labels;
  }

  private forEachTerm(labels: readonly Label[], visit: (i: number, j: number, weight: number) => void): void {
    const places = new Int32Array(labels.length);
    labels.forEach((label, place) => {
      places[this.indices.get(label) as number] = place;
    });
    const { data } = this.ends;
    for (let term = 0; term < this.weights.length; term++)
      visit(places[data[2 * term]], places[data[2 * term + 1]], this.weights[term]);
  }
}
