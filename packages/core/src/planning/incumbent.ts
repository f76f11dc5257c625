import { type Path, type Structure, tensorCount } from "../packed/structure.js";
import { anneal, workPerSweep } from "./annealing.js";
import type { Effort, Pausable } from "./effort.js";
import { entryCostOf, runTimeOf, scoreOf, workToJudge } from "./objective.js";
import { buildTree, type Tree } from "./tree.js";

/** The most work that a search does unless it is given a time. On a large network, cache misses make work slower. */
export function mostWorkFor(structure: Structure): number {
  const tensors = tensorCount(structure);
  return Math.min(2e7 * tensors, 3.3e9 / (1 + Math.min(2, tensors / 3e5)));
}

/** Up to this much work, a search may take as long as the contraction. */
const EVEN_WORK = 1.5e8;

/** The later rounds of a search gain less and less, so its share falls as the contraction gets longer. */
function deservedWork(runTime: number): number {
  return Math.min(runTime, Math.sqrt(runTime * EVEN_WORK));
}

/** The estimate for sparse tensors is rough, so another tree has to beat a sweep by this much of the score. */
const SPARSE_MARGIN = 0.5;

/** A timed search on a network above this cost ranks trees by their multiplications almost alone. */
const LOG2_VERY_COSTLY = 34;

/** The best tree so far. It ties the allowance of the search to the time that contracting it would take. */
export class Incumbent {
  readonly structure: Structure;
  tree: Tree | undefined;
  /** The score of `tree`, which also bounds log2 of the size of any tensor in a better tree. */
  score: number = Infinity;
  /** What writing an entry costs in the score. */
  entryCost: number;
  private isSweep = false;
  private readonly random: () => number;
  private readonly effort: Effort;
  /** How often the tree will be contracted. */
  private readonly slices: number;

  constructor(structure: Structure, random: () => number, effort: Effort, slices = 1) {
    this.slices = slices;
    this.entryCost = entryCostOf(structure);
    this.random = random;
    this.structure = structure;
    this.effort = effort;
  }

  /** Keeps a path if it is the best so far. */
  *offer(path: Path | undefined, isSweep = false): Pausable<void> {
    if (!path) return;
    const { structure, effort } = this;
    const tree = buildTree(structure, path);
    const score = scoreOf(tree, this.entryCost);
    const margin = structure.log2Density ? SPARSE_MARGIN * (Number(this.isSweep) - Number(isSweep)) : 0;
    if (score + margin < this.score) {
      this.tree = tree;
      this.isSweep = isSweep;
      this.entryCost =
        entryCostOf(tree) / (effort.isTimed() && tree.log2Cost > LOG2_VERY_COSTLY && !tree.inLanes ? 16 : 1);
      this.score = scoreOf(tree, this.entryCost);
      // Even a cheap network gets a few milliseconds, since its width shows in plans and limits.
      effort.allowance = Math.min(
        mostWorkFor(structure),
        deservedWork(this.slices * runTimeOf(tree)) + Math.min(1.5e7, 2e4 * tensorCount(structure)),
      );
    }
    if (effort.spend(workToJudge(tree))) yield;
  }

  /** Anneals the best tree without letting its largest tensor grow, within limits on the work and on the sweeps. */
  *polish(mostWork: number, mostSweeps: number = Infinity): Pausable<void> {
    const { tree, entryCost, effort } = this;
    if (!tree) return;
    const work = Math.min(mostWork, mostSweeps * workPerSweep(tree));
    const path = yield* anneal(
      this.structure,
      tree,
      { work, entryCost, log2Ceiling: tree.log2Size },
      this.random,
      effort,
    );
    if (path !== tree.path) yield* this.offer(path);
    else if (effort.spend(workToJudge(tree))) yield;
  }
}
