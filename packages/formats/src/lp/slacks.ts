// CPLEX, Gurobi and GLPK write a constraint with two sides as an equation with a slack variable of their own.
import { sumOfWeights } from "../sums.js";
import type { LpFile } from "./parse.js";

const slackName = /^(~r_\d+|(MPS_)?Rg.+)$/;

/** The same file with those constraints restored, and the slacks, which then stand for nothing. */
export function withoutSlacks(file: LpFile): { file: LpFile; slacks: ReadonlySet<number> } {
  const { columns } = file;
  const uses = new Int32Array(columns.length);
  for (const terms of [file.objective, ...file.rows.map((row) => row.terms)])
    for (const { weight, literals } of terms) for (const at of literals) uses[at] += Number(weight !== 0);
  const slacks = new Set<number>();
  const rows = file.rows.map((row) => {
    const term = row.terms.find(
      ({ weight, literals: [at, other] }) =>
        (weight === 1 || weight === -1) &&
        other === undefined &&
        uses[at] === 1 &&
        columns[at].kind === "continuous" &&
        slackName.test(columns[at].name),
    );
    const { min: value } = row;
    if (!term || typeof value !== "number" || value !== row.max) return row;
    const { lower = 0, upper = Infinity } = columns[term.literals[0]];
    const [min, max] = (term.weight === 1 ? [-upper, -lower] : [lower, upper]).map((end) =>
      Number.isFinite(end) ? sumOfWeights([value, end]) : undefined,
    );
    slacks.add(term.literals[0]);
    return { ...row, terms: row.terms.filter((other) => other !== term), min, max };
  });
  return { file: { ...file, rows }, slacks };
}
