// The WebAssembly kernels, in AssemblyScript. The caller owns the memory above the first 64 KiB and passes addresses.

export { describeBlock } from "./block";
export {
  followChoices,
  leastGap,
  minPlusRows,
  prepareVector,
  sweepBinaryQuadratic,
  sweepBinaryTables,
  sweepTables,
  watchGaps,
} from "./chain";
export { describeEnvelope, sweepEnvelope } from "./envelope";
export { multiplyPanels, packPanels } from "./matrix";
export { multiplyTallyPanels } from "./matrix-tally";
export { largestMagnitude, leastPositive, sawOnlyWhole, sumMagnitudes } from "./scan";
export { describeTile, stream } from "./stream";
export { streamLog } from "./stream-log";
export { streamTally } from "./stream-tally";
export { describeTally } from "./tally";
export { transpose } from "./transpose";

export { describeWhole, multiplyWhole, streamWhole, subtractWhole, wholeRange } from "./whole";
