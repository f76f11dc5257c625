import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "@melocoton/core";
import { describe, expect, test } from "vitest";
import { readFormats } from "../src/formats.js";
import { readProblem } from "../src/index.js";
import { costsIn, costsOf, lines, refuses, samples } from "./support.js";

const root = fileURLToPath(new URL("../../..", import.meta.url));

function filesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !/^(node_modules|dist|site|build|\.git|\.cache)$|\.generated\./.test(name))
    .flatMap((entry) => (entry.isDirectory() ? filesIn(join(folder, entry.name)) : [join(folder, entry.name)]));
}

test("no source file or page of this repository is taken for a problem, with or without its name", () => {
  const files = filesIn(root).filter((file) => existsSync(file) && !/examples.\w+\.(json|csv)$/.test(file));
  expect(files.length).toBeGreaterThan(400);
  const taken = files.filter((file) =>
    [{ name: file }, { binary: true }].some((options) => {
      try {
        return readProblem(readFileSync(file), options);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        // Code and prose must not even get the message of some format.
        return /\.(ts|tsx|js|md|css|html|py|c)$/.test(file) && !error.message.startsWith("unrecognised");
      }
    }),
  );
  expect(taken).toEqual([]);
});

test("every format of text has a sample, for the tests of encodings and mutations", () => {
  expect(readFormats.filter((format) => !(format in samples))).toEqual(["npy"]);
});

test.each([
  "hello;",
  "a;b; / c;;",
  "version 3",
  "Title / 5",
  "one / two / 1",
  "{}",
  '{"type": "module"}',
  "<html>",
  "min x",
  "c",
  "1 + 2 = 3",
])("%j is unrecognised, and the formats are listed", (text) => {
  for (const name of ["a.txt", "a.json"])
    expect(() => readProblem(lines(text), { name })).toThrow(
      new RegExp(`^unrecognised[^]*${readFormats.map((format) => `"${format}"`).join("[^]*")}`),
    );
});

test("comments that a pattern could split in exponentially many ways are passed over", () => {
  for (const comments of ["# a ".repeat(90), "# a  \r\n".repeat(90)])
    expect(costsIn(`${comments}\n1,2\n0,3`)).toEqual([0, 3, 1, 6]);
});

describe("a file that fits two readings", () => {
  const three = lines("0,0,-1 / 0,1,-2 / 1,1,-3");

  refuses({}, [
    ["0,0,-1 / 0,1,-2 / 1,1,-3", /"matrix".*\n.*"edges"/, { name: "a.csv" }],
    ["5 1 2 0 / 3 -1 2 0 / 2 1 -2 0 / 4 -1 -2 0", /"matrix".*\n.*"wcnf"/],
    ["3 / 0 0 -1 / 0 1 -2 / 1 1 -3", /"edges".*\n.*"sized-matrix"/, { binary: true }],
    ["3 3 / 1 2 1 / 2 3 1 / 1 3 1", /"maxcut"[\s\S]*"sized-matrix"/],
    ["u,v,w / 0,0,-1 / 0,1,-2 / 1,1,-3", /"matrix".*\n.*"edges"/],
  ]);

  test("is settled by an option that only one of them has a use for, with a note where a doubt is left", () => {
    const { format, notes } = readProblem(three, { binary: true });
    expect([format, notes]).toEqual(["edges", [expect.stringMatching(/ambiguous.*format: "matrix"/)]]);
    for (const options of [{ header: false }, { dimension: 2 }, { chainOnly: true }])
      expect(readProblem(three, options).format).toBe("matrix");
    expect(readProblem(lines("3 2 / 1 2 1 / 2 3 1"), { objective: "cut" }).format).toBe("maxcut");
  });

  test.each([
    "1,2,0 / 0,1,3 / 0,0,2",
    "1,2,3 / 2,4,5 / 3,5,6",
    "0,1,2 / 0,1,3 / 4,5,6",
    "1,2,3 / 4,5,6 / 7,8,9",
    "a,b,c / 1,2,3 / 4,5,6 / 7,8,9",
  ])("%j is a matrix: triangular, symmetric, or no list of terms", (text) =>
    expect(readProblem(lines(text), { name: "a.csv" }).format).toBe("matrix"),
  );

  test("the contents outweigh a wrong extension", () => {
    for (const format of ["lp", "cnf", "mtx", "bif", "qubo", "qs"])
      expect(readProblem(samples[format][0], { name: "a.csv" }).format).toBe(format);
    expect(readProblem(lines("1 2 / 0 3"), { name: "a.qubo" }).format).toBe("matrix");
  });
});

