/**
 * Work on many machines, through BullMQ on Redis. {@link serve} makes a process a worker, and {@link cluster} is the
 * executor that sends it work. Both need Node.js.
 *
 * @example
 * ```ts
 * import { cluster } from "melocoton/cluster";
 * import { solveAsync } from "melocoton/solver";
 *
 * // Each worker runs serve("redis://HOST"), or the command melocoton worker.
 * await solveAsync(problem, { executor: cluster("redis://HOST"), timeLimit: Infinity });
 * ```
 * @module melocoton/cluster
 */
export { type ClusterOptions, cluster } from "./coordinator/cluster.js";
export { ClusterError } from "./errors.js";
export { type ServeOptions, serve } from "./worker/serve.js";
