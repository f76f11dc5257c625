// Expected costs are worked out by hand, for every assignment with the last variable running fastest.
import { LimitError } from "@melocoton/core";
import { describe, expect, test } from "vitest";
import { type ReadOptions, readProblem } from "../src/index.js";
import { costsIn, costsOf, lines, refuses, samples } from "./support.js";

describe(".qubo", () => {
  test("counts each line once, and takes the number of variables from maxNodes", () => {
    const text = lines("made by hand / p qubo unconstrained 3 1 1 / C note / 0 2 1.5 / 0 0 -1");
    expect(costsIn(text)).toEqual([0, 0, 0, 0, -1, 0.5, -1, 0.5]);
    expect(readProblem(text, { maximize: true }).problem.sense).toBe("max");
  });

  test("keeps the last of repeated lines, with a note", () => {
    const { problem, notes } = readProblem(lines("p qubo 0 2 1 3 / 0 1 5 / 0 0 1 / 0 1 7 / 0 1 -2"));
    expect(costsOf(problem)).toEqual([0, 0, 1, -1]);
    expect(notes).toEqual([expect.stringContaining("replaces line 2 and 1 more")]);
  });

  test("takes a zero on the diagonal that the header does not count", () => {
    expect(costsIn(lines("p qubo 0 2 1 0 / 1 1 0.0 / 0 0 -3"))).toEqual([0, 0, -3, -3]);
  });

  refuses({ format: "qubo" }, [
    ["p qubo 0 2 2 1 / 0 0 1 / 0 1 1", /line 3: the file ends after 1 of 2 diagonal/],
    ["p qubo 0 2 1 0 / 0 0 1 / 0 1 1", /line 3: the header announces 0 off-diagonal lines/],
    ["p qubo 0 2 0 1 / 0 2 1", /line 2: .* from 0 to 1, found "2"/],
    ["p qubo 0 2 0 1 / 1 0 1", /line 2: .* lower variable first/],
    ["p qubo 0 2 0 1 / 0 1 / 1", /line 2: expected a weight, but the line ends/],
    ["p qubo 0 2 0 1 / 0 1 0x10", /line 2: expected a weight, found "0x10"/],
    ["p qubo 0 2 0 1 / 0 1 1e999", /too large/],
    ["p qubo 0 2 0 99999999999 / 0 1 1", /line 1: the file ends too early/],
    ["0 0 1 / p qubo 0 2 0 0", /line 1: expected the "p qubo" line/],
    ["p qubo 0 2 0 0", /\{ spin: true \} contradicts the file/, { spin: true }],
    ["p qubo 0 2 0 0", /"countOnce" applies to matrix/, { countOnce: true }],
  ]);
  refuses({}, [["p qubo 0 99999999999 0 0", /line 1: .* limit of 10000000/]], LimitError);
});

describe("COO", () => {
  test("has the labels that appear, fields on the diagonal, and adds repeats", () => {
    const { problem } = readProblem(lines("9000000000 7 1e-1 / 7 7 2. / 7 9000000000 0.2 / # vartype: SPIN"), {
      name: "a.coo",
    });
    expect(problem.labels).toEqual([7, 9000000000]);
    expect(costsOf(problem)).toEqual([-1.7, -2.3, 1.7, 2.3]);
  });

  test("takes the type from the options where the file has none", () => {
    expect(costsIn(lines("# / 1 1 1 / 1 2 -3"), { binary: true })).toEqual([0, 0, 1, -2]);
    expect(costsIn(lines("# / 1 1 1 / 1 2 -3"), { spin: true })).toEqual([-4, 2, 4, -2]);
  });

  refuses({}, [
    ["0 0 1 / 0 1 2", /\{ spin: true \}: -1 and 1\n.*\{ binary: true \}: 0 and 1/],
    ["# vartype=SPIN / 0 1 2", /contradicts the file/, { binary: true }],
    ["# vartype=INTEGER / 0 1 2", /line 1.*found "INTEGER"/],
    ["# vartype=SPIN / # vartype=BINARY / 0 1 2", /line 2.*found "BINARY"/],
    ["# vartype=SPIN / 0 1 2 / a b 1", /line 3: expected a label, found "a"/],
    ["# vartype=SPIN / 0 1 2 3", /line 2: expected the end of the line/],
    ["# vartype=SPIN", /the file ends/],
    ["0 0 1 / 0 1 2 / 1 1 3", /format: "matrix".*\n.*format: "coo"/],
  ]);
});

