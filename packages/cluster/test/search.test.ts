import { expect, test } from "vitest";
import { runSearch } from "../../core/src/search/sharing.js";
import { onItsGrid } from "../../core/test/search/networks.js";
import { decodeJob, encodeJob } from "../src/wire/job.js";
import { encodeResult, resultReader } from "../src/wire/result.js";

function roundOn(kind) {
  const { network } = onItsGrid({ kind, seed: 5, spread: 3 });
  const budgets = { memory: 2 ** 26, work: 1e8, seconds: Infinity, cheapWork: 0, pauseWork: 1e5 };
  const hands = [[{ decisions: [], bound: 0 }]];
  return { kind: "search", network, margin: 0, hands, seed: 1, provingShare: 0.9, sweeps: 30, ...budgets };
}

test.each(["dense", "tables", "sparse"])("a round on a %s network travels both ways unchanged", (kind) => {
  const job = roundOn(kind);
  const sent = decodeJob(encodeJob(job, 1));
  expect(sent).toEqual({ ...job, tasks: 1 });
  const result = runSearch(sent, 0);
  expect(result.leaves.length).toBeGreaterThan(0);
  expect(resultReader(job)(encodeResult(result))).toEqual(result);
});

test("tables and solutions that do not fit the variables are refused", () => {
  const job = roundOn("dense");
  const { network } = job;
  const [table] = network.tables;
  for (const change of [
    { scope: [0, 99] },
    { scope: [1, 1] },
    { costs: new Float64Array(3) },
    { rows: new Int32Array(8).fill(2) },
  ]) {
    const damaged = { ...job, network: { ...network, tables: [{ ...table, ...change }] } };
    expect(() => decodeJob(encodeJob(damaged, 1))).toThrow("do not fit");
  }
  const values = new Int32Array(10).fill(2);
  expect(() => resultReader(job)(encodeResult({ values, leaves: [], unfinished: [] }))).toThrow("another shape");
});
