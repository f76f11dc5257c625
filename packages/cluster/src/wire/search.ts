// A round of a search, and what a task returns from it, as JSON.
import { InputError } from "@melocoton/core";
import type { SearchJob, SearchResult } from "@melocoton/core/internal";
import { z } from "zod";
import { doubles, integers, parse } from "./arrays.js";

type Tables = SearchJob["network"];

const whole = z.int().min(0);
const positive = z.number().positive();

/** JSON writes `Infinity` as null. */
const cost = z
  .number()
  .nullable()
  .transform((given) => given ?? Infinity);
const slices = z.array(z.strictObject({ decisions: z.array(z.int()), bound: cost }));

/** Whether the values are an assignment of variables of the given sizes, or tuples of such. */
function fit(values: Int32Array, sizes: ArrayLike<number>, tuples = 1): boolean {
  return (
    values.length === tuples * sizes.length &&
    values.every((value, at) => value >= 0 && value < sizes[at % sizes.length])
  );
}

/** The tables end up in the kernels, which check no bounds. */
function isSound({ sizes, starts, own, tables, isSignal }: Tables): boolean {
  const isCost = (entry: number): boolean => entry === Infinity || (Number.isSafeInteger(entry) && entry >= 0);
  return (
    starts[0] === 0 &&
    sizes.every((size, at) => size > 0 && starts[at + 1] === starts[at] + size) &&
    own.length === starts[sizes.length] &&
    own.every(isCost) &&
    isSignal.length === sizes.length &&
    tables.every(({ scope, costs, rows }) => {
      const shape = scope.map((variable) => sizes[variable]);
      if (new Set(scope).size < scope.length || !shape.every(Boolean) || !costs.every(isCost)) return false;
      return rows ? fit(rows, shape, costs.length) : costs.length === shape.reduce((count, size) => count * size, 1);
    })
  );
}

/** Reads a round, and checks that it is safe to run. */
export const searchJob: z.ZodType<SearchJob & { tasks: number }> = z
  .strictObject({
    kind: z.literal("search"),
    tasks: z.int().min(1),
    network: z.strictObject({
      sizes: integers,
      starts: integers,
      own: doubles,
      tables: z.array(
        z.strictObject({
          scope: z.array(whole).min(2),
          costs: doubles,
          rows: integers.optional(),
          isLink: z.boolean().optional(),
        }),
      ),
      constant: z.number(),
      isSignal: z.array(whole.max(1)).transform((flags) => Uint8Array.from(flags)),
    }),
    margin: z.number(),
    values: integers.optional(),
    hands: z.array(slices),
    seed: whole,
    memory: cost,
    provingShare: z.number().min(0).max(1),
    sweeps: positive,
    work: positive,
    seconds: cost,
    cheapWork: z.number().min(0),
    pauseWork: positive,
  })
  .refine(
    ({ network, values, hands, tasks }) =>
      isSound(network) && (!values || fit(values, network.sizes)) && hands.length === tasks,
    "its tables do not fit its variables",
  );

const result = z.strictObject({
  values: integers.optional(),
  leaves: z.array(
    z.strictObject({
      cost: z.number(),
      restriction: z.strictObject({ sizes: integers, leaders: integers, starts: integers, values: integers }),
    }),
  ),
  unfinished: slices,
});

/** The reader of a round's results. It throws an `InputError` for one that is not about the round's variables. */
export function searchResultReader({ network: { sizes } }: SearchJob): (json: string) => SearchResult {
  const isPart = ({ restriction: part }: SearchResult["leaves"][number]): boolean =>
    part.leaders.length === sizes.length &&
    part.leaders.every((leader, variable) => {
      const values = part.values.subarray(part.starts[variable], part.starts[variable + 1]);
      return fit(values, [sizes[variable]], leader < 0 ? 1 : part.sizes[leader]);
    });
  return (json) => {
    const found = parse(result, json);
    if ((found.values && !fit(found.values, sizes)) || !found.leaves.every(isPart))
      throw new InputError("it has another shape than the job's");
    return found;
  };
}