describe("BQM JSON", () => {
  const model = (fields: object): string => JSON.stringify({ ...JSON.parse(samples.bqm[0]), ...fields });

  test("indexes by position, and keeps labels of different kinds apart", () => {
    expect(costsIn(model({ variable_labels: [1, 0] }))).toEqual([0.5, 1.5, 3.5, 2.5]);
    const text = model({ variable_labels: [1, "1", [1], "[1]"], linear_biases: [0, 0, 0, 0] });
    expect(readProblem(text).problem.labels).toEqual([1, "1", "[1]'", "[1]"]);
  });

  test("keeps every digit of a long label, in our JSON too", () => {
    const labels = ["9007199254740993", '9007199254740993"', '["-9007199254740995",1]'];
    const text = model({ variable_labels: ["L", labels[1], ["-M", 1]], linear_biases: [1, 0, 0] });
    expect(readProblem(text.replace('"L"', labels[0]).replace('"-M"', "-9007199254740995")).problem.labels).toEqual(
      labels,
    );
    const ours = `{"type": "qubo", "n": 2, "labels": [${labels[0]}, 7], "terms": [[0, 0, 10000000000000000000000]]}`;
    expect([readProblem(ours).problem.labels, costsIn(ours)[2]]).toEqual([[labels[0], 7], 1e22]);
  });

  test("puts a variable's square into the offset or the linear term", () => {
    expect(costsIn(model({ quadratic_tail: [0] }))).toEqual([0.5, 0.5, 2.5, 2.5]);
    expect(costsIn(model({ quadratic_tail: [0], variable_type: "binary" }))).toEqual([2, 2, 2.5, 2.5]);
  });

  refuses({}, [
    [model({ version: { bqm_schema: "1.0.0" } }), /schema 2 or 3/],
    [model({ use_bytes: true }), /use_bytes/],
    [model({ quadratic_head: [2] }), /quadratic_head\[0\]/],
    [model({ num_variables: 3 }), /variable_labels: expected 3 entries/],
    [model({ variable_labels: ["a", "a"] }), /"a" names two variables/],
    [model({ linear_biases: [1, "2"] }), /linear_biases\[1\]/],
  ]);
});

describe("edge lists", () => {
  test("Max-Cut costs the weight of the cut, over spins or bits", () => {
    const text = lines("# graph /  / 3 4 x / 1 2 0.1 / 3 2 0.2 / 2 2 9 / 1 2 0.2");
    for (const binary of [false, true]) {
      const { problem, notes } = readProblem(text, { format: "maxcut", binary });
      expect(costsOf(problem)).toEqual([0, 0.2, 0.5, 0.3, 0.3, 0.5, 0.2, 0]);
      expect(problem).toMatchObject({ type: binary ? "qubo" : "ising", sense: "max", labels: [1, 2, 3] });
      expect(notes).toEqual([expect.stringContaining('"x"'), expect.stringContaining("1 loop")]);
    }
  });

  test.each([
    ["2 2", "min", [0, 0, -3, 0]],
    ["2 -2", "max", [0, 0, -3, 0]],
    ["-2 2", "min", [6, 0, -6, 0]],
  ])(".qpbo with the header %s counts off-diagonal lines twice", (header, sense, costs) => {
    const { problem } = readProblem(lines(`${header} / 1 1 -3 / 2 1 1.5`), { name: "A.QPBO" });
    expect([problem.sense, costsOf(problem)]).toEqual([sense, costs]);
  });

  test("Biq Mac is minimised, and OR-Library maximised with a choice of problem", () => {
    expect(readProblem(...samples.biqmac).problem.sense).toBe("min");
    expect(costsIn(...samples.biqmac)).toEqual([0, 0, -3, 0]);
    const { problem, notes } = readProblem(...samples.orlib);
    expect([problem.sense, costsOf(problem)]).toEqual(["max", [0, 0, -3, -1]]);
    expect(notes.join()).toContain("holds 2 problems");
    expect(costsIn(samples.orlib[0], { problem: 2 })).toEqual([0, 4]);
  });

  refuses({}, [
    ["2 1 / 1 2 1", /"maxcut".*\n.*"qpbo".*\n.*"biqmac".*\n.*"edges"/],
    ["3 3 / 1 2 1 / 2 3 1", /line 3: the file ends after 2 of the 3/, { format: "maxcut" }],
    ["3 1 / 1 2 1 / 2 3 1", /line 3: expected the end of the file/, { format: "maxcut" }],
    ["3 1 / 0 2 1", /line 2: .* from 1 to 3, found "0"/, { format: "maxcut" }],
    ["-2 1 / 1 2 1", /only .qpbo/, { format: "biqmac" }],
    ["1 / 2 1 / 1 2 1", /holds 1 problem/, { problem: 2 }],
    ["2 / 2 1 / 1 2 1", /ends after 1 of its 2 problems/],
  ]);
  refuses({ format: "maxcut" }, [["2000000000 0", /limit/]], LimitError);
});

