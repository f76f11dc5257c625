// A lower bound on what the given tensors still cost after each cut. It is a contraction from the far end in which each
// tensor passes its result to one index only, which is exact on a chain. The sums enter at a price for each unit, as
// Lagrange multipliers do: any price of the right sign gives a bound.
import { addDown, marginOf, roundedDown } from "./enclosure.js";
import type { Factor } from "./network.js";
import type { Course } from "./stages.js";

/** The bound at one cut: a constant, and a cost for the value of each index that crosses it, where it has any. */
export interface CutBound {
  readonly constant: number;
  readonly messages: readonly (readonly number[] | undefined)[];
}

/** The bounds for one choice of prices. A sum that crosses a cut still has to add `price · (sum − limit)`. */
export interface Relaxation {
  readonly prices: readonly number[];
  readonly limits: readonly number[];
  readonly cuts: readonly CutBound[];
}

/** The costs of a stage's own values, with the prices of what they add. */
export function pricedCosts({ stages }: Course, stage: number, prices: readonly number[]): number[] {
  const { low, sums } = stages[stage];
  const costs: number[] = [];
  for (let value = 0; value < low.length; value++) {
    let cost = low[value];
    for (let at = 0; at < sums.length; at++)
      cost = addDown(cost, roundedDown(prices[sums[at].sum] * sums[at].addends[value]));
    costs.push(cost);
  }
  return costs;
}

function positionIn({ indices, columns }: Factor, axis: number, sizes: readonly number[]): (entry: number) => number {
  if (axis < 0) return () => 0;
  if (columns) return (entry) => columns[axis][entry];
  let stride = 1;
  for (let later = axis + 1; later < indices.length; later++) stride *= sizes[indices[later]];
  return (entry) => Math.floor(entry / stride) % sizes[indices[axis]];
}

/** How a factor passes its result on. */
interface Passage {
  /** The index that gets it, or −1 for the constant. */
  readonly target: number;
  readonly targetAt: (entry: number) => number;
  /** Absent if the factor does not read its stage's variable. */
  readonly valueAt: ((entry: number) => number) | undefined;
}

function passageOf({ network, born }: Course, factor: Factor, variable: number): Passage {
  const { indices, sends } = factor;
  const reads = sends ? indices.slice(0, -1) : indices;
  let axis = -1;
  reads.forEach((index, at) => {
    if (index !== variable && (axis < 0 || born[index] >= born[reads[axis]])) axis = at;
  });
  const own = reads.indexOf(variable);
  return {
    target: axis < 0 ? -1 : reads[axis],
    targetAt: positionIn(factor, axis, network.sizes),
    valueAt: own < 0 ? undefined : positionIn(factor, own, network.sizes),
  };
}

/** Relaxes a course at given prices. Without `everyCut` it gives only the first. */
export type Relaxer = (prices: readonly number[], everyCut: boolean) => Relaxation;

/** Works out once how the factors of a course pass their results on. */
export function relaxer(course: Course): Relaxer {
  const { network, stages, cuts, sums } = course;
  const passages = stages.map(({ factors, variable }) => factors.map((factor) => passageOf(course, factor, variable)));
  const sharers = passages.map((own) => own.filter(({ valueAt }) => valueAt).length);
  return (prices, everyCut) => {
    const limits = sums.map(({ min, max }, sum) => (prices[sum] > 0 ? max : prices[sum] < 0 ? min : 0));
    const inboxes = new Array<number[] | undefined>(network.sizes.length).fill(undefined);
    const bounds: CutBound[] = [{ constant: 0, messages: [] }];
    let constant = 0;
    for (let stage = stages.length - 1; stage >= 0; stage--) {
      const { variable, factors } = stages[stage];
      const share = pricedCosts(course, stage, prices);
      for (let value = 0; value < share.length; value++) {
        const whole = addDown(share[value], inboxes[variable]?.[value] ?? 0);
        share[value] = sharers[stage] > 1 ? roundedDown(whole / sharers[stage]) : whole;
      }
      if (sharers[stage] === 0)
        constant = addDown(
          constant,
          share.reduce((a, b) => Math.min(a, b)),
        );
      for (let at = factors.length - 1; at >= 0; at--) {
        const { indices, columns, count, costs, isWhole, sends } = factors[at];
        const { target, targetAt, valueAt } = passages[stage][at];
        const onward = sends ? inboxes[indices[indices.length - 1]] : undefined;
        // `fill` is a call into the runtime, which outweighs the rest of a factor of a few entries.
        const message: number[] = [];
        for (let value = target < 0 ? 1 : network.sizes[target]; value > 0; value--) message.push(Infinity);
        for (let entry = 0; entry < count; entry++) {
          let cost = costs ? costs[entry] - marginOf(costs[entry], isWhole) : 0;
          if (valueAt) cost = addDown(cost, share[valueAt(entry)]);
          if (onward && columns) cost = addDown(cost, onward[columns[indices.length - 1][entry]]);
          const value = targetAt(entry);
          if (cost < message[value]) message[value] = cost;
        }
        const earlier = target < 0 ? undefined : inboxes[target];
        for (let value = 0; earlier && value < earlier.length; value++)
          message[value] = addDown(message[value], earlier[value]);
        if (target < 0) constant = addDown(constant, message[0]);
        else inboxes[target] = message;
      }
      for (const { sum, done } of stages[stage].sums)
        if (done === 1) constant = addDown(constant, roundedDown(-prices[sum] * limits[sum]));
      if (everyCut || stage === 0)
        bounds.push({ constant, messages: cuts[stage].indices.map((index) => inboxes[index]) });
    }
    return { prices, limits, cuts: bounds.reverse() };
  };
}

/**
 * The best of the relaxations' bounds for a state at a cut, or the first that is above `enough`.
 * @param state - The values of the cut's indices, then one number for each of its rows, then its sums.
 */
export function boundAt(
  course: Course,
  relaxations: readonly Relaxation[],
  cut: number,
  state: Float64Array,
  enough: number,
): number {
  const { indices, rows, sums } = course.cuts[cut];
  const firstSum = indices.length + rows.length;
  // Each term brings at most three roundings, each of half this share of the magnitudes.
  const error = 2 * (indices.length + sums.length) * Number.EPSILON;
  let best = -Infinity;
  for (let at = 0; at < relaxations.length && best <= enough; at++) {
    const { prices, limits, cuts } = relaxations[at];
    const { constant, messages } = cuts[cut];
    let bound = constant;
    let magnitude = Math.abs(constant);
    for (let slot = 0; slot < firstSum - rows.length; slot++) {
      const term = messages[slot]?.[state[slot]] ?? 0;
      bound += term;
      magnitude += Math.abs(term);
    }
    for (let slot = 0; slot < sums.length; slot++) {
      const term = prices[sums[slot]] * (state[firstSum + slot] - limits[sums[slot]]);
      bound += term;
      magnitude += Math.abs(term);
    }
    if (bound === Infinity) return bound;
    // A bound that has overflowed is NaN here, and is passed over.
    if (bound - error * magnitude > best) best = bound - error * magnitude;
  }
  return best;
}
