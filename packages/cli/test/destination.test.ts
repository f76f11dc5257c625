// `-o` and the standard streams, under a real shell.
import { spawn, spawnSync } from "node:child_process";
import { on, once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { test as base, describe, expect } from "vitest";
import { checkDestination } from "../src/destination.js";
import { writeTo } from "../src/files.js";

const command = fileURLToPath(new URL("../bin/melocoton.js", import.meta.url));
const matrix = "-1,2\n0,-3\n";
const answer = '{"cost":-3,"solution":[0,1],"optimal":true';
const infeasible = JSON.stringify({
  type: "qubo",
  n: 1,
  terms: [],
  constraints: [{ terms: [[0, 1]], min: 2 }],
});

const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: vitest reads the fixture's needs from this pattern.
  here: async ({}, use) => {
    const folder = fs.mkdtempSync(join(tmpdir(), "melocoton-output-"));
    const path = (name) => `${folder}/${name}`;
    const prelude = `melocoton() { "${process.execPath}" "${command}" "$@"; };`;
    fs.writeFileSync(path("m.csv"), matrix);
    await use({
      folder,
      path,
      shell: (line) => spawnSync("sh", ["-c", prelude + line], { cwd: folder, encoding: "utf8" }),
      read: (name) => fs.readFileSync(path(name), "utf8"),
      list: () => fs.readdirSync(folder).sort(),
    });
    fs.chmodSync(folder, 0o700);
    fs.rmSync(folder, { recursive: true });
  },
});

/** Root may write anything, so it acts as nobody. */
async function withoutPrivilege(action) {
  const isRoot = process.geteuid() === 0;
  if (isRoot) process.seteuid(65534);
  try {
    await action();
  } finally {
    if (isRoot) process.seteuid(0);
  }
}

