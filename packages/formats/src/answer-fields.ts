import { dimAt } from "@melocoton/core/internal";
import { namedValues, type Problem } from "@melocoton/networks";
import { ownValue } from "@melocoton/networks/internal";
import { isRecord } from "./json.js";

/** The fields of an answer that hold solutions: one, a list of them, or a list of objects with one each. */
const holders = ["solution", "optima", "samples", "solutions"];

/** An answer as the command and the playground give it in JSON: in the problem's own names, and with all its notes. */
export function answerFields(problem: Problem, answer: object, notes: readonly string[]): Record<string, unknown> {
  const { n, dims, labels, lowest, valueNames } = problem;
  const named = (value: unknown): unknown => {
    if (ArrayBuffer.isView(value)) return namedValues(problem, value as Int32Array);
    if (Array.isArray(value)) return value.map(named);
    return isRecord(value) ? { ...value, solution: named(value.solution) } : value;
  };
  const fields: Record<string, unknown> = { ...answer, ...(notes.length > 0 && { notes }), labels };
  for (const key of valueNames ? holders : []) fields[key] = named(fields[key]);
  if ("marginals" in answer && (valueNames || lowest)) {
    fields.values = Array.from({ length: n }, (_, variable) =>
      Array.from({ length: dimAt(dims, variable) }, (_, position) => ownValue(problem, variable, position)),
    );
  }
  return fields;
}
