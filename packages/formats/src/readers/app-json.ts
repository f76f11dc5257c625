// The uploads and downloads of the paper authors' app: maps whose keys are printed Python tuples.
import { InputError } from "@melocoton/core";
import { checkFinite, checkKeys, checkList, checkSize, checkWhole, show } from "@melocoton/core/internal";
import { checkLimit } from "../limits.js";
import { QuadraticBuilder } from "../quadratic-builder.js";
import type { Format, Found, Reading } from "../reading.js";
import { pairsThatCount } from "./app-pairs.js";
import { type Entries, tensorProblem } from "./app-tensor.js";

interface Entry {
  readonly place: string;
  readonly indices: readonly number[];
  readonly weight: number;
}

function readTuples(map: unknown, field: string, form: string, { note }: Reading): Entry[] {
  if (typeof map !== "object" || map === null || Array.isArray(map))
    throw new InputError(`${field}: expected an object with keys like "${form}", found ${show(map)}`);
  const keys = Object.keys(map);
  checkLimit(keys.length, "pairs", () => field);
  const entries = new Map<string, Entry>();
  for (const key of keys) {
    const place = `${field}[${show(key)}]`;
    // NumPy 2 prints an integer in a tuple as np.int64(3).
    const parts = /^\((.*)\)$/.exec(key.replace(/np\.int\d\d\((\d+)\)/g, "$1").trim())?.[1].split(",", 5);
    if (parts?.length !== form.split(",").length || !parts.every((part) => /^\d+$/.test(part.trim())))
      throw new InputError(`${place}: expected a key like "${form}", with whole numbers from 0`);
    const indices = parts.map(Number);
    entries.set(String(indices), { place, indices, weight: checkFinite(map[key as keyof object], place) });
  }
  if (entries.size < keys.length)
    note(`${field} spells some keys in two ways; as in the authors' app, the last counts`);
  return [...entries.values()];
}

function noteStoredAnswer(file: Record<string, unknown>, { note }: Reading): void {
  if ("solution" in file || "cost" in file) note("the solution and the cost stored in the file are not used");
}

/** Reads a QUDO: `w_matrix` and `d_vector`. The dimension is not in the file. */
function readAppQudo(json: unknown, reading: Reading): Found {
  const { options, spell } = reading;
  checkKeys(json, ["w_matrix", "d_vector", "solution", "cost", "computation_time"], "the authors' QUDO");
  const file = json as Record<string, unknown>;
  const linear = checkList(file.d_vector as unknown[], "d_vector");
  const n = checkLimit(linear.length, "variables", () => "d_vector");
  if (n === 0) throw new InputError("d_vector: there must be at least one variable");
  const pairs = readTuples(file.w_matrix, "w_matrix", "(i, j)", reading).map(({ place, indices, weight }) => {
    if (Math.max(...indices) >= n) throw new InputError(`${place}: d_vector has only the variables 0 to ${n - 1}`);
    return { place, row: indices[0], column: indices[1], weight };
  });
  const dimension = options.binary ? 2 : options.dimension;
  if (dimension === undefined) {
    throw new InputError(
      [
        "the authors' QUDO files do not hold the number of values of a variable, so say what it is:",
        `  ${spell("dimension", 2)}: 0 and 1, the default of their app`,
        `  ${spell("dimension", 3)}: 0, 1 and 2, and so on`,
      ].join("\n"),
    );
  }
  let current = "";
  const builder = new QuadraticBuilder({ dimension }, () => current);
  const weighty = pairs.filter(({ weight }) => weight !== 0);
  for (const { place, row, column, weight } of pairsThatCount(weighty, n, reading)) {
    current = place;
    builder.add(row, column, weight);
  }
  for (let variable = 0; variable < n; variable++) {
    current = `d_vector[${variable}]`;
    builder.addLinear(variable, checkFinite(linear[variable], current));
  }
  noteStoredAnswer(file, reading);
  return { problem: builder.finish(n) };
}

/** Reads a Tensor QUDO: the bare map of an upload, or a download, which wraps it in `w_tensor`. */
function readAppTensor(json: unknown, reading: Reading): Found {
  const isWrapped = json instanceof Object && "w_tensor" in json;
  const file = (isWrapped ? json : { w_tensor: json }) as Record<string, unknown>;
  checkKeys(file, ["metadata", "w_tensor", "solution", "cost"], "the authors' Tensor QUDO");
  const metadata = (file.metadata ?? {}) as Record<string, unknown>;
  const list = readTuples(file.w_tensor, isWrapped ? "w_tensor" : "the tensor", "(i, j, a, b)", reading);
  /** One more than the largest of two of the indices, unless the size is stated. */
  const extent = (first: number, key: string, asked = 1): number => {
    const needed = list.reduce((most, { indices }) => Math.max(most, indices[first] + 1, indices[first + 1] + 1), 0);
    if (metadata[key] !== undefined) return checkWhole(metadata[key], `metadata.${key}`, Math.max(1, needed));
    if (needed === 0) throw new InputError("the tensor has no entries");
    return Math.max(needed, asked);
  };
  const n = checkLimit(extent(0, "n_variables"), "variables", () => "the tensor");
  const dimension = checkSize(extent(2, "dimension", reading.options.dimension), "dimension", "the tensor");
  const entries: Entries = (visit) => {
    for (const { indices, weight } of list) visit(indices[0], indices[1], indices[2], indices[3], weight);
  };
  noteStoredAnswer(file, reading);
  return { problem: tensorProblem(n, dimension, entries, reading) };
}

/** The format `qudo`. */
export const appQudo: Format = {
  title: "the QUDO of the paper authors' app",
  options: ["countOnce", "chainOnly"],
  recognise: ({ record }) => (record && ("w_matrix" in record || "d_vector" in record) ? "signature" : undefined),
  read: ({ json }, reading) => readAppQudo(json, reading),
};

/** The format `tensor-qudo`. */
export const appTensor: Format = {
  title: "their Tensor QUDO",
  options: ["countOnce", "chainOnly"],
  recognise({ record = {} }) {
    const [key = ""] = Object.keys(record);
    return "w_tensor" in record || /^\s*\((\s*(np\.int\d\d\()?\d+\)?\s*,){2,}\s*[n\d]/.test(key)
      ? "signature"
      : undefined;
  },
  read: ({ json }, reading) => readAppTensor(json, reading),
};
