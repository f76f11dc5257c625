// The back end in plain JavaScript: the last resort, and the obvious twin of the others.

import { forEachIteration } from "../packed/loops.js";
import { log, minPlus, real } from "../semirings/numbers.js";
import type { Semiring } from "../semirings/semiring.js";
import { type Backend, forbiddenIn, type Lanes, type NumberType, type Product, type Range } from "./backend.js";
import { complexProduct } from "./complex-product.js";

function productIn({ zero, add, multiply }: Semiring<number>): (product: Product) => void {
  return ({ loops, left, right, result, add: adds }) => {
    if (!adds) result.fill(zero);
    forEachIteration(loops, (a, b, c) => {
      result[c] = add(result[c], multiply(left[a], right[b]));
    });
  };
}

function tallyProduct({ loops, left, right, result, modulus, add }: Product): void {
  const [leftCounts, rightCounts, counts] = [left, right, result].map((tensor) => tensor.subarray(tensor.length / 2));
  if (!add) result.fill(Infinity).fill(0, counts.length);
  forEachIteration(loops, (a, b, c) => {
    const cost = left[a] + right[b];
    if (cost > result[c] || cost === Infinity) return;
    const count = (cost === result[c] ? counts[c] : 0) + leftCounts[a] * rightCounts[b];
    result[c] = cost;
    counts[c] = modulus ? count % modulus : count;
  });
}

const products: Record<NumberType, (product: Product) => void> = {
  real: productIn(real),
  log: productIn(log),
  minPlus: productIn(minPlus),
  minPlus16: productIn({ ...minPlus, zero: forbiddenIn(Uint16Array) }),
  minPlus32: productIn({ ...minPlus, zero: forbiddenIn(Uint32Array) }),
  tally: tallyProduct,
  complex: (product) => complexProduct(product, products.real),
};

/** The extremes of the entries that are not `zero`: magnitudes of reals, or logarithms as they stand. */
export function range(values: Float64Array, zero: number): Range {
  let least = Infinity;
  let largest = -Infinity;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (value === zero) continue;
    const size = zero === 0 ? Math.abs(value) : value;
    if (size < least) least = size;
    if (size > largest) largest = size;
  }
  return { least, largest };
}

function lower(values: Lanes): Range {
  const forbidden = forbiddenIn(values);
  let [least, largest] = [forbidden, 0];
  for (const cost of values)
    if (cost !== forbidden) [least, largest] = [Math.min(least, cost), Math.max(largest, cost)];
  for (let at = 0; at < values.length; at++) if (values[at] !== forbidden) values[at] -= least;
  return { least: Math.min(least, largest), largest };
}

/** `Workspace.narrow`. */
export function narrow(costs: Float64Array, floor: number, lanes: Lanes): void {
  const forbidden = forbiddenIn(lanes);
  for (let at = 0; at < costs.length; at++) lanes[at] = costs[at] === Infinity ? forbidden : costs[at] - floor;
}

/** `Workspace.widen`. */
export function widen(lanes: Lanes, floor: number, costs: Float64Array): void {
  const forbidden = forbiddenIn(lanes);
  for (let at = 0; at < lanes.length; at++) costs[at] = lanes[at] === forbidden ? Infinity : floor + lanes[at];
}

/** The back end that every runtime has. */
export const plain: Backend = {
  name: "plain",
  largestWorkspace: 2 ** 33,
  inPlace: true,
  rates: {
    real: [6e-9, 3e-9],
    log: [3e-8, 3e-9],
    minPlus: [6e-9, 3e-9],
    minPlus16: [6e-9, 2e-9],
    minPlus32: [6e-9, 2e-9],
    tally: [8e-9, 6e-9],
    complex: [2.4e-8, 1.2e-8],
  },
  secondsPerFreshByte: 1e-9,
  open: (bytes) => ({
    doubles: new Float64Array(bytes / 8),
    multiply: (product) => products[product.type](product),
    transpose({ data, offset, rows, columns, rowStride }, target) {
      for (let row = 0; row < rows; row++)
        for (let column = 0; column < columns; column++)
          target[column * rows + row] = data[offset + row * rowStride + column];
    },
    positiveRange: (values) => range(values, 0),
    lower,
    narrow,
    widen,
    release: () => undefined,
  }),
  magnitudes(values, skip) {
    let [sum, largest, isWhole] = [0, 0, true];
    for (let at = 0; at < values.length; at++) {
      if (values[at] === skip) continue;
      sum += Math.abs(values[at]);
      largest = Math.max(largest, Math.abs(values[at]));
      isWhole &&= values[at] === Math.floor(values[at]);
    }
    return { sum, largest, isWhole };
  },
};