describe(".wcsp", () => {
  test("replaces defaults, shares tables and forbids at the bound", () => {
    expect(costsIn(...samples.wcsp)).toEqual([8, 8, Infinity, 7, Infinity, Infinity, Infinity, 2]);
  });

  test.each([
    [3, 0],
    [4, 9],
  ])("a shared table over %d variables has the default %d", (arity, fallback) => {
    const [scope, zeros] = [[...Array(arity).keys()].join(" "), "0 ".repeat(arity)];
    const text = `t ${arity} 2 2 99 ${"2 ".repeat(arity)} -${arity} ${scope} 0 1 ${zeros} 5 ${arity} ${scope} 9 -1`;
    expect(costsIn(text).slice(0, 2)).toEqual([10, fallback]);
  });

  test("adds functions and constants, keeps the last tuple, and ignores line breaks", () => {
    expect(costsIn("t 1 2 3 99 2 0 5 0 1 0 0 2 1 3 1 4 1 0 1 0")).toEqual([6, 10]);
  });

  test("compares costs with a bound past 2^53 exactly", () => {
    const { problem, notes } = readProblem(
      lines("t 1 2 1 18014398509481985 / 2 / 1 0 18014398509481985 1 / 0 18014398509481984"),
    );
    expect(costsOf(problem)).toEqual([2 ** 54, Infinity]);
    expect(notes.join()).toContain("2^53");
  });

  test("passes the bound on only where a total can reach it", () => {
    const file = (bound: number): string => `t 1 2 2 ${bound} 2 1 0 3 0 1 0 4 0`;
    expect([7, 8].map((bound) => readProblem(file(bound)).upperBound)).toEqual([7, undefined]);
  });

  refuses({ format: "wcsp" }, [
    ["t 2 2 1 9 / 2 2 / 2 0 1 -1 salldiff var 1", /line 3: .*"salldiff" is not supported/],
    ["t 2 2 1 9 / 2 2 / 2 0 1 -1 >= 0 0", /">="/],
    ["t 1 2 0 9 / -5", /interval variable/],
    ["t 1 2 1 9 / 2 / 1 0 0 -1", /no shared table 1/],
    ["t 2 3 2 9 / 2 3 / -1 0 0 0 / 1 1 0 -1", /other domain sizes/],
    ["t 1 2 1 9 / 2 / 1 0 0 1 / 2 1", /line 4: expected a value/],
    ["t 1 2 1 9 / 2 / 1 0 0 1 / 1 0.5", /line 4: expected a cost/],
    ["t 2 2 1 9 / 2 2 / 2 1 1 0 0", /stands twice/],
    ["t 1 2 2 9 / 2 / 1 0 0 0", /ends after 1 of the 2 functions/],
  ]);
  refuses(
    { format: "wcsp" },
    [
      ["t 2 9000 1 9 / 9000 9000 / 2 0 1 0 0", /line 3: 81000000 entries in one table/],
      [`t 2 4000 9 9 / 4000 4000${" / 2 0 1 0 0".repeat(9)}`, /line 11: .* entries in all/],
    ],
    LimitError,
  );
});

describe("UAI", () => {
  const [model] = samples.uai;
  const products = (text: string, options?: ReadOptions): number[] =>
    costsIn(text, options).map((cost) => Number(Math.exp(cost).toFixed(12)));

  test("multiplies factors, with the last variable as written running fastest", () => {
    expect(products(model)).toEqual([0.5, 0, 0.5, 4, 8, 4]);
    expect(readProblem(model).problem.sense).toBe("max");
  });

  test.each([
    ["1 1 2", [0, 0, 0.5, 0, 0, 4]],
    ["1\n1 0 1", [0, 0, 0, 4, 8, 4]],
    ["2 1 1 0 1", [0, 0, 0, 0, 8, 0]],
    ["0", [0.5, 0, 0.5, 4, 8, 4]],
    ["1\n0", [0.5, 0, 0.5, 4, 8, 4]],
  ])("applies the evidence %j", (evidence, expected) => expect(products(model, { evidence })).toEqual(expected));

  test("takes evidence as pairs, and passes over Merlin's lists after the tables", () => {
    expect(products(model, { evidence: "1=2" })).toEqual([0, 0, 0.5, 0, 0, 4]);
    expect(readProblem(`${model}0\n2 0 1\n`).notes).toEqual([expect.stringContaining("line 11")]);
    expect(() => readProblem(`${model}1 0 1\n`)).toThrow("expected the end of the file");
  });

  test("keeps a weight that is too small for a double", () => {
    expect(costsIn("bayes 1 2 1 1 0 2 1e-400 0e-400")).toEqual([expect.closeTo(-400 * Math.LN10, 9), -Infinity]);
  });

  refuses({}, [
    ["MARKOV / 1 / 2 / 1 / 1 0 / 3 / 1 1 1", /line 6: factor 0 has 2 entries/],
    ["MARKOV / 1 / 2 / 1 / 1 0 / 2 / 1 -1", /line 7: expected a weight of at least 0/],
    ["MARKOV / 1 / 2 / 1 / 1 0 / 2 / 0.25", /line 7: .* the file ends/],
    ["MARKOV / 9999999 / 2", /line 2: the file ends too early/],
    ["MARKOV / 1 / 2 / 0", /\.LG/, { name: "a.LG" }],
    ["MARKOV / 1 / 2 / 0", /evidence: line 1: expected a value of variable 0/, { evidence: "1 0 2" }],
    ["MARKOV / 1 / 2 / 0", /two values/, { evidence: "2 0 0 0 1" }],
    ["MARKOV / 1 / 2 / 0", /several samples/, { evidence: "2\n1 0 0\n1 0 1" }],
    ["1,2 / 0,1", /"evidence" applies to uai/, { evidence: "0" }],
  ]);
});