describe("known formats that are not read", () =>
  refuses({}, [
    ["NAME t / ROWS /  N obj / COLUMNS /  x obj 1 / ENDATA", /MPS.*--write_model_file/],
    ["var 0..1: a; / solve maximize a;", /MiniZinc/],
    ["/* model */ / max: 3x + 2y; / c1: x + y <= 4; / int x, y;", /lp_solve/],
    ["min: -3 x1 -2 x2 ; / +1 x1 +1 x2 >= 1 ;", /lp_solve/, { name: "a.lp" }],
    ['{"problem": {"name": "t", "mustbe": "<9"}, "variables": {}}', /\.cfn.*toulbar2/],
    ['<?xml version="1.0"?> / <BIF VERSION="0.3">', /XMLBIF/],
    ["c flows / p max 2 1 / a 1 2 5", /DIMACS network/],
    ["QPLIB_0001 / QBN / minimize / 2", /QPLIB/],
    ["1 2 / 3 4", /MPS/, { name: "a.MPS.gz" }],
  ]));

describe("what comments and titles state", () => {
  test.each([
    ["# offset: 2.5 / 1,2 / 0,3"],
    ["# Constant term of objective = 2.5 / 1,2 / 0,3"],
    ["# energy shift: 2.5 / # coupling constant J = 1 / 1,2 / 0,3"],
    ["Offset,2.5 / a,b / 1,2 / 0,3"],
    ["constant;2,5 / 1;2 / 0;3"],
    ["# n=2, energy_offset=2.5, scale=1 / 1 2 / 0 3"],
    ["# vartype=BINARY / 0 0 1 / 0 1 2 / 1 1 3 / # Constant = 2.5e0"],
    ["# vartype=BINARY / # offset 2.5 / i,j,w / 0,0,1 / 0,1,2 / 1,1,3"],
    ["%%MatrixMarket matrix array real general / % offset = 2.5 / 2 2 / 1 / 2 / 0 / 3"],
    ["# ObjectiveOffset 2.5 / 2 3 / 1 1 1 / 1 2 1 / 2 2 3"],
    ["c scale : 0.5 / c offset : 5 / p qubo 0 2 2 1 / 0 0 2 / 1 1 6 / 0 1 4"],
    ["\\* constant term = 2.5 *\\ / Minimize / x + 3 y + [ 4 x * y ]/2 / Binary / x y / End"],
    ["*   Obj. offset      : 2.5 / min: +1 x1 +3 x2 +2 x1 x2 ;"],
  ])("%j has its offset", (text) => {
    expect(costsIn(lines(text))).toEqual([2.5, 5.5, 3.5, 8.5]);
    expect(readProblem(lines(text)).notes.join()).toMatch(/line \d: the offset/);
  });

  test("a scale multiplies decimals exactly, and a sense is followed", () => {
    const { problem } = readProblem(lines('c scale : 2.7 / c sense : "max" / p qubo 0 1 1 0 / 0 0 0.4'));
    expect([costsIn(lines("c scale : 2.7 / p qubo 0 1 1 0 / 0 0 0.4")), problem.sense]).toEqual([[0, 1.08], "max"]);
  });

  test("the negative scale of an .opb gives back the maximisation that it was made from", () => {
    const { problem } = readProblem(lines("* Obj. scale : -0.1 / * Obj. offset : -70 / min: +25 x1 -5 x2 ;"));
    expect([costsOf(problem), problem.sense]).toEqual([[7, 7.5, 4.5, 5], "max"]);
  });

  test("a goal is followed, and other words about maximising get a note", () => {
    expect(readProblem(lines("# objective: maximize / 1,2 / 0,3")).problem.sense).toBe("max");
    const { problem, notes } = readProblem(lines("# negated, to maximize the cut / 1,2 / 0,3"));
    expect([problem.sense, notes]).toEqual(["min", [expect.stringMatching(/line 1 speaks of maximising/)]]);
  });

  test("weights that were scaled count as they are written, with a note", () => {
    const text = lines("# all scaled by 0.5 / 1,2 / 0,3");
    expect([costsIn(text), readProblem(text).notes]).toEqual([
      [0, 3, 1, 6],
      [expect.stringMatching(/as they are written/)],
    ]);
  });

  test("variables and the quoted source of a model state nothing", () => {
    expect(costsIn(lines(",scale,offset / scale,2, / offset,,5"))).toEqual([0, 5, 2, 7]);
    expect(costsIn(lines("# param offset := 7; / # maximize x; / # ObjectiveOffset 0 / 1 1 / 1 1 -1"))).toEqual([
      0, -1,
    ]);
  });

  refuses({}, [
    ["# scale: 0.5 / 1,2 / 0,3", /line 1: .* scale of 0.5/],
    ["# the index offset is 1 / 1,2 / 0,3", /line 1: .* may be about the cost/],
    ["# Offset (to add): 7 / 1,2 / 0,3", /line 1: .* may be about the cost/],
    ["# a QUBO with constant 7 / 1,2 / 0,3", /line 1: .* may be about the cost/],
    ["# offset: 1 / 1,2 / 0,3 / # offset: 2", /line 4: expected the same offset as on line 1/],
    ["c offset : nan / p qubo 0 1 0 0", /line 1: expected a number as the offset/],
    ["c vartype=SPIN / p qubo 0 1 0 0", /line 1: the variables are said to be spin/],
    ["# offset 1 / t 1 2 2 7 2 1 0 3 0 1 0 4 0", /upper bound/],
  ]);
});
