// Small networks of every kind that the search tells apart, and the slow, obvious way to know all about them.
import fc from "fast-check";
import { NetworkPacker } from "../../src/packed/network.js";
import { contextOf } from "../../src/search/context.js";
import { onGrid } from "../../src/search/grid.js";
import { readTables } from "../../src/search/packed.js";
import { expand } from "../../src/search/restriction.js";
import { seededRandom } from "../../src/support/random.js";
import { everyPosition } from "../support.js";

const pairs = (n) => Array.from({ length: n }, (_, a) => Array.from({ length: a }, (_, b) => [b, a])).flat();

/** Each kind gives the sizes of the variables, and tables whose costs are row-major. */
const kinds = {
  cut: ({ random, weight }) => ({
    sizes: new Array(10).fill(2),
    tables: pairs(10).flatMap((scope) => {
      const cost = weight();
      return random() < 0.6 ? { scope, costs: [0, cost, cost, 0] } : [];
    }),
  }),
  dense: ({ weight }) => ({
    sizes: new Array(10).fill(2),
    tables: pairs(10).map((scope) => ({ scope, costs: [weight(), 0, 0, weight()] })),
  }),
  exclusive: ({ random, weight }) => {
    const gain = () => -Math.abs(weight()) - 1;
    const pair = () => (random() < 0.08 ? weight() : random() < 0.5 ? Infinity : -4 * gain());
    const flipped = random() < 0.5 ? (costs) => costs : (costs) => costs.toReversed();
    return {
      sizes: new Array(10).fill(2),
      tables: [
        ...Array.from({ length: 10 }, (_, bit) => ({ scope: [bit], costs: flipped([0, gain()]) })),
        ...pairs(10).flatMap((scope) => (random() < 0.8 ? { scope, costs: flipped([0, 0, 0, pair()]) } : [])),
      ],
    };
  },
  forbidding: ({ random, weight }) => ({
    sizes: new Array(10).fill(2),
    tables: pairs(10).flatMap((scope) =>
      random() < 0.6 ? { scope, costs: [0, weight(), 0, random() < 0.3 ? Infinity : weight()] } : [],
    ),
  }),
  tables: (draw) => loose(draw, 12, () => (draw.random() < 0.1 ? Infinity : draw.weight())),
  sparse: (draw) => loose(draw, 4, () => (draw.random() < 0.6 ? Infinity : draw.weight()), true),
  prohibitions: (draw) => loose(draw, 9, () => (draw.random() < 0.25 ? Infinity : 0)),
  pieces: ({ weight }) => ({
    sizes: new Array(10).fill(2),
    tables: [0, 5].flatMap((first) =>
      pairs(5).map(([a, b]) => ({ scope: [first + a, first + b], costs: [weight(), weight(), 0, weight()] })),
    ),
  }),
};

function loose({ pick }, count, cost, isSparse = false) {
  const sizes = Array.from({ length: 6 }, () => 2 + pick(3) - Number(pick(8) === 0));
  const tables = Array.from({ length: count }, () => {
    const scope = [...new Set(Array.from({ length: 2 + pick(2) + 2 * isSparse }, () => pick(sizes.length)))];
    const length = scope.reduce((product, variable) => product * sizes[variable], 1);
    return { scope, costs: Array.from({ length }, cost), isSparse };
  });
  return { sizes, tables };
}

/** A network whose weights are whole, and at most `spread` in magnitude. */
export function randomNetwork({ kind, seed, spread }) {
  const random = seededRandom(seed);
  const pick = (count) => Math.floor(random() * count);
  return kinds[kind]({ random, pick, weight: () => pick(2 * spread + 1) - spread });
}

/** The recipes of `randomNetwork`. A small spread makes many ties, and a huge one does not fit the grid. */
export const recipes = (only = Object.keys(kinds), spreads = [1, 3, 1000]) =>
  fc.record({ kind: fc.constantFrom(...only), seed: fc.nat(), spread: fc.constantFrom(...spreads) });

export function pack({ sizes, tables }) {
  const packer = new NetworkPacker();
  for (const size of sizes) packer.addDense([packer.addIndex(size)], "costs", new Float64Array(size));
  for (const { scope, costs, isSparse } of tables) {
    const rows = [];
    everyPosition(
      scope.map((variable) => sizes[variable]),
      (row) => rows.push(row),
    );
    const allowed = rows.filter((_, at) => costs[at] < Infinity);
    const columns = scope.map((_, axis) => Int32Array.from(allowed, (row) => row[axis]));
    const listed = Float64Array.from(costs.filter(Number.isFinite));
    if (isSparse) packer.addSparse(scope, "costs", listed, { count: allowed.length, columns });
    else packer.addDense(scope, "costs", Float64Array.from(costs));
  }
  return packer.finish();
}

/** The cost of an assignment, of a network from here or of the search's own. */
export function naiveCost({ sizes, tables, own, starts, constant = 0 }, values) {
  let cost = constant;
  for (let variable = 0; own && variable < sizes.length; variable++) cost += own[starts[variable] + values[variable]];
  for (const { scope, costs, rows } of tables) {
    const isRow = (_, row) => scope.every((variable, axis) => rows[row * scope.length + axis] === values[variable]);
    const at = rows ? costs.findIndex(isRow) : scope.reduce((at, leg) => at * sizes[leg] + values[leg], 0);
    cost += costs[at] ?? Infinity;
  }
  return cost;
}

/** Every allowed assignment, cheapest first, and the least cost. */
export function bruteForce(network) {
  const all = [];
  everyPosition([...network.sizes], (values) => {
    const cost = naiveCost(network, values);
    if (cost < Infinity) all.push({ values, cost });
  });
  all.sort((a, b) => a.cost - b.cost);
  return { all, optimum: all[0]?.cost ?? Infinity };
}

/** The assignments of some restrictions, as text, with any repeats. */
export function membersOf(restrictions) {
  const members = [];
  for (const restriction of restrictions)
    everyPosition([...restriction.sizes], (values) => members.push(expand(restriction, values).join()));
  return members;
}

/** Runs something that pauses, and looks on at each pause. */
export function finish(steps, atPause = () => undefined) {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    atPause();
  }
}

/** A context that pauses often, and contracts nothing at first. */
export const tinyContext = (seed = 0) => contextOf(seed, 2 ** 28, { cheapWork: 0, pauseWork: 2e4 });

/** A random network as the search holds it. */
export function onItsGrid(recipe) {
  const { effort } = tinyContext();
  return finish(onGrid(finish(readTables(pack(randomNetwork(recipe)), Infinity, effort)), Infinity, effort));
}
