import { log2Sum, type Tree } from "./tree.js";

/** What writing one entry, and reading it again later, costs in multiplications. Lanes speed those up more than memory. */
export function entryCostOf({ inLanes }: Pick<Tree, "inLanes">): number {
  return inLanes ? 12 : 4;
}

/**
 * Lanes deserve this much less search than doubles: they run 4 to 8 times as fast, and the little that a longer search
 * gains would not repay compiling it. It is the same on every back end, so that all find the same order.
 */
export const LANE_SPEED = 32;

/** What starting one step costs in multiplications. */
const STEP_COST = 2000;

/** The speed of the engine, in multiplications per unit of planning work, which mostly runs before it is compiled. */
const MULTIPLICATIONS_PER_WORK = 8;

/** Halving the largest tensor is worth this much of log2 of the run time. */
const SIZE_PREFERENCE = 0.35;

/** log2 of the multiplications of a contraction plus `entryCost` for each entry that it writes. */
function log2Load(tree: Tree, entryCost: number): number {
  const { log2Entries, log2Size } = tree;
  let written = 0;
  for (let tensor = log2Entries.length - tree.log2StepCosts.length; tensor < log2Entries.length; tensor++) {
    written += Math.exp(Math.LN2 * (log2Entries[tensor] - log2Size));
  }
  return log2Sum(tree.log2Cost, log2Size + Math.log2(entryCost * written));
}

/** The figure that a search lowers: the load, with a preference for a small largest tensor where entries count. */
export function scoreOf(tree: Tree, entryCost: number): number {
  return log2Load(tree, entryCost) + SIZE_PREFERENCE * (entryCost / entryCostOf(tree)) * tree.log2Size;
}

/** log2 of how long a contraction will run, in multiplications. */
export function log2Time(tree: Tree): number {
  return log2Sum(log2Load(tree, entryCostOf(tree)), Math.log2(STEP_COST * tree.log2StepCosts.length));
}

/** How long a contraction will run, in units of planning work. */
export function runTimeOf(tree: Tree): number {
  return 2 ** log2Time(tree) / MULTIPLICATIONS_PER_WORK / (tree.inLanes ? LANE_SPEED : 1);
}

/** The work of building and scoring a tree. */
export function workToJudge(tree: Tree): number {
  return 5000 + 150 * tree.log2Entries.length + 12 * tree.legs.length;
}
