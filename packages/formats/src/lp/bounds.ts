// The range of each variable of an .lp file: as declared, or else as its linear constraints imply.
import type { Row } from "../polynomial/polynomial.js";
import type { LpFile } from "./parse.js";

/** The least and the greatest value of each variable, which may be infinite. */
export interface Ranges {
  readonly lower: number[];
  readonly upper: number[];
}

/** A range that is wider than this is narrowed where the constraints allow. Others keep every value that they declare. */
const widest = 1024;

/** Each round carries a bound at least one constraint further. */
const mostRounds = 30;

/** Narrows the open ranges by one row. Rounding only ever widens them, since the row itself still holds afterwards. */
function narrow({ terms, min, max }: Row, { lower, upper }: Ranges, isOpen: readonly boolean[]): boolean {
  let hasChanged = false;
  for (const [side, bound] of [
    [1, max],
    [-1, min],
  ] as const) {
    if (bound === undefined) continue;
    // With the row as Σ a·x ≤ b, the least that each term can add.
    const least = terms.map(({ weight, literals: [at] }) => {
      const factor = side * Number(weight);
      return at === undefined ? factor : factor === 0 ? 0 : factor * (factor > 0 ? lower[at] : upper[at]);
    });
    const finite = least.filter(Number.isFinite);
    const room = side * Number(bound) - finite.reduce((sum, each) => sum + each, 0);
    const error = 1e-9 * finite.reduce((sum, each) => sum + Math.abs(each), Math.abs(Number(bound)));
    terms.forEach(({ weight, literals: [at] }, term) => {
      const isBounded = Number.isFinite(least[term]);
      if (!isOpen[at] || weight === 0 || least.length - finite.length > (isBounded ? 0 : 1)) return;
      const factor = side * Number(weight);
      const limit = (room + error + (isBounded ? least[term] : 0)) / factor;
      const [low, high] = [lower[at], upper[at]];
      // A range that would be empty keeps one value, which the row then refuses.
      if (factor > 0 && limit < high) upper[at] = Math.max(low, Math.floor(limit));
      if (factor < 0 && limit > low) lower[at] = Math.min(high, Math.ceil(limit));
      hasChanged ||= low !== lower[at] || high !== upper[at];
    });
  }
  return hasChanged;
}

/** The ranges of a file's variables. Those of whole numbers have whole ends. */
export function rangesOf({ columns, rows }: LpFile): Ranges {
  const lower = columns.map(({ kind, lower = 0 }) =>
    kind === "continuous" ? lower : Math.ceil(kind === "binary" ? Math.max(0, lower) : lower) + 0,
  );
  const upper = columns.map(({ kind, upper = Infinity }) =>
    kind === "continuous" ? upper : Math.floor(kind === "binary" ? Math.min(1, upper) : upper),
  );
  // Pyomo fixes its constant by a constraint.
  for (const { terms, min, max } of rows) {
    const at =
      terms.length === 1 && terms[0].weight === 1 && terms[0].literals.length === 1 ? terms[0].literals[0] : -1;
    if (columns[at]?.kind === "continuous" && min !== undefined && min === max && min >= lower[at] && min <= upper[at])
      lower[at] = upper[at] = Number(min);
  }
  const isOpen = columns.map(({ kind }, at) => kind === "integer" && upper[at] - lower[at] > widest);
  const useful = rows.filter(
    ({ terms }) =>
      terms.every(({ literals }) => literals.length <= 1) && terms.some(({ literals: [at] }) => isOpen[at]),
  );
  for (let round = 0, hasChanged = true; hasChanged && round < mostRounds; round++)
    hasChanged = useful.filter((row) => narrow(row, { lower, upper }, isOpen)).length > 0;
  return { lower: lower.map((value) => value + 0), upper };
}
