// UAI models, Markov or Bayesian. The cost is the natural logarithm of the product of the factors, maximised.
import { IntList, show } from "@melocoton/core/internal";
import type { Format, Found, Reading } from "../reading.js";
import { counted } from "../text.js";
import { Words } from "../words.js";
import { readEvidence } from "./evidence.js";
import { FactorBuilder, logarithmOf } from "./factors.js";
import { readDomains, readScope, readVariableCount, tableSize } from "./scopes.js";

/** Merlin's models go on with an empty evidence, a lone 0, and with lists of variables for its own methods. */
function skipAppendix(words: Words, { note }: Reading): void {
  if (words.moreOnLine() || !words.more() || words.peek() !== "0") return;
  const place = words.place();
  if (words.word("") !== "0" || words.moreOnLine())
    words.fail(`expected the end of the file, found ${show(words.last())}`);
  while (words.more()) words.whole("the end of the file, or a list of variables");
  note(`${place}: the lists of whole numbers after the last table are not used`);
}

function readUai(text: string, reading: Reading): Found {
  const { options } = reading;
  const words = new Words(text, "stream");
  if (!/^(markov|bayes)$/i.test(words.word("MARKOV or BAYES")))
    words.fail(`expected MARKOV or BAYES, found ${show(words.last())}`);
  const n = readVariableCount(words);
  const dims = readDomains(words, n);
  const factors = words.whole("the number of factors");
  const [starts, scopes] = [new IntList(), new IntList()];
  starts.push(0);
  for (let factor = 0; factor < factors; factor++) {
    const scope = readScope(words, words.whole("the number of variables of a factor", 0, n), n);
    tableSize(words, scope, dims);
    for (const variable of scope) scopes.push(variable);
    starts.push(scopes.length);
  }

  const observed = options.evidence === undefined ? undefined : readEvidence(options.evidence, dims);
  const builder = new FactorBuilder(dims, observed, words.place);
  const last = (): string => words.last();
  for (let factor = 0; factor < factors; factor++) {
    const scope = scopes.data.subarray(starts.data[factor], starts.data[factor + 1]);
    const size = tableSize(words, scope, dims);
    if (words.whole("the length of a table") !== size)
      words.fail(`factor ${factor} has ${counted(size, "entry", "entries")}, but its table announces ${words.last()}`);
    words.expectRoom(size, `the table of factor ${factor}`);
    const table = builder.allocate(size);
    for (let entry = 0; entry < size; entry++) {
      const weight = words.number("a table entry");
      if (weight < 0) words.fail(`expected a weight of at least 0, found ${show(last())}; logarithms are not read`);
      table[entry] = logarithmOf(weight, last);
    }
    builder.add(scope, table);
  }
  skipAppendix(words, reading);
  words.endFile(`the tables of ${counted(factors, "factor")}`);
  return { problem: builder.finish() };
}

/** The format `uai`. */
export const uai: Format = {
  title: "a Markov or Bayesian network of the UAI competitions",
  extensions: ["uai"],
  options: ["evidence"],
  comment: /#/,
  recognise(source) {
    // "bayes" may also be the name of a .wcsp problem, whose header has five words.
    const isNamed = /^(markov|bayes)\s+\d/i.test(source.firstLines(2, /^#/).join("\n").replace(/#.*/, ""));
    return isNamed && source.firstNumbers[0].length !== 5 ? "signature" : undefined;
  },
  read: ({ text }, reading) => readUai(text, reading),
};
