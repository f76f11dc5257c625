import type { Limits } from "@melocoton/core";
import { bandChain, dimAt, NetworkPacker, resolveLimits, type Subject, unaryStarts } from "@melocoton/core/internal";
import type { Problem } from "../problem/problem.js";
import { type Arrangement, dimsAlong } from "./arrangement.js";
import { fixSites, packChain } from "./chain.js";
import { productGates, tabulate } from "./factors.js";
import { layersOf } from "./layers.js";

function packNetwork(problem: Problem, fixed: Int32Array | undefined, memory: number): Subject {
  const { factors, longProducts } = tabulate(problem, memory);
  const { starts, sites, costStarts, costs } = factors;
  const packer = new NetworkPacker();
  for (let variable = 0; variable < problem.n; variable++) packer.addIndex(dimAt(problem.dims, variable));
  costStarts.forEach((start, factor) => {
    packer.addDense(sites.subarray(starts[factor], starts[factor + 1]), "costs", costs, start);
  });
  const { signalSizes, tables } = layersOf(problem);
  for (const size of signalSizes) packer.addIndex(size);
  for (const table of tables) {
    const own = problem.sense === "max" ? table.costs?.map((cost) => -cost) : table.costs;
    packer.addEntries(
      table.indices,
      own ? "costs" : "ones",
      own ?? [],
      { count: table.count, columns: table.columns },
      Infinity,
    );
  }
  for (const product of longProducts) {
    for (const [indices, gate] of productGates(product, () => packer.addIndex(2)))
      packer.addDense(indices, "costs", gate);
  }
  return packer.finish([], undefined, fixed);
}

function packBand(problem: Problem, arrangement: Arrangement, fixed: Int32Array | undefined, memory: number): Subject {
  const { factors } = tabulate(problem, memory);
  const { siteOf, reach } = arrangement;
  fixed?.forEach((position, variable) => {
    for (let value = 0; position >= 0 && value < dimAt(problem.dims, variable); value++) {
      if (value !== position) factors.costs[factors.costStarts[variable] + value] = Infinity;
    }
  });
  const sites = siteOf ? factors.sites.map((variable) => siteOf[variable]) : factors.sites;
  return bandChain(problem.n, dimsAlong(problem, arrangement), reach, { ...factors, sites });
}

/**
 * The reduced network of a problem, whose nodes hold the costs to minimise, less the constant. In a network, index v is
 * variable v; in a chain or a band, variables stand at their sites. `fixed` has a position or −1 for each variable.
 */
export function packProblem(
  problem: Problem,
  arrangement: Arrangement,
  fixed: Int32Array | undefined,
  limits: Limits,
): Subject {
  const { memory } = resolveLimits(limits);
  const { form, siteOf } = arrangement;
  if (form === "network") return packNetwork(problem, fixed, memory);
  if (form === "band") return packBand(problem, arrangement, fixed, memory);
  const chain = packChain(problem, arrangement);
  if (!fixed) return chain;
  const bySite = fixed.slice();
  siteOf?.forEach((site, variable) => {
    bySite[site] = fixed[variable];
  });
  return fixSites(chain, bySite);
}

/** The rough time and memory of arranging and packing a problem, and of the answer, which may have a row for each variable. */
export function packingNeeds(
  problem: Problem,
  { form, siteOf }: Arrangement,
  hasRows: boolean,
): { seconds: number; bytes: number } {
  const { storage, n, dims } = problem;
  const terms = storage.kind === "terms" ? storage.starts.length : 0;
  const rowBytes = hasRows ? 48 * n + 8 * unaryStarts(n, dims)(n) : 0;
  // Finding a line and following it jump about in memory.
  return {
    seconds: terms * (form === "band" ? 2e-6 : siteOf || form === "network" ? 1e-6 : 3e-7) + rowBytes * 4e-9,
    bytes: 24 * terms + rowBytes,
  };
}
