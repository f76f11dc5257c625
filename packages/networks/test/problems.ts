import fc from "fast-check";
import { seededRandom } from "../../core/src/support/random.js";
import { everyPosition } from "../../core/test/support.js";

export const dimsOf = (definition) => definition.dims ?? new Array(definition.n).fill(2);

/** The cost of positions by the definition of the file format, times `scale`, in whole numbers. */
export function definedCost(definition, positions, scale = 1000) {
  const { type, terms = [], tables = [], linear = [], offset = 0, constraints = [] } = definition;
  const x = type === "ising" ? positions.map((bit) => 2 * bit - 1) : positions;
  const units = (weight) => Math.round(weight * scale);
  let cost = units(offset) + linear.reduce((sum, weight, at) => sum + units(weight) * x[at], 0);
  for (const term of terms) {
    const variables = type === "ising" ? [...new Set(term.slice(0, -1))] : term.slice(0, -1);
    cost += variables.reduce((product, variable) => product * x[variable], units(term.at(-1)));
  }
  for (const { vars, costs } of tables) {
    const entry = costs[vars.reduce((at, variable) => at * definition.dims[variable] + x[variable], 0)];
    if (entry === null) return undefined;
    cost += units(entry);
  }
  for (const { terms: parts, min = -Infinity, max = Infinity } of constraints) {
    const sum = parts.reduce((total, [variable, coefficient]) => total + coefficient * x[variable], 0);
    if (sum < min || sum > max) return undefined;
  }
  return cost;
}

/** Every allowed assignment in lexicographic order, with its `cost`, and its `energy` to minimise. */
export function bruteForce(definition, fix = {}) {
  const all = [];
  everyPosition(dimsOf(definition), (positions) => {
    const solution = definition.type === "ising" ? positions.map((bit) => 2 * bit - 1) : positions;
    const units = definedCost(definition, positions);
    if (units === undefined || Object.entries(fix).some(([variable, value]) => solution[variable] !== value)) return;
    all.push({
      positions,
      solution,
      cost: units / 1000 + 0,
      energy: ((definition.sense === "max" ? -1 : 1) * units) / 1000,
    });
  });
  return all;
}

/** The scopes of the couplings of each kind of graph. */
export const shapes = {
  chain: (n) => Array.from({ length: n - 1 }, (_, at) => [at, at + 1]),
  ring: (n) => (n < 3 ? [] : Array.from({ length: n }, (_, at) => [at, (at + 1) % n])),
  band: (n) => [...shapes.chain(n), ...Array.from({ length: n - 2 }, (_, at) => [at, at + 2])],
  loose: (n, pick) =>
    Array.from({ length: n }, () => [...new Set([pick(n), pick(n), pick(n), pick(n)].slice(pick(4)))]),
};

/** A problem with weights of at most three decimals: coarse ones, which often tie, or fine ones. */
export function randomDefinition({ seed, type, shape, n, shuffled, coarse }) {
  const random = seededRandom(seed);
  const pick = (count) => Math.floor(random() * count);
  const weight = () => (coarse ? (pick(7) - 3) / 10 : (pick(4001) - 2000) / 1000);
  const names = Array.from({ length: n }, (_, at) => [shuffled ? random() : at, at])
    .sort((a, b) => a[0] - b[0])
    .map(([, at]) => at);
  const links = shapes[shape](n, pick).map((scope) =>
    (random() < 0.5 ? scope : scope.toReversed()).map((at) => names[at]),
  );
  const scopes = [...names.map((variable) => [variable]), ...links, ...links.slice(0, 1)].filter(() => random() < 0.9);
  const dims = names.map(() => 1 + pick(3) + Number(random() < 0.3));
  const common = { type, offset: weight(), sense: random() < 0.3 ? "max" : "min" };
  if (type === "tensor-qudo") {
    const table = (vars) =>
      Array.from({ length: vars.reduce((size, variable) => size * dims[variable], 1) }, () =>
        random() < 0.06 ? null : weight(),
      );
    return { ...common, dims, tables: scopes.map((vars) => ({ vars, costs: table(vars) })) };
  }
  if (type === "hobo") return { ...common, n, terms: [[weight()], ...scopes.map((scope) => [...scope, weight()])] };
  const terms = scopes.map((scope) => [scope[0], scope.at(-1), weight()]);
  return type === "qudo" ? { ...common, dims, terms, linear: names.map(weight) } : { ...common, n, terms };
}

const recipe = (fixed) =>
  fc
    .record({
      seed: fc.nat(),
      type: fc.constantFrom("qubo", "ising", "qudo", "tensor-qudo", "hobo"),
      shape: fc.constantFrom(...Object.keys(shapes)),
      n: fc.integer({ min: 1, max: 6 }),
      shuffled: fc.boolean(),
      coarse: fc.boolean(),
    })
    .map((drawn) => randomDefinition({ ...drawn, ...fixed }));

export const definitions = (fixed = {}) => recipe(fixed);
export const chainDefinitions = (fixed = {}) => recipe({ shape: "chain", shuffled: false, ...fixed });
