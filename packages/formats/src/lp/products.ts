// Our writer gives each product of bits a variable of its own, for solvers of linear models. This takes them out again.
import type { Row, Term } from "../polynomial/polynomial.js";
import type { LpFile } from "./parse.js";

/** What the names of those variables start with. */
export const productPrefix = "and#";

/** The factors of y, if its rows say just this: y − x ≤ 0 for each factor x, and then y − Σx ≥ 1 − their number. */
function factorsOf(y: number, rows: readonly Row[], isFactor: (variable: number) => boolean): number[] | undefined {
  const text = ({ terms, min, max }: Omit<Row, "at">): string =>
    `${terms.map(({ weight, literals }) => `${weight}×${literals.join("×")}`)} ${min} ${max}`;
  const factors = rows.slice(0, -1).map(({ terms }) => terms[1]?.literals[0]);
  const less = (variables: number[]): Term[] =>
    [y, ...variables].map((each, at) => ({ weight: at === 0 ? 1 : -1, literals: [each] }));
  const expected = [
    ...factors.map((x) => ({ terms: less([x]), max: 0 })),
    { terms: less(factors), min: 1 - factors.length },
  ];
  return factors.length > 0 && factors.every(isFactor) && rows.every((row, at) => text(row) === text(expected[at]))
    ? factors
    : undefined;
}

/** The same file with the products in the objective, and the variables that then stand for nothing. */
export function withProducts(file: LpFile): { file: LpFile; idle: ReadonlySet<number> } {
  const { columns } = file;
  const isPlainBit = (at: number): boolean =>
    columns[at]?.kind === "binary" && columns[at].lower === undefined && columns[at].upper === undefined;
  const rowsOf = new Map<number, Row[]>();
  columns.forEach(({ name }, at) => {
    if (name.startsWith(productPrefix) && isPlainBit(at)) rowsOf.set(at, []);
  });
  if (rowsOf.size === 0) return { file, idle: new Set() };
  for (const row of file.rows)
    for (const { literals } of row.terms) for (const at of literals) rowsOf.get(at)?.push(row);
  const products = new Map<number, number[]>();
  for (const [y, rows] of rowsOf) {
    const factors = factorsOf(y, rows, (x) => isPlainBit(x) && !rowsOf.has(x));
    if (factors) products.set(y, factors);
  }
  const objective = file.objective.map(({ weight, literals }) => ({
    weight,
    literals: literals.flatMap((at) => products.get(at) ?? [at]),
  }));
  const rows = file.rows.filter(({ terms }) => !products.has(terms[0]?.literals[0]));
  return { file: { ...file, objective, rows }, idle: new Set(products.keys()) };
}
