import { InputError, type LimitError } from "@melocoton/core";
import { dimAt } from "@melocoton/core/internal";
import { evaluate, type Problem, type ProblemDefinition } from "@melocoton/networks";
import fc from "fast-check";
import { expect, test } from "vitest";
import { type ReadOptions, readProblem, type WriteOptions, writeProblem } from "../src/index.js";

/** A file on one line, in which " / " stands for a line break. */
export const lines = (text: string): string => `${text.replaceAll(" / ", "\n")}\n`;

/** Every assignment, the last variable running fastest. */
export function assignments({ n, dims, type, lowest }: Problem): number[][] {
  let all: number[][] = [[]];
  for (let variable = 0; variable < n; variable++) {
    const values =
      type === "ising" ? [-1, 1] : [...Array(dimAt(dims, variable)).keys()].map((at) => at + (lowest?.[variable] ?? 0));
    all = all.flatMap((start) => values.map((value) => [...start, value]));
  }
  return all;
}

/** The cost of every assignment. */
export const costsOf = (problem: Problem): number[] => assignments(problem).map((values) => evaluate(problem, values));

/** The cost of every assignment of the problem in a file. */
export const costsIn = (content: string | Uint8Array, options?: ReadOptions): number[] =>
  costsOf(readProblem(content, options).problem);

/** The whole text of a written problem. */
export const written = (problem: Problem, options?: WriteOptions): string =>
  [...writeProblem(problem, options)].join("");

/** A .npy file around raw values. */
export function npy(descr: string, shape: string, body: Uint8Array, { fortran = false, version = 1 } = {}): Buffer {
  const header = `{'descr': ${descr}, 'fortran_order': ${fortran ? "True" : "False"}, 'shape': ${shape}, } \n`;
  const length = Buffer.alloc(version === 1 ? 2 : 4);
  length.writeUInt16LE(header.length);
  return Buffer.concat([Buffer.from("\x93NUMPY", "latin1"), Buffer.of(version, 0), length, Buffer.from(header), body]);
}

/** Doubles as bytes. */
export const doubles = (...values: number[]): Buffer => Buffer.from(Float64Array.from(values).buffer);

/** A valid file of each text format, with the options that it needs. */
export const samples: Record<string, readonly [text: string, options: ReadOptions]> = {
  json: ['{"type": "qubo", "n": 2, "labels": ["é", "b"],\n"terms": [[0, 0, -1.5], [0, 1, 2]]}\n', {}],
  matrix: [lines("Costs / ,é,b / é,-1.5,2 / b,,3"), {}],
  qudo: ['{"w_matrix": {"(0, 0)": 1, "(0, 1)": -2.5},\n"d_vector": [0, 0.5]}\n', { dimension: 3 }],
  "tensor-qudo": ['{"(0, 0, 1, 1)": 2,\n"(0, 1, 1, 2)": -5.5}\n', {}],
  qubo: [lines("c é / p qubo 0 3 2 1 / 0 0 -1 / 2 2 2.5 / 0 1 3"), {}],
  coo: [lines("# vartype=SPIN / 0 0 0.5 / 0 5 -1 / 5 7 2"), {}],
  bqm: [
    `{"version": {"bqm_schema": "3.0.0"}, "variable_labels": ["é", [0, 1]], "variable_type": "SPIN", "offset": 2,
"linear_biases": [1, 0], "quadratic_biases": [-0.5], "quadratic_head": [0], "quadratic_tail": [1]}\n`,
    {},
  ],
  maxcut: [lines("3 3 / 1 2 2 / 2 3 1.5 / 3 1 -4"), { format: "maxcut" }],
  qpbo: [lines("-2 -2 / 1 1 -3 / 1 2 1.5"), { name: "a.qpbo" }],
  biqmac: [lines("2 2 / 1 1 -3 / 1 2 1.5"), { name: "a.sparse" }],
  orlib: [lines("2 / 2 2 / 1 1 -3 / 1 2 1 / 1 1 / 1 1 4"), {}],
  wcsp: [lines("é 3 2 3 10 / 2 2 2 / 1 0 0 1 / 0 4 / -2 0 1 2 2 / 1 0 10 / 1 1 1 / 2 1 2 0 -1"), {}],
  uai: [lines("MARKOV / 2 / 2 3 / 2 / 1 0 / 2 1 0 / 2 / 0.5 2 / 6 / 1 2 0 4 1 2"), {}],
  edges: [lines("i,j,value / é,é,-1.5 / é,b,2 / b,c,3"), { binary: true }],
  dict: ["{('é', 'é'): np.float64(-1.5),\n ('é', (0, 1)): 2}\n", { spin: true }],
  "sized-matrix": [lines("2 / -1.5 2 / 0 3"), { binary: true }],
  lp: [
    lines(
      "\\ é / Maximize / obj: é - 2 y + [ 3 é * y + y ^ 2 ] / 2 + 1 / Subject To / c: é + y >= -1 / q: [ é * y ] <= 1 / Bounds / -2 <= y <= 2 / Binary / é / General / y / End",
    ).replace("]\n2", "] / 2"),
    {},
  ],
  qs: [lines("# é / # ObjectiveOffset 2.5 / 2 2 / 1 1 -3 / 1 2 1.5"), {}],
  mtx: [lines("%%MatrixMarket matrix coordinate real symmetric / % é / 2 2 2 / 1 1 -3 / 2 1 1.5"), {}],
  bqpjson: [
    `{"variable_ids": [2, 5], "variable_domain": "spin", "scale": 2.7, "offset": 1, "description": "é",
"linear_terms": [{"id": 5, "coeff": 0.4}], "quadratic_terms": [{"id_head": 2, "id_tail": 5, "coeff": -1}]}\n`,
    {},
  ],
  cnf: [lines("c é / p cnf 3 2 / 1 -2 0 / 2 / 3 0"), {}],
  wcnf: [lines("c é / h 1 2 0 / 3 -1 0 / 5 -2 3 0"), {}],
  opb: [
    lines("* #variable= 3 #constraint= 2 / min: -3 x1 +2 ~x2 x3 ; / +1 x1 +1 x2 >= 1 ; / +2 x1 x3 -1 x2 <= 1 ;"),
    {},
  ],
  graph: [lines("c é / p edge 3 2 / n 2 1.5 / e 1 2 / e 3 2"), { objective: "independent-set" }],
  bif: [
    lines(
      "network n { } / variable é { type discrete [ 2 ] { yes, no }; } / variable b { / type discrete [ 2 ] { <5, >=5 }; / property x = (1, 2) ; } / probability ( é ) { table 0.25, 0.75; } / probability ( b | é ) { / (no) 1, 0; / (yes) 0.5, 0.5; / }",
    ),
    {},
  ],
};

