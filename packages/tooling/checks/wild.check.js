// Files as people keep them, in ../shared/wild and ../shared/faults, which are not part of this repository.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readProblem } from "@melocoton/formats";
import { describe, expect, test } from "vitest";
import { answer, melocoton, shared } from "./support.js";

const near = (cost) => expect.closeTo(cost, 8);

/** These state no variable type, so the command has to ask. The recorded answers are those for bits. */
const untyped = ["cudasa.txt", "qubo1.txt", "qallse_dict.txt", "tiny_coefficients.csv", "traffic_qubo.json"];

const refusals = {
  lp: /"z" is continuous/,
  mps: /MPS/,
  cnf: /weighted model counting/,
  cfn: /\.cfn/,
  xmlbif: /XMLBIF/,
  minizinc: /MiniZinc/,
};

function expectRefusal(message, ...args) {
  expect(melocoton("solve", ...args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
}

describe.each(JSON.parse(readFileSync(join(shared, "wild", "index.json"), "utf8")))("$file", (entry) => {
  const { file, kind, refused, optimum, count, withEvidence, unpacked } = entry;
  const path = join(shared, "wild", file);
  const flags = untyped.includes(file) ? ["--binary"] : (entry.flags ?? []);
  const options = { ...(flags[0] && { [flags[0].slice(2)]: flags[1] ?? true }) };

  if (refused) {
    test("is refused by name, also without its name", () => {
      expectRefusal(refusals[kind], path);
      expect(() => readProblem(readFileSync(path))).toThrow(refusals[kind]);
    });
    return;
  }
  if (flags.length > 0)
    test("asks for its flag", () =>
      expect(() => readProblem(readFileSync(path), { name: file })).toThrow(Object.keys(options)[0]));
  test("has its recorded answer", () => {
    if (optimum === "infeasible") return expect(melocoton("solve", path).status).toBe(4);
    expect(answer("solve", path, ...flags)).toMatchObject({ cost: near(optimum), optimal: true });
    if (count) expect(answer("count", path, ...flags).count).toBe(count);
  });
  test("is the same problem without its name", () => {
    const { problem } = readProblem(readFileSync(path), { ...options, name: file });
    expect(problem.sense).toBe(entry.sense);
    const packed = unpacked ? spawnSync("xz", ["-c", path]).stdout : readFileSync(path);
    expect(readProblem(packed, options).problem).toEqual(problem);
  });
  for (const objective of ["cut", "clique"].filter((name) => name in entry))
    test(objective, () =>
      expect(answer("solve", path, "--objective", objective)).toMatchObject({ cost: entry[objective], optimal: true }),
    );
  if (withEvidence) {
    const [[name, value]] = Object.entries(withEvidence.evidence);
    test.each(["--fix", "--evidence"])("%s takes names", (flag) => {
      const { cost, labels, solution } = answer("solve", path, flag, `${name}=${value}`);
      expect([cost, solution[labels.indexOf(name)]]).toEqual([near(withEvidence.optimum), value]);
      expect(answer("marginals", path, flag, `${name}=${value}`, "--tau", "1").logZ).toEqual(near(withEvidence.logZ));
    });
  }
});

describe("the files that the release got wrong", () => {
  const fault = (line) => line.split(" ").map((word, at) => (at === 0 ? join(shared, "faults", word) : word));

  test.each([
    ["statements.opb", -5],
    ["three-edges.csv --binary", -6],
    ["three-bare-edges.csv --binary", -6],
    ["square.mtx", -4],
    ["square.wcnf", 2],
    ["offset.qubo", 16],
    ["offset.qs", 7],
    ["offset.qs --format biqmac", 7],
    ["dict.txt --binary", -3],
    ["pair-keys.json --binary", -3],
    ["zero-line.qubo", -3],
    ["shared-default.wcsp", 5],
    ["padded.coo.gz", -6],
  ])("%s costs %d", (line, cost) => expect(answer("solve", ...fault(line))).toMatchObject({ cost, optimal: true }));

  test.each([
    ["one-word.txt", /unrecognised/],
    ["model.mzn", /MiniZinc/],
    ["three-bare-edges.csv", /--format matrix.*\n.*--format edges/],
  ])("%s is refused", (line, message) => expectRefusal(message, ...fault(line)));

  test("the details", () => {
    expect(answer("solve", ...fault("three-bare-edges.csv --binary")).notes.join()).toMatch(/ambiguous/);
    expect(answer("solve", ...fault("square.cnf --all")).optima).toEqual([[1, 1]]);
    expect(answer("solve", ...fault("long-label.bqm.json")).labels).toEqual(["1234567890123456789", 7]);
  });
});

// Each of these has one reading, or else the user is asked: the name only spares that question.
test.each(["public", "wide", "released"])("no file of %s is read in another way without its name", (folder) => {
  const outcome = (content, options) => {
    try {
      return readProblem(content, options).format;
    } catch (error) {
      return /say (which|what)/.test(error.message) ? "asks" : error.message;
    }
  };
  for (const { file } of JSON.parse(readFileSync(join(shared, folder, "index.json"), "utf8"))) {
    const content = readFileSync(join(shared, folder, file));
    const named = outcome(content, { name: file });
    expect(named, file).toMatch(/^\w+$/);
    expect([named, "asks"], file).toContain(outcome(content, {}));
  }
});
