// Forbidding every pair that no edge joins makes a sparse graph dense. A signal can follow its few cliques instead.
import { formulate, type Layer, layer, type Problem, variables } from "@melocoton/networks";

/** Up to this many vertices, the tables are narrow enough whatever the graph. */
const mostForTables = 24;

/** The most signals of the layer in all, by the bound below: a few seconds of unrolling. */
const mostSignals = 5e6;

/** For the weights of each such problem, what gives the same problem in tables, which files can hold. */
const tableTwins = new WeakMap<object, () => Problem>();

/**
 * The layer that allows just the cliques, if it is small. It meets the vertices by rising degree, and its signal lists the
 * places ahead that may still join, or is `null` while none has. A clique that starts at a vertex with d neighbours ahead
 * has one of 2^d signals, until the last of those is passed.
 */
function cliqueLayer(neighbours: readonly (readonly number[])[]): Problem["layered"] {
  const order = [...neighbours.keys()].sort((a, b) => neighbours[a].length - neighbours[b].length);
  const places = new Int32Array(order.length);
  order.forEach((vertex, place) => {
    places[vertex] = place;
  });
  const ahead = order.map((vertex, place) =>
    neighbours[vertex]
      .map((other) => places[other])
      .filter((other) => other > place)
      .sort((a, b) => a - b),
  );
  const signals = ahead.reduce((sum, list, place) => sum + 2 ** list.length * (1 + (list.at(-1) ?? place) - place), 0);
  if (signals > mostSignals) return undefined;
  const vertices = variables("vertex", order.length, 2);
  const cliques: Layer = layer({
    name: "clique",
    over: order.map((vertex) => vertices[vertex]),
    start: null as readonly number[] | null,
    step(open, isIn, place) {
      if (!isIn) return { signal: open?.[0] === place ? open.slice(1) : open };
      if (open && open[0] !== place) return undefined;
      return { signal: open ? open.filter((other) => ahead[place].includes(other)) : ahead[place] };
    },
    key: String,
    maxSignals: mostSignals,
  });
  return formulate({ variables: vertices, layers: [cliques] }).layered;
}

/** The heaviest clique: as `weights` with a layer where that is better, and else as the problem of `inTables`. */
export function cliqueProblem(
  neighbours: readonly (readonly number[])[],
  weights: () => Problem,
  inTables: () => Problem,
): Problem {
  const layered = neighbours.length > mostForTables ? cliqueLayer(neighbours) : undefined;
  if (!layered) return inTables();
  const problem = weights();
  tableTwins.set(problem.storage, inTables);
  return { ...problem, layered };
}

/** The same problem without a layer of cliques, if it has one. */
export function withoutCliqueLayer(problem: Problem): Problem {
  const { layered, ...rest } = problem;
  const twin = layered && tableTwins.get(problem.storage);
  return twin ? { ...rest, storage: twin().storage } : problem;
}