describe("the authors' JSON", () => {
  test("a QUDO squares the diagonal", () => {
    expect(costsIn(...samples.qudo)).toEqual([0, 0.5, 1, 1, -1, -3, 4, -0.5, -5]);
  });

  test("a pair counts once, and pairs off the chain get a note", () => {
    const w_matrix = { "(0,1)": 9, "(0, 1)": 1, "(1, 0)": 1, "(np.int64(0), np.int64(2))": 10 };
    const text = JSON.stringify({ w_matrix, d_vector: [0, 0, 0], solution: [0, 0, 0], cost: 7, computation_time: 1 });
    const { problem, notes } = readProblem(text, { dimension: 2 });
    expect(costsOf(problem)).toEqual([0, 0, 0, 0, 0, 10, 1, 11]);
    expect(notes.join("\n")).toMatch(/last counts\n.*upper one\b.*\n.*\(0, 2\).*\n.*not used/);
    expect(costsIn(text, { dimension: 2, chainOnly: true })).toEqual([0, 0, 0, 0, 0, 0, 1, 1]);
  });

  test("a tensor ignores what can never apply, and a download states its size", () => {
    const w_tensor = { "(0, 0, 1, 1)": 2, "(0, 0, 0, 1)": -100, "(0, 1, 1, 0)": -5 };
    expect(costsIn(JSON.stringify(w_tensor))).toEqual([0, 0, -3, 2]);
    const download = {
      metadata: { n_variables: 2, dimension: 3, computation_time: 1 },
      w_tensor,
      solution: [],
      cost: 1,
    };
    expect(costsIn(JSON.stringify(download))).toEqual([0, 0, 0, -3, 2, 2, 0, 0, 0]);
  });

  refuses({}, [
    ['{"w_matrix": {}, "d_vector": [1]}', /\{ dimension: 2 \}/],
    ['{"w_matrix": {"(0, 1)": 1}, "d_vector": [1]}', /"\(0, 1\)"\]: d_vector has only/, { dimension: 2 }],
    ['{"(0, 1, 1)": 1}', /expected a key like/],
    ['{"(0, 1, 1, 1)": "1"}', /expected a finite number/],
    ['{"(0, 1, 1, 2)": 1}', /contradicts/, { dimension: 2 }],
    ['{"metadata": {"dimension": 2}, "w_tensor": {"(0, 1, 1, 2)": 1}}', /metadata.dimension/],
  ]);
  refuses(
    {},
    [
      ['{"(0, 1, 1, 99999)": 1}', /one table/],
      ['{"(0, 999999999, 1, 1)": 1}', /variables/],
    ],
    LimitError,
  );
});

describe("our JSON", () => {
  test("takes keywords in any letter case", () => {
    expect(readProblem('{"type": "QUBO", "sense": "Max", "n": 1, "terms": []}').problem).toMatchObject({
      type: "qubo",
      sense: "max",
    });
  });

  test("is read with its labels", () => {
    const { problem, format } = readProblem(...samples.json);
    expect([format, problem.labels, costsOf(problem)]).toEqual(["json", ["é", "b"], [0, 0, -1.5, 0.5]]);
  });

  refuses({}, [
    ['{"type": "qubo", "n": 1, / "terms": [[0, 0, 1],]}', /line 2, column 21 \(in terms\[1\]\): broken JSON/],
    ['{"type": "qubo", "n": 1, "terms": [[0, 0', /the file ends too early/],
    ['{"type": "qubo", "n": 1, "n": 2, "terms": []}', /the key "n" appears twice/],
    ['{"type": "qubo", "n": 1, "term": []}', /unknown key "term"/],
    [`{"terms": ${"[".repeat(300)}`, /nested too deeply/],
    [" ", /the file is empty/],
    ["{}", /unknown key "fromat"/, { fromat: "json" } as ReadOptions],
    ["{}", /only one of/, { spin: true, binary: true }],
  ]);
});
