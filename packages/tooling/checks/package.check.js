// Installs the packed tarballs in empty folders, and uses them as a user would.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { exampleModules, modulesOf, pages } from "../manual.js";
import { root } from "../sources.js";
import { typeErrors } from "./manual-types.js";
import { expectAsReleased, run, tool } from "./support.js";

const pair = `import { chainQubo } from "@melocoton/networks";
  const problem = chainQubo({ diagonal: [-1, -2], coupling: [3] });`;

/** For each library, a program that reaches all of its dependencies, and what that prints. */
const uses = {
  core: [
    `import { contractAsync, einsum, minPlus } from "@melocoton/core";
    import { threads } from "@melocoton/core/node";
    const square = Array.from({ length: 500 }, () => Array(500).fill(1));
    const nodes = [[0, 1], [1, 2], [2, 3], [3, 0]].map((indices) => ({ tensor: square, indices }));
    const least: number = einsum("i,i", [[1, 2], [5, 3]], { semiring: minPlus }).get();
    console.log(least, (await contractAsync({ nodes }, { executor: threads(2) })).get());`,
    `5 ${500 ** 4}`,
  ],
  networks: [`${pair} import { evaluate } from "@melocoton/networks"; console.log(evaluate(problem, [0, 1]));`, "-2"],
  solver: [
    `${pair} import { solve } from "@melocoton/solver"; import { decimals } from "@melocoton/solver/decimals";
    console.log(solve(problem, { tau: 9, arithmetic: decimals() }).cost);`,
    "-2",
  ],
  formats: [
    `import { readProblem } from "@melocoton/formats"; console.log(readProblem('"a","b"\\n1,2\\n0,3').problem.n);`,
    "2",
  ],
  pictures: [
    `${pair} import { draw } from "@melocoton/pictures"; console.log((await draw(problem, { form: "network" })).includes("<svg"));`,
    "true",
  ],
  cluster: [
    `import { serve } from "@melocoton/cluster"; await serve("no address").catch(({ name }) => console.log(name));`,
    "InputError",
  ],
};

const folder = mkdtempSync(join(tmpdir(), "melocoton-package-"));
const manifest = (...path) => JSON.parse(readFileSync(join(root, ...path, "package.json"), "utf8"));
const tarball = (name) => join(folder, `${name.replace("@", "").replace("/", "-")}-${manifest().version}.tgz`);

function install(...names) {
  const place = `${tarball(names[0])}.installed`;
  mkdirSync(place);
  writeFileSync(join(place, "package.json"), '{ "type": "module" }');
  run("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", ...names.map(tarball)], place);
  return place;
}

beforeAll(() => {
  // The checkout is already built, and building again would pull it from under the other checks.
  const workspaces = Object.keys(uses).map((name) => `--workspace=@melocoton/${name}`);
  run(
    "npm",
    ["pack", "--ignore-scripts", "--pack-destination", folder, "--include-workspace-root", ...workspaces],
    root,
  );
}, 200_000);
afterAll(() => rmSync(folder, { recursive: true }), 200_000);

describe("the root package", () => {
  let place;
  beforeAll(() => {
    place = install("melocoton");
  }, 200_000);

  test("works as released", () => {
    const command = join(place, "node_modules", ".bin", "melocoton");
    const example = join("node_modules", "melocoton", "examples", "qudo.json");
    expect(JSON.parse(run(command, ["solve", example, "--json"], place)).cost).toBe(-18.5);
    expectAsReleased(place, command);
  });

  test("has types under which the manual and every example are strict TypeScript", () => {
    const examples = exampleModules();
    expect(examples.length).toBeGreaterThan(20);
    const mistake = { file: "mistake", code: "\nsolve(problem).trace.P;" };
    expect(typeErrors([...pages.flatMap(modulesOf), ...examples, mistake], place)).toEqual([
      "mistake:2: Object is possibly 'undefined'.",
    ]);
  });
});

test("the root package depends on just what the packages inside it do", () => {
  const needs = [...Object.keys(uses), "cli"].flatMap((name) =>
    Object.entries(manifest("packages", name).dependencies),
  );
  const outside = needs.filter(([name]) => !name.startsWith("@melocoton/"));
  expect(new Set(outside.map(String))).toEqual(new Set(Object.entries(manifest().dependencies).map(String)));
});

test.each(Object.entries(uses))("%s works alone, with its types", (name, [program, output]) => {
  const below = Object.keys(manifest("packages", name).dependencies).filter((other) => other.startsWith("@melocoton/"));
  const place = install(`@melocoton/${name}`, ...below);
  writeFileSync(join(place, "use.ts"), program);
  run(
    tool("tsc"),
    ["--strict", "--module", "nodenext", "--target", "es2023", "--skipDefaultLibCheck", "use.ts"],
    place,
  );
  expect(run(process.execPath, ["use.js"], place)).toBe(`${output}\n`);
  if (name !== "core") return;
  const files = readdirSync(place, { recursive: true }).map((file) => statSync(join(place, file)));
  expect(files.reduce((bytes, file) => bytes + (file.isFile() ? file.size : 0), 0)).toBeLessThan(5e6);
});

describe.each(["melocoton", ...Object.keys(uses).map((name) => `@melocoton/${name}`)])("the tarball of %s", (name) => {
  test("passes publint", () => void run(tool("publint"), ["run", "--strict", tarball(name)], folder));
  // attw sees one tarball at a time, and takes every # import for an inner one. The installations above resolve those.
  const rules = ["melocoton", "@melocoton/core"].includes(name) ? [] : ["--ignore-rules", "internal-resolution-error"];
  test("passes attw", () =>
    void run(tool("attw"), [tarball(name), "--profile", "esm-only", "--no-definitely-typed", ...rules], folder));
});
