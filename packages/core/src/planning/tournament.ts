import type { Path, Structure } from "../packed/structure.js";
import { anneal, workPerSweep } from "./annealing.js";
import { breadthFirst } from "./breadth-first.js";
import { dissect } from "./dissection.js";
import type { Effort, Pausable } from "./effort.js";
import { eliminate } from "./elimination.js";
import { minFillOrder } from "./min-fill.js";
import { scoreOf, workToJudge } from "./objective.js";
import { buildTree, type Tree } from "./tree.js";

/** Annealing for fewer sweeps than this says little about where a tree will end. */
const SWEEPS_PER_ENTRANT = 150;

const MOST_ENTRANTS = 24;

/** A start whose largest tensor is this many times as wide as the best known cost is not worth finishing. */
const WIDEST_START = 1.5;

/**
 * Spends about `work` on finding a path from scratch. Varied starts are annealed briefly, then the better half for
 * twice as long, and so on: annealing rarely changes the overall shape of a tree, and a start's own cost is a poor
 * guide to what it can become. `bestScore` is that of the best tree known.
 */
export function* runTournament(
  structure: Structure,
  terms: {
    readonly work: number;
    readonly entryCost: number;
    readonly bestScore: number;
    readonly onlyDissections?: boolean;
  },
  random: () => number,
  effort: Effort,
): Pausable<Path | undefined> {
  const { work, entryCost } = terms;
  const stopAt = effort.spent + work;
  const judged = function* (path: Path): Pausable<{ tree: Tree; score: number }> {
    const tree = buildTree(structure, path);
    if (effort.spend(workToJudge(tree))) yield;
    return { tree, score: scoreOf(tree, entryCost) };
  };

  let entrants: { tree: Tree; score: number }[] = [];
  for (
    let turn = 0;
    effort.spent < stopAt - 0.75 * work && effort.remaining() > 0 && turn < 4 * MOST_ENTRANTS;
    turn++
  ) {
    const order = yield* variedOrder(structure, terms.onlyDissections ? 2 : turn, work / 2, random, effort);
    const path = order && (yield* eliminate(structure, order, WIDEST_START * terms.bestScore, effort));
    if (path) entrants.push(yield* judged(path));
  }
  if (entrants.length === 0) return undefined;
  entrants.sort((a, b) => a.score - b.score);
  const affordable = work / 4 / (SWEEPS_PER_ENTRANT * workPerSweep(entrants[0].tree));
  entrants = entrants.slice(0, Math.max(1, Math.min(MOST_ENTRANTS, Math.floor(affordable))));

  for (let stages = Math.ceil(Math.log2(entrants.length)) + 1; stages > 0; stages--) {
    const share = Math.min(stopAt - effort.spent, effort.remaining()) / stages / entrants.length;
    for (const [place, entrant] of entrants.entries()) {
      if (effort.remaining() < 0) break;
      const annealed = yield* judged(
        yield* anneal(structure, entrant.tree, { work: share, entryCost }, random, effort),
      );
      if (annealed.score < entrant.score) entrants[place] = annealed;
    }
    entrants = entrants.sort((a, b) => a.score - b.score).slice(0, Math.ceil(entrants.length / 2));
  }
  return entrants[0].tree.path;
}

/** An elimination order with random settings, by a method that depends on the turn, so that each gets its chance. */
function* variedOrder(
  structure: Structure,
  turn: number,
  mostWork: number,
  random: () => number,
  effort: Effort,
): Pausable<Int32Array | undefined> {
  const count = structure.sizes.length;
  if (effort.spend(2e4 + 100 * structure.indices.length)) yield;
  if (turn % 6 === 5 && count > 0) return breadthFirst(structure, Math.floor(random() * count)).order.reverse();
  const spread = random() ** 2;
  const biases = new Float64Array(count).map(() => 1 + spread * random());
  const rule = { biases, perNeighbour: turn === 0 || random() < 0.6 };
  if (turn % 2 === 1 || turn === 0) return yield* minFillOrder(structure, rule, mostWork, effort);
  const shape = {
    leafShare: 0.03 + 0.2 * random(),
    largestShare: 0.55 + 0.37 * random(),
    boundaryShare: 0.95 * Math.sqrt(random()),
  };
  const stages = yield* dissect(structure, shape, random, effort);
  return yield* minFillOrder(structure, { ...rule, stages }, mostWork, effort);
}
