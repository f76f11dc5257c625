// Max-Cut edge lists: Gset, rudy and the Biq Mac graphs.
import { cutProblem, type Edges, Graph } from "../graph.js";
import { fromOne } from "../quadratic-builder.js";
import type { Format, Found, Reading } from "../reading.js";
import { Words } from "../words.js";
import { edgeListClaim, endEdges, forEachEdge, readEdgeHeader } from "./edge-list.js";

function readMaxCut(text: string, reading: Reading): Found {
  const words = new Words(text, "lines");
  const header = readEdgeHeader(words, reading);
  const labels = fromOne(header.n);
  const edges: Edges = (visit) => {
    forEachEdge(words, header, visit);
    endEdges(words, header);
  };
  if ((reading.options.objective ?? "cut") === "cut")
    return { problem: cutProblem(labels, edges, words.place, reading) };
  const graph = new Graph(labels, words.place, reading);
  edges((i, j, weight) => graph.add(i, j, weight));
  return { problem: graph.problem() };
}

/** The format `maxcut`. */
export const maxCut: Format = {
  title: "a graph as Gset and rudy write it, whose cut is maximised",
  extensions: ["mc"],
  options: ["objective"],
  comment: /#/,
  recognise: edgeListClaim,
  read: ({ text }, reading) => readMaxCut(text, reading),
};
