import { createProblem } from "@melocoton/networks";
import { expect, test } from "vitest";
import { readProblem } from "../src/index.js";
import { parseJson } from "../src/json.js";
import { readLongJson } from "../src/long-json.js";

const n = 12_000;
const terms = Array.from({ length: n - 1 }, (_, at) => [at, at + 1, (at % 17) - 8.5]);
const tables = terms.slice(0, 5000).map(([i, j, weight]) => ({ vars: [i, j], costs: [0, weight, null, 1] }));
const qubo = JSON.stringify({ type: "qubo", n, terms, offset: 2 });
const tensor = JSON.stringify({ tables, dims: new Array(n).fill(2), type: "tensor-qudo" });

function outcome(read) {
  try {
    return read();
  } catch (error) {
    return `${error.name}: ${error.message}`;
  }
}

/** The slow twin parses the text as a whole. */
function expectSameAsWhole(text) {
  const whole = outcome(() => createProblem(parseJson(text)));
  expect(JSON.stringify(outcome(() => readProblem(text).problem))).toBe(JSON.stringify(whole));
  return whole;
}

test.each([
  ["terms", qubo],
  ["indented terms", JSON.stringify(JSON.parse(qubo), null, 2).replaceAll("\n", "\r\n")],
  ["tables", tensor],
])("a long list of %s is read in pieces, to the same problem", (_, text) => {
  expect(JSON.stringify(readLongJson(text))).toBe(JSON.stringify(createProblem(JSON.parse(text))));
  expect(expectSameAsWhole(text).n).toBe(n);
});

test.each([
  ["a wrong index", qubo.replace("[11000,11001,", "[11000,-1,"), /terms\[11000\]\[1\]/],
  ["a missing comma", qubo.replace("],[11000,", "] [11000,"), /line 1.*terms.*expected a comma/],
  ["a doubled comma", qubo.replace("],[11000,", "],,[11000,"), /expected a value/],
  ["a trailing comma", qubo.replace("]],", "],],"), /expected a value/],
  ["a space that JSON lacks", qubo.replace("]],", "]\u00a0],"), /broken JSON/],
  ["a nested term", qubo.replace("[11000,11001,", "[[11000],11001,"), /terms\[11000\]\[0\]/],
  ["a term too long to cut", qubo.replace("[9000,9001,", `[${"[0],".repeat(40_000)}`), /terms\[9000\]: expected/],
  ["a second list", qubo.replace('"offset":2', '"terms":[]'), /"terms" appears twice/],
  ["a repeated key", tensor.replace('{"vars":[4000,', '{"costs":[],"vars":[4000,'), /tables\[4000\].*appears twice/],
  ["an early end", qubo.slice(0, -2000), /ends too early/],
  ["the other kind of list", qubo.replace('"qubo"', '"tensor-qudo"'), /unknown key/],
])("%s in a long file is reported as in a short one", (_, text, message) =>
  expect(expectSameAsWhole(text)).toMatch(message),
);

const constraints = [{ terms: terms.map(([i]) => [i, 100_000]), max: 200_000 }];
test.each([
  ["before the terms", { type: "qubo", n, constraints, terms }],
  ["after no terms", { type: "qubo", n, terms: [], constraints }],
  ["after no tables", { type: "tensor-qudo", dims: new Array(n).fill(2), tables: [], constraints }],
])("a constraint %s is kept", (_, definition) => {
  const text = JSON.stringify(definition);
  expect(text.length).toBeGreaterThan(2 ** 17);
  expect(expectSameAsWhole(text).constraints).toHaveLength(1);
});
