// Twenty problems that between them take every way through the engine.
import { seededRandom } from "@melocoton/core/internal";
import { createProblem, type Problem, randomChain } from "@melocoton/networks";
import { band, type Instance, shuffled, spinGlass, uniform } from "./instances.js";

const random = seededRandom(7);
const pick = (count: number): number => Math.floor(count * random());
const whole = (): number => (1 + pick(9)) * (pick(2) ? 1 : -1);
const list = <T>(length: number, make: (at: number) => T): T[] => Array.from({ length }, (_, at) => make(at));

function reweighted(instance: Instance, weight: () => number): Instance {
  return { ...instance, terms: instance.terms.map(([i, j]) => [i, j, weight()]) };
}

function inFields({ type, n, terms }: Instance, weight: () => number): Problem {
  return createProblem(reweighted({ type, n, terms: [...terms, ...list(n, (at) => [at, at])] }, weight));
}

function tables(dims: number[], scopes: number[][], cost: () => number | null): Problem {
  const sizeOf = (vars: number[]): number => vars.reduce((size, variable) => size * dims[variable], 1);
  return createProblem({
    type: "tensor-qudo",
    dims,
    tables: scopes.map((vars) => ({ vars, costs: list(sizeOf(vars), cost) })),
  });
}

function distinct(count: number, among: number): number[] {
  const chosen = new Set<number>();
  while (chosen.size < count) chosen.add(pick(among));
  return [...chosen];
}

function constrained(n: number, coefficient: () => number, max: number): Problem {
  const terms = list(n, (at): [number, number] => [at, coefficient()]);
  return createProblem({
    type: "qubo",
    n,
    terms: list(n, (at) => [at, at, -1 - pick(99)]),
    constraints: [{ terms, max }],
  });
}

const gaussian = (): number => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

/** Each is made when it is asked for, and is the same in every process that asks for it alone. */
export const variedProblems: Record<string, () => Problem> = {
  "±1 glass, 25×25": () => createProblem(shuffled(spinGlass(25, 25))),
  "Gaussian glass in fields, 22×22": () => inFields(spinGlass(22, 22), gaussian),
  "Decimal glass in fields, 23×23": () => inFields(spinGlass(23, 23), () => (pick(2001) - 1000) / 1000),
  "Strip, 14×300": () => inFields(spinGlass(300, 14), whole),
  "Ladder, 2×100,000": () => createProblem(shuffled(reweighted(spinGlass(1e5, 2), whole))),
  "Band, k = 8": () => createProblem(shuffled(band(5e4, 8))),
  "HOBO band": () =>
    createProblem({
      type: "hobo",
      n: 2e4,
      terms: list(8e4, (at) => [...distinct(3, 7).map((step) => ((at >> 2) % 19993) + step), whole()]),
    }),
  "Chain from terms": () => createProblem(shuffled(reweighted(band(1e6, 1), whole))),
  "Packed QUBO chain": () => randomChain({ type: "qubo", n: 4e6 }),
  "Packed QUDO chain, D = 64": () => randomChain({ type: "qudo", n: 2e4, dimension: 64 }),
  "Packed tables, D = 16": () => randomChain({ type: "tensor-qudo", n: 1e5, dimension: 16 }),
  "Tree of 100,000": () =>
    inFields({ type: "ising", n: 1e5, terms: list(1e5 - 1, (at) => [at + 1, pick(at + 1)]) }, whole),
  "1,000 fans of 20": () =>
    inFields(
      {
        type: "qubo",
        n: 2e4,
        terms: list(2e4, (at) =>
          [
            [at, at - (at % 20)],
            [at, at - 1],
          ].slice(0, Math.min(2, at % 20)),
        ).flat(),
      },
      whole,
    ),
  "Dense QUBO of 25": () => createProblem(reweighted(band(25, 25), () => uniform(1, pick(1e9))[0])),
  "Sparse random graph of 140": () =>
    inFields({ type: "ising", n: 140, terms: list(260, () => distinct(2, 140)) }, whole),
  "Potts grid, 11×11, D = 4": () =>
    tables(
      list(121, () => 4),
      spinGlass(11, 11).terms.map(([i, j]) => [i, j]),
      whole,
    ),
  "Tables of three variables": () =>
    tables(
      list(60, () => 3),
      list(54, () => distinct(3, 60)),
      gaussian,
    ),
  "Nine variables under forbidding tables": () =>
    tables(
      list(9, () => 10),
      list(80, () => distinct(2, 9)),
      () => (pick(20) ? whole() : null),
    ),
  Knapsack: () => constrained(200, () => 1 + pick(200), 5000),
  Cardinality: () => constrained(2000, () => 1, 200),
};
