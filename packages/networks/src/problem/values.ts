// A variable's own values. Everything stored counts positions from 0, and only answers and `fix` speak of values.
import { InputError } from "@melocoton/core";
import { checkList, checkWhole, dimAt, show } from "@melocoton/core/internal";
import { positionOf } from "./evaluate.js";
import { checkProblem, type Label, type Problem, valueAt } from "./problem.js";

type Own = Pick<Problem, "lowest" | "valueNames">;

/** Checks and copies where the values of each variable start, and their names. What says nothing is left out. */
export function checkOwnValues({ n, dims }: Problem, given: Own): Own {
  const lowest =
    given.lowest === undefined
      ? undefined
      : Array.from(checkList(given.lowest, "lowest", n), (value, at) =>
          checkWhole(value, `lowest[${at}]`, -(2 ** 31), 2 ** 31 - dimAt(dims, at)),
        );
  const valueNames =
    given.valueNames === undefined
      ? undefined
      : Array.from(checkList(given.valueNames, "valueNames", n), (names, at) => {
          if (names === null) return null;
          const place = `valueNames[${at}]`;
          if (lowest && lowest[at] !== 0)
            throw new InputError(`${place}: a variable with names cannot have a lowest value`);
          const seen = new Set<string>();
          return Array.from(checkList(names, place, dimAt(dims, at)), (name, position) => {
            if (typeof name !== "string")
              throw new InputError(`${place}[${position}]: expected a string, found ${show(name)}`);
            if (seen.has(name)) throw new InputError(`${place}[${position}]: ${show(name)} names two values`);
            seen.add(name);
            return name;
          });
        });
  return {
    ...(lowest?.some(Boolean) && { lowest }),
    ...(valueNames?.some(Boolean) && { valueNames }),
  };
}

/** The value at a position as the user knows it: its name, or else its number. */
export function ownValue(problem: Problem, variable: number, position: number): Label {
  return problem.valueNames?.[variable]?.[position] ?? valueAt(problem, position) + (problem.lowest?.[variable] ?? 0);
}

/** The inverse of `ownValue`. A variable with names takes no positions, since a name may itself be a number. */
export function positionOfOwn(problem: Problem, variable: number, value: Label, place: () => string): number {
  const names = problem.valueNames?.[variable];
  // A command line cannot tell a number from a name, so its digits come as text.
  const number =
    typeof value === "string" && /^[-+\u2212]?\d+$/.test(value) ? Number(value.replace("\u2212", "-")) : value;
  if (!names) return positionOf(problem, variable, number as number, place);
  const position = names.indexOf(typeof value === "number" ? String(value) : value);
  if (position >= 0) return position;
  const choices = `${names.slice(0, 12).map(show).join(", ")}${names.length > 12 ? ", …" : ""}`;
  throw new InputError(`${place()}: expected one of ${choices}, found ${show(value)}`);
}

/**
 * A solution with the names of its values, where the problem has `valueNames`. Other entries stay as they are.
 *
 * @example
 * ```ts
 * namedValues(problem, solve(problem).solution); // ["no", "yes"]
 * ```
 */
export function namedValues(problem: Problem, solution: ArrayLike<number>): (string | number)[] {
  return Array.from(checkList(solution, "solution", checkProblem(problem).n), (value, at) =>
    ownValue(
      problem,
      at,
      positionOf(problem, at, value, () => `solution[${at}]`),
    ),
  );
}
