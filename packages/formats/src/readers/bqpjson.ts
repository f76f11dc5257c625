// bqpjson: scale·(offset + terms), over ids that may have gaps.
import { InputError } from "@melocoton/core";
import { checkChoice, checkFinite, checkKeys, checkList, checkWhole, show } from "@melocoton/core/internal";
import { checkLimit } from "../limits.js";
import { decimalProduct } from "../numbers.js";
import { QuadraticBuilder } from "../quadratic-builder.js";
import type { Format, Found, Reading } from "../reading.js";

const keys = [
  ...["version", "id", "description", "metadata", "solutions"],
  ...["variable_ids", "variable_domain", "scale", "offset", "linear_terms", "quadratic_terms"],
];

function readBqpjson(json: unknown, { note }: Reading): Found {
  checkKeys(json, keys, "bqpjson");
  const file = json as Record<string, unknown>;
  const domain = checkChoice(String(file.variable_domain).toLowerCase(), "variable_domain", ["spin", "boolean"]);
  const scale = checkFinite(file.scale === undefined ? 1 : file.scale, "scale");
  const ids = checkList(file.variable_ids as unknown[], "variable_ids");
  if (checkLimit(ids.length, "variables", () => "variable_ids") === 0)
    throw new InputError("variable_ids: there must be at least one variable");
  const positions = new Map<unknown, number>();
  const labels = Array.from(ids, (id, at) => {
    if (positions.has(id)) throw new InputError(`variable_ids[${at}]: ${show(id)} names two variables`);
    positions.set(id, at);
    return checkWhole(id, `variable_ids[${at}]`, 0, Number.MAX_SAFE_INTEGER);
  });
  let place = "";
  const builder = new QuadraticBuilder(domain === "spin" ? "spin" : "binary", () => place);
  for (const [field, ends] of Object.entries({ linear_terms: ["id"], quadratic_terms: ["id_head", "id_tail"] })) {
    Array.from(checkList(file[field] as Record<string, unknown>[], field)).forEach((term, at) => {
      place = `${field}[${at}]`;
      checkKeys(term, [...ends, "coeff"], place);
      const [i, j] = ends.map((key) => {
        const position = positions.get(term[key]);
        if (position === undefined) throw new InputError(`${place}.${key}: ${show(term[key])} is not in variable_ids`);
        return position;
      });
      if (i === j) throw new InputError(`${place}: a quadratic term needs two different variables`);
      builder.add(i, j ?? i, decimalProduct(checkFinite(term.coeff, `${place}.coeff`), scale));
    });
  }
  if (file.solutions !== undefined) note("the solutions stored in the file are not used");
  return {
    problem: builder.finish(labels.length, {
      labels,
      offset: decimalProduct(checkFinite(file.offset === undefined ? 0 : file.offset, "offset"), scale),
    }),
  };
}

/** The format `bqpjson`. */
export const bqpjson: Format = {
  title: "the JSON of bqpjson and QUBOTools",
  recognise: ({ record }) =>
    record && "variable_ids" in record && "variable_domain" in record ? "signature" : undefined,
  read: ({ json }, reading) => readBqpjson(json, reading),
};
