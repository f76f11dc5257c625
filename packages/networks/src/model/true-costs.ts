// The true cost of any entry of a problem's network, from the terms that were added up into it.

import { dimAt, isChain, type PackedNetwork, type Rounding, type Subject } from "@melocoton/core/internal";
import type { Units } from "../numbers/units.js";
import { picker } from "../problem/evaluate.js";
import { type Problem, signOf } from "../problem/problem.js";
import { type TermVisitor, walkerOf } from "../problem/terms.js";
import { type Arrangement, dimsAlong, type Line } from "./arrangement.js";
import { placeOf } from "./factors.js";

type TrueCost = Rounding["exactCost"];

/** Lists the stretches of `walkerOf` by the node that their terms go into, or −1 for none. */
function stretchesByNode(problem: Problem, nodeOf: (...term: Parameters<TermVisitor>) => number): number[][] {
  const { length, walk } = walkerOf(problem);
  const stretches: number[][] = [];
  for (let stretch = 0; stretch < length; stretch++) {
    walk([stretch, stretch + 1], (...term) => {
      const node = nodeOf(...term);
      if (node < 0) return;
      stretches[node] ??= [];
      if (stretches[node].at(-1) !== stretch) stretches[node].push(stretch);
    });
  }
  return stretches;
}

/** Adds up what the terms of some stretches charge, of those that `belong`, as costs to minimise. */
function adder(
  problem: Problem,
  units: Units,
  positionAt: (variable: number) => number,
): (stretches: readonly number[] | undefined, belongs: (...term: Parameters<TermVisitor>) => boolean) => bigint {
  const { walk } = walkerOf(problem);
  const sign = signOf(problem);
  let total = 0n;
  const pick = picker(problem, positionAt, (weight, times) => {
    if (weight !== 0) total += units.exact(weight) * BigInt(sign * times);
  });
  return (stretches = [], belongs) => {
    total = 0n;
    for (const stretch of stretches) walk([stretch, stretch + 1], (...term) => !belongs(...term) || pick(...term));
    return total;
  };
}

function alongLine(problem: Problem, units: Units, line: Line): TrueCost {
  const siteAt = (variable: number): number => line.siteOf?.[variable] ?? variable;
  const dims = dimsAlong(problem, line);
  const stretches =
    problem.storage.kind === "terms"
      ? stretchesByNode(problem, (...term) =>
          placeOf(problem, ...term) === "none" ? -1 : Math.max(...term[0].map(siteAt)),
        )
      : undefined;
  /** The values of a site and of those before it, by their distance. */
  const window = new Int32Array(Math.max(1, line.reach) + 1);
  let last = 0;
  const add = adder(problem, units, (variable) => window[last - siteAt(variable)]);
  return (site, position) => {
    last = site;
    for (let distance = 0, rest = position; distance < window.length && distance <= site; distance++) {
      window[distance] = rest % dimAt(dims, site - distance);
      rest = Math.floor(rest / dimAt(dims, site - distance));
    }
    return add(stretches ? stretches[site] : [site], () => true);
  };
}

function inNetwork(problem: Problem, units: Units, network: PackedNetwork, plain: () => Subject): TrueCost {
  const { n, dims } = problem;
  let tables = n;
  const stretches = stretchesByNode(problem, (...term) => {
    const place = placeOf(problem, ...term);
    return place === "own" ? term[0][0] : place === "joint" ? tables++ : -1;
  });
  const positions = new Int32Array(n);
  const add = adder(problem, units, (variable) => positions[variable]);
  const { starts, indices } = network.structure;
  return (tensor, position) => {
    if (tensor >= tables) {
      // The entries of layers and gates are single weights.
      const { buffers, bufferOf } = plain() as PackedNetwork;
      return units.exact(buffers[bufferOf[tensor]][position] as number);
    }
    for (let at = starts[tensor]; at < starts[tensor + 1]; at++)
      positions[indices[at]] =
        Math.floor((position - network.offsets[tensor]) / network.strides[at]) % dimAt(dims, indices[at]);
    return add(stretches[tensor], (...term) => placeOf(problem, ...term) === (tensor < n ? "own" : "joint"));
  };
}

/** The true costs of a subject that `packProblem` made, or of its twin. `plain` gives the one with the problem's own weights. */
export function trueCosts(
  problem: Problem,
  units: Units,
  arrangement: Arrangement,
  subject: Subject,
  plain: () => Subject,
): TrueCost {
  // Most questions never ask.
  let costAt: TrueCost | undefined;
  return (node, position) => {
    costAt ??= isChain(subject) ? alongLine(problem, units, arrangement) : inNetwork(problem, units, subject, plain);
    return costAt(node, position);
  };
}
