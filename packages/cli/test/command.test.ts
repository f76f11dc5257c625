import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, test } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "melocoton-"));
afterAll(() => rmSync(folder, { recursive: true }));

const script = fileURLToPath(new URL("../bin/melocoton.js", import.meta.url));

function run(line, input) {
  const text = typeof input === "object" ? JSON.stringify(input) : input;
  return spawnSync(process.execPath, [script, ...line.split(" ")], {
    input: text,
    encoding: "utf8",
    cwd: folder,
    maxBuffer: 2 ** 28,
  });
}
const answer = (line, input) => JSON.parse(run(`${line} - --json`, input).stdout);

// Two optima, 010 and 101, of cost −0.3.
const tie = {
  type: "qubo",
  n: 3,
  terms: [
    [0, 0, -0.1],
    [1, 1, -0.3],
    [2, 2, -0.2],
    [0, 1, 5],
    [1, 2, 5],
  ],
};

// Far too wide to contract, and too hard to prove.
const glass = {
  type: "ising",
  n: 300,
  terms: Array.from({ length: 6000 }, (_, at) => [
    at % 300,
    (at ** 2 + 7 * Math.floor(at / 300)) % 293,
    (at ** 3 % 7) % 2 ? 1 : -1,
  ]),
};

describe("solve --within", () => {
  test("shows the bound and the gap", () => {
    expect(run("solve - --within 0.5", glass).stdout).toMatch(
      /^cost +-\d+ \(not proven optimal\)\nbound +-\d+ .*\ngap +\d+ \([\d.]+%\)\n/,
    );
    expect(answer("solve --within 60", tie)).toMatchObject({ cost: -0.3, bound: -0.3, optimal: true });
  });

  test("prints the best so far on Ctrl-C", () => {
    // The signal is sent from inside, once the command is listening for it.
    const interrupt = `process.on("newListener", (name) => name === "SIGINT" && setTimeout(() => process.kill(process.pid, name), 200))`;
    const flags = ["--import", `data:text/javascript,${interrupt}`, script, "solve", "-", "--within", "600", "--json"];
    const { status, stdout } = spawnSync(process.execPath, flags, { input: JSON.stringify(glass), encoding: "utf8" });
    const { cost, bound, optimal } = JSON.parse(stdout);
    expect([status, optimal, bound < cost]).toEqual([0, false, true]);
  });
});

describe("answers", () => {
  test.each([
    ["solve", { cost: -0.3, solution: [0, 1, 0], optimal: true }],
    ["solve --maximize", { cost: 9.4, solution: [1, 1, 1] }],
    ["solve --fix 0=1 --fix 2=0", { cost: -0.1, solution: [1, 0, 0] }],
    ["solve --tau 1 --method recompute --arithmetic decimal --digits 12", { solution: [0, 0, 1], optimal: false }],
    ["solve --method equation", { optimal: true, undetermined: [0, 1, 2].map((variable) => ({ variable, bit: 0 })) }],
    ["solve --trace", { trace: { scale: "cost", L: [[-0.3], [-0.3, -0.2], [-0.2, 0]] } }],
    [
      "solve --all",
      {
        optima: [
          [0, 1, 0],
          [1, 0, 1],
        ],
        complete: true,
      },
    ],
    ["solve --all --limit 1 --threads 2", { optima: [[0, 1, 0]], complete: false }],
    ["count --memory 1.5M", { cost: -0.3, count: "2" }],
    ["top -k 3", { solutions: [{ cost: -0.3 }, { cost: -0.3 }, { cost: -0.2, solution: [0, 0, 1] }] }],
    [
      "marginals --tau 0",
      { logZ: expect.closeTo(Math.log(8)), marginals: new Array(3).fill([expect.closeTo(0.5), expect.closeTo(0.5)]) },
    ],
    [
      "sample -n 2 --seed 4 --fix 1=0",
      {
        samples: [
          [1, 0, 1],
          [1, 0, 1],
        ],
      },
    ],
    ["plan", { form: "chain", log2Size: 1 }],
  ])("%s", (line, expected) => expect(answer(line, tie)).toMatchObject(expected));

  test("tau certifies what solve then finds", () =>
    expect(answer(`solve --tau ${answer("tau", tie).tau}`, tie).cost).toBe(-0.3));

  test("for people, with labels that cannot steer the terminal", () => {
    const { stdout } = run("solve -", { ...tie, labels: ["a", "b\u001b[2J", 7] });
    expect(stdout).toBe("cost      -0.3 (proven minimum)\nsolution  a=0 b\\u001b[2J=1 7=0\n");
  });

  test("marginals --joint gives every combination, in each form, of labels that hold commas too", () => {
    const pair = { type: "ising", n: 3, labels: ["s[0,1]", "b", "c"], terms: [[0, 2, -Math.log(3) / 2]] };
    const flags = "marginals --tau 1 --joint c,s[0,1]";
    expect(answer(flags, pair).joint).toEqual([3, 1, 1, 3].map((eighths) => expect.closeTo(eighths / 8, 12)));
    expect(run(`${flags} -`, pair).stdout).toMatch(/c s\[0,1\] +probability\n-1 -1 +0.375000\n-1 1 +0.125000\n/);
    expect(run(`${flags} --csv -`, pair).stdout).toMatch(/^"c","s\[0,1\]",probability\n-1,-1,0.37\d+\n-1,1,0.12/);
  });

  test.each(["solve", "count", "top", "marginals --tau 1", "sample -n 500", "solve --all", "solve --tau 1 --trace"])(
    "%s on a long problem fits a screen or two",
    (line) => {
      const { stdout, stderr } = run(`${line} -`, { type: "qubo", n: 3000, terms: [] });
      expect(stdout.length).toBeLessThan(8000);
      expect(stderr).toContain("--full or --json gives all of it");
    },
  );
});

