// Threads in the places where programs end up: in a bundle, and under the limits of a batch system.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { afterAll, expect, test } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "melocoton-threads-"));
afterAll(() => rmSync(folder, { recursive: true }));
mkdirSync(join(folder, "node_modules"));
symlinkSync(fileURLToPath(new URL("../../..", import.meta.url)), join(folder, "node_modules", "melocoton"), "junction");

// It passes for an executor of other machines, which is given even the smallest contraction that has slices.
const program = join(folder, "program.mjs");
writeFileSync(
  program,
  `import { contractAsync, minPlus, plan } from "melocoton/core";
  import { threads } from "melocoton/core/node";
  const local = threads(Number(process.argv[2]));
  console.log("made");
  const open = async () => {
    const opened = await local.open();
    const run = (job, tasks, ...rest) => {
      console.log(Math.min(tasks, opened.concurrency), "threads");
      return opened.run(job, tasks, ...rest);
    };
    return { ...opened, run, sharesMemory: false };
  };
  const network = { nodes: [{ tensor: Array.from({ length: 32 }, (_, at) => at * at), indices: ["i"] }], output: ["i"] };
  const options = { semiring: minPlus, plan: { ...plan(network), sliced: ["i"] }, executor: { ...local, open } };
  contractAsync(network, options).then((result) => console.log(result.get(31)));`,
);

async function runBundled(format, external) {
  const outfile = join(folder, format === "esm" ? "bundle.mjs" : "bundle.cjs");
  await build({ entryPoints: [program], outfile, bundle: true, platform: "node", format, external, logLevel: "error" });
  return spawnSync(process.execPath, [outfile, "2"], { encoding: "utf8" });
}

test.each(["esm", "cjs"])("a bundle (%s) says at once what to mark external, and then works", async (format) => {
  const { stdout, stderr } = await runBundled(format, []);
  expect([stdout, stderr]).toEqual(["", expect.stringContaining("MelocotonError")]);
  const [, name] = /MelocotonError: .*--external:([\w-]+)/.exec(stderr);
  expect(await runBundled(format, [name])).toMatchObject({ status: 0, stdout: "made\n2 threads\n961\n" });
});

test.skipIf(process.platform !== "linux")("only as many start as a limit on addresses holds", () => {
  const line = `ulimit -v 2500000; MELOCOTON_KERNELS=plain exec "${process.execPath}" "${program}" 32`;
  expect(spawnSync("sh", ["-c", line], { encoding: "utf8" })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^made\n[2-9] threads\n961\n$/),
  });
});
