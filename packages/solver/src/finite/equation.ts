// The explicit equation. Ω is the network with B on one wire and + on the others, so it is that wire's half partial
// trace times B, and one backward pass gives it for every bit of every variable.

import { minPlus } from "@melocoton/core";
import { cheapestAssignment, marginalsOf, type Work } from "@melocoton/core/internal";
import { bitCount } from "@melocoton/networks/internal";
import { ArithmeticError } from "../errors.js";
import { feasible, type Model } from "../model.js";
import type { Bit, SolveResult } from "./result.js";

/** For each bit of a variable, `combine` of the entries of its row where the bit is clear, and of those where it is set. */
function overBits(
  row: readonly number[],
  combine: (a: number, b: number) => number,
  none: number,
): [clear: number, set: number][] {
  return Array.from({ length: bitCount(row.length) }, (_, bit) => {
    const sums: [number, number] = [none, none];
    row.forEach((entry, value) => {
      sums[(value >> bit) & 1] = combine(sums[(value >> bit) & 1], entry);
    });
    return sums;
  });
}

function openBits(omega: readonly (readonly number[])[]): Bit[] {
  return omega.flatMap((bits, variable) => bits.flatMap((value, bit) => (value === 0 ? [{ variable, bit }] : [])));
}

function listed(bits: readonly Bit[]): string {
  const first = bits.slice(0, 3).map(({ variable, bit }) => `bit ${bit} of variable ${variable}`);
  return `${bits.length} ${bits.length === 1 ? "bit" : "bits"} undetermined (${first.join(", ")}${bits.length > 3 ? ", …" : ""})`;
}

function spelt(bits: readonly number[]): number {
  return bits.reduce((value, omega, bit) => value + (omega > 0 ? 2 ** bit : 0), 0);
}

/** In the limit, Ω takes the sign of the side that holds the optimum. A bit on which optima differ is undetermined. */
export function* equationInTheLimit(model: Model, trace: boolean): Work<SolveResult> {
  const { n } = model.problem;
  const { subject, scaled } = model.exact();
  const { engine } = model;
  const rows = model.rowsOf(feasible(yield* marginalsOf(subject, minPlus, n, engine)));
  const omega = rows.map((row) => overBits(row, Math.min, Infinity).map(([clear, set]) => Math.sign(clear - set) + 0));
  const undetermined = openBits(omega);
  const isUnique = undetermined.length === 0;
  return {
    ...(isUnique
      ? model.solutionAt(Int32Array.from(omega, spelt))
      : model.solutionOf(feasible(yield* cheapestAssignment(subject, engine)))),
    optimal: true,
    notes: isUnique ? [] : [`ties leave ${listed(undetermined)}; they were taken from one of the optima`],
    undetermined,
    outOfRange: [],
    ...(trace && {
      trace: { scale: "cost", P: rows.map((row) => row.map(scaled)), omega },
    }),
  };
}

/** An Ω this small beside Z is rounding, not a sign. */
const noise = 1e-11;

/** Reads each bit from the marginals at a finite τ. */
export function equationFrom(model: Model, marginals: readonly number[][], trace: boolean): SolveResult {
  const omega = marginals.map((row) =>
    overBits(row, (a, b) => a + b, 0).map(([clear, set]) => (Math.abs(set - clear) > noise ? set - clear : 0)),
  );
  const undetermined = openBits(omega);
  const outOfRange = omega.flatMap((bits, variable) => (spelt(bits) < marginals[variable].length ? [] : [variable]));
  const positions = Int32Array.from(omega, spelt);
  for (const variable of outOfRange) {
    positions[variable] = marginals[variable].reduce(
      (best, share, value, row) => (share > row[best] ? value : best),
      0,
    );
  }
  const answer = model.solutionAt(positions);
  if (!Number.isFinite(answer.cost)) {
    const reason = undetermined.length > 0 ? `ties leave ${listed(undetermined)}, and ` : "";
    throw new ArithmeticError(
      `${reason}the bits of different assignments mix into a forbidden one; use a higher tau, or another method`,
    );
  }
  const notes = [
    ...(undetermined.length > 0 ? [`ties leave ${listed(undetermined)}; they were read as 0`] : []),
    ...(outOfRange.length > 0
      ? [
          `the bits of ${outOfRange.length} of the variables (the first is ${outOfRange[0]}) spell no value; those took their most likely one`,
        ]
      : []),
  ];
  return {
    ...answer,
    optimal: false,
    notes,
    undetermined,
    outOfRange,
    ...(trace && { trace: { scale: "linear", P: [...marginals], omega } }),
  };
}
