// Graphs, Matrix Market, bqpjson and BIF.
import { LimitError } from "@melocoton/core";
import { evaluate } from "@melocoton/networks";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readProblem, writeCsv } from "../src/index.js";
import { costsIn, costsOf, lines, refuses, samples, written } from "./support.js";

const no = -Infinity;

describe("graphs", () => {
  // Each is the path 1 – 2 – 3.
  test.each([
    "c path / p edge 3 2 / e 1 2 / e 3 2",
    "p col 3 4 / e 1 2 / e 2 1 / e 2 3 / e 3 2",
    "p edge 3 2 / e 1 2 / e 2 1 / e 2 3 / e 3 2 / e 3 3",
    "2 / 3 2 / e 1 2 / e 2 3",
    "p tw 3 2 / 1 2 / 2 3",
    "%%MatrixMarket matrix coordinate pattern symmetric / 3 3 2 / 2 1 / 3 2",
    "%%MatrixMarket matrix coordinate integer general / 3 3 4 / 2 1 1 / 1 2 1 / 3 2 1 / 1 3 0",
    "3 2 / 1 2 1 / 2 3 1",
    "3 2 / 1 2 / 2 3",
    "source,target / 1,2 / 2,3",
    "# by networkx / 1 2 / 2 3",
    "1 2 1 / 2 3 1",
  ])("%j answers each objective", (text) => {
    expect(costsIn(lines(text), { objective: "independent-set" })).toEqual([0, 1, 1, no, 1, 2, no, no]);
    expect(costsIn(lines(text), { objective: "clique" })).toEqual([0, 1, 1, 2, 1, no, 2, no]);
    expect(costsIn(lines(text), { objective: "cut" })).toEqual([0, 1, 2, 1, 1, 2, 1, 0]);
    expect(readProblem(lines(text), { objective: "cut", binary: true }).problem).toMatchObject({
      type: "qubo",
      sense: "max",
      labels: [1, 2, 3],
    });
  });

  test("a set weighs its vertices, and a cut its edges", () => {
    const text = lines("p edge 2 1 / n 2 2.5 / e 1 2 7");
    expect([costsIn(text, { objective: "clique" }), costsIn(text, { objective: "cut" })]).toEqual([
      [0, 2.5, 1, 3.5],
      [0, 7, 7, 0],
    ]);
  });

  refuses({ objective: "cut" }, [
    ["p edge 2 1 / e 1 2", /"independent-set".*\n.*"cut".*\n.*"clique"/, { objective: undefined }],
    ["u,v / a,b / b,c", /only a graph/, { objective: undefined }],
    ["p edge 3 3 / e 1 2", /line 2: the file ends after 1 of the 3 edges/],
    ["p edge 2 1 / e 0 1", /line 2: expected a vertex, a whole number from 1 to 2/],
    ["p edge 2 2 / e 1 2 1 / e 2 1 5", /line 3: this edge has the weight 5/],
    ["p cnf 1 0", /"objective" applies to maxcut, edges, dict, mtx, graph/],
  ]);
  const knot = Array.from({ length: 30 * 30 }, (_, at) => `e ${1 + (at % 30)} ${1 + Math.floor(at / 30)}`).join("\n");
  test("a large graph with a dense part has too many pairs for a clique", () => {
    expect(() => readProblem(`p edge 100000 435\n${knot}`, { objective: "clique" })).toThrow(LimitError);
  });

  test("the cliques of a sparse graph are a layer, which allows what the tables in its file do", () => {
    const vertex = fc.nat(29);
    const property = fc.property(
      fc.array(fc.tuple(vertex, vertex), { minLength: 100, maxLength: 200 }),
      fc.array(fc.uniqueArray(vertex, { maxLength: 4 }), { minLength: 60 }),
      (edges, sets) => {
        const text = `p edge 30 ${edges.length}\nn 1 2\n${edges.map(([i, j]) => `e ${i + 1} ${j + 1}`).join("\n")}`;
        const { problem } = readProblem(text, { objective: "clique" });
        const inTables = readProblem(written(problem)).problem;
        expect([problem.layered === undefined, inTables.layered]).toEqual([false, undefined]);
        const areJoined = (a: number, b: number): boolean =>
          a === b || edges.some((ends) => ends.includes(a) && ends.includes(b));
        for (const set of [...sets, ...edges.slice(0, 20).map(([i, j], at) => [...new Set([i, j, at])])]) {
          const x = Array.from({ length: 30 }, (_, at) => Number(set.includes(at)));
          const cost = set.every((a) => set.every((b) => areJoined(a, b))) ? set.length + x[0] : no;
          expect([evaluate(problem, x), evaluate(inTables, x)]).toEqual([cost, cost]);
        }
      },
    );
    fc.assert(property, { numRuns: 15 });
  });
});

