// .lp, .opb and clauses, against a plain evaluation of what each file says.
import { LimitError } from "@melocoton/core";
import { createProblem, evaluate } from "@melocoton/networks";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readProblem } from "../src/index.js";
import { assignments, costsIn, costsOf, definitions, lines, refuses, written } from "./support.js";

const no = Infinity;
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const holds = (left: number, relation: string, right: number): boolean =>
  relation === "<=" ? left <= right : relation === ">=" ? left >= right : left === right;
const relations = fc.constantFrom("<=", ">=", "=");
const signed = (value: number): string => (value < 0 ? `- ${-value}` : `+ ${value}`);

describe(".lp", () => {
  test("any program over whole numbers costs what it says, as it does after a round trip through JSON", () => {
    const ranges = fc.array(
      fc.oneof(fc.constant([0, 2]), fc.tuple(fc.integer({ min: -3, max: 2 }), fc.integer({ min: 1, max: 4 }))),
      { minLength: 1, maxLength: 3 },
    );
    const terms = fc.array(fc.tuple(fc.integer({ min: -30, max: 30 }), fc.array(fc.nat(2), { maxLength: 2 })), {
      maxLength: 4,
    });
    const rows = fc.array(fc.tuple(terms, relations, fc.integer({ min: -40, max: 40 })), { maxLength: 2 });
    const property = fc.property(ranges, terms, rows, fc.boolean(), (sizes, objective, constraints, isMax) => {
      const names = sizes.map((_, at) => `x[${at},a]`);
      // Weights are in tenths.
      const text = (list: [number, number[]][], factor: number): string =>
        list
          .map(([weight, at]) => {
            const product = at.map((each) => names[each % names.length]).join(" * ");
            return at.length < 2
              ? `${signed(weight / 10)} ${product}`
              : `+ [ ${signed((factor * weight) / 10)} ${product} ]${factor > 1 ? "/2" : ""}`;
          })
          .join("\n ");
      const file = [
        `${isMax ? "Maximize" : "Minimize"}\n obj: ${names.map((name) => `+ 0 ${name}`).join(" ")} ${text(objective, 2)}\nSubject To`,
        ...constraints.map(
          ([list, relation, bound], at) => ` c${at}: 0 ${names[0]} ${text(list, 1)} ${relation} ${bound / 10}`,
        ),
        "Bounds",
        ...sizes.map(([low, count], at) => ` ${low} <= ${names[at]} <= ${low + count - 1}`),
        `Generals\n ${names.join(" ")}\nEnd`,
      ].join("\n");
      const { problem } = readProblem(file);
      const tenths = (list: [number, number[]][], x: number[]): number =>
        sum(list.map(([weight, at]) => at.reduce((product, each) => product * x[each % x.length], weight)));
      const expected = assignments(problem).map((x) => {
        const isInRange = sizes.every(([low, count], at) => x[at] >= low && x[at] < low + count);
        const isMet = constraints.every(([list, relation, bound]) => holds(tenths(list, x), relation, bound));
        return isInRange && isMet ? tenths(objective, x) / 10 : isMax ? -no : no;
      });
      expect(expected.length).toBeGreaterThanOrEqual(sizes.reduce((product, [, count]) => product * count, 1));
      expect([costsOf(problem), problem.labels], file).toEqual([expected, names]);
      expect(costsIn(written(problem)), file).toEqual(expected);
    });
    fc.assert(property, { numRuns: 400 });
  });

  test.each([
    ["x + y - ~r_1 = 1", "0 <= ~r_1 <= 0.5"],
    ["x + y + Rgc = 1.5", "Rgc <= 1"],
  ])("the slack of a range, as in %s, is no variable", (row, bound) => {
    const text = `Minimize / x + 2 y / Subject To / c: ${row} / Bounds / ${bound} / Binary / x y / End`;
    expect(costsIn(lines(text))).toEqual([no, 2, 1, no]);
    expect(() => readProblem(lines(text.replace("x + 2 y", "x + ~r_1 + Rgc")))).toThrow(/continuous/);
  });

  // Each is x + 2·y + 3·x·y + 1, with x + y ≥ 1.
  test.each([
    [
      "Zimpl",
      "Minimize /  obj:  + x#1 + 2 y@2 + [ +6 x#1 * y@2 ]/2 + k / Subject to /  c_1: /   + x#1 + y@2 >= 1 / Bounds /  0 <= x#1 <= 1 /  0 <= y@2 <= 1 /  k = 1 / General /  x#1 /  y@2 / End",
    ],
    [
      "Pyomo",
      "\\* made *\\ / min / o: / +1 x(a_1) / +2 y(-1) / +1 ONE / + [ / +6 x(a_1) * y(-1) / ]/2 / s.t. / c_l_: / +1 x(a_1) / +1 y(-1) / >= 1 / c_e_: / ONE = 1.0 / bounds / 0 <= x(a_1) <= 1 / binary / x(a_1) / y(-1) / end",
    ],
    ["squares", "MINIMIZE [ x^2 + x ^2 + 4 y ^ 2 + 3 x*y + 3 y * x ]/2 + 1 / ST / -x-y<=-1 / BIN x y / END"],
    [
      "keywords as names",
      "Minimize / obj: gen + 2e0 st + 3 gen * st + 1 / Subject To / gen + st => 1 / Bounds / st <= 1 / gen free / Binaries /  gen st / End",
    ],
    [
      "a range",
      "Minimize / x + 2y + 3 x * y + 1 / Subject To / r: 0.5 <= x + y <= 1e30 / Binary / x / y / Semi-Continuous / End",
    ],
    ["an indicator", "Minimize / x + 2y + 3 x * y + 1 / Subject To / i: x = 0 -> y >= 1 / Binary / x y / End"],
    [
      "a quadratic constraint",
      "Minimize / x + 2y + 3 x * y + 1 / Lazy Constraints / x + y - [ x * y ] = 1 / Binary / x y / End",
    ],
  ])("reads %s", (_, text) => expect(costsIn(lines(text))).toEqual([no, 3, 2, 7]));

  test("takes a printed third as a third, with a note, and other long decimals as they stand", () => {
    const read = (weight: string) =>
      readProblem(lines(`Minimize / x / st / ${weight} x = 1 / Bounds / x <= 3 / General / x / End`));
    for (const third of ["0.333333333333", "0.3333333333333333"])
      expect([costsOf(read(third).problem), read(third).notes]).toEqual([
        [no, no, no, 3],
        [expect.stringContaining("1/3")],
      ]);
    for (const other of ["0.33333333333", "0.333333333331"])
      expect(costsOf(read(other).problem)).toEqual([no, no, no, no]);
  });

  test("takes the range of an unbounded variable from its constraints, and keeps a declared one", () => {
    const { problem, notes } = readProblem(
      lines(
        "Maximize / x + y + z / st / 2 x + 3 y <= 7 / z - x <= 1 / z >= -2 / Bounds / z free / y <= 9 / General / x y z / End",
      ),
    );
    expect([[...(problem.dims as Int32Array)], problem.lowest, notes]).toEqual([
      [4, 10, 7],
      [0, 0, -2],
      [expect.stringContaining('"x", "z"')],
    ]);
    expect(Math.max(...costsOf(problem))).toBe(7);
  });

  test("an empty range leaves nothing feasible", () => {
    expect(costsIn(lines("Minimize / x / Bounds / 3 <= x <= 2 / General / x / End"))).toEqual([no, no]);
  });

  test.each([12, 13])("a quadratic constraint over %d bits is a table up to 12, and else a layer", (n) => {
    const names = Array.from({ length: n }, (_, at) => `x${at}`);
    const ring = names.map((name, at) => `${name} * ${names[(at + 1) % n]}`).join(" + ");
    const { problem } = readProblem(
      lines(
        `Maximize / ${names.join(" + ")} / st / [ ${ring} ] <= 2 / x0 + x5 >= 1 / Binary / ${names.join(" ")} / End`,
      ),
    );
    expect([problem.type, problem.layered !== undefined]).toEqual(n === 12 ? ["tensor-qudo", false] : ["qubo", true]);
    for (const x of assignments(problem).filter((_, at) => at % 7 === 0))
      expect(evaluate(problem, x)).toBe(
        sum(x.map((bit, at) => bit * x[(at + 1) % n])) <= 2 && x[0] + x[5] >= 1 ? sum(x) : -no,
      );
  });

  refuses({}, [
    ["Minimize / x + y + z / Binary / y / End", /line 2, column 1: "x", "z" are continuous/],
    ["Minimize / x / General / x / End", /"x" is unbounded/],
    ["Minimize / [ x ^ 2 ] / Binary / x / End", /line 3, column 1: expected "\/ 2"/],
    ["Minimize / x y / Binary / x y / End", /line 2, column 3: expected a sign/],
    ["Minimize / x / st / x >= 2 y / Binary / x y / End", /line 4, column 8: expected the end of the line/],
    ["Minimize / x / st / x + / Binary / x / End", /line 5, column 1: expected a term/],
    ["Minimize / x / Binary / x / SOS / s: S1:: x:1 / End", /line 5, column 1: the section "SOS"/],
    ["Minimize / x / Binary / x / Semis / x / End", /the section "Semis"/],
    ["Minimize / x / Binary / x / General Constraints / g: x = MAX ( x ) / End", /the section "General Constraints"/],
    ["Minimize multi-objectives / a: / x / End", /several objectives/],
    ["Minimize / x / Binary / x / End / x", /line 6, column 1: expected the end of the file/],
    ["Minimize / x / Bounds / -1 <= x <= 0 / General / x / End", /contradicts/, { binary: true }],
  ]);
  refuses({}, [["Minimize / x / Bounds / x <= 1e9 / General / x / End", /the variable x/]], LimitError);

  test("what is written costs the same: bits come back as they were, and others with one counterpart each", () => {
    const property = fc.property(definitions(10), fc.boolean(), (definition, quadratic) => {
      const problem = createProblem(definition);
      const back = readProblem(written(problem, { format: "lp", quadratic })).problem;
      if (["qubo", "hobo"].includes(problem.type)) expect(costsOf(back)).toEqual(costsOf(problem));
      fc.pre(back.n <= 9);
      const feasible = (each: typeof problem): unknown[] =>
        assignments(each).flatMap((x) =>
          Number.isFinite(evaluate(each, x)) ? [[x.slice(0, problem.n), evaluate(each, x)]] : [],
        );
      expect([feasible(back), back.sense]).toEqual([feasible(problem), problem.sense]);
    });
    fc.assert(property, { numRuns: 200 });
  });

  test("a product variable whose rows were edited stays a variable", () => {
    const text = written(createProblem({ type: "qubo", n: 2, terms: [[0, 1, -1]] }), { format: "lp" });
    expect([text, text.replace(">= -1", ">= -2")].map((each) => readProblem(each).problem.n)).toEqual([2, 3]);
  });

  test("labels that the language cannot hold are changed, and stay distinct", () => {
    const labels = ["a b", "a_b", "end", "e1", 7, "x[0]", "", "and#1", "info"];
    const notes: string[] = [];
    const text = written(createProblem({ type: "qubo", n: labels.length, labels, terms: [] }), {
      format: "lp",
      onNote: (note) => notes.push(note),
    });
    expect(readProblem(text).problem.labels).toEqual([
      "a_b",
      "a_b_1",
      "x_end",
      "x_e1",
      "x7",
      "x(0)",
      "x_",
      "x_and#1",
      "x_info",
    ]);
    expect(notes).toEqual([expect.stringContaining("a b is written as a_b")]);
  });
});

