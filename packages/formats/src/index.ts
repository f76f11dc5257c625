/**
 * Problems from the contents of files, and back. {@link readProblem} recognises the format, and {@link writeProblem}
 * gives the text of another. Neither touches the disk. `melocoton/formats` also offers `draw`, from `melocoton/pictures`.
 *
 * @example
 * ```ts
 * import { readFileSync, writeFileSync } from "node:fs";
 * import { readProblem, writeProblem } from "melocoton/formats";
 *
 * const { problem, notes } = readProblem(readFileSync("terms.csv"), { name: "terms.csv", binary: true });
 * for (const note of notes) console.warn(note);
 * writeFileSync("problem.lp", [...writeProblem(problem, { format: "lp" })].join(""));
 * ```
 * @module melocoton/formats
 */

export { type CsvResult, writeCsv } from "./csv.js";
export { readNetworkShape } from "./network-shape.js";
export { type ReadResult, readProblem } from "./read.js";
export type { ReadFormat, ReadOptions } from "./reading.js";
export { type WriteFormat, type WriteOptions, writeProblem } from "./write.js";
