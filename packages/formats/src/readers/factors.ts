// What UAI and BIF share: factors that multiply, whose logarithms are maximised, and evidence.
import { packDims } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { assemble, TermBuilder } from "@melocoton/networks/internal";
import { checkLimit } from "../limits.js";
import { plainSpelling } from "../numbers.js";

/** The logarithm of a weight of at least 0, or `Infinity`, which forbids, for 0. `written` gives its text. */
export function logarithmOf(weight: number, written: () => string): number {
  if (weight > 1e-300) return Math.log(weight);
  // A weight too small for a double still has a logarithm, and must not forbid.
  const [mantissa, exponent = "0"] = plainSpelling(written()).split(/e/i);
  return Number(mantissa) > 0 ? Math.log(Number(mantissa)) + Number(exponent) * Math.LN10 : Infinity;
}

/** Collects factors. Observed variables leave them, which narrows the network, and keep only their value. */
export class FactorBuilder {
  private readonly terms: TermBuilder;
  private entries = 0;

  /** `observed` has a position or −1 for each variable. */
  constructor(
    private readonly dims: Int32Array,
    private readonly observed: Int32Array | undefined,
    private readonly place: () => string,
  ) {
    this.terms = new TermBuilder(dims, place);
  }

  /** Room for a table, within the limit on all of them. */
  allocate(size: number): Float64Array {
    this.entries = checkLimit(this.entries + size, "entries", this.place);
    return new Float64Array(size);
  }

  /** Adds a table of logarithms, the last variable running fastest. */
  add(scope: Int32Array, table: Float64Array): void {
    const { dims, observed } = this;
    let [kept, stride] = [table, 1];
    for (let at = scope.length - 1; observed && at >= 0; at--) {
      const [dim, value] = [dims[scope[at]], observed[scope[at]]];
      if (value < 0) stride *= dim;
      else if (dim > 1) kept = kept.filter((_, entry) => Math.floor(entry / stride) % dim === value);
    }
    this.terms.addTable(observed ? scope.filter((variable) => observed[variable] < 0) : scope, kept);
  }

  /** The problem. */
  finish(): Problem {
    const { dims, terms } = this;
    this.observed?.forEach((value, variable) => {
      if (value >= 0)
        terms.addTable(
          [variable],
          this.allocate(dims[variable])
            .fill(Infinity)
            .fill(0, value, value + 1),
        );
    });
    return assemble("tensor-qudo", dims.length, packDims(dims), terms.finish(true), { sense: "max" });
  }
}
