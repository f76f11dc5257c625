import { seededRandom } from "@melocoton/core/internal";
import { type Formulation, formulate, layer, variables } from "@melocoton/networks";
import { type Case, range } from "./case.js";

/** The cheapest walk of a given length, from node 0, on a random graph whose nodes have two exits each. */
export function walk(steps: number, nodes: number): Case {
  const random = seededRandom(5);
  const exits = range(nodes).map(
    () => new Map(range(2).map(() => [Math.floor(nodes * random()), 1 + Math.floor(99 * random())])),
  );
  const path = variables("node", steps, nodes);
  const byHand = (): { cost: number } => {
    let onward = new Float64Array(nodes);
    for (let step = 0; step < steps; step++) {
      const after = onward;
      onward = after.map((_, node) => Math.min(...Array.from(exits[node], ([next, cost]) => cost + after[next])));
    }
    return { cost: onward[0] };
  };
  const moves = layer({
    name: "walk",
    over: path,
    start: 0,
    values: (here) => exits[here].keys(),
    step: (here, next) => (exits[here].has(next) ? { signal: next, cost: exits[here].get(next) } : undefined),
  });
  return { formulation: () => formulate({ variables: path, layers: [moves] }), byHand };
}

/** The rounded distances between random points of a square. */
export function distances(cities: number, seed = 1): number[][] {
  const random = seededRandom(seed);
  const points = range(cities).map(() => [1000 * random(), 1000 * random()]);
  return points.map(([x, y]) => points.map(([u, v]) => Math.round(Math.hypot(x - u, y - v))));
}

/**
 * A round trip from city 0, on demand. The signal holds the present city and the set of those visited, in one number.
 * The bound is the simple one: each city that is left is entered and left by its two shortest roads, at half each.
 */
export function salesman(distance: readonly number[][]): Formulation {
  const n = distance.length;
  const shortest = distance.map((row, city) => row.filter((_, other) => other !== city).sort((a, b) => a - b));
  const [nearest, through] = [shortest.map(([a]) => a / 2), shortest.map(([a, b]) => (a + b) / 2)];
  const stops = variables("stop", n - 1, range(n).slice(1));
  const bits = range(n).map((city) => 2 ** city);
  const route = layer({
    name: "route",
    over: stops,
    onDemand: true,
    start: { here: 0, visited: 1 },
    step: ({ here, visited }, city) =>
      (visited / bits[city]) & 1
        ? undefined
        : { signal: { here: city, visited: visited + bits[city] }, cost: distance[here][city] },
    end: ({ here }) => distance[here][0],
    bound: ({ here, visited }) => {
      let bound = nearest[here] + nearest[0];
      for (let city = 1; city < n; city++) if (!((visited / bits[city]) & 1)) bound += through[city];
      return bound;
    },
  });
  return formulate({ variables: stops, layers: [route] });
}
