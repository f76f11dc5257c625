// Sweeps a problem's deferred layers in ever wider passes. Each narrow one finds solutions, whose cost prunes the next.
import { LimitError } from "@melocoton/core";
import type { Work } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";
import type { OnDemand } from "@melocoton/networks/internal";

type Pass = ReturnType<OnDemand["sweeper"]["pass"]> extends Work<infer Outcome> ? Outcome : never;

/** The k best assignments of a problem. */
export interface Ranked {
  readonly k: number;
  /** The position of each variable's value in the k-th best assignment of an ordinary problem, if it has so many. */
  readonly last: (problem: Problem) => Work<ArrayLike<number> | undefined>;
}

/** The assignments that a question needs: one optimum, every optimum, the k best, or all that are allowed. */
export type Keep = "one" | "optima" | Ranked | "all";

/** What all passes together may use. */
export interface Budget {
  readonly memory: number;
  readonly moves: number;
  readonly seconds: number;
}

/** Moves of rearranging: fewer say nothing of whether it helps, and more are better spent on a wider pass. */
const [leastRearranging, mostRearranging] = [1e5, 1e7];

/** The state of the passes over one problem. Costs are the sweeper's. */
export class Passes {
  /** The positions of the best assignment so far. */
  best: Int32Array | undefined;
  /** No assignment costs less. */
  bound: number = -Infinity;
  /** Once a pass has lost nothing: the assignments to keep, where `diagram` is absent if `best` is all, or if none is allowed. */
  kept: Pick<Pass, "diagram"> | undefined;
  /** Why the latest pass gave up, if it did. */
  stopped: Pass["stopped"];
  /** No assignment that has to be kept costs more. */
  private ceiling = Infinity;
  private moves = 0;
  private share = 2;
  private readonly deadline: number;

  constructor(
    private readonly demand: OnDemand,
    private readonly keep: Keep,
    private readonly budget: Budget,
  ) {
    this.deadline = performance.now() + 1000 * budget.seconds;
  }

  /** The seconds until the deadline. */
  get secondsLeft(): number {
    return (this.deadline - performance.now()) / 1000;
  }

  /** One pass that keeps `width` states at each cut. */
  *run(width: number): Work<void> {
    const { demand, keep, budget, ceiling, deadline } = this;
    const pass = yield* demand.sweeper.pass({
      keep: typeof keep === "string" ? keep : "all",
      ceiling,
      width,
      memory: budget.memory,
      moves: budget.moves - this.moves,
      deadline,
    });
    const { diagram } = pass;
    this.moves += pass.moves;
    this.stopped = pass.stopped;
    this.bound = Math.max(this.bound, Math.min(pass.bound, ceiling));
    if (diagram) demand.checkBounds(diagram.cheapest);
    if (typeof keep === "string" && diagram) this.offer(diagram.cheapest);
    if (typeof keep !== "string" && diagram && !pass.isComplete) {
      const last = yield* keep.last(demand.problemOf(diagram));
      if (last) this.ceiling = Math.min(ceiling, demand.sweeper.costOf(last));
    }
    if (keep === "one" && this.best && this.bound >= this.ceiling) this.kept = { diagram: undefined };
    else if (pass.isComplete && keep === "one" && diagram && pass.best > ceiling) {
      // Rounding cannot tell these ways from the best so far, which the ceiling has cut off. It must be among them.
      this.ceiling = pass.best;
      yield* this.run(width);
    } else if (pass.isComplete) this.kept = { diagram };
    else if (this.best && demand.rows.length > 0) yield* this.improve(this.best, pass.moves);
  }

  /** A few narrow passes, and then one that keeps everything that it must. */
  *toProof(after: () => Work<void> | undefined = () => undefined): Work<void> {
    const narrowest = typeof this.keep === "string" ? 8 : 8 + 2 * this.keep.k;
    const beams =
      this.keep === "all" ? [] : [narrowest, ...[128, 2048, 32768].filter((width) => width > 4 * narrowest)];
    for (const width of [...beams.filter((width) => width <= this.demand.maxSignals), Infinity]) {
      yield* this.run(width);
      yield* after() ?? [];
      if (this.kept || this.stopped !== undefined) return;
    }
  }

  /** The error for passes that gave up, with what else `about` says. */
  refusal(about = "", best?: ConstructorParameters<typeof LimitError>[2]): LimitError {
    const [cause, option] = this.demand.explain(this.stopped, this.budget, this.keep === "all");
    return new LimitError(`${cause}${about}`, option, best);
  }

  /** Rearranges the best assignment, for a share of a pass's moves that halves whenever it brings nothing. */
  private *improve(best: Int32Array, moves: number): Work<void> {
    const effort = Math.min(mostRearranging, Math.ceil(this.share * moves));
    const improved = yield* this.demand.sweeper.improve(best, effort, this.deadline);
    this.demand.checkBounds(improved);
    this.offer(improved);
    if (this.best === best && effort > leastRearranging) this.share /= 2;
  }

  private offer(positions: Int32Array): void {
    const cost = this.demand.sweeper.costOf(positions);
    if (cost < this.ceiling) [this.best, this.ceiling] = [positions, cost];
  }
}
