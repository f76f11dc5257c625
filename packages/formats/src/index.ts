/**
 * Problems from the contents of files, and back.
 * @module formats
 */

export { type CsvResult, writeCsv } from "./csv.js";
export { readNetworkShape } from "./network-shape.js";
export { type ReadResult, readProblem } from "./read.js";
export type { ReadFormat, ReadOptions } from "./reading.js";
export { type WriteFormat, type WriteOptions, writeProblem } from "./write.js";
