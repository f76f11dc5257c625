// CPLEX .lp, in the part of the language that all MIP solvers read.
import type { Problem } from "@melocoton/networks";
import { LinearModel } from "../lp/linear-model.js";
import { sumOfWeights } from "../sums.js";
import { counted } from "../text.js";
import type { Writing } from "./writing.js";

/** Keywords, what solvers would take for the start of a number, and the names of the variables that are added. */
const reserved =
  /^((m(in|ax)(imi[sz]e|imum)?|s\.?t\.?|subject|such|bounds?|bin(ary|aries)?|gen(erals?)?|int(egers?)?|semis?|sos\d?|free|end|obj)$|inf|nan|[\d.]|e(\d|$)|(and|bit|is)#)/i;

/** The labels, as near as the language allows. */
function namesOf({ n, labels }: Problem, { note }: Writing): string[] {
  const taken = new Set<string>();
  let example: string | undefined;
  const names = Array.from({ length: n }, (_, variable) => {
    const label = labels?.[variable] ?? variable;
    const plain = String(label)
      .slice(0, 100)
      .replaceAll("[", "(")
      .replaceAll("]", ")")
      .replace(/[^\w.#@(),]/g, "_");
    let name =
      reserved.test(plain) || !/^[a-z_]/i.test(plain) ? `x${typeof label === "number" ? "" : "_"}${plain}` : plain;
    while (taken.has(name)) name += `_${variable}`;
    taken.add(name);
    if (labels && name !== label) example ??= `${label} is written as ${name}`;
    return name;
  });
  if (example) note(`an .lp file cannot hold every label as it is: ${example}`);
  return names;
}

/** Terms with their signs, a few to a line, since readers limit its length. */
function* termPieces(terms: Iterable<readonly [weight: number, name: string]>): Generator<string> {
  let length = 0;
  for (const [weight, name] of terms) {
    const piece =
      ` ${weight < 0 ? "-" : "+"} ${Math.abs(weight) === 1 && name ? "" : `${Math.abs(weight)} `}${name}`.trimEnd();
    const isFull = length > 0 && length + piece.length > 100;
    length = piece.length + (isFull ? 0 : length);
    yield isFull ? `\n  ${piece}` : piece;
  }
}

function* pieces(model: LinearModel, { n, sense }: Problem): Generator<string> {
  const { names, rows, costs, pairs } = model;
  yield `${sense === "max" ? "Maximize" : "Minimize"}\n obj:`;
  // Readers number the variables as they meet them, so all of the problem's own stand here.
  const paid = [...names.keys()].filter((column) => column < n || costs[column].length > 0);
  yield* termPieces(paid.map((column) => [sumOfWeights(costs[column]), names[column]]));
  if (pairs.size > 0) {
    yield "\n   + [";
    const productOf = ([i, j]: string[]): string => `${names[Number(i)]} ${i === j ? "^ 2" : `* ${names[Number(j)]}`}`;
    yield* termPieces(Array.from(pairs, ([key, addends]) => [2 * sumOfWeights(addends), productOf(key.split(" "))]));
    yield " ] / 2";
  }
  const constant = sumOfWeights(model.constants);
  if (constant !== 0) yield* termPieces([[constant, ""]]);
  yield "\nSubject To\n";
  for (const [at, [sum, relation, bound]] of rows.entries()) {
    yield ` c${at + 1}:`;
    yield* termPieces(
      sum.length > 0 ? sum.map(([column, coefficient]) => [coefficient, names[column]]) : [[0, names[0]]],
    );
    yield ` ${relation} ${bound}\n`;
  }
  const [bits, others] = [true, false].map((isBit) =>
    [...names.keys()].filter((column) => model.isBit(column) === isBit),
  );
  if (others.length > 0) yield "Bounds\n";
  for (const column of others) yield ` ${model.rangeOf(column).join(` <= ${names[column]} <= `)}\n`;
  for (const [section, columns] of Object.entries({ Binary: bits, General: others })) {
    if (columns.length > 0) yield `${section}\n`;
    for (const column of columns) yield ` ${names[column]}\n`;
  }
  yield "End\n";
}

/** A problem as an .lp file. It is linear, unless `quadratic` keeps the products of two variables. */
export function writeLp(problem: Problem, writing: Writing): Iterable<string> {
  const { quadratic, note, spell } = writing;
  const model = new LinearModel(problem, namesOf(problem, writing), quadratic);
  const added = model.names.length - problem.n;
  const hint =
    quadratic || problem.type === "tensor-qudo"
      ? ""
      : `; ${spell("quadratic", true)} keeps products of two variables as they are`;
  if (added > 0) note(`added ${counted(added, "bit")} with # in their names, which follow from the variables${hint}`);
  return pieces(model, problem);
}