/** COO text for −x₀ − 16·x₀·x₁ − 3·x₁, as xz packs it. */
export const xzSample: Buffer = Buffer.from(
  "/Td6WFoAAATm1rRGAgAhARYAAAB0L+Wj4ABWAChdABGIC0ZiQ3y5eaZzRloUJDS3tbJ+4xPCXpICOLZyX3JLhOtS1V+hXgAA4jTgzmd0RNcAAURXffucQR+2830BAAAAAARZWg==",
  "base64",
);

type Refusal = [text: string, message: RegExp, options?: ReadOptions];

/** Tests that each of some one-line files is refused with a message. */
export function refuses(
  shared: ReadOptions,
  cases: Refusal[],
  kind: typeof InputError | typeof LimitError = InputError,
): void {
  test.each(cases)("refuses %s", (text, message, options) => {
    const read = (): unknown => readProblem(lines(text), { ...shared, ...options });
    expect(read).toThrow(kind);
    expect(read).toThrow(message);
  });
}

/** Small problems of every type, with weights in units of `1 / denominator`. */
export function definitions(denominator: number): fc.Arbitrary<ProblemDefinition> {
  const weight = fc.integer({ min: -30, max: 30 }).map((units) => units / denominator);
  const options = fc.record({ offset: weight, sense: fc.constantFrom("min", "min", "max") }, { requiredKeys: [] });
  const own = fc.array(fc.constantFrom(2, 2, 2, 2, 1, 3), { minLength: 1, maxLength: 4 }).chain((dims) => {
    const n = dims.length;
    const variable = fc.nat(n - 1);
    const terms = fc.array(fc.tuple(variable, variable, weight), { maxLength: 8 });
    const product = fc.tuple(fc.array(variable, { maxLength: 3 }), weight).map(([vars, last]) => [...vars, last]);
    const table = fc.uniqueArray(variable, { maxLength: 3 }).chain((vars) => {
      const length = vars.reduce((size, each) => size * dims[each], 1);
      const costs = fc.array(fc.option(weight, { freq: 15 }), { minLength: length, maxLength: length });
      return fc.record({ vars: fc.constant(vars), costs });
    });
    const linear = fc.array(weight, { minLength: n, maxLength: n });
    return fc.oneof(
      fc.tuple(fc.constantFrom("qubo", "ising"), terms).map(([type, terms]) => ({ type, n, terms })),
      fc.array(product, { maxLength: 5 }).map((terms) => ({ type: "hobo", n, terms })),
      fc.tuple(terms, linear).map(([terms, linear]) => ({ type: "qudo", dims, terms, linear })),
      fc.array(table, { maxLength: 4 }).map((tables) => ({ type: "tensor-qudo", dims, tables })),
    );
  });
  return fc.tuple(own, options).map(([terms, rest]) => ({ ...terms, ...rest }) as ProblemDefinition);
}

/** The factor and the offset that the notes of an adapted problem state. */
export function relationIn(notes: readonly string[]): { factor: number; offset: number } {
  const found = /original cost is (?:(\S+) × )?the written file's cost(?: ([+-]) (\S+))?/.exec(notes.join("\n"));
  return { factor: Number(found?.[1] ?? 1), offset: found?.[2] ? Number(found[2] + found[3]) : 0 };
}
