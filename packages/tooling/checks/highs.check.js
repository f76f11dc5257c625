// Has HiGHS solve the .lp files that we write.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readProblem } from "@melocoton/formats";
import { createProblem, evaluate } from "@melocoton/networks";
import fc from "fast-check";
import loadHighs from "highs";
import { expect, test } from "vitest";
import { costsOf, definitions, written } from "../../formats/test/support.ts";
import { shared } from "./support.js";

const highs = await loadHighs();

function expectOptimum(problem, optimum) {
  const text = written(problem, { format: "lp" });
  const { Status, ObjectiveValue, Columns } = highs.solve(text, { mip_rel_gap: 0 });
  expect(Status, text).toBe(Number.isFinite(optimum) ? "Optimal" : "Infeasible");
  if (Status !== "Optimal") return;
  const own = Object.values(Columns)
    .filter(({ Index }) => Index < problem.n)
    .sort((a, b) => a.Index - b.Index);
  const solution = own.map(({ Primal }) => Math.round(Primal) + 0);
  expect([ObjectiveValue, evaluate(problem, solution)], text).toEqual([
    expect.closeTo(optimum, 4),
    expect.closeTo(optimum, 6),
  ]);
}

test("problems of every type, with constraints and values that start anywhere, have the optimum of brute force", () => {
  const small = fc.integer({ min: -3, max: 3 });
  const lists = fc.array(small, { minLength: 4, maxLength: 4 });
  const bounds = fc.record({ min: small, max: small }, { requiredKeys: [] });
  const property = fc.property(
    fc.oneof(definitions(1), definitions(10), definitions(7)),
    lists,
    lists,
    bounds,
    (definition, lowest, coefficients, sides) => {
      const n = definition.n ?? definition.dims.length;
      const constraints = [{ terms: coefficients.map((coefficient, at) => [at % n, coefficient]), ...sides }];
      const problem = createProblem({
        ...definition,
        constraints,
        ...(definition.dims && { lowest: lowest.slice(0, n) }),
      });
      expectOptimum(problem, Math[problem.sense](...costsOf(problem)));
    },
  );
  fc.assert(property, { numRuns: 300 });
});

test("labels of any kind are names that it takes", () => {
  const labels = ["a b", "end", "e1", 7, -7, "x[0,1]", "", "info", "nan", "free", "é", "a:b", "1x", "st", "s.t.", ".5"];
  const terms = labels.map((_, at) => [at, (at + 1) % labels.length, -1]);
  expectOptimum(createProblem({ type: "qubo", n: labels.length, labels, terms }), -labels.length);
});

const quick = [
  "qiskit_qubo.json",
  "001s.json",
  "farm.qs",
  "farm_qubo.lp",
  "op_ip1.lp",
  "karate.gph",
  "25.cnf",
  "warehouse0.wcnf",
  "test.opb",
  "ex1.opb",
  "asia.bif",
];
const entries = JSON.parse(readFileSync(join(shared, "wild", "index.json"), "utf8"));

test.each(entries.filter(({ file }) => quick.includes(file)))("$file keeps its optimum", ({ file, flags, optimum }) => {
  expectOptimum(readProblem(readFileSync(join(shared, "wild", file)), { objective: flags?.[1] }).problem, optimum);
});
