// Evidence as pairs `name=value`, as a JSON object, or as UAI's `k variable value …`, perhaps after a number of samples.
import { InputError, MelocotonError } from "@melocoton/core";
import { show } from "@melocoton/core/internal";
import { unpack } from "../containers/unpack.js";
import { parseJson } from "../json.js";
import { splitPairs } from "../pairs.js";
import { counted, decodeText, linesOf } from "../text.js";
import { Words } from "../words.js";

/** The names of a model's variables and of their values. */
interface Names {
  readonly labels: readonly string[];
  readonly valueNames: readonly (readonly string[])[];
}

function parsePairs(text: string, dims: Int32Array, names: Names | undefined): Int32Array {
  const observed = new Int32Array(dims.length).fill(-1);
  const indices = new Map(names?.labels.map((label, variable) => [label, variable]));
  const numberIn = (word: string): number => (/^\d+$/.test(word) ? Number(word) : -1);
  const observe = (name: string, value: string, place: string): void => {
    const variable = names ? (indices.get(name) ?? -1) : numberIn(name);
    if (dims[variable] === undefined) throw new InputError(`${place}there is no variable ${show(name)}`);
    const values = names?.valueNames[variable];
    const position = values ? values.indexOf(value) : numberIn(value);
    if (position < 0 || position >= dims[variable]) {
      const choices = values ? values.slice(0, 12).map(show).join(", ") : `0 to ${dims[variable] - 1}`;
      throw new InputError(`${place}${show(name)} has no value ${show(value)}; its values are ${choices}`);
    }
    if (observed[variable] >= 0 && observed[variable] !== position)
      throw new InputError(`${place}${show(name)} is observed with two values`);
    observed[variable] = position;
  };
  if (/^\s*\{/.test(text)) {
    for (const [name, value] of Object.entries(parseJson(text) as object))
      observe(name, typeof value === "object" ? show(value) : String(value), "");
    return observed;
  }
  [...linesOf(text)].forEach((row, at) => {
    if (/^\s*(#|$)/.test(row)) return;
    const pairs = splitPairs(row);
    if (!pairs) throw new InputError(`line ${at + 1}: expected pairs such as smoke=yes, found ${show(row)}`);
    for (const [name, value] of pairs) observe(name, value, `line ${at + 1}: `);
  });
  return observed;
}

function parseNumbers(text: string, dims: Int32Array): Int32Array {
  const counter = new Words(text, "stream");
  let length = 0;
  for (; counter.more(); length++) counter.word("");
  const words = new Words(text, "stream");
  const first = words.whole("the number of observed variables");
  // The plain layout has an odd number of words, and a single sample an even number.
  const hasSamples = first === 1 && length % 2 === 0;
  const observations = hasSamples ? words.whole("the number of observed variables") : first;
  const rest = length - (hasSamples ? 2 : 1);
  if (rest !== 2 * observations) {
    words.fail(
      `expected a variable and a value for ${counted(observations, "observation")}, found ${counted(rest, "number")}; a file of several samples must be split`,
    );
  }
  const observed = new Int32Array(dims.length).fill(-1);
  while (words.more()) {
    const variable = words.whole("a variable", 0, dims.length - 1);
    const value = words.whole(`a value of variable ${variable}`, 0, dims[variable] - 1);
    if (observed[variable] >= 0 && observed[variable] !== value)
      words.fail(`variable ${variable} is observed with two values`);
    observed[variable] = value;
  }
  return observed;
}

/** The observed value of each variable, or −1. */
export function readEvidence(content: Uint8Array | string, dims: Int32Array, names?: Names): Int32Array {
  try {
    const text = decodeText(unpack(content));
    return /^[^#\r\n]*[={]/m.test(text) ? parsePairs(text, dims, names) : parseNumbers(text, dims);
  } catch (error) {
    if (error instanceof MelocotonError) error.message = `in the evidence: ${error.message}`;
    throw error;
  }
}
