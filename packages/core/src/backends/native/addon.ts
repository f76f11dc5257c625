// Finds and loads the addon that the build compiles from `native/`. Nothing here is imported from Node, so that browsers
// and bundlers pass over it.

import type { ChoiceTable } from "../../packed/chain.js";
import type { Lanes, Numbers } from "../backend.js";

type Flag = 0 | 1;

/** The addon's functions. Each throws a `RangeError`, and does nothing, if it would leave one of its arrays. */
export interface Addon {
  /** `words` has the size and the three strides of each loop. */
  multiply(
    type: number,
    words: Float64Array,
    loops: number,
    left: Numbers,
    right: Numbers,
    result: Numbers,
    add: Flag,
  ): void;
  /** These leave the fields of a `Magnitudes` or a `Range` in `found`. */
  measure(values: Float64Array, skip: number, found: Float64Array): void;
  range(values: Float64Array, found: Float64Array): void;
  lower(lanes: Lanes, found: Float64Array): void;
  convert(costs: Float64Array, lanes: Lanes, floor: number, widens: Flag): void;
  transpose(
    data: Float64Array,
    offset: number,
    rows: number,
    columns: number,
    rowStride: number,
    target: Float64Array,
  ): void;
  /**
   * Sweeps the sites whose tables and choices start the arrays, and tells whether any row was close. `dims` has one
   * dimension for all, or that of the site before them and then theirs. `spare` is 8 entries longer than `vector`.
   */
  sweep(
    sites: number,
    dims: Int32Array,
    unary: Float64Array,
    pairwise: Float64Array,
    vector: Float64Array,
    spare: Float64Array,
    choices: ChoiceTable,
    closeness: number,
  ): Flag;
  /** Asks the system for large pages, and returns the first position at which a vector is aligned. */
  prepareMemory(memory: Float64Array): number;
  /** Hands the pages of an array back at once, without waiting for the garbage collector. Its entries are lost. */
  discardMemory(memory: Float64Array): void;
  /** From now on, uses the widest vectors that the processor has up to so many bytes, and returns their width. */
  limitVectors(bytes: number): number;
}

/** Where core's `dist` lies, seen from this module and from the command's bundle. */
const folders = ["../../../dist", "../../core/dist"];

function load(): Addon | null {
  const node = globalThis.process;
  for (const folder of folders) {
    try {
      const file = `${folder}/kernels-${node.platform}-${node.arch}.node`;
      const loaded = { exports: {} as Addon };
      node.dlopen(loaded, node.getBuiltinModule("url").fileURLToPath(new URL(file, import.meta.url)));
      return loaded.exports;
    } catch {
      // Not Node, no compiler at the build, or built for another system.
    }
  }
  return null;
}

let addon: Addon | null | undefined;

/** The addon, or `null` where it cannot be loaded. */
export function nativeAddon(): Addon | null {
  if (addon === undefined) addon = load();
  return addon;
}
