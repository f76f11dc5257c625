// The JSON of dimod's BinaryQuadraticModel.to_serializable().
import { InputError } from "@melocoton/core";
import { checkChoice, checkFinite, checkKeys, checkList, checkWhole, show } from "@melocoton/core/internal";
import type { Label } from "@melocoton/networks";
import { checkLimit } from "../limits.js";
import { QuadraticBuilder } from "../quadratic-builder.js";
import type { Format, Found } from "../reading.js";
import type { Source } from "../source.js";
import { sumOfWeights } from "../sums.js";

const keys = [
  ...["type", "version", "use_bytes", "index_type", "bias_type", "num_variables", "num_interactions", "info"],
  ...["variable_labels", "variable_type", "offset", "linear_biases"],
  ...["quadratic_biases", "quadratic_head", "quadratic_tail"],
  // Orquestra stamps the files that it saves.
  "schema",
];

/** The version of dimod's schema that some JSON states, if it does. */
function bqmSchemaOf(json: unknown): unknown {
  return (json as { version?: { bqm_schema?: unknown } } | null)?.version?.bqm_schema;
}

function isLabel(label: unknown, depth = 0): boolean {
  if (Array.isArray(label)) return depth < 32 && label.every((part) => isLabel(part, depth + 1));
  return typeof label === "string" || Number.isFinite(label) || (depth > 0 && !(label instanceof Object));
}

/** Numbers and strings stay as they are. A tuple becomes its JSON text, with primes added if a string has that name. */
function readLabels(list: ArrayLike<unknown>): Label[] {
  const [plain, tuples] = [new Set<unknown>(), new Set<unknown>()];
  const labels = Array.from(list, (label, at) => {
    if (!isLabel(label))
      throw new InputError(`variable_labels[${at}]: expected a number, a string or a tuple, found ${show(label)}`);
    const [seen, name] = Array.isArray(label) ? [tuples, JSON.stringify(label)] : [plain, label as Label];
    if (seen.has(name)) throw new InputError(`variable_labels[${at}]: ${show(name)} names two variables`);
    seen.add(name);
    return name;
  });
  for (let at = 0; at < labels.length; at++) while (Array.isArray(list[at]) && plain.has(labels[at])) labels[at] += "'";
  return labels;
}

/** Reads a binary quadratic model. */
function readBqm(source: Source): Found {
  const { json } = source;
  const schema = bqmSchemaOf(json);
  if (!(typeof schema === "string" && /^[23]\./.test(schema)))
    throw new InputError(`version.bqm_schema: expected schema 2 or 3, found ${show(schema)}`);
  checkKeys(json, keys, "a binary quadratic model");
  const model = json as Record<string, unknown>;
  if (model.use_bytes)
    throw new InputError("use_bytes: biases packed as bytes are not read; save with use_bytes=False");
  const listAt = (key: string, length: unknown): ArrayLike<unknown> =>
    checkList(model[key] as unknown[], key, length as number | undefined);
  const countAt = (key: string): number | undefined => (key in model ? checkWhole(model[key], key, 0) : undefined);

  const type = typeof model.variable_type === "string" ? model.variable_type.toUpperCase() : model.variable_type;
  const isSpin = checkChoice(type, "variable_type", ["SPIN", "BINARY"]) === "SPIN";
  const names = listAt("variable_labels", countAt("num_variables"));
  const n = checkLimit(names.length, "variables", () => "variable_labels");
  if (n === 0) throw new InputError("variable_labels: there must be at least one variable");
  const linear = listAt("linear_biases", n);
  const quadratic = listAt("quadratic_biases", countAt("num_interactions"));
  const [heads, tails] = ["quadratic_head", "quadratic_tail"].map((key) => listAt(key, quadratic.length));
  const constants = [checkFinite(model.offset ?? 0, "offset")];

  let place = "";
  const builder = new QuadraticBuilder(isSpin ? "spin" : "binary", () => place);
  for (let at = 0; at < n; at++) {
    place = `linear_biases[${at}]`;
    builder.addLinear(at, checkFinite(linear[at], place));
  }
  for (let at = 0; at < quadratic.length; at++) {
    place = `quadratic_biases[${at}]`;
    const head = checkWhole(heads[at], `quadratic_head[${at}]`, 0, n - 1);
    const tail = checkWhole(tails[at], `quadratic_tail[${at}]`, 0, n - 1);
    // A spin's square is 1.
    if (isSpin && head === tail) constants.push(checkFinite(quadratic[at], place));
    else builder.add(head, tail, checkFinite(quadratic[at], place));
  }
  const labels = readLabels((source.exactJson as { variable_labels: unknown[] }).variable_labels);
  return { problem: builder.finish(n, { labels, offset: sumOfWeights(constants) }) };
}

/** The format `bqm`. */
export const bqm: Format = {
  title: "dimod's BQM JSON",
  recognise: ({ record }) => (bqmSchemaOf(record) === undefined ? undefined : "signature"),
  read: readBqm,
};