describe(".opb", () => {
  test("any objective and constraints over literals cost what they say", () => {
    const literal = fc.tuple(fc.nat(5), fc.boolean());
    const terms = fc.array(
      fc.tuple(fc.integer({ min: -4, max: 4 }), fc.array(literal, { minLength: 1, maxLength: 7 })),
      { minLength: 1, maxLength: 3 },
    );
    const property = fc.property(
      terms,
      fc.array(fc.tuple(terms, relations, fc.integer({ min: -2, max: 2 })), { maxLength: 2 }),
      (objective, rows) => {
        type Terms = typeof objective;
        const text = (list: Terms): string =>
          list
            .map(
              ([weight, all]) =>
                `${weight < 0 ? "" : "+"}${weight} ${all.map(([at, not]) => `${not ? "~" : ""}x${at + 1}`).join(" ")}`,
            )
            .join(" ");
        const value = (list: Terms, x: number[]): number =>
          sum(list.map(([weight, all]) => (all.every(([at, not]) => x[at] === Number(!not)) ? weight : 0)));
        const file = `* #variable= 6 #constraint= ${rows.length}\nmin: ${text(objective)};\n${rows.map(([list, relation, bound]) => `${text(list)} ${relation} ${bound} ;\n`).join("")}`;
        const { problem } = readProblem(file);
        expect(costsOf(problem), file).toEqual(
          assignments(problem).map((x) =>
            rows.every(([list, relation, bound]) => holds(value(list, x), relation, bound)) ? value(objective, x) : no,
          ),
        );
      },
    );
    fc.assert(property, { numRuns: 200 });
  });

  test("coefficients past 2^53 are compared exactly", () => {
    expect(costsIn(lines("+9007199254740993 x1 +9007199254740992 x2 >= 9007199254740993 ;"))).toEqual([no, no, 0, 0]);
  });

  test("a product of 40 negations is no table, and is not multiplied out", () => {
    const { problem } = readProblem(`max: +5 ${Array.from({ length: 40 }, (_, at) => `~x${at + 1}`).join(" ")} ;`);
    expect([Array(40).fill(0), Array(40).fill(0).fill(1, 39)].map((x) => evaluate(problem, x))).toEqual([5, 0]);
  });

  test("orders variables by their numbers, and takes other names and strict bounds", () => {
    expect(readProblem("min: +1 x10 +1 x2;").problem.labels).toEqual(["x2", "x10"]);
    expect(costsIn("min: 2*a - b; a + b > 0;", { name: "a.opb" })).toEqual([no, -1, 2, 1]);
  });

  refuses({ format: "opb" }, [
    ["* #variable= 1 #constraint= 2 / +1 x1 >= 1 ;", /ends after 1 of the 2 constraints/],
    ["+1 x1 >= 1 / +1 x2 >= 1 ;", /line 2, column 1: expected a semicolon/],
    ["soft: 6 ; / [2] +1 x1 >= 1 ;", /\.wbo/],
  ]);
});

