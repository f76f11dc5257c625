/**
 * Optimisation problems, and the tensor networks that are built from them. {@link createProblem} makes one from terms or
 * tables. {@link formulate} makes one from {@link variables} and layers, ready-made or written with {@link layer}.
 * {@link evaluate} gives the cost of any assignment.
 *
 * @example
 * ```ts
 * import { createProblem, evaluate, formulate, linearConstraint, ownCosts, variables } from "melocoton/networks";
 *
 * const qubo = createProblem({ type: "qubo", n: 2, terms: [[0, 0, -1], [1, 1, -2], [0, 1, 4]] });
 * evaluate(qubo, [0, 1]); // -2
 *
 * const take = variables("take", 3, 2);
 * const worth = ownCosts(take, (taken, item) => taken * [6, 10, 12][item]);
 * formulate({ sense: "max", variables: take, layers: [worth, linearConstraint(take, [1, 2, 3], { max: 5 })] });
 * ```
 * @module melocoton/networks
 */

export { type ProblemNetworkOptions, problemNetwork } from "./model/network.js";
export { reducedChain } from "./paper/costs.js";
export {
  type ChainNetworkOptions,
  chainNetwork,
  type EquationNetworkOptions,
  equationNetwork,
  type Form,
} from "./paper/forms.js";
export { atTau, bitNode, minusNode, plusNode, sNode, tNode, vNode, zNode } from "./paper/nodes.js";
export {
  type ChainIsingInput,
  type ChainQuboInput,
  type ChainQudoInput,
  type ChainTensorQudoInput,
  chainIsing,
  chainQubo,
  chainQudo,
  chainTensorQudo,
} from "./problem/chains.js";
export { createProblem, type ProblemDefinition, type TableDefinition } from "./problem/definition.js";
export { evaluate } from "./problem/evaluate.js";
export type { Constraint, Label, Problem, ProblemOptions, ProblemType } from "./problem/problem.js";
export { type RandomChainOptions, randomChain } from "./problem/random.js";
export { isingToQubo, quboToIsing, qudoToQubo, type Transformed } from "./problem/transforms.js";
export { namedValues } from "./problem/values.js";
export type { Layer, LayerReport } from "./toolkit/builder.js";
export { checkFormulation, type Disagreement } from "./toolkit/check.js";
export { type Bounds, countingFilter, forbiddenPatterns, linearConstraint } from "./toolkit/filters.js";
export {
  type BuildProgress,
  type Fixer,
  type FormulateOptions,
  type Formulation,
  type FormulationDefinition,
  formulate,
  formulateAsync,
  type Reader,
} from "./toolkit/formulate.js";
export { layer, type SignalLayer } from "./toolkit/layer.js";
export type { LayerDefinition, Transition } from "./toolkit/layer-definition.js";
export { allDifferent, allowedTuples, forbiddenTuples } from "./toolkit/relations.js";
export { gate, jointCosts, neighborCosts, ownCosts, tensorLayer } from "./toolkit/tables.js";
export { type ValuesOf, type Variable, variable, variables } from "./toolkit/variables.js";
