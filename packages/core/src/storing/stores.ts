import type { NumberType } from "../backends/backend.js";
import type { Contraction } from "../deciding/program.js";
import { type Algebra, algebraOf } from "../semirings/algebra.js";
import { complex } from "../semirings/complex.js";
import { tally } from "../semirings/counting.js";
import { log, minPlus, real } from "../semirings/numbers.js";
import type { Semiring } from "../semirings/semiring.js";
import { DoubleStore, PairStore } from "./arena-store.js";
import { HeapStore } from "./heap-store.js";
import { LaneStore } from "./lane-store.js";
import { RealStore, type SignedStore } from "./real-store.js";
import { LogStore } from "./scaled-store.js";
import type { NumberStore, Store } from "./store.js";

type Maker = (contraction: Contraction<unknown>, algebra: Algebra, bytes: number) => Store<unknown>;

function numbers(contraction: Contraction<unknown>, semiring: Semiring<number>, bytes: number): NumberStore {
  return contraction.program.costs.type
    ? new DoubleStore(contraction, semiring, bytes)
    : new HeapStore(contraction, semiring);
}

function pairs<Field extends string>(
  semiring: (algebra: Algebra) => Semiring<Record<Field, number>>,
  fields: readonly [Field, Field],
): Maker {
  return (contraction, algebra, bytes) =>
    contraction.program.costs.type
      ? new PairStore(contraction, { ...semiring(algebra), costScale: algebra.costScale }, bytes, fields)
      : new HeapStore(contraction, contraction.semiring);
}

/** The store for each type of number. */
const makers: Record<NumberType, Maker> = {
  minPlus16: (contraction, _, bytes) => new LaneStore(contraction, bytes, Uint16Array),
  minPlus32: (contraction, _, bytes) => new LaneStore(contraction, bytes, Uint32Array),
  minPlus: (contraction, { costScale }, bytes) => numbers(contraction, { ...minPlus, costScale }, bytes),
  real: (contraction, { costScale }, bytes) =>
    new RealStore(numbers(contraction, { ...real, costScale }, bytes), contraction),
  log: (contraction, { costScale }, bytes) =>
    new LogStore(numbers(contraction, { ...log, costScale }, bytes), contraction.program.tree),
  complex: (contraction, algebra, bytes) => {
    const store = pairs(() => complex, ["re", "im"])(contraction, algebra, bytes);
    // A backward pass weighs elements against each other, for which it needs them as objects.
    const isForward = contraction.program.settings.purpose === "value";
    return isForward ? new RealStore(store as SignedStore<unknown>, contraction, true) : store;
  },
  tally: pairs(({ modulus }) => tally(modulus), ["cost", "count"]),
};

/** The store for a contraction's tensors, which take at most `bytes` if they are dense. */
export function createStore<T>(contraction: Contraction<T>, bytes: number): Store<T> {
  const algebra = algebraOf(contraction.semiring);
  return algebra
    ? (makers[contraction.program.costs.type ?? algebra.name](contraction, algebra, bytes) as Store<T>)
    : new HeapStore(contraction, contraction.semiring);
}
