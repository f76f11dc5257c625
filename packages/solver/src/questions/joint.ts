// The joint marginals of chosen variables: the half partial trace with all of them open.
import { InputError, LimitError } from "@melocoton/core";
import { dimAt, formatSeconds, resolveLimits, show, type Work } from "@melocoton/core/internal";
import type { Label, Problem, Variable } from "@melocoton/networks";
import { asNetwork, findVariable, ownValue } from "@melocoton/networks/internal";
import { feasible, Model } from "../model.js";
import type { WorkOptions } from "../options.js";

const mostCombinations = 2 ** 24;

/** A chain is swept again for each value of the leading variables, up to this often. Then it pays to make it a network. */
const mostSweeps = 64;

function combinationsOf({ dims }: Problem, variables: readonly number[]): number {
  return variables.reduce((product, variable) => product * dimAt(dims, variable), 1);
}

/** Checks the option `joint`, and gives the indices of its variables. */
export function jointVariables(problem: Problem, joint: readonly (Label | Variable)[]): number[] {
  if (!Array.isArray(joint)) throw new InputError(`joint: expected a list of variables, found ${show(joint)}`);
  const variables = Array.from(joint, (one, at) => findVariable(problem, one, `joint[${at}]`));
  const repeat = variables.findIndex((variable, at) => variables.indexOf(variable) < at);
  if (repeat >= 0) throw new InputError(`joint[${repeat}]: that variable is listed twice`);
  const count = combinationsOf(problem, variables);
  if (count <= mostCombinations) return variables;
  throw new LimitError(`the joint variables have ${count} combinations; the limit is ${mostCombinations}`);
}

/** With the variables open in one contraction. Its result lacks the axes of those that are fixed. */
function* opened(model: Model, tau: number, variables: readonly number[]): Work<number[]> {
  const { problem, fixed } = model;
  const shares = feasible((yield* model.weigh(tau, { open: variables })).joint);
  let places = [0];
  for (const variable of variables) {
    const [dim, position] = [dimAt(problem.dims, variable), fixed?.[variable] ?? -1];
    const positions = position < 0 ? Array.from({ length: dim }, (_, at) => at) : [position];
    places = places.flatMap((place) => positions.map((at) => place * dim + at));
  }
  const joint = new Array<number>(combinationsOf(problem, variables)).fill(0);
  for (const [at, place] of places.entries()) joint[place] = shares[at];
  return joint;
}

/** By the chain rule: the first variable's marginal, times the joint of the others given each of its values. */
function* conditioned(model: Model, tau: number, variables: readonly number[], options: WorkOptions): Work<number[]> {
  const { problem, arrangement } = model;
  const [first, ...others] = variables;
  const began = performance.now();
  const probability = feasible((yield* model.weigh(tau, { marginals: problem.n })).probability);
  const site = arrangement.siteOf?.[first] ?? first;
  const shares = Array.from({ length: dimAt(problem.dims, first) }, (_, position) => probability(site, position));
  if (others.length === 0) return shares;
  const seconds = ((performance.now() - began) / 1000) * combinationsOf(problem, variables.slice(0, -1));
  const { timeLimit } = resolveLimits(options);
  if (seconds > timeLimit) {
    const need = `the joint marginals need about ${formatSeconds(seconds)}`;
    throw new LimitError(`${need}; the time limit is ${formatSeconds(timeLimit)}`, "timeLimit");
  }
  const parts: number[][] = [];
  for (const [position, share] of shares.entries()) {
    const fix = { ...options.fix, [problem.labels?.[first] ?? first]: ownValue(problem, first, position) };
    const given = { ...options, fix };
    const rest =
      share > 0
        ? yield* conditioned(new Model(problem, given, arrangement), tau, others, given)
        : new Array<number>(combinationsOf(problem, others)).fill(0);
    parts.push(rest.map((part) => share * part));
  }
  return parts.flat();
}

/** The probability of each combination of the variables' values, the last variable running fastest. */
export function* jointOf(
  model: Model,
  tau: number,
  variables: readonly number[],
  options: WorkOptions,
): Work<number[]> {
  const { problem, arrangement } = model;
  if (variables.length === 0) return [1];
  const isFew = variables.length <= 2 || combinationsOf(problem, variables.slice(0, -1)) <= mostSweeps;
  if (arrangement.form !== "network" && isFew) return yield* conditioned(model, tau, variables, options);
  // A plan is one for the closed network.
  return yield* opened(new Model(problem, { ...options, plan: undefined }, asNetwork), tau, variables);
}
