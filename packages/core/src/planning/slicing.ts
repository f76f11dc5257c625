import { type Path, type Structure, sliceStructure } from "../packed/structure.js";
import { seededRandom } from "../support/random.js";
import { anneal } from "./annealing.js";
import { Effort, type Pausable } from "./effort.js";
import { entryCostOf, log2Time, runTimeOf, workToJudge } from "./objective.js";
import { reshapings } from "./reshaping.js";
import { log2Bulk, memoryShares, timeShares } from "./slice-shares.js";
import { buildTree, type Tree } from "./tree.js";

const MOST_WORK = 1.8e8;

/** The share of the contraction's time that one call may take; a plan may need dozens of them. */
const SHARE_OF_RUN_TIME = 0.25;

/** The best few indices are each tried with a re-tuned path, since the first estimate overstates some overheads. */
const MOST_FINALISTS = 3;

/** A slice for memory must lower log2 of the bulk by this much, or it does not count as a help. */
const LEAST_SAVING = 1e-3;

/** A slice for threads must stay below this log2 of overhead: beyond it, two threads would hardly beat one. */
const MOST_PARALLEL_OVERHEAD = 0.85;

/** Below this log2 of overhead, tuning has little to gain. */
const LOW_OVERHEAD = 0.1;

/** The log2 of overhead that a tree of another shape may spare each later slice. */
const HIGH_OVERHEAD = 0.5;

/** Added to log2 of each overhead, so that among nearly free indices the one that saves most memory wins. */
const OVERHEAD_FLOOR = 0.02;

/** An index to slice, with the time of all its slices together and the bulk of one. */
interface Choice {
  readonly index: number;
  readonly path: Path;
  readonly log2Time: number;
  readonly log2Bulk: number;
}

/** Rates a choice, higher being better. */
type Merit = (choice: Choice) => number;

/** What one more slice is for. */
export interface SliceOptions {
  readonly seed?: number;
  /** For "memory" it shrinks the large tensors most for the work that it adds; for "parallel" it adds the least work. */
  readonly goal: "memory" | "parallel";
  readonly allowOutput: boolean;
  /** How many slices there are already. Default 1. */
  readonly slices?: number;
  /** How often the memory still has to be halved. Default 0. */
  readonly halvings?: number;
}

/**
 * Picks one more index to slice, and gives it with a path tuned for the sliced structure, or `undefined` if no index
 * helps. Unless several halvings are to come, its largest tensor is no larger than before. The result depends on the
 * arguments alone.
 */
export function* sliceOnce(
  structure: Structure,
  path: Path,
  options: SliceOptions,
): Generator<undefined, { index: number; path: Path } | undefined, unknown> {
  const random = seededRandom(options.seed ?? 0);
  const tree = buildTree(structure, path);
  const runTime = (options.slices ?? 1) * runTimeOf(tree);
  const effort = new Effort(Math.min(MOST_WORK, SHARE_OF_RUN_TIME * runTime));
  const whole = { log2Time: log2Time(tree), log2Bulk: log2Bulk(tree) };
  const forMemory = options.goal === "memory";
  const merit: Merit = (choice) => {
    const added = choice.log2Time - whole.log2Time;
    if (!forMemory) return MOST_PARALLEL_OVERHEAD - added;
    return (whole.log2Bulk - choice.log2Bulk - LEAST_SAVING) / (Math.max(0, added) + OVERHEAD_FLOOR);
  };
  const barred = new Set(options.allowOutput ? [] : structure.output);
  const finalists = bestChoices(structure, tree, barred, merit);
  if (effort.spend(3 * workToJudge(tree))) yield;
  if (finalists.length === 0) return undefined;

  const [own] = finalists;
  const overhead = own.log2Time - whole.log2Time;
  const { halvings = 0 } = options;
  /** log2 of the time of all slices in the end, if each halving of the tensors goes like this choice. */
  const outlook = (of: Tree, choice: Choice): number =>
    log2Time(of) + (choice.log2Time - log2Time(of)) * Math.max(1, halvings + of.log2Size - tree.log2Size);
  if (overhead < LOW_OVERHEAD) effort.allowance /= 4;
  if (overhead > HIGH_OVERHEAD / 2 && 5 * workToJudge(tree) < MOST_WORK) {
    let reshaped = { path, outlook: outlook(tree, own) - HIGH_OVERHEAD };
    for (const reshape of reshapings) {
      const other = yield* reshape(structure, tree, { work: workToReshape(runTime), halvings, random });
      const otherTree = other && buildTree(structure, other);
      const [choice] = otherTree ? bestChoices(structure, otherTree, barred, merit) : [];
      if (!other || !otherTree || !choice) continue;
      // Over many slices, a tree that is wider and dearer to begin with can still come out ahead.
      if (halvings > 2 && outlook(otherTree, choice) < reshaped.outlook) {
        reshaped = { path: other, outlook: outlook(otherTree, choice) };
        if (reshaped.outlook < whole.log2Time + 2 * HIGH_OVERHEAD) break;
      }
      // A raw tree is rated too low until it has been tuned, so it goes first if its own slices are nearly free.
      if (choice.log2Time >= log2Time(otherTree) + HIGH_OVERHEAD / 2) continue;
      finalists.unshift(choice);
      effort.allowance = effort.spent + Math.min(MOST_WORK, workToReshape(runTime));
    }
    if (reshaped.path !== path) return yield* sliceOnce(structure, reshaped.path, { ...options, halvings: 0 });
  }

  let winner: Choice | undefined;
  const turns = Math.max(1, Math.min(MOST_FINALISTS, Math.floor(effort.remaining() / (50 * workToJudge(tree)))));
  for (const [turn, finalist] of finalists.entries()) {
    // Past the turns, only the best choice on the given tree has to be weighed.
    if (turn >= turns && finalists[turn - 1].path === path) break;
    const work = turn < turns ? effort.remaining() / (turns - turn) : 0;
    for (const choice of yield* tune(structure, finalist, { work, log2Ceiling: tree.log2Size }, random, effort)) {
      // The change of tree is paid for once, and spares the later slices a high overhead too.
      const rated = finalist.path === path ? choice : { ...choice, log2Time: choice.log2Time - HIGH_OVERHEAD };
      if (merit(rated) > (winner ? merit(winner) : 0)) winner = rated;
    }
  }
  return winner && { index: winner.index, path: winner.path };
}

