import { dimAt, largestDim, pairwiseStarts, type TableChain, unaryStarts } from "../../packed/chain.js";
import { Meter } from "../../support/work.js";
import type { Sweeper } from "../backend.js";
import type { Addon } from "./addon.js";

/** A call takes some milliseconds at most, unless one table alone is larger than this. */
const entriesPerCall = 2 ** 21;

/** Sweeps a chain of tables where they lie. */
export function tableSweeper(addon: Addon, { length, dims, unary, pairwise }: TableChain): Sweeper {
  const [unaryStart, pairwiseStart] = [unaryStarts(length, dims), pairwiseStarts(length, dims)];
  const width = largestDim(dims);
  const spare = new Float64Array(width + 8);
  return {
    width,
    *sweep([from, to], vector, table, closeness = 0) {
      const meter = new Meter("contracting", pairwiseStart(to) - pairwiseStart(from));
      let isClose = 0;
      for (let end = to; end > from; ) {
        let first = from;
        while (end - first > 1 && pairwiseStart(end) - pairwiseStart(first) > entriesPerCall)
          first += (end - first) >> 1;
        isClose |= addon.sweep(
          end - first,
          typeof dims === "number" ? Int32Array.of(dims) : dims.subarray(first - 1, end),
          unary.subarray(unaryStart(first)),
          pairwise.subarray(pairwiseStart(first)),
          vector,
          spare,
          table.subarray(unaryStart(first - 1) - unaryStart(from - 1)),
          closeness,
        );
        if (meter.add(pairwiseStart(end) - pairwiseStart(first))) yield meter.progress;
        end = first;
      }
      return isClose ? 0 : closeness;
    },
    follow([from, to], table, firstState, values) {
      let state = firstState;
      for (let site = from, start = 0; site < to; start += dimAt(dims, site++ - 1)) {
        state = table[start + state];
        values[site] = state;
      }
      return state;
    },
    release: () => undefined,
  };
}
