/**
 * Networks as SVG.
 * @module pictures
 */
export { type DrawOptions, draw } from "./draw.js";
