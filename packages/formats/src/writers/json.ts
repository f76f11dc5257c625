import { dimAt } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import { eachTerm, shifted } from "@melocoton/networks/internal";
import { jsonList } from "./pieces.js";

/** A problem in our own JSON, which holds all of it. */
export function* writeJson(stored: Problem): Generator<string> {
  const problem = shifted(stored, -1);
  const { type, n, dims, offset, sense, labels, lowest, valueNames, constraints } = problem;
  yield `{\n  "version": 1,\n  "type": "${type}",\n`;
  if (sense === "max") yield `  "sense": "max",\n`;
  if (offset !== 0) yield `  "offset": ${offset},\n`;
  for (const [key, list] of Object.entries({ labels, lowest, valueNames }))
    if (list) yield `  "${key}": ${JSON.stringify(list)},\n`;
  if (type === "qudo" || type === "tensor-qudo") {
    yield `  "dims": `;
    yield* jsonList(n, (variable) => dimAt(dims, variable));
  } else yield `  "n": ${n}`;
  yield `,\n  "${type === "tensor-qudo" ? "tables" : "terms"}": [`;
  const linear = type === "qudo" ? new Float64Array(n) : undefined;
  let separator = "\n";
  for (const { variables, weights } of eachTerm(problem)) {
    if (linear && variables.length === 1) {
      linear[variables[0]] += weights[0];
      continue;
    }
    if (type === "tensor-qudo") {
      yield `${separator}    {"vars":[${variables}],"costs":`;
      yield* jsonList(weights.length, (at) => (weights[at] === Infinity ? null : weights[at]));
      yield "}";
    } else
      yield `${separator}    [${[...variables, ...(type !== "hobo" && variables.length === 1 ? variables : []), weights[0]]}]`;
    separator = ",\n";
  }
  yield "\n  ]";
  if (linear?.some((weight) => weight !== 0)) {
    yield `,\n  "linear": `;
    yield* jsonList(n, (variable) => linear[variable]);
  }
  if (constraints?.length) {
    yield `,\n  "constraints": [`;
    for (const [at, { terms, min, max }] of constraints.entries())
      yield `${at > 0 ? "," : ""}\n    ${JSON.stringify({ terms, min, max })}`;
    yield "\n  ]";
  }
  yield "\n}\n";
}