describe("clauses", () => {
  test("any weighted clauses, short or long, cost the weight of those that fail, in both dialects", () => {
    const n = 11;
    const literals = fc.oneof(
      fc.array(fc.integer({ min: 1, max: n }), { maxLength: 4 }),
      fc.shuffledSubarray(
        [...Array(n).keys()].map((at) => at + 1),
        { minLength: 6 },
      ),
    );
    const clause = fc.tuple(fc.integer({ min: 1, max: 9 }), literals, fc.nat(2 ** n - 1));
    const property = fc.property(fc.array(clause, { maxLength: 4 }), (drawn) => {
      const clauses = drawn.map(
        ([weight, all, signs]) => [weight, all.map((each, at) => ((signs >> at) & 1 ? -each : each))] as const,
      );
      const body = (hard: string): string =>
        [...clauses.map(([weight, all]) => `${weight >= 8 ? hard : weight} ${all.join(" ")} 0`), `1 ${n} -${n} 0`].join(
          "\n",
        );
      // Long clauses fail for few assignments, so those are tried, with each of their neighbours.
      const failing = clauses.map(([, all]) => Array.from({ length: n }, (_, at) => Number(all.includes(-at - 1))));
      const tried = failing.flatMap((x) => [x, ...x.map((bit, at) => x.with(at, 1 - bit))]);
      const expected = tried.map((x) =>
        sum(
          clauses.map(([weight, all]) =>
            all.some((each) => x[Math.abs(each) - 1] === Number(each > 0)) ? 0 : weight >= 8 ? no : weight,
          ),
        ),
      );
      for (const file of [`p wcnf ${n} ${clauses.length + 1} 8\n${body("8")}`, body("h")]) {
        const { problem } = readProblem(file, { name: "a.wcnf" });
        expect(
          tried.map((x) => evaluate(problem, x)),
          file,
        ).toEqual(expected);
      }
    });
    fc.assert(property, { numRuns: 150 });
  });

  test.each([
    "p cnf 3 2 / 1 -2 0 2 / c note / 0",
    "c p show 1 2 3 0 / p  cnf 3 2 /  1 -2 0 / 2 0 / % / 0 / ",
    "p cnf 3 2 / 1 -2 0 / 2",
    "p cnf 3 2 / 1 -2 0 / 2 0 / 0",
    "p cnf 3 3 / 1 1 -2 0 / 2 0 / 3 -3 0",
  ])("%j has two models, since a variable in no clause is free", (text) => {
    expect(costsIn(lines(text))).toEqual([no, no, no, no, no, no, 0, 0]);
  });

  test("a weight is compared with the top exactly, past 2^53 too", () => {
    const file = lines("p wcnf 1 2 9007199254740993 / 9007199254740992 1 0 / 9007199254740993 -1 0");
    expect(costsIn(file)).toEqual([2 ** 53, no]);
  });

  refuses({}, [
    ["p cnf 2 2 / 1 2 0", /line 2: the file ends after 1 of the 2 clauses/],
    ["p cnf 2 1 / 1 3 0", /line 2: expected a literal, a whole number from -2 to 2/],
    ["p cnf 2 1 / c p weight 1 0.3 0 / 1 2 0", /line 2: weighted model counting/],
    ["p cnf 2 1 / c ind 1 0 / 1 2 0", /line 2: projected model counting/],
    ["p cnf 2 1 / a 1 0 / 1 2 0", /QDIMACS/],
    ["p cnf 2 1 / x1 2 0", /XOR/],
    ["p cnf 2 1 / 1 0 / % / 0 / 2 0", /line 5: expected the end of the file/],
    ["h 1 2 0 / 3 -1", /line 2: the last clause does not end in 0/, { format: "wcnf" }],
  ]);
  refuses(
    {},
    [
      ["p cnf 99999999999 0", /limit/],
      ["h 99999999999 0", /limit/],
    ],
    LimitError,
  );
});
