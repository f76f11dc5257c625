import type { Index, Network, Node } from "@melocoton/core";
import { checkChoice, checkKeys, checkList, checkWhole, dimAt } from "@melocoton/core/internal";
import { firstLongTerm } from "../model/arrangement.js";
import { problemNetwork } from "../model/network.js";
import { checkProblem, hasLayers, type Problem } from "../problem/problem.js";
import { bitCount, findVariable } from "./bits.js";
import { bitNode, minusNode, plusNode, sNode, tNode, zNode } from "./nodes.js";

/** The three networks of a chain problem: T gates, a matrix product operator of S nodes, and the chain of Z nodes. */
export type Form = "bilocal" | "mpo" | "reduced";

/** Which network `chainNetwork` builds. */
export interface ChainNetworkOptions {
  /** Default `"mpo"`. */
  readonly form?: Form;
  /** The variables that stay open; the others are traced out. One variable gives its half partial trace. Default: all. */
  readonly open?: readonly number[];
}

const input = (n: number): string => `in${n}`;
const output = (n: number): string => `x${n}`;
const bond = (n: number): string => `bond${n}`;

function operator(problem: Problem, n: number): Node {
  return sNode(problem, n, [
    input(n),
    ...(n > 0 ? [bond(n - 1)] : []),
    output(n),
    ...(n < problem.n - 1 ? [bond(n)] : []),
  ]);
}

function gate(problem: Problem, n: number): Node {
  const between = (wire: number): string => `mid${wire}`;
  return tNode(problem, n, [
    n === 0 ? input(0) : between(n),
    input(n + 1),
    output(n),
    n === problem.n - 2 ? output(n + 1) : between(n + 1),
  ]);
}

function link(problem: Problem, n: number): Node {
  return zNode(problem, n, n === 0 ? [output(0), bond(0)] : [n === 1 ? bond(0) : output(n - 1), output(n)]);
}

/** The nodes of a form, with `closing` on the output of each wire. The reduced form has absorbed its + nodes. */
function nodesOf(problem: Problem, form: Form, closing: (n: number) => Node[]): Node[] {
  checkChoice(form, "form", ["bilocal", "mpo", "reduced"]);
  const wires = Array.from({ length: problem.n }, (_, n) => n);
  const ends = wires.flatMap(closing);
  if (form === "reduced") return [...wires.map((n) => link(problem, n)), ...ends.filter(({ name }) => name !== "+")];
  // A single variable has no neighbour to share a gate with.
  const layer =
    form === "mpo" || problem.n === 1
      ? wires.map((n) => operator(problem, n))
      : wires.slice(0, -1).map((n) => gate(problem, n));
  return [...wires.map((n) => plusNode(dimAt(problem.dims, n), input(n))), ...layer, ...ends];
}

/**
 * A network of a chain problem, node by node. It represents exp(−τ·C(x)), or exp(+τ·C(x)) when maximising, once a
 * semiring lifts its costs. The index of variable n is named `xn`.
 * @throws InputError naming a coupling between variables that are not neighbours.
 */
export function chainNetwork(problem: Problem, options: ChainNetworkOptions = {}): Network {
  checkKeys(options, ["form", "open"], "options");
  const { form = "mpo", open = Array.from({ length: checkProblem(problem).n }, (_, n) => n) } = options;
  const kept = new Set(Array.from(checkList(open, "open"), (n, at) => checkWhole(n, `open[${at}]`, 0, problem.n - 1)));
  const nodes = nodesOf(problem, form, (n) => (kept.has(n) ? [] : [plusNode(dimAt(problem.dims, n), output(n))]));
  return { nodes, output: open.map(output) };
}

/** Which network `equationNetwork` builds. */
export interface EquationNetworkOptions extends Pick<ChainNetworkOptions, "form"> {
  /** The index of the variable, or its label if that is a string. */
  readonly variable: number | string;
  /** The number of its bit; 0, the default, is the lowest. */
  readonly bit?: number;
}

/**
 * The network Ω of the explicit equation (20 and 25): minus or B on one wire, and + on the others. Its value is
 * positive when that bit of the variable is more likely set than not. A chain comes in one of the paper's forms, and
 * any other problem or formulation as in `problemNetwork`.
 */
export function equationNetwork(problem: Problem, options: EquationNetworkOptions): Network {
  checkKeys(options, ["variable", "bit", "form"], "options");
  const { bit = 0, form } = options;
  const { n, dims, labels } = checkProblem(problem);
  const variable =
    typeof options.variable === "string"
      ? findVariable(problem, options.variable, "variable")
      : checkWhole(options.variable, "variable", 0, n - 1);
  const dimension = dimAt(dims, variable);
  checkWhole(bit, "bit", 0, Math.max(0, bitCount(dimension) - 1));
  const selector = (index: Index): Node => (dimension === 2 ? minusNode(index) : bitNode(dimension, bit, index));
  if (form === undefined && (hasLayers(problem) || firstLongTerm(problem)))
    return { nodes: [...problemNetwork(problem).nodes, selector(labels?.[variable] ?? variable)], output: [] };
  const closing = (at: number): Node[] => [
    at === variable ? selector(output(at)) : plusNode(dimAt(dims, at), output(at)),
  ];
  return { nodes: nodesOf(problem, form ?? "mpo", closing), output: [] };
}