describe.skipIf(process.platform === "win32")("-o", () => {
  test.for([
    "melocoton solve m.csv --csv -o m.csv",
    "ln -s m.csv link; melocoton draw m.csv -o link",
    "ln m.csv twin; melocoton count - -o twin < m.csv",
    "melocoton solve other.json --plan m.csv -o ./m.csv",
    "melocoton convert other.uai --evidence m.csv --to json -o m.csv",
  ])("refuses to overwrite an input: %s", (line, { here }) => {
    expect(here.shell(line)).toMatchObject({ status: 2, stderr: expect.stringContaining("would overwrite") });
    expect(here.read("m.csv")).toBe(matrix);
  });

  test("converts a file in place", ({ here }) => {
    expect(here.shell("melocoton convert m.csv --to json -o m.csv").status).toBe(0);
    expect(JSON.parse(here.read("m.csv"))).toMatchObject({ type: "qubo", n: 2 });
  });

  test.for([
    ["/dev/stdout", 1],
    ["link", 2],
    ["/dev/fd/3", 3],
  ])("writes %s to its descriptor, between other lines", ([name, descriptor], { here }) => {
    const solve = `melocoton solve m.csv --json -o ${name} 2>&${descriptor}`;
    here.shell(
      `ln -s /dev/fd/2 link; { echo a >&${descriptor}; ${solve}; echo z >&${descriptor}; } ${descriptor}> log`,
    );
    const lines = here.read("log").split("\n");
    expect(lines.filter((line) => !line.startsWith("note"))).toEqual(["a", expect.stringContaining(answer), "z", ""]);
  });

  test("waits for a slow reader of a descriptor", ({ here }) => {
    const { stdout } = here.shell("melocoton generate qubo -n 5000 -o /dev/fd/3 3>&1 | (sleep 1; cat)");
    expect(JSON.parse(stdout).n).toBe(5000);
  });

  test.skipIf(process.platform !== "linux")("refuses the descriptors that are Node's own", ({ here }) => {
    const { stderr } = here.shell("for n in 3 4 5 7; do melocoton generate qubo -o /dev/fd/$n; done");
    expect(stderr.match(/cannot write \/dev\/fd/g)).toHaveLength(4);
  });

  test("writes to a named pipe", ({ here }) => {
    expect(here.shell("mkfifo pipe; cat pipe & melocoton solve m.csv --json -o pipe; wait").stdout).toContain(answer);
  });

  test("makes the file that a dangling link names", async ({ here }) => {
    here.shell("mkdir -p deep/er; ln -s deep/er short; ln -s short/../second first; ln -s made deep/second");
    checkDestination(here.path("first"), []);
    expect(fs.existsSync(here.path("deep/made"))).toBe(false);
    await writeTo(here.path("first"), ["new"]);
    expect([here.read("deep/made"), fs.readlinkSync(here.path("first"))]).toEqual(["new", "short/../second"]);
  });

  test.for(["", "x", "é".repeat(2 ** 20 + 1)].map((text) => [text.length, text]))(
    "keeps a file's other names and its rights, with %i characters",
    async ([, text], { here }) => {
      here.shell("chmod 662 m.csv; ln m.csv twin");
      await writeTo(here.path("m.csv"), [text, text]);
      expect(here.read("twin") === text + text).toBe(true);
      expect(fs.statSync(here.path("m.csv")).mode & 0o777).toBe(0o662);
      expect(here.list()).toEqual(["m.csv", "twin"]);
    },
  );

  test("goes by the rights of the file, and not by those of its folder", async ({ here }) => {
    here.shell("chmod 444 m.csv; echo old > open; chmod 666 open; chmod 777 .");
    await withoutPrivilege(async () => {
      expect(() => checkDestination(here.path("m.csv"), [])).toThrow("m.csv: permission denied");
      await expect(writeTo(here.path("m.csv"), ["new"])).rejects.toThrow("m.csv: permission denied");
    });
    fs.chmodSync(here.folder, 0o555);
    await withoutPrivilege(() => writeTo(here.path("open"), ["new"]));
    expect([here.read("m.csv"), here.read("open")]).toEqual([matrix, "new"]);
  });

  test("refuses what cannot be written before any work", ({ here }) => {
    here.shell("ln -s circle circle");
    for (const name of [".", "new/", "absent/new", "m.csv/new", "circle", "x".repeat(300)])
      expect(() => checkDestination(here.path(name), []), name).toThrow("cannot write");
    expect(here.shell("melocoton solve absent.csv -o .").stderr).toBe("melocoton: cannot write .: it is a folder\n");
  });

  test("leaves a file as it was when there is no room", ({ here }) => {
    const { status, stderr } = here.shell("ulimit -f 8; melocoton generate qubo -n 5000 -o m.csv");
    expect([status, stderr]).toEqual([2, expect.stringContaining("cannot write m.csv")]);
    expect([here.list(), here.read("m.csv")]).toEqual([["m.csv"], matrix]);
  });

  test.skipIf(process.platform !== "linux").for(["SIGINT", "SIGKILL"])(
    "leaves nothing behind after %s in mid-write",
    async (signal, { here }) => {
      const child = spawn(process.execPath, [command, ..."generate qubo -n 2e6 -o m.csv".split(" ")], {
        cwd: here.folder,
      });
      const watcher = fs.watch(here.folder);
      // The draft has no name by the time that it is written to, but the system still reports it under its old one.
      for await (const [kind] of on(watcher, "change")) if (kind === "change") break;
      watcher.close();
      child.kill(signal);
      expect(await once(child, "exit")).toEqual([null, signal]);
      expect([here.list(), here.read("m.csv")]).toEqual([["m.csv"], matrix]);
    },
  );
});

describe.skipIf(process.platform === "win32")("a closed pipe changes no exit code", () => {
  test.for([
    ["stdout", infeasible, 4],
    ["stderr", infeasible, 4],
    ["stdout", matrix, 0],
    ["stderr", "{", 2],
  ])("on %s, for %j", async ([stream, input, status]) => {
    const child = spawn(process.execPath, [command, "solve", "-", "--json"]);
    await once(child[stream].destroy(), "close");
    child.stdin.end(input);
    expect(await once(child, "exit")).toEqual([status, null]);
  });

  test.skipIf(!fs.existsSync("/dev/full"))("but a full disk does", ({ here }) => {
    expect(here.shell("melocoton generate qubo > /dev/full")).toMatchObject({
      status: 2,
      stderr: "melocoton: cannot write standard output: the disk is full\n",
    });
  });
});
