// What the other packages of this repository share with the core. It is not part of the installed package's API.
export { bandChain } from "./chain/band.js";
export { bestSeconds } from "./chain/best.js";
export {
  type AnyChain,
  dimAt,
  type Factors,
  largestDim,
  type PackedChain,
  pairwiseStarts,
  runningTotal,
  unaryStarts,
  valuesType,
} from "./chain/chain.js";
export { allocateChoices, type ChoiceTable, choiceStarts, choiceWidth, followChoices } from "./chain/choices.js";
export { CompensatedSum, chainCost } from "./chain/cost.js";
export { checkSize, largestTotal, overflowError, packDims, sizeLimits, WeightChecker } from "./chain/create.js";
export { readChain } from "./chain/reader.js";
export { ChainStepper, entriesPerBatch, type StepperOptions } from "./chain/stepper.js";
export { sweep } from "./chain/sweep.js";
export { recordChain } from "./chain/tape.js";
export { checkChoice, checkFinite, checkKeys, checkList, checkWhole, show } from "./checks.js";
export { planRaw } from "./contract.js";
export type { PartialSum, SlicesJob } from "./engine/batches.js";
export { Layout } from "./engine/layout.js";
export { sequentialAssignment } from "./engine/sequential.js";
export { type EngineOptions, findRoute, leastParallelSeconds } from "./engine/strategy.js";
export { IntList } from "./int-list.js";
export { checkTime, formatBytes, formatSeconds, resolveLimits } from "./limits.js";
export { type OpenExecutor, type Opened, runOnExecutor } from "./parallel/executor.js";
export type { Job } from "./parallel/job.js";
export { chooseByRows } from "./parallel/rows.js";
export {
  cheapestAssignment,
  countCheapest,
  isChain,
  marginalsOf,
  type Subject,
  sweepSeconds,
  tapeOf,
  totalOf,
} from "./passes.js";
export { planPacked, routeOf } from "./plan.js";
export { sweepOrder } from "./planning/sweep-order.js";
export { seededRandom } from "./random.js";
export { semiringOf } from "./semirings/algebra.js";
export { complexOver } from "./semirings/complex.js";
export { tally } from "./semirings/counting.js";
export { ascending } from "./semirings/numbers.js";
export { allocate, bytesPerElement, type Elements, isZero, weightiest } from "./semirings/semiring.js";
export { timesPowerOfTwo, type Wide, wide } from "./semirings/wide.js";
export { type Chooser, greedyChooser, type Tape } from "./tape.js";
export { forEachEntry, freePositions } from "./tensors/logical.js";
export { NetworkPacker, type PackedNetwork, storedKinds } from "./tensors/packed.js";
export { asPartOf, Meter, runAsync, runSync, type Work } from "./work.js";
