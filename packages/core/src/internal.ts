// What the other packages of this repository share with the core. It is not part of the installed package's API.

export { currentBackend } from "./backends/backends.js";
export { bandChain } from "./chain/band.js";
export { CompensatedSum, chainCost } from "./chain/cost.js";
export { readChain } from "./chain/reader.js";
export { entriesPerBatch } from "./chain/stepper.js";
export { sufficientScale } from "./chain/sufficient-scale.js";
export { sweep } from "./chain/sweep.js";
export type { EngineOptions } from "./deciding/choose.js";
export { orderOf } from "./deciding/plan.js";
export { Program } from "./deciding/program.js";
export type { Diagram } from "./demand/diagram.js";
export { Enclosure } from "./demand/enclosure.js";
export { EdgeList, type Edges, rehashed } from "./demand/level.js";
export { type DemandNetwork, type Factor, findEntry, type Row, type SignalPool, type Sum } from "./demand/network.js";
export { RunningSum } from "./demand/running-sum.js";
export type { Pass } from "./demand/sweep.js";
export { DemandSweeper } from "./demand/sweeper.js";
export {
  dimAt,
  type Factors,
  largestDim,
  type PackedChain,
  pairwiseStarts,
  runningTotal,
  unaryStarts,
  valuesType,
} from "./packed/chain.js";
export { NetworkPacker, type PackedNetwork, storedKinds } from "./packed/network.js";
export { type Extent, exactSums, type Rounding, siteError } from "./packed/rounding.js";
export { cheapestAssignment, countCheapest } from "./passes/cheapest.js";
export { isChain, type Subject } from "./passes/passes.js";
export { planOf } from "./passes/plans.js";
export { assignInTurn, marginalsOf } from "./passes/readings.js";
export { drawCheapest } from "./passes/sampling.js";
export { weighAssignments } from "./passes/weighing.js";
export { sweepOrder } from "./planning/sweep-order.js";
export type { PartialSum, SlicesJob } from "./running/batches.js";
export type { Chooser } from "./running/chooser.js";
export { Searcher } from "./search/searcher.js";
export type { SearchJob, SearchResult } from "./search/sharing.js";
export { semiringOf } from "./semirings/algebra.js";
export { complexOver } from "./semirings/complex.js";
export { tally } from "./semirings/counting.js";
export type { Whole } from "./semirings/exact.js";
export { isZero } from "./semirings/semiring.js";
export { timesPowerOfTwo, type Wide, wide } from "./semirings/wide.js";
export { checkChoice, checkFinite, checkKeys, checkList, checkWhole, show } from "./support/checks.js";
export { type Job, type OpenExecutor, runOnExecutor } from "./support/executor.js";
export { IntList } from "./support/int-list.js";
export { formatBytes, formatGap, formatSeconds, resolveLimits } from "./support/limits.js";
export { seededRandom } from "./support/random.js";
export { runSync, type Work } from "./support/work.js";
export { checkSize, largestTotal, overflowError, packDims, WeightChecker } from "./tensors/chains.js";
export { forEachEntry, freePositions } from "./tensors/logical.js";
