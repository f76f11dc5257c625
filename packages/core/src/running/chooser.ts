import { capability, type Elements, type Semiring, weightiest } from "../semirings/semiring.js";

/** Makes the decisions of a backward pass. Each walker meets its decisions in an order fixed by its earlier picks. */
export interface Chooser<T> {
  /** Sees the options of a decision, as the weights of all ways to go on from each, up to a common factor. */
  prepare(weights: Elements<T>, count: number): void;
  /** The option that a walker takes. Several walkers may follow one `prepare`. */
  pick(walker: number): number;
}

/** The chooser that always takes the weightiest option, the first on a tie. */
export function greedyChooser<T>(semiring: Semiring<T>): Chooser<T> {
  const compare = capability(semiring, "compare", "to choose an assignment");
  let best = 0;
  return {
    prepare: (weights, count) => {
      best = weightiest(weights, count, compare);
    },
    pick: () => best,
  };
}

/** Groups the walkers that face the same decision, in the order of first appearance. */
export function groupWalkers<Key>(walkers: number, keyOf: (walker: number) => Key): Iterable<[Key, number[]]> {
  if (walkers === 1) return [[keyOf(0), [0]]];
  const groups = new Map<Key, number[]>();
  for (let walker = 0; walker < walkers; walker++) {
    const key = keyOf(walker);
    const group = groups.get(key);
    if (group) group.push(walker);
    else groups.set(key, [walker]);
  }
  return groups;
}
