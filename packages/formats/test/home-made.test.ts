import { LimitError } from "@melocoton/core";
import { describe, expect, test } from "vitest";
import { readProblem } from "../src/index.js";
import { costsIn, costsOf, lines, refuses } from "./support.js";

const binary = { binary: true };

describe("each of these is −1.5·x + 2·x·y + 3·y, and asks for the type of its variables", () => {
  const ab = ["a", "b"];
  test.each<[string, string, (string | number)[]?]>([
    ["edges", "i,j,value / 0,0,-1.5 / 0,1,2 / 1,1,3"],
    ["edges", "u,v,quadratic_bias / 7,7,3 / 7,2,2 / 2,2,-1.5", [2, 7]],
    ["edges", "J_ij\ti\tj / -1.5\t0\t0 / 2\t0\t1 / 3\t1\t1"],
    ["edges", ",row,col,data / 0,0,0,-1.5 / 1,0,1,2 / 2,1,1,3"],
    ["edges", "i,j,var_i,var_j,coefficient / 0,0,a,a,-1.5 / 0,1,a,b,2 / 1,1,b,b,3"],
    ["edges", 'My model;; / Var1;Var2;Weight / "a";;-1,5 / a;b;2 / ;; / b;b;3', ab],
    ["edges", "von,nach,Gewicht / a,a,-1.5 / a,b,1 / b,a,1 / b,b,3", ab],
    ["edges", "a a -1.5 / a b 2 / b b 3", ab],
    ["edges", "0.000e+00,0.000e+00,-1.5 / 0.0,1.0,1 / 1.000e+00,0,1 / 1,1,3"],
    ["edges", "2 / 1 1 -1.5 / 1 2 2 / 2 2 3", [1, 2]],
    ["edges", "2 3 / 0 0 -1.5 / 0 1 2 / 1 1 3"],
    ["sized-matrix", "2 / -1.5 2 / 0 3"],
    ["sized-matrix", "# n / 2 2 / -1.5 1 / 1 3"],
    ["sized-matrix", "2; / -1,5;2 / 0;3"],
    ["sized-matrix", "2 -1.5 2 0 3"],
    ["sized-matrix", "2 / -1.5 2 0 3"],
    ["dict", "{(0, 0): -1.5, (0, 1): 2.0, (1, 1): 3,}"],
    ["dict", "# made by hand / Q = { /  (0, 0): -1.5,  # x / (0, 1): 2, (1, 1): +3. / }"],
    ["dict", "defaultdict(<class 'float'>, {(np.int64(0), np.int64(0)): np.float64(-1.5), (0, 1): 2, (1, 1): 3})"],
    ["dict", "({('a', 'a'): -1.5, ('a', 'b'): 2, (np.str_('b'), \"b\"): 3}, 0.0)", ab],
    ["dict", "({'a': -1.5, 'b': 3}, {('a', 'b'): 2}, 0)", ab],
    ["dict", "h = {0: -1.5, 1: 3} / J = {(0, 1): 2}"],
    ["dict", "{'Q': array([[-1.5, 2.], [0., 3.]], dtype=float32), 'note': None}"],
    ["dict", "{((0, 1), (0, 1)): -1.5, ((0, 1), (2, 3)): 2, ((2, 3),): 3}", ["[0,1]", "[2,3]"]],
    [
      "dict",
      "{(9007199254740992, 9007199254740992): -1.5, (9007199254740992, 9007199254740993): 2, (9007199254740993,): 3}",
      ["9007199254740992", "9007199254740993"],
    ],
    ["dict", '{"(0, 0)": -1.5, "(0, 1)": 2, "(1, 1)": 3}'],
    ["dict", '{"0,0": -1.5, "0,1": "2", "1,1": 3, "offset": 0}'],
    ["dict", '{"0_0": -1.5, "0_1": 2, "1_1": 3}'],
    ["dict", `{"('a', 'a')": -1.5, "('a', 'b')": 2, "(b, b)": 3}`, ab],
    ["dict", '{"Q": [[-1.5, 2], [0, 3]], "offset": 0}'],
    ["dict", '{"n": 2, "Q": [-1.5, 2, 0, 3]}'],
    ["dict", '{"Q": {"0": {"0": -1.5, "1": 2}, "1": {"1": 3}}}'],
    ["dict", '{"var_names": ["a", "b"], "Q": {"0,0": -1.5, "0,1": 2, "1,1": 3}}', ab],
    ["dict", '{"linear": {"x[0,1]": -1.5, "y": 3}, "quadratic": {"x[0,1],y": 2}}', ["x[0,1]", "y"]],
    ["dict", '{"h": [-1.5, 3], "J": [[0, 1, 2]]}'],
    ["dict", '{"linear": [["a", -1.5], ["b", 3]], "quadratic": [[["a", "b"], 2]]}', ab],
    [
      "dict",
      '{"model": {"linear": [{"i": 0, "h": -1.5}, {"i": 1, "h": 3}], "quadratic": [{"u": 0, "v": 1, "bias": 2}]}}',
    ],
    ["dict", '{"terms": [{"c": -1.5, "ids": [0]}, {"c": 2, "ids": [0, 1]}, {"c": 3, "ids": [1]}]}'],
    ["dict", '[{"i": 0, "j": 0, "value": -1.5}, {"i": 0, "j": 1, "value": 2}, {"i": 1, "j": 1, "value": 3}]'],
    ["dict", "(0, 0): -1.5 / (0, 1) 2 / Q[1, 1] = 3"],
    ["dict", `key,value / "('a', 'a')",-1.5 / "('a', 'b')",2 / "('b', 'b')",3 / offset,0`, ab],
    ["dict", "Q: {(0, 0): -1.5, (0, 1): 2, (1, 1): 3} / Offset: 0"],
    ["dict", "{0: {0: -1.5, 1: 2}, 1: {1: 3}}"],
    ["dict", '{"0": {"0": -1.5, "1": 2}, "1": {"1": 3}}'],
    ["dict", "[(0, 0, -1.5), (0, 1, 2), (1, 1, 3)]"],
    ["dict", "[[0, 0, -1.5], [0, 1, 1], [1, 0, 1], [1, 1, 3]]"],
    ["dict", '[[["a", "a"], -1.5], [["a", "b"], 2], [["b", "b"], 3]]', ab],
    ["dict", "array([[-1.5, 2.], / [0., 3.]])"],
    ["dict", '{"row": [0, 0, 1], "col": [0, 1, 1], "data": [-1.5, 2, 3]}'],
    ["dict", '{"Q": {"shape": [2, 2], "nnz": 3, "data": [-1.5, 2, 3], "col": [0, 1, 1], "row": [0, 0, 1]}}'],
    ["dict", '{"linear": {"x_0": -1.5, "x_1": 3}, "quadratic": {"x_0_x_1": 2}}', ["x_0", "x_1"]],
    ["edges", "type,i,j,value,scaled / linear,0,,-1.5,1 / linear,1,,3,1 / pair,0,1,2,1 / offset,,,0,1"],
  ])("%s: %s", (format, text, labels) => {
    const read = readProblem(lines(text), binary);
    expect([read.format, costsOf(read.problem), read.problem.labels]).toEqual([format, [0, 3, -1.5, 3.5], labels]);
    expect(costsIn(lines(text), { spin: true })).toEqual([0.5, 2.5, -6.5, 3.5]);
    expect(() => readProblem(lines(text))).toThrow(/spin: true.*\n.*binary: true/);
  });
});