/** A high overhead would be paid again with each further index, so avoiding it may take longer than the contraction. */
function workToReshape(runTime: number): number {
  return Math.min(4 * runTime, Math.max(MOST_WORK, Math.min(runTime / 2000, 4 * MOST_WORK)));
}

/** The best few indices to slice if the tree stays as it is, best first. */
function bestChoices(structure: Structure, tree: Tree, barred: ReadonlySet<number>, merit: Merit): Choice[] {
  const times = timeShares(structure, tree);
  const bulks = memoryShares(structure, tree);
  const whole = { log2Time: log2Time(tree), log2Bulk: log2Bulk(tree) };
  const best: Choice[] = [];
  for (const [index, size] of structure.sizes.entries()) {
    if (bulks[index] === 0 || barred.has(index)) continue;
    const choice = {
      index,
      path: tree.path,
      log2Time: whole.log2Time + Math.log2(1 + (size - 1) * Math.max(0, 1 - times[index])),
      log2Bulk: whole.log2Bulk + Math.log2(Math.max(0, 1 - bulks[index]) + bulks[index] / size ** 2),
    };
    if (best.length === MOST_FINALISTS && merit(choice) <= merit(best[MOST_FINALISTS - 1])) continue;
    best.push(choice);
    best.sort((a, b) => merit(b) - merit(a)).splice(MOST_FINALISTS);
  }
  return best;
}

/**
 * The true figures of a choice as it is and after annealing, leaving out either if it has a tensor over the ceiling.
 */
function* tune(
  structure: Structure,
  { index, path }: Choice,
  limits: { readonly work: number; readonly log2Ceiling: number },
  random: () => number,
  effort: Effort,
): Pausable<Choice[]> {
  const sliced = sliceStructure(structure, [index]);
  const plain = buildTree(sliced, path);
  const cooling = {
    work: limits.work - 2 * workToJudge(plain),
    entryCost: entryCostOf(structure),
    log2Ceiling: plain.log2Size,
  };
  const tuned = yield* anneal(sliced, plain, cooling, random, effort);
  const trees = tuned === path ? [plain] : [plain, buildTree(sliced, tuned)];
  if (effort.spend(trees.length * workToJudge(plain))) yield;
  return trees
    .filter((tree) => tree.log2Size <= limits.log2Ceiling + 1e-9)
    .map((tree) => ({
      index,
      path: tree.path,
      log2Time: log2Time(tree) + Math.log2(structure.sizes[index]),
      log2Bulk: log2Bulk(tree),
    }));
}
