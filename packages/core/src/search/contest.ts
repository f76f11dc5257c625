import type { Pausable } from "../planning/effort.js";
import { Best } from "./best.js";
import type { Tree } from "./branch/tree.js";
import type { Context } from "./context.js";
import { Finder } from "./find/finder.js";
import { type Survey, survey, treeFor } from "./survey.js";
import type { Tables } from "./tables.js";

/** The search on one connected network: finding and proving take turns, and close the gap from both sides. */
export class Contest {
  readonly best: Best;
  readonly tree: Tree;
  isDone = false;
  private readonly survey: Survey;
  readonly finder: Finder;
  private readonly finding: Pausable<void>;
  private readonly proving: Pausable<boolean>;
  /** Above 0 when proving has had more than its share. */
  private lead = 1;
  private provingWork = 0;
  /** The best cost, and the work at which it was first seen. */
  private improved = { cost: Infinity, at: 0 };
  /** The bound when proving had had between a quarter and a half of its work so far, and at twice that. */
  private earlier = -Infinity;
  private later = { bound: -Infinity, work: 0 };

  constructor(
    readonly network: Tables,
    margin: number,
    private readonly context: Context,
  ) {
    this.survey = survey(network);
    this.best = new Best(this.survey.ceiling, margin < 0 ? -this.survey.grain : margin);
    this.tree = treeFor(this.survey, this.best, context);
    this.finder = new Finder(this.survey, this.best, context);
    this.finding = this.finder.run();
    this.proving = this.tree.run(Infinity);
  }

  /** No assignment costs less. */
  get bound(): number {
    const { cost } = this.best;
    const { bound } = this.tree;
    const { grain } = this.survey;
    if (bound >= cost) return cost;
    return cost < Infinity ? cost - (cost - bound - ((cost - bound) % grain)) : bound;
  }

  /** Whether the gap has lately been closing fast enough for a proof to be in sight. */
  get isClosing(): boolean {
    const { best, tree, earlier } = this;
    // A gap that a few variables could make up is worth going on with, however slowly it closes.
    const isNarrow = (best.cost - tree.bound) * this.network.sizes.length < 6 * (best.cost - this.survey.floor);
    return best.cost === Infinity || isNarrow || !(tree.bound - earlier < 0.25 * (best.cost - tree.bound));
  }

  /** Works until the next pause, on whichever has had less than its share. */
  step(share: number = this.provingShare): void {
    const { effort } = this.context;
    const { tree, finder } = this;
    const began = effort.spent;
    if (this.best.cost < this.improved.cost) this.improved = { cost: this.best.cost, at: began };
    if (share === 0 || tree.isIdle || (this.lead > 0 && share < 1)) {
      effort.turn(this.finding);
      this.lead = Math.max(-1e8, this.lead - share * (effort.spent - began + 1e3));
      return;
    }
    this.isDone = effort.turn(this.proving).done === true;
    this.lead += (1 - share) * (effort.spent - began + 1e3);
    this.provingWork += effort.spent - began;
    if (this.provingWork > 2 * this.later.work) {
      this.earlier = this.later.bound;
      this.later = { bound: tree.bound, work: this.provingWork };
    }
    finder.hint = tree.hint ?? finder.hint;
    tree.hint = undefined;
  }

  /** Lets go of whatever the engine holds for a contraction in progress. */
  stop(): void {
    this.finding.return();
    this.proving.return(false);
  }

  /** The share of the work that goes into the proof. */
  get provingShare(): number {
    const { best, tree, finder, isClosing } = this;
    // Nothing is left to find.
    if (tree.bound >= best.cost) return 1;
    if (best.cost === Infinity) return 0.7;
    const isConfirmed = finder.confirmations >= 4;
    if (finder.confirmations >= (isClosing ? 4 : 12)) return 0.95;
    // Tables are often proven by branching alone, so it takes over once solutions have long stopped getting better.
    if (!this.survey.glass && this.context.effort.spent > 4 * this.improved.at) return 0.85;
    if (isConfirmed) return 0.6;
    if (isClosing) return 0.7;
    // A glass gains little from branching, but its first bound is still to come until the root has had its turn.
    return this.survey.glass ? (tree.remainder ? 0.1 : 0.25) : 0.4;
  }
}
