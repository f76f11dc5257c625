// DIMACS graphs: a line `p edge n m`, and then lines `e i j` and `n i weight`, from 1.
import { show } from "@melocoton/core/internal";
import { Graph } from "../graph.js";
import { checkLimit } from "../limits.js";
import { fromOne } from "../quadratic-builder.js";
import type { Format, Found, Reading } from "../reading.js";
import { Words } from "../words.js";

/** The kinds that a `p` line gives to a plain graph. The last three are those of the PACE challenges. */
const kinds = "edges?|col|clq|graph|tw|tdp|ds";

/** Some files have lost the words of their `p` line, and some start with their best known answer. */
function readHeader(words: Words, { note }: Reading): { n: number; edges: number } {
  for (;;) {
    words.morePast("cC");
    const isNamed = words.peek() === "p" || words.peek() === "P";
    if (isNamed && words.word("p") && !new RegExp(`^(${kinds})$`, "i").test(words.word('"edge"')))
      words.fail(`expected "p edge", found ${show(`p ${words.last()}`)}`);
    const n = words.whole(isNamed ? "the number of vertices" : 'the line "p edge"', 1);
    if (isNamed || words.moreOnLine()) {
      const edges = words.whole("the number of edges");
      words.endLine("the header");
      return { n: checkLimit(n, "variables", words.place), edges };
    }
    note(`${words.place()}: the number ${n} ahead of the header is ignored`);
  }
}

function readGraph(text: string, reading: Reading): Found {
  const words = new Words(text, "lines");
  const { n, edges } = readHeader(words, reading);
  const graph = new Graph(fromOne(n), words.place, reading);
  let [lines, isGeometric] = [0, false];
  while (words.morePast("cC")) {
    const kind = /\d/.test(words.peek()) ? "e" : words.word("").toLowerCase();
    // A line "d" announces that lines "v" place the vertices in space, and lines "x" record the generator's parameters.
    isGeometric ||= kind === "d";
    if (kind === "d" || kind === "x" || (kind === "v" && isGeometric)) {
      words.skipLine();
      continue;
    }
    if (kind === "e") {
      const [i, j] = [words.whole("a vertex", 1, n), words.whole("a second vertex", 1, n)];
      graph.add(i - 1, j - 1, words.moreOnLine() ? words.number("a weight") : 1);
      lines++;
    } else if (kind === "n" || kind === "v") {
      const vertex = words.whole("a vertex", 1, n) - 1;
      if (graph.vertexWeights.has(vertex)) words.fail(`vertex ${vertex + 1} has a weight already`);
      graph.vertexWeights.set(vertex, words.number("a weight"));
    } else words.fail(`expected a line "e i j" or "n i weight", found ${show(words.last())}`);
    words.endLine(kind === "e" ? "the edge" : "the weight");
  }
  // Headers count lines, or edges, or both directions of each.
  if (![lines, graph.size, 2 * graph.size].includes(edges)) {
    if (lines < edges) words.fail(`the file ends after ${lines} of the ${edges} edges that the header announces`);
    reading.note(`the header announces ${edges} edges, but there are ${graph.size}, and all count`);
  }
  return { problem: graph.problem() };
}

/** The format `graph`. */
export const dimacsGraph: Format = {
  title: "a DIMACS graph",
  extensions: ["col", "clq", "gph"],
  options: ["objective"],
  comment: /^\s*c|#/i,
  recognise(source) {
    const lines = source.firstLines(4, /^[c#]/i);
    if (new RegExp(`^p\\s+(${kinds})\\s+\\d`, "i").test(lines[0] ?? "")) return "signature";
    return /^(\d+\n)?\d+\s+\d+\ne\s+\d+\s+\d+/.test(lines.join("\n")) ? "shape" : undefined;
  },
  read: ({ text }, reading) => readGraph(text, reading),
};