describe("Matrix Market", () => {
  // Each is the matrix [[1, 2], [2, 3]].
  test.each([
    "%%MatrixMarket matrix coordinate real symmetric / % / 2 2 3 / 1 1 1 / 2 1 2 / 2 2 3",
    "%%matrixmarket MATRIX coordinate integer General / 2 2 4 / 1 1 1 / 2 1 2 / 1 2 2 / 2 2 3",
    "# MatrixMarket matrix coordinate real symmetric / # nodes: 2 / 2 3 / 1 1 1 / 1 2 2 / 2 2 3",
    "%%MatrixMarket matrix array real symmetric / 2 2 / 1 / 2 / 3",
    "%%MatrixMarket matrix array real general / 2 2 / 1 / 2 / 2 / 3",
  ])("reads %j", (text) => expect(costsIn(lines(text))).toEqual([0, 3, 1, 8]));

  test("a symmetric array runs down each column from the diagonal", () => {
    expect(costsIn(lines("%%MatrixMarket matrix array real symmetric / 3 3 / 0 / 0 / 5 / 1 / 0 / 0"))).toEqual([
      0, 0, 1, 1, 0, 10, 1, 11,
    ]);
  });

  refuses({}, [
    ["%%MatrixMarket matrix coordinate complex general / 1 1 0", /line 1: .*found "complex"/],
    ["%%MatrixMarket matrix coordinate real skew-symmetric / 1 1 0", /found "skew-symmetric"/],
    ["%%MatrixMarket matrix coordinate real general / 2 3 0", /line 2: a matrix must be square/],
    ["%%MatrixMarket matrix coordinate real general / 2 2 2 / 1 1 1", /ends after 1 of the 2 entries/],
    ["2 2 1 / 1 1 1", /whether pairs count twice/, { name: "a.mtx" }],
  ]);
});

describe("bqpjson", () => {
  const model = (fields: object): string => JSON.stringify({ ...JSON.parse(samples.bqpjson[0]), ...fields });

  test("scales the offset and the terms, exactly", () => {
    expect([costsIn(model({})), readProblem(model({})).problem.labels]).toEqual([
      [-1.08, 6.48, 4.32, 1.08],
      [2, 5],
    ]);
    expect(costsIn(model({ variable_domain: "boolean" }))).toEqual([2.7, 3.78, 2.7, 1.08]);
  });

  refuses({}, [
    [model({ variable_ids: [2] }), /linear_terms\[0\].id: 5 is not in variable_ids/],
    [model({ variable_ids: [2, 5, 2] }), /names two variables/],
    [model({ constraints: [] }), /unknown key "constraints"/],
  ]);
});

describe("BIF", () => {
  const products = (text: string, evidence?: string): number[] =>
    costsIn(text, { evidence }).map((cost) => Number(Math.exp(cost).toFixed(12)));
  const variables =
    "variable a { type discrete [2] { (0-5], Asy/Patch }; } / variable b { type discrete [3] { <5, >=7.5, 12+ }; } / ";
  const model = (rows: string): string =>
    lines(`${variables}probability ( a ) { table 0.25, 0.75; } / probability ( b | a ) { ${rows} }`);
  const joint = [0.025, 0.05, 0.175, 0.375, 0.375, 0];

  test.each([
    "(Asy/Patch) 0.5, 0.5, 0; ((0-5]) 0.1, 0.2, 0.7;",
    "table 0.1 0.5 0.2 0.5 0.7 0;",
    'default 0.5, 0.5, 0.0; /* rest */ property "a;b"; ( (0-5] ) 1e-1, .2, 0.7; // end\n',
  ])("matches %j by name", (rows) => expect(products(model(rows))).toEqual(joint));

  test("reads quoted names, and parents without a bar", () => {
    const text =
      'network "x y" { } variable "a b" { type discrete[2] { "t" "f" }; } variable "c" { type discrete[1] { "o k" }; } probability ( "a b" "c" ) { table 0.25 0.75 ; } probability ( "c" ) { table 1 ; }';
    expect(readProblem(text).problem).toMatchObject({ labels: ["a b", "c"], valueNames: [["t", "f"], ["o k"]] });
  });

  test.each(["b=>=7.5", "# seen\nb = >=7.5\n", '{"b": ">=7.5"}', "1 1 1"])("applies the evidence %j", (evidence) => {
    expect(products(model("table 0.1 0.5 0.2 0.5 0.7 0;"), evidence)).toEqual([0, 0.05, 0, 0, 0.375, 0]);
  });

  test("its names reach our JSON and CSV, and other formats tell that they lose them", () => {
    const { problem } = readProblem(...samples.bif);
    const back = readProblem(written(problem)).problem;
    expect([back.valueNames, costsOf(back)]).toEqual([
      [
        ["yes", "no"],
        ["<5", ">=5"],
      ],
      costsOf(problem),
    ]);
    expect([...writeCsv(problem, { solution: [1, 0] })].join("")).toBe('variable,value\n"é","no"\n"b","<5"\n');
    const notes: string[] = [];
    written(problem, { format: "wcsp", adapt: true, onNote: (note) => notes.push(note) });
    expect(notes.join()).toContain("own values");
  });

  const whole = "table 0.1 0.5 0.2 0.5 0.7 0;";
  refuses({}, [
    [model("(Asy/Patch) 0.5, 0.5, 0;"), /line 4, column 1: the table of "b" lacks rows/],
    [model("(maybe) 0.5, 0.5, 0;"), /"a" has no value "maybe"/],
    [model("(Asy/Patch) 0.5, 0.5;"), /expected 3 probabilities, found 2/],
    [model(`${whole} (Asy/Patch) 0.5, 0.5, 0;`), /given twice/],
    [model("table 0.1 0.2 0.7 0.5 0.5 0;"), /do not sum to 1 with that variable running slowest/],
    [model("table -1;"), /expected a probability/],
    [`${variables}probability ( a ) { table 0.25, 0.75; }`, /line 2, column 1: the variable "b" has no probabilities/],
    [model(whole), /evidence: line 1: "b" has no value "9"; its values are "<5"/, { evidence: "b=9" }],
    [model(whole), /no variable "c"/, { evidence: "c=1" }],
  ]);
});

test("the coordinates of a geometric DIMACS graph are no weights", () => {
  const text = lines("p edge 2 1 / d 1 L2 / x SEED 7 / v 1 0.25 / v 2 0.75 / e 1 2");
  expect(costsIn(text, { objective: "clique" })).toEqual([0, 1, 1, 2]);
});
