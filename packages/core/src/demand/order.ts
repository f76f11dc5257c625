// The order in which a sweep decides the variables.
import type { DemandNetwork } from "./network.js";
import { pricedCosts } from "./relaxation.js";
import type { Course } from "./stages.js";

/** The rows' own order, each variable followed by its neighbours that no row has, and then the rest of the line. */
export function followingRows({ line, rows, factors }: DemandNetwork): Int32Array {
  if (rows.length === 0) return line;
  const inRows = new Set(rows.toSorted((a, b) => b.over.length - a.over.length).flatMap(({ over }) => over));
  const neighbours = new Map<number, number[]>();
  for (const { indices } of factors) {
    const others = indices.filter((index) => index < line.length && !inRows.has(index));
    for (const index of others.length > 0 ? indices : []) {
      if (!neighbours.has(index)) neighbours.set(index, []);
      neighbours.get(index)?.push(...others);
    }
  }
  const led = [...inRows].flatMap((variable) => [variable, ...(neighbours.get(variable) ?? [])]);
  return Int32Array.from(new Set([...led, ...line]));
}

/**
 * Where only sums over much the same variables tie them together, any order will do. Those whose best value is clearest
 * at the given prices then come first, since they add few states, and among equals those that move the sums most, after
 * which the rest can soon settle or break nothing. `undefined` where the order is not free.
 */
export function clearestFirst(course: Course, prices: readonly number[] | undefined): Int32Array | undefined {
  const { network, stages } = course;
  const summed = stages.filter(({ sums }) => sums.length > 0).length;
  const isCoupled = network.rows.length > 0 || network.factors.some(({ indices }) => indices.length > 1);
  if (isCoupled || network.sums.some(({ over }) => 2 * over.length <= summed)) return undefined;
  const ranked = stages.map(({ variable, sums }, stage) => {
    const [best, second = Infinity] = prices ? Float64Array.from(pricedCosts(course, stage, prices)).sort() : [0, 0];
    const span = sums.reduce(
      (total, { addends }) =>
        total + addends.reduce((most, addend) => Math.max(most, Math.abs(addend - addends[0])), 0),
      0,
    );
    return { variable, lead: second - best, span };
  });
  return Int32Array.from(
    ranked.sort((a, b) => b.lead - a.lead || b.span - a.span),
    ({ variable }) => variable,
  );
}