test.each([
  ['{"vartype": "SPIN", "linear": {"a": 1}, "quadratic": {}, "offset": 2}', [1, 3]],
  ['{"num_binary_variables": 2, "constant": 2, "quadratic": {"0,0": 1}}', [2, 2, 3, 3]],
  ['{"type": "QUBO", "matrix": [[1]], "objective_sense": "maximize"}', [0, 1], "max"],
  ['{"ising": {"h": [1], "J": [[0]]}, "maximize": true}', [-1, 1], "max"],
  ["BinaryQuadraticModel({'a': 1.0, 'b': 0.0}, {('a', 'b'): 0.0}, 2.0, 'BINARY')", [2, 2, 3, 3]],
  ["# vartype=BINARY / i,j,w / 0,0,1 / offset,,2", [2, 3]],
  ["# vartype=SPIN / i,h_i / 0,1 / 1,-2", [1, -3, 3, -1]],
])("%s states its type", (text, costs, sense = "min") => {
  const { problem } = readProblem(lines(text));
  expect([costsOf(problem), problem.sense]).toEqual([costs, sense]);
});

test("whatever is passed over, or counts in a way that may surprise, gets a note", () => {
  const notes = (text: string): string => readProblem(lines(text), binary).notes.join();
  expect(notes('{"Q": [[1]], "best_energy": 0, "penalty": 5}')).toMatch(/not used: best_energy, penalty/);
  expect(notes("i,j,w,kind / 0,1,1,cut")).toMatch(/not used: "kind"/);
  expect(notes("{(0, 1): 1, (1, 0): 1}")).toMatch(/both orders/);
  expect(notes("{(0, 1): 1, (2, 0): 1}")).toBe("");
  expect(notes("i,j,w / Zo\u00eb,b,1 / Zoe\u0308,c,1")).toMatch(/look alike/);
});

