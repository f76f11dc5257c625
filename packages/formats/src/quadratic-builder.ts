import { InputError } from "@melocoton/core";
import type { Label, Problem } from "@melocoton/networks";
import { assemble, TermBuilder } from "@melocoton/networks/internal";
import type { Reading, ReadOptions } from "./reading.js";

/** The values that the variables of a quadratic problem take. */
export type Domain = "binary" | "spin" | { readonly dimension: number };

/** The domain that the options ask for, if they do. */
export function domainAsked({ spin, binary, dimension }: ReadOptions): Domain | undefined {
  if (spin) return "spin";
  if (binary) return "binary";
  return dimension === undefined ? undefined : { dimension };
}

/** The domain of a file that does not state one, which the user has to. */
export function bitsOrSpins({ options, spell }: Reading): "spin" | "binary" {
  if (options.spin || options.binary) return options.spin ? "spin" : "binary";
  throw new InputError(
    [
      "the file does not state the type of its variables, so say what they are:",
      `  ${spell("spin", true)}: -1 and 1`,
      `  ${spell("binary", true)}: 0 and 1`,
    ].join("\n"),
  );
}

/** The labels of a file that counts from 1. */
export function fromOne(n: number): number[] {
  const labels = new Array<number>(n);
  for (let variable = 0; variable < n; variable++) labels[variable] = variable + 1;
  return labels;
}

/** Collects the terms of a QUBO, an Ising model or a QUDO. Repeats stay apart, for the solver to add exactly. */
export class QuadraticBuilder {
  private readonly terms: TermBuilder;
  private readonly dims: number;
  private readonly single = [0];
  private readonly pair = [0, 0];

  /** `place` names the entry being added, for errors. */
  constructor(
    private readonly domain: Domain,
    place: () => string,
    expectedTerms?: number,
  ) {
    this.dims = typeof domain === "string" ? 2 : domain.dimension;
    this.terms = new TermBuilder(this.dims, place, expectedTerms);
  }

  /** Adds weight·x. */
  addLinear(variable: number, weight: number): void {
    this.single[0] = variable;
    if (weight !== 0) this.terms.addProduct(this.single, weight);
  }

  /** Adds an entry of a matrix. On the diagonal that is weight·x² in a QUDO, and otherwise the linear term. */
  add(row: number, column: number, weight: number): void {
    this.pair[0] = row;
    this.pair[1] = column;
    if (row === column && typeof this.domain === "string") this.addLinear(row, weight);
    else if (weight !== 0) this.terms.addProduct(this.pair, weight);
  }

  /** The problem. The labels must be distinct: checking millions of them again would cost more than the reading. */
  finish(
    n: number,
    { labels, ...options }: { labels?: readonly Label[]; sense?: Problem["sense"]; offset?: number } = {},
  ): Problem {
    const type = this.domain === "binary" ? "qubo" : this.domain === "spin" ? "ising" : "qudo";
    const problem = assemble(type, n, this.dims, this.terms.finish(false), options);
    return !labels || labels.every((label, variable) => label === variable) ? problem : { ...problem, labels };
  }
}
