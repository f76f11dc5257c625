// What the other packages of this repository share with this one. It is not part of the installed package's API.
export { type Arrangement, arrange, asNetwork, canBeSwept, firstLongTerm, reachOf } from "./model/arrangement.js";
export { bitsSideBySide, deferredOf, type OnDemand, onDemand, unrolledWhole } from "./model/demand.js";
export { type Exact, exactNetwork } from "./model/exact.js";
export { withShortTables } from "./model/layers.js";
export { packingNeeds, packProblem } from "./model/model.js";
export { forEachNode, type NodeRole } from "./model/outline.js";
export { isCrowded, looseRules, type Rule, withoutRules } from "./model/rules.js";
export { DecimalScale } from "./numbers/decimals.js";
export { exactSum } from "./numbers/sums.js";
export { bitCount, findBit, findVariable } from "./paper/bits.js";
export { checkChain } from "./paper/costs.js";
export { type EquationOptions, equationWithWording } from "./paper/equation.js";
export { createInPieces } from "./problem/definition.js";
export { costOfPositions, positionOf, positionsOf, valuesAt } from "./problem/evaluate.js";
export { extentOf } from "./problem/extent.js";
export { assemble, checkProblem, hasLayers, signOf, valueAt } from "./problem/problem.js";
export { shifted } from "./problem/shift.js";
export { TermBuilder } from "./problem/term-builder.js";
export {
  constantOf,
  eachTerm,
  forEachTerm,
  isNil,
  mapWeights,
  weightLists,
  weightNorm,
} from "./problem/terms.js";
export { ownValue, positionOfOwn } from "./problem/values.js";
