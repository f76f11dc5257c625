import { InputError, LimitError } from "@melocoton/core";
import { dimAt, findEntry, show } from "@melocoton/core/internal";
import { costOfPositions, forEachPick } from "../problem/evaluate.js";
import { checkProblem, signOf } from "../problem/problem.js";
import type { Formulation, Reader } from "./formulate.js";
import { openingOf } from "./layer.js";

/** An assignment on which a formulation and a plain cost function differ. */
export interface Disagreement {
  /** The value of each variable, by name. */
  readonly assignment: Readonly<Record<string, unknown>>;
  /** What the plain function gives; `undefined` if it forbids the assignment. */
  readonly expected: number | undefined;
  /** What the formulation's tensors give; `undefined` if they forbid it. */
  readonly actual: number | undefined;
  /** All of that in a sentence. */
  readonly message: string;
}

const mostAssignments = 2 ** 22;

/**
 * Compares a formulation's tensors with a plain cost function on every assignment, and returns the first on which they
 * differ by more than rounding, or `undefined` if there is none. Use it on a small instance. Opened signals are not
 * varied: the function can read the value that their layer gives them.
 *
 * @param cost - Gives the objective, or `undefined` for an assignment that is not allowed.
 * @throws InputError if a layer does better than its `bound`.
 * @throws LimitError beyond about four million assignments.
 */
export function checkFormulation(
  formulation: Formulation,
  cost: (read: Reader) => number | undefined,
): Disagreement | undefined {
  const { n, dims, variables } = checkProblem(formulation) as Formulation;
  if (!variables) throw new InputError("checkFormulation takes the result of formulate");
  const free = variables.flatMap((variable, at) => (openingOf(variable) ? [] : [at])).reverse();
  const assignments = free.reduce((product, at) => product * dimAt(dims, at), 1);
  if (assignments > mostAssignments)
    throw new LimitError(
      `checking ${assignments} assignments is past the limit of ${mostAssignments}; check a smaller instance`,
    );
  const allowed = (value: number | undefined): number | undefined =>
    value === Infinity || value === -Infinity ? undefined : value;
  const positions = new Int32Array(n);
  const read = formulation.read(positions);
  const written = formulation.layered?.written ?? [];
  const bounded = written.filter(({ definition }) => definition.bound);
  for (let done = 0; done < assignments; done++) {
    for (let at = 0; free.length < n && at < n; at++) positions[at] = sentPosition(formulation, at, positions);
    for (const row of bounded) row.checkBound(positions, signOf(formulation));
    const [expected, actual] = [allowed(cost(read)), allowed(costOfPositions(formulation, positions))];
    if (expected !== undefined && typeof expected !== "number")
      throw new InputError(`the cost function must give a number or undefined, not ${show(expected)}`);
    const agrees =
      expected === undefined || actual === undefined
        ? expected === actual
        : Math.abs(expected - actual) <= rounding(formulation, positions);
    if (!agrees) {
      const assignment = Object.fromEntries(variables.map((variable) => [variable.name, read(variable)]));
      const where = Object.entries(assignment)
        .map(([name, value]) => `${name} = ${show(value)}`)
        .join(", ");
      const verdict = (value: number | undefined): string => (value === undefined ? "forbids it" : `gives ${value}`);
      return {
        assignment,
        expected,
        actual,
        message: [
          `at ${where} the formulation ${verdict(actual)}, but the cost function ${verdict(expected)}`,
          ...written.flatMap(({ note }) => note ?? []),
        ].join("; "),
      };
    }
    for (let at = 0; at < free.length && ++positions[free[at]] === dimAt(dims, free[at]); at++) positions[free[at]] = 0;
  }
  return undefined;
}

/** The position of a variable's value: for an opened signal the one that its layer sends, or 0 if it rejects. */
function sentPosition(formulation: Formulation, number: number, positions: Int32Array): number {
  const { variables } = formulation;
  const opening = openingOf(variables[number]);
  if (!opening) return positions[number];
  let signal = 0;
  for (const [at, { incoming, values, outgoing }] of opening.steps.entries()) {
    const known = [signal, sentPosition(formulation, variables.indexOf(opening.over[at]), positions)];
    const table = { indices: known, columns: [incoming, values], count: values.length, sends: false };
    const entry = findEntry(table, (axis) => known[axis]);
    if (entry < 0) return 0;
    signal = outgoing[entry];
  }
  return signal;
}

/** How far a plain sum of an assignment's costs may stray: in proportion to the costs, however much they cancel. */
function rounding(formulation: Formulation, positions: Int32Array): number {
  let magnitude = Math.abs(formulation.offset);
  forEachPick(formulation, positions, (weight) => {
    magnitude += Math.abs(weight);
  });
  return 1e-13 * magnitude;
}
