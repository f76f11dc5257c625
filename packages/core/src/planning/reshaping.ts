// Trees in which some indices lie on every large tensor, so that they can be sliced almost for free.

import { type Path, type Structure, sliceStructure } from "../packed/structure.js";
import { anneal } from "./annealing.js";
import { breadthFirst } from "./breadth-first.js";
import { Effort, type Pausable } from "./effort.js";
import { eliminate } from "./elimination.js";
import { minFillOrder } from "./min-fill.js";
import { entryCostOf, scoreOf } from "./objective.js";
import { neverSummed, oneWaySweep, without } from "./sweeps.js";
import { runTournament } from "./tournament.js";
import { buildTree, type Tree } from "./tree.js";

interface Terms {
  readonly work: number;
  /** How often the largest tensor is still to be halved. */
  readonly halvings: number;
  readonly random: () => number;
}

type Reshaping = (structure: Structure, tree: Tree, terms: Terms) => Pausable<Path | undefined>;

/** A sweep that goes round a ring one way. The front that it holds still lies on every large tensor. */
function* ringPath(structure: Structure, tree: Tree): Pausable<Path | undefined> {
  const order = oneWaySweep(structure);
  return order && (yield* eliminate(structure, order, tree.log2Size + 3, new Effort(Infinity)));
}

/**
 * Cuts a slit into the network from one end of its widest front, and orders both sides of that front anew. On a lattice,
 * slicing neighbouring legs narrows the front by their number, where slicing scattered ones would repeat most of the work.
 */
function* slitPath(structure: Structure, tree: Tree, { work, halvings, random }: Terms): Pausable<Path | undefined> {
  if (halvings <= 2 || tree.log2Size <= halvings) return undefined;
  const largest = tree.log2Entries.indexOf(tree.log2Size);
  const front = new Set(tree.legs.subarray(tree.legStarts[largest], tree.legStarts[largest + 1]));
  const summed = without(structure, neverSummed(structure));
  const isInFront = (index: number): boolean => front.has(index);
  const end = breadthFirst(summed, [...front][0]).order.findLast(isInFront);
  const legs = breadthFirst(summed, end).order.filter(isInFront);
  const slit = sliceStructure(structure, [...legs.subarray(0, Math.ceil((legs.length * halvings) / tree.log2Size))]);
  const effort = new Effort(Infinity);
  const stages = slit.sizes.map((_, index) => Number(isInFront(index)));
  const order = yield* minFillOrder(slit, { stages, perNeighbour: true }, work, effort);
  const path = order && (yield* eliminate(slit, order, 1.5 * tree.log2Size, effort));
  if (!path) return undefined;
  const start = buildTree(slit, path);
  return yield* anneal(
    slit,
    start,
    { work, entryCost: entryCostOf(slit), log2Ceiling: start.log2Size },
    random,
    effort,
  );
}

/** A nested dissection, whose first cut lies on the large tensors of both halves. */
function* dissectedPath(structure: Structure, tree: Tree, { work, random }: Terms): Pausable<Path | undefined> {
  const entryCost = entryCostOf(structure);
  const terms = { work, entryCost, bestScore: scoreOf(tree, entryCost), onlyDissections: true };
  return yield* runTournament(structure, terms, random, new Effort(work));
}

/** The ways to find such a tree, from one that has none. */
export const reshapings: readonly Reshaping[] = [ringPath, slitPath, dissectedPath];
