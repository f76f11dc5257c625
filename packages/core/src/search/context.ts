import { Effort, type Pausable } from "../planning/effort.js";
import { seededRandom } from "../support/random.js";

/** Counts the work of a search whose activities take turns. */
export class Pace extends Effort {
  private lastPause = 0;
  /** The work that was done by others, as the activity that is running sees it. */
  private others = 0;
  private readonly owned = new WeakMap<Pausable<unknown>, number>();

  constructor(private readonly pauseWork: number) {
    super(Infinity);
  }

  /** The work of the activity that is running. It stands still while others have their turns. */
  get own(): number {
    return this.spent - this.others;
  }

  override spend(work: number): boolean {
    this.spent += work;
    if (this.spent - this.lastPause < this.pauseWork) return false;
    this.lastPause = this.spent;
    return true;
  }

  /** Gives an activity a turn, until its next pause. */
  turn<Result>(activity: Pausable<Result>): IteratorResult<undefined, Result> {
    this.others = this.spent - (this.owned.get(activity) ?? 0);
    const step = activity.next();
    this.owned.set(activity, this.own);
    return step;
  }
}

/** How much a search puts into its steps. Tests make these tiny, to force it down every way that it has. */
export interface Budgets {
  /** The work that a contraction may always take, however little has been spent on avoiding it. */
  readonly cheapWork: number;
  /** The work between two pauses. */
  readonly pauseWork: number;
}

/** What all parts of one search share. */
export interface Context extends Budgets {
  /** Counts the work, in place of the clock, so that a search can be repeated. */
  readonly effort: Pace;
  readonly random: () => number;
  /** The bytes that the search may use beyond its copies of the network. */
  readonly memory: number;
}

/** The context of a new search. */
export function contextOf(
  seed: number,
  memory: number,
  { cheapWork = 2e7, pauseWork = 1e7 }: Partial<Budgets> = {},
): Context {
  return { effort: new Pace(pauseWork), random: seededRandom(seed), memory, cheapWork, pauseWork };
}