test.each([
  '{"nodes": [0, 1, 2], "edges": [[0, 1], [1, 2]]}',
  '{"problem": "MaxCut", "n": 3, "edges": [[0, 1, 1], [1, 2, 1]]}',
  '{"directed": false, "nodes": [{"id": 0}, {"id": 1}, {"id": 2}], "links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}',
])("%s is a graph", (text) => {
  expect(costsIn(text, { objective: "cut" })).toEqual([0, 1, 2, 1, 1, 2, 1, 0]);
  expect(() => readProblem(text, binary)).toThrow(/say what to find/);
});

describe("mistakes", () => {
  refuses(binary, [
    ["i,j,value / 0,0,1 / 0,1,2 / 1,1,3 / 1,2,abc", /line 5, cell 3: expected a finite weight, found "abc"/],
    ["i,j,value / 0,0,1 / 0,1", /line 3, cell 3: expected a finite weight, found nothing/],
    ["i,j,value / 0,0,1 / 0,1,2,5", /line 3, cell 4: expected the end of the row/],
    ["i,j,value / 0,0,1 / -1,-1,2", /line 3, cell 1: expected a variable/],
    ["i,j,value,offset / 0,0,1,5", /the column "offset"/],
    ["2 3 / 0 0 1 / 0 1 2", /2 terms, but announces 3/],
    ["2 / 0 0 1 / 0 1 2 / 1 5 1 / 5 5 1", /announces 2 variables/],
    ["3 / 1 2 / 3 4", /the size is 3, but the matrix has 2 rows/, { format: "sized-matrix" }],
    ["{(0, 0): 1, / (0, 1): nan}", /\(0, 1\).*expected a finite number, found "nan"/],
    ["{(0, 0): 1, / (0, 0): 2}", /line 2, column 1: the key "\(0, 0\)" appears twice/],
    ["{(0, 0): 1, / (0, 1): 2", /line 3, column 1: expected a comma or }, but the file ends/],
    ["{(0, 0): 1, (0, 1): run(2)}", /found a call of "run"/],
    ["{(0, 0): 1, (0, 1, 2): 2}", /3 variables/],
    ['{"Q": [[1, 2], [3]]}', /Q\[1\]: a matrix must be square/],
    ['{"Q": [[1]], "quadratic": {"0,0": 1}}', /both Q and quadratic/],
    ['{"Q": [[1, 0], [0, 2]], "linear": [1, 2]}', /repeats the diagonal/],
    ['{"quadratic": [[0, 0, -1], [0, 1, -2], [1, 1, -3]]}', /ambiguous/],
    ['{"Q": [[1]], "scale": 2}', /scale: this may be part of the problem/],
    ['{"Q": [[1]], "constraints": [{"sum": 1}]}', /constraints: this may be/],
    ['{"Q": [[1]], "metadata": {"offset": 3}}', /metadata.offset: this may be/],
    ['{"variables": ["a"], "quadratic": {"a,b": 1}}', /"b", which is not listed/],
    ['{"quadratic": {"a_b": 1}}', /names two variables/],
    ['{"linear": {"a": 1, "a_b": 1, "b_c": 1, "c": 1}, "quadratic": {"a_b_c": 1}}', /names two variables/],
    ['{"row": [0, 1], "col": [0, 1], "data": [1]}', /same length/],
    ['{"edges": [[0, 1]], "h": [1, 2]}', /h: this is no part of a graph/, { objective: "cut" }],
    ["i,j,value / a,a,1 / a,b,2 / Total,,3", /line 4: "Total" may be a sum/],
    ["4 4 3 / 1 1 -1 / 1 2 2 / 3 4 1", /first line may be a term, or the size/],
    ["(0, 0): 1 / (0, 1): 1 / (1, 1): 1 / (1, 2): 1 / and so on", /line 5: expected a pair/],
    ['{"vartype": "SPIN", "Q": [[1]]}', /contradicts/],
    ['{"vartype": "INTEGER", "Q": [[1]]}', /expected SPIN or BINARY/],
  ]);
  refuses(binary, [['{"n": 1e12, "Q": {"0,0": 1}}', /limit/]], LimitError);
});