test.each(["qubo", "ising", "qudo -d 3", "tensor-qudo -d 3"])(
  "generate %s writes the same solvable file for a seed",
  (kind) => {
    expect(run(`generate ${kind} -n 1e4 --seed 7 -o made.json`).status).toBe(0);
    expect(run(`generate ${kind} -n 1e4 --seed 7`).stdout).toBe(readFileSync(join(folder, "made.json"), "utf8"));
    expect(JSON.parse(run("solve made.json --json").stdout).solution).toHaveLength(1e4);
  },
);

describe("plans", () => {
  const star = { type: "qubo", n: 60, terms: Array.from({ length: 59 }, (_, at) => [0, at + 1, at % 2 ? 1 : -1]) };

  test("are saved and followed", () => {
    const plan = answer("plan", star);
    expect(plan.form).toBe("network");
    writeFileSync(join(folder, "plan.json"), JSON.stringify(plan));
    expect(answer("count --plan plan.json", star)).toEqual({ cost: -30, count: "1" });
    expect(run("solve - --plan plan.json", tie).stderr).toContain("plan.path has");
  });

  test("are made for the shape of a network", () => {
    const shape = {
      einsum: {
        ixs: [
          [1, 2],
          [2, 3],
          [3, 4],
        ],
        iy: [1, 4],
      },
      size: { 1: 64, 2: 8, 3: 32, 4: 2 },
    };
    const { log2Cost, log2Size, path } = answer("plan --seconds 0.1", shape);
    expect([log2Cost, log2Size, path[0].sort()]).toEqual([
      expect.closeTo(Math.log2(8 * 32 * 2 + 64 * 8 * 2)),
      9,
      [1, 2],
    ]);
  });
});

describe("failures have their exit code, a reason, and no stack", () => {
  const dense = {
    type: "qubo",
    n: 70,
    terms: Array.from({ length: 4900 }, (_, at) => [at % 70, Math.floor(at / 70), 1]),
  };
  test.each([
    ["solve absent.json", "", 2, "cannot read absent.json: no such file"],
    ["solve .", "", 2, "it is a folder"],
    [
      "solve -",
      '{"type": "qubo",\n "n": 2, "terms": [[0, 1, NaN]]}',
      2,
      'line 2, column 27 (in terms[0][2]): broken JSON: unexpected "NaN"',
    ],
    ["solve -", { ...tie, term: [] }, 2, 'standard input: a problem of type "qubo": unknown key "term"'],
    ["solve - --tau x", tie, 2, "Expected a finite number"],
    ["solve - --all --tau 1", tie, 2, "--all lists the exact optima"],
    ["solve - --tau 1e4 --arithmetic float", tie, 2, "use the arithmetic log"],
    ["solve - --fix 9=1", tie, 2, 'no variable "9"'],
    ["marginals -", tie, 2, "--tau"],
    ["marginals - --tau 1 --joint 0,7", tie, 2, '--joint: there is no variable "7"'],
    ["slove -", tie, 2, "Did you mean solve?"],
    ["generate qubo -d 3", "", 2, "use qudo"],
    ["generate qubo -o absent/made.json", "", 2, "cannot write absent/made.json"],
    ["solve -", { type: "qubo", n: 1e10, terms: [] }, 3, "more than the limit"],
    ["marginals - --tau 1", dense, 3, /width \d+.*--time-limit/s],
    ["solve - --time-limit 0.2", glass, 3, /width \d+.*costs -\d+, and none can beat -\d+.*--within/s],
    ["solve - --within 0", tie, 2, "Expected a positive number of seconds"],
    ["solve - --within 1 --all", tie, 2, "takes no --within"],
    ["solve -", { type: "tensor-qudo", dims: [1], tables: [{ vars: [0], costs: [null] }] }, 4, "infeasible"],
  ])("%s (%#)", (line, input, code, reason) => {
    const { status, stdout, stderr } = run(line, input);
    expect([status, stdout]).toEqual([code, ""]);
    expect(stderr).toMatch(reason);
    expect(stderr).not.toMatch(/\n\s+at /);
  });
});

test("help lists the commands and the exit codes", () => {
  const { status, stdout } = run("--help");
  expect([status, stdout]).toEqual([0, expect.stringMatching(/solve.*count.*generate.*Exit codes/s)]);
});
