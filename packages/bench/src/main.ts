// `npm run bench [-- SUITE …]` prints each suite as a Markdown table.
import { spawnSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import type { Suite } from "./report.js";

const suites = [
  "chains",
  "threads",
  "einsum",
  "orders",
  "numbers",
  "memory",
  "estimates",
  "graphs",
  "constraints",
  "formulations",
  "public",
  "wide",
  "reading",
  "cluster",
];

async function runSuite(name: string): Promise<void> {
  const { suite } = (await import(`./suites/${name}.js`)) as { suite: Suite };
  console.log(`\n## ${name}\n\n| Work | Measured | Target |\n| --- | --- | --- |`);
  for await (const { work, measured, target } of suite()) {
    console.log(`| ${work} | ${measured} | ${target ? `${target[0]}: ${target[1] ? "met" : "**missed**"}` : ""} |`);
  }
}

const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !suites.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". The suites are ${suites.join(", ")}.`);
  process.exitCode = 2;
} else if (chosen.length === 1) await runSuite(chosen[0]);
else {
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node.js ${process.versions.node}`);
  // A process for each suite, so that none inherits another's heap or compiled code.
  for (const name of chosen.length > 0 ? chosen : suites) {
    if (spawnSync(process.execPath, [process.argv[1], name], { stdio: "inherit" }).status !== 0) process.exitCode = 1;
  }
}
