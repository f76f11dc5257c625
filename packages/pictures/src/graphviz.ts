// Positions for the vertices of a plain graph, from Graphviz. It sees only numbers.
import { MelocotonError } from "@melocoton/core";
import type { Viz } from "@viz-js/viz";
import type { Point } from "./scene.js";

/** Two vertices, by their numbers, and the distance that they should have. */
export type Edge = readonly [from: number, to: number, length: number];

/** Stress layout shows lattices best, but its time grows with the square of the vertices. */
const mostForStress = 1000;

let loading: Promise<Viz> | undefined;

/** Graphviz is over a megabyte of WebAssembly, which only a general network should wait for. */
function graphviz(): Promise<Viz> {
  loading ??= import("@viz-js/viz")
    .then(({ instance }) => instance())
    .catch((error) => {
      loading = undefined;
      throw error;
    });
  return loading;
}

/** Lays out a connected graph of several vertices, at any scale and angle. */
export async function positionsOf(count: number, edges: readonly Edge[]): Promise<Point[]> {
  const source = `strict graph { ${edges.map(([a, b, length]) => `${a}--${b}[len=${(length / 72).toFixed(2)}]`).join(";")} }`;
  const { output, errors } = (await graphviz()).render(source, {
    engine: count <= mostForStress ? "neato" : "sfdp",
    format: "plain",
    graphAttributes: {
      mode: "sgd",
      start: 1,
      maxiter: count <= 200 ? 200 : 30,
      epsilon: 1e-4,
      overlap: true,
      splines: "none",
    },
    nodeAttributes: { shape: "point", label: "" },
  });
  if (output === undefined)
    throw new MelocotonError(
      `Graphviz could not lay out the network: ${errors.map(({ message }) => message).join("; ")}`,
    );
  const points = new Array<Point>(count);
  for (const [, vertex, x, y] of output.matchAll(/^node (\d+) (\S+) (\S+)/gm))
    points[Number(vertex)] = { x: Number(x), y: Number(y) };
  return points;
}
