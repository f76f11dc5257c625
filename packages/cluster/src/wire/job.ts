// A job as JSON: a packed network, the order and slices of its plan, and the name of a built-in semiring. Or a round of
// a search.
import { LimitError } from "@melocoton/core";
import { formatBytes, type SearchJob, type SlicesJob } from "@melocoton/core/internal";
import { z } from "zod";
import { doubles, elements, encodeElements, integers, parse, stringify } from "./arrays.js";
import { checkJob } from "./check.js";
import { searchJob } from "./search.js";

/** A string of JavaScript and a value of Redis both end near 512 MiB, and base 64 adds a third. */
const largestNetwork = 2 ** 28;

/** A job, and how many tasks its coordinator counts. The time limit is no part of it, so that raising it resumes a run. */
export type StoredJob = (Omit<SlicesJob, "timeLimit"> | SearchJob) & { readonly tasks: number };

/** Writes a job. The same job gives the same text. */
export function encodeJob(given: SlicesJob | SearchJob, tasks: number): string {
  if (given.kind === "search") return stringify({ ...given, tasks });
  const { network, settings, algebra, marginals } = given;
  const { structure, buffers, sparse } = network;
  const width = (buffer: ArrayLike<unknown>): number => (typeof buffer[0] === "object" ? 16 : 8);
  const bytes =
    buffers.reduce((sum, buffer) => sum + width(buffer) * buffer.length, 0) +
    [...sparse.values()].reduce((sum, { count, columns }) => sum + 4 * count * columns.length, 0) +
    8 * (structure.indices.length + structure.sizes.length + 4 * network.kinds.length);
  if (bytes > largestNetwork) {
    throw new LimitError(
      `the network takes ${formatBytes(bytes)}, and a cluster takes up to ${formatBytes(largestNetwork)}`,
    );
  }
  const job = {
    kind: "slices",
    tasks,
    marginals,
    algebra,
    settings: { ...settings, memory: Math.min(settings.memory, Number.MAX_VALUE) },
    network: {
      ...network,
      names: undefined,
      buffers: buffers.map(encodeElements),
      sparse: [...sparse].map(([tensor, { count, columns }]) => [tensor, { count, columns }]),
    },
  };
  return stringify(job);
}

const whole = z.int().min(0);

const slicesJob = z.strictObject({
  kind: z.literal("slices"),
  tasks: z.int().min(1),
  marginals: whole,
  algebra: z.strictObject({
    name: z.enum(["real", "log", "minPlus", "complex", "tally", "counting"]),
    costScale: z.number().positive(),
    modulus: whole.max(2 ** 21),
  }),
  settings: z.strictObject({
    path: integers,
    sliced: z.array(whole),
    purpose: z.enum(["value", "walk", "marginals"]),
    memory: z.number().positive(),
    passes: z.number().min(0),
    slicesPerBatch: z.int().min(1).optional(),
  }),
  network: z.strictObject({
    structure: z.strictObject({
      sizes: integers,
      starts: integers,
      indices: integers,
      output: integers,
      log2Density: doubles.optional(),
    }),
    padding: whole.max(2),
    fixed: integers,
    buffers: z.array(elements),
    bufferOf: integers,
    offsets: integers,
    strides: integers,
    kinds: integers,
    sparse: z
      .array(z.tuple([whole, z.strictObject({ count: whole, columns: z.array(integers) })]))
      .transform((entries) => new Map(entries)),
  }),
});

/**
 * Reads a job, and checks that it is safe to run.
 * @throws InputError naming the first thing that is wrong.
 */
export function decodeJob(json: string): StoredJob {
  // The kind is written first. Choosing the schema by it keeps the place of a fault in the message.
  const job = parse<StoredJob>(json.startsWith('{"kind":"search"') ? searchJob : slicesJob, json);
  if (job.kind === "slices") checkJob(job);
  return job;
}
