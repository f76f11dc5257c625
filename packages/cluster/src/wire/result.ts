// The sum of a batch of slices, or the outcome of a search, as JSON.
import { InputError } from "@melocoton/core";
import {
  type PartialSum,
  type SearchJob,
  type SearchResult,
  type SlicesJob,
  semiringOf,
} from "@melocoton/core/internal";
import { z } from "zod";
import { areLike, doubles, elements, encodeArray, encodeElements, parse, stringify } from "./arrays.js";
import { searchResultReader } from "./search.js";

const schema = z.strictObject({
  data: elements,
  exponent: z.int(),
  doubt: doubles.optional(),
  marginals: elements.optional(),
});

/** Writes a result. */
export function encodeResult(result: PartialSum<unknown> | SearchResult): string {
  if ("unfinished" in result) return stringify(result);
  const { value, marginals } = result;
  const { data, exponent, doubt = -Infinity } = value;
  return JSON.stringify({
    data: encodeElements(data),
    exponent,
    doubt: doubt > -Infinity ? encodeArray(Float64Array.of(doubt)) : undefined,
    marginals: marginals && encodeElements(marginals),
  });
}

/** The reader of a job's results. It throws an `InputError` for one of another shape. */
export function resultReader(job: SlicesJob | SearchJob): (json: string) => PartialSum<unknown> | SearchResult {
  if (job.kind === "search") return searchResultReader(job);
  const { network, settings, algebra, marginals } = job;
  const { sizes, output } = network.structure;
  const entries = output.reduce((count, index) => count * (settings.sliced.includes(index) ? 1 : sizes[index]), 1);
  const values = sizes.subarray(0, marginals).reduce((sum, size) => sum + size, 0);
  const inPlanes = (algebra.name === "complex" && settings.purpose === "value") || undefined;
  const one = inPlanes ? 1 : semiringOf(algebra).one;
  const fits = (list: ArrayLike<unknown>, length: number): boolean => list.length === length && areLike(list, one);
  return (json) => {
    const { data, exponent, doubt, marginals } = parse(schema, json);
    if (!fits(data, inPlanes ? 2 * entries : entries) || (marginals && !fits(marginals, values)))
      throw new InputError("it has another shape than the job's");
    return { value: { data, exponent, inPlanes, doubt: doubt?.[0] }, marginals };
  };
}
