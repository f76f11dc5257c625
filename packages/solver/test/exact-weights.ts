// Weights that doubles cannot sum, and brute force on them in exact arithmetic.
import { everyPosition } from "../../core/test/support.js";
import { dimsOf } from "../../networks/test/problems.js";

/** A double times 2^1074, by doubling until it is whole. */
function exactly(double) {
  let [value, places] = [double, 0n];
  for (; !Number.isInteger(value); places++) value *= 2;
  return BigInt(value) << (1074n - places);
}

export function toDouble(exact) {
  const excess = Math.max(0, (exact < 0n ? -exact : exact).toString(2).length - 64);
  const half = (excess - 1074) >> 1;
  return Number(exact >> BigInt(excess)) * 2 ** half * 2 ** (excess - 1074 - half);
}

const asTheyAre = (draw) => (random) => (whole) => {
  const weight = draw(whole, random);
  return [weight, exactly(weight)];
};
const oneOf = (list, random) => list[Math.floor(random() * list.length)];
const times =
  (factor, scale = (whole) => whole * factor) =>
  () =>
  (whole) => [scale(whole), BigInt(whole) * exactly(factor)];

/** Each turns a small whole number into a weight, and into what that stands for. */
export const families = {
  thirds: times(1 / 3, (whole) => whole / 3),
  sevenths: times(1 / 7, (whole) => whole / 7),
  "multiples of 0.1, rounded twice": times(0.1),
  "multiples of π": times(Math.PI),
  normalised: times(1 / Math.sqrt(61), (whole) => whole / Math.sqrt(61)),
  "any factor": (random) => times((1 + random()) * 10 ** Math.round(600 * random() - 300))(),
  "thirds beside penalties": (random) => (whole) =>
    random() < 0.15
      ? asTheyAre(() => oneOf([2 ** 70, 2 ** 900, -(2 ** 70)], random))(random)(whole)
      : [whole / 3, BigInt(whole) * exactly(1 / 3)],
  "whole, past 2^53": asTheyAre((whole, random) => (random() < 0.4 ? whole * 2 ** 52 : whole)),
  "whole, near 2^53": asTheyAre((whole, random) =>
    random() < 0.6 ? whole * 2 ** 49 + Math.floor(3 * random()) : whole,
  ),
  "one rounding apart": asTheyAre(
    (whole, random) =>
      Math.sign(whole) *
      oneOf([Math.E, Math.E + 2 ** -51, Math.SQRT2, Math.SQRT2 + 2 ** -52, Math.E - Math.SQRT2], random),
  ),
  "all magnitudes": asTheyAre(
    (whole, random) =>
      Math.sign(whole) *
      oneOf([Math.PI, Math.SQRT2, Math.E], random) *
      oneOf([2 ** -990, 2 ** -60, 1, 2 ** 60, 2 ** 990], random),
  ),
};

/** The definition with the family's weights, and every allowed assignment with its exact energy, the least first. */
export function rewritten(given, family, fix) {
  const weigh = (tenths) => (tenths === null ? null : family(Math.round(10 * tenths)));
  const terms = [
    ...(given.terms ?? []).map((term) => [term.slice(0, -1), weigh(term.at(-1))]),
    ...(given.linear ?? []).map((weight, variable) => [[variable], weigh(weight)]),
  ];
  const tables = given.tables?.map(({ vars, costs }) => ({ vars, costs: costs.map(weigh) }));
  const listed = terms.slice(0, given.terms?.length);
  const definition = {
    ...given,
    offset: 0,
    ...(given.terms && { terms: listed.map(([variables, [weight]]) => [...variables, weight]) }),
    ...(given.linear && { linear: terms.slice(listed.length).map(([, [weight]]) => weight) }),
    ...(tables && {
      tables: tables.map(({ vars, costs }) => ({ vars, costs: costs.map((cost) => cost?.[0] ?? null) })),
    }),
  };
  const all = [];
  everyPosition(dimsOf(given), (positions) => {
    const x = given.type === "ising" ? positions.map((bit) => 2 * bit - 1) : positions;
    const entries = (tables ?? []).map(
      ({ vars, costs }) => costs[vars.reduce((at, variable) => at * given.dims[variable] + x[variable], 0)],
    );
    if (entries.includes(null) || Object.entries(fix).some(([variable, value]) => x[variable] !== value)) return;
    let cost = entries.reduce((sum, [, exact]) => sum + exact, 0n);
    for (const [variables, [, exact]] of terms)
      cost += (given.type === "ising" ? [...new Set(variables)] : variables).reduce(
        (product, variable) => product * BigInt(x[variable]),
        exact,
      );
    all.push({ key: x.join(), positions: [...positions], cost, energy: given.sense === "max" ? -cost : cost });
  });
  return { definition, all: all.sort((a, b) => (a.energy < b.energy ? -1 : Number(a.energy > b.energy))) };
}
