// How the variables of a problem are named, and which of them a row of wires shows.
import type { Problem } from "@melocoton/networks";
import { colours, fontSizes, type Point, type Text, textAt } from "./scene.js";
import { amount, fullName, grouped, isolated, type Run, shortened, widthOf } from "./text.js";

/** The bit that an explicit equation reads. */
export interface Equation {
  /** The variable's index. */
  readonly variable: number;
  readonly bit: number;
}

/** The tooltip of an index. */
export function wireTitle(name: string, size: number): string {
  return `${isolated(name)}: size ${size}`;
}

/** A variable's name as plain text. */
export function variableName({ labels }: Problem, variable: number): string {
  return labels ? fullName(labels[variable]) : `x${variable}`;
}

/** A variable's name as it is drawn. */
export function variableRuns({ labels }: Problem, variable: number): Run[] {
  return labels
    ? [{ text: isolated(shortened(labels[variable])) }]
    : [{ text: "x" }, { text: String(variable), script: "sub" }];
}

/** The variables from `first` to `last`: a single one that is shown, or a stretch that is left out. */
export interface Column {
  readonly first: number;
  readonly last: number;
  readonly isElided: boolean;
}

/** The columns for `n` variables, of which `limit` are shown: those nearest to the two ends and to the focus. */
export function columnsOf(n: number, limit: number, focus?: number): Column[] {
  const shown = new Set<number>();
  for (let step = 0; shown.size < Math.min(n, limit); step++) {
    const near = focus === undefined ? [] : [focus - step, focus + step];
    for (const variable of [...near, step, n - 1 - step])
      if (variable >= 0 && variable < n && shown.size < limit) shown.add(variable);
  }
  return [...shown]
    .sort((a, b) => a - b)
    .flatMap((variable, at, sorted) => {
      const column = { first: variable, last: variable, isElided: false };
      const first = at === 0 ? 0 : sorted[at - 1] + 1;
      return first < variable ? [{ first, last: variable - 1, isElided: true }, column] : [column];
    });
}

/** What is written at the end of a column: its variable's name, or the number that it leaves out. */
export function headingOf(problem: Problem, { first, last, isElided }: Column, point: Point): Text {
  return isElided
    ? textAt(point, [{ text: `${grouped(last - first + 1)} more`, colour: colours.muted }], fontSizes.note)
    : { ...textAt(point, variableRuns(problem, first), fontSizes.label), title: variableName(problem, first) };
}

/** The least distance between columns at which their headings stay apart. */
export function headingPitch(problem: Problem, columns: readonly Column[]): number {
  const widths = columns.map((column) => {
    const { runs, fontSize } = headingOf(problem, column, { x: 0, y: 0 });
    return widthOf(runs, fontSize);
  });
  return Math.max(0, ...widths.slice(1).map((width, at) => Math.ceil((width + widths[at]) / 2) + 10));
}

/** Says how many variables the columns leave out, if any. */
export function elisionNotes(n: number, columns: readonly Column[]): string[] {
  const left = n - columns.filter(({ isElided }) => !isElided).length;
  return left === 0 ? [] : [`Left out: ${grouped(left)} of ${amount(n, "variable")}.`];
}
