/**
 * Pictures of networks. {@link draw} gives a problem, or any network of tensors, as one SVG document.
 *
 * @example
 * ```ts
 * import { writeFileSync } from "node:fs";
 * import { draw } from "melocoton/pictures";
 *
 * writeFileSync("network.svg", await draw(problem));
 * ```
 * @module melocoton/pictures
 */
export { type DrawOptions, draw } from "./draw.js";
