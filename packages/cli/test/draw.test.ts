import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readNetworkShape, readProblem } from "@melocoton/formats";
import { draw } from "@melocoton/pictures";
import { afterAll, expect, test } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "melocoton-draw-"));
afterAll(() => rmSync(folder, { recursive: true }));

const command = fileURLToPath(new URL("../bin/melocoton.js", import.meta.url));
const run = (input: string, flags: string) =>
  spawnSync(process.execPath, [command, "draw", "-", ...flags.split(" ").filter(Boolean)], {
    input,
    encoding: "utf8",
    cwd: folder,
  });

const week = readFileSync(new URL("../../../examples/qudo.json", import.meta.url), "utf8");
const triangle = '{"type": "qubo", "n": 3, "terms": [[0, 1, 1], [1, 2, 1], [0, 2, 1]]}';
const shape = '{"einsum": {"ixs": [[1, 2], [2, 3], [2, 3]], "iy": [1]}, "size": {"1": 2, "2": 3, "3": 4}}';

test.each([
  ["--form bilocal", week, { form: "bilocal" }],
  ["--form MPO --variable thu --bit 2 --limit 3", week, { variable: "thu", bit: 2, limit: 3 }],
  ["--variable 1", triangle, { variable: 1 }],
])("draw %s prints the library's picture", async (flags, file, options) => {
  const stdout = await draw(readProblem(file).problem, options);
  expect(run(file, flags)).toMatchObject({ status: 0, stdout, stderr: "" });
});

test("a network's shape is drawn, to a file", async () => {
  expect(run(shape, "-o shape.svg")).toMatchObject({ status: 0, stdout: "" });
  expect(readFileSync(join(folder, "shape.svg"), "utf8")).toBe(await draw(readNetworkShape(shape)));
});

test.each([
  ["--form reduced -o bad.svg", triangle, /--form reduced needs a chain.* 0 and 2; --form network draws this problem/],
  ["--form mpo", shape, /--form mpo needs a problem.*--form network/],
  ["--bit 1", week, /--bit needs --variable/],
  ["--variable sun", week, /--variable: there is no variable "sun"/],
  ["-o picture.png", week, /picture.png: pictures are written as plain SVG/],
])("draw %s is refused in the words of the command", (flags, file, message) => {
  expect(run(file, flags)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  expect(existsSync(join(folder, "bad.svg"))).toBe(false);
});
