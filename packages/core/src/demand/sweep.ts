// The forward pass: a contraction in min-plus along the stages, whose tensors hold only the states that are reached and
// may still matter. It keeps the entries that it has made, which are a network of their own.
import type { Work } from "../support/work.js";
import { addDown, addUp } from "./enclosure.js";
import { EdgeList, type Edges, Level } from "./level.js";
import { Mover } from "./mover.js";
import type { SignalPool } from "./network.js";
import { boundAt, type Relaxation } from "./relaxation.js";
import type { Course } from "./stages.js";
import { dropDominated, keepBest, ranked } from "./thinning.js";

/** What a pass has to keep, and what it may use. */
export interface PassOptions {
  /** Of the ways that cost at most `ceiling`: a cheapest that costs less, every cheapest, or all. */
  readonly keep: "one" | "optima" | "all";
  readonly ceiling: number;
  /** Only this many of the most promising states pass each cut. */
  readonly width: number;
  /** The pass gives up beyond these: bytes, moves, and a time on the clock of `performance.now`. */
  readonly memory: number;
  readonly moves: number;
  readonly deadline: number;
}

/** The outcome of a pass. */
export interface Pass {
  /** Why the pass gave up, if it did. A number is that of a row with too many signals. */
  readonly stopped?: "memory" | "moves" | "deadline" | number;
  /** Whether nothing was left out that had to be kept. */
  readonly isComplete: boolean;
  /** No way costs less than this, unless it costs at least the ceiling. */
  readonly bound: number;
  /** The high end of the cheapest way that was found, or `Infinity`. */
  readonly best: number;
  /** For each stage, its entries, and the low end of the cost of each incoming state. */
  readonly stages: readonly (Edges & { readonly low: Float64Array })[];
  readonly moves: number;
}

const movesPerPause = 2 ** 13;

/** Of each level, this many states are checked for steps that change their signals. */
const checkedStates = 32;

class Sweep {
  private readonly mover: Mover;
  private readonly edges = new EdgeList();
  private readonly isWhole: boolean;
  /** The signals of each row at the present cut, and the position that they are about to enter. */
  private readonly pools: SignalPool[];
  private readonly positions: number[];
  private level = new Level().reset(0);
  private next = new Level();
  private nextPools: SignalPool[] = [];
  private state = new Float64Array(0);
  /** The number of the present state's signal in each row's pool. */
  private readonly numbers: Int32Array;
  /** Moves that promise this or worse are left out, and the state count at which it is next tightened. */
  private cutoff = Infinity;
  private tightenAt = 0;
  private cutoffHolds = false;
  /** Whether some row that goes on after the present stage has no bound, so that promises are only guesses. */
  private isGuess = false;
  /** The least that a way through something that was left out could cost. */
  private lost = Infinity;
  private moves = 0;
  /** How many plain moves one of the present stage is worth. */
  private moveWeight = 1;

  constructor(
    private readonly course: Course,
    private readonly relaxations: readonly Relaxation[],
    private readonly options: PassOptions,
  ) {
    const { rows, factors } = course.network;
    this.mover = new Mover(course);
    this.isWhole = factors.every(({ isWhole }) => isWhole);
    this.pools = rows.map((row) => row.newPool(1));
    for (const [row, pool] of this.pools.entries()) pool.numberOf(rows[row].start);
    this.positions = rows.map(() => 0);
    this.numbers = new Int32Array(rows.length);
    this.level.numberOf(this.state);
    this.level.low[0] = 0;
    this.level.high[0] = 0;
  }

  *run(): Work<Pass> {
    const { course, options, positions } = this;
    const { rows } = course.network;
    const stages: Pass["stages"][number][] = [];
    let [bound, kept, pause] = [-Infinity, 0, movesPerPause];
    for (let stage = 0; stage < course.stages.length && this.level.count > 0; stage++) {
      const { level } = this;
      const resting = this.begin(stage);
      for (let from = 0; from < level.count; from++) {
        if (!Number.isNaN(level.promise[from])) this.expand(stage, from, resting);
        if (this.moves < pause) continue;
        pause = this.moves + movesPerPause;
        const stopped = this.reasonToStop(kept);
        if (stopped !== undefined)
          return { stopped, isComplete: false, bound, best: Infinity, stages: [], moves: this.moves };
        yield { phase: "contracting", fraction: (stage + from / level.count) / course.stages.length };
      }
      const crowded = rows.findIndex(({ maxSignals }, row) => this.nextPools[row].signals.length > maxSignals);
      if (crowded >= 0 && options.width === Infinity)
        return { stopped: crowded, isComplete: false, bound, best: Infinity, stages: [], moves: this.moves };
      bound = Math.max(bound, this.thin(stage + 1));
      stages.push({ ...this.usefulEdges(), low: level.low.slice(0, level.count) });
      kept += 20 * stages[stage].from.length + 16 * level.count;
      for (const { row, to } of course.stages[stage].rows) positions[row] = to < rows[row].over.length ? to : -1;
      this.nextPools.forEach((pool, row) => {
        this.pools[row] = pool;
      });
      [this.level, this.next] = [this.next, level];
    }
    const { count, high } = this.level;
    const best = count > 0 ? high[0] : Infinity;
    // What was left out does not matter if it is sure to cost more than what was found.
    const isComplete = this.lost === Infinity || (options.keep !== "all" && this.lost > best);
    return { isComplete, bound, best, stages, moves: this.moves };
  }

  /** Sets up the next level, and gives the rows that have not ended and take no step at this stage. */
  private begin(stage: number): number[] {
    const { network, stages, cuts } = this.course;
    const { indices, rows, sums } = cuts[stage + 1];
    const slots = indices.length + rows.length + sums.length;
    // A lone signal has been numbered by its pool already.
    this.next.reset(slots, slots === 1 && stages[stage].rows.some(({ row }) => row === rows[0]));
    if (this.state.length !== slots) this.state = new Float64Array(slots);
    this.moveWeight = 1 + ((slots + stages[stage].factors.length) >> 3);
    this.nextPools = [...this.pools];
    for (const { row } of stages[stage].rows) this.nextPools[row] = network.rows[row].newPool(this.level.count);
    [this.cutoffHolds, this.tightenAt, this.isGuess] = [false, 2 * this.options.width, false];
    return this.positions.flatMap((position, row) =>
      position >= 0 && this.nextPools[row] === this.pools[row] ? [row] : [],
    );
  }

  private load(stage: number, from: number): void {
    const { mover, level } = this;
    const { indices, rows, sums } = this.course.cuts[stage];
    let slot = from * level.slots;
    for (let at = 0; at < indices.length; at++) mover.values[indices[at]] = level.states[slot++];
    for (let at = 0; at < rows.length; at++) {
      this.numbers[rows[at]] = level.states[slot++];
      mover.signals[rows[at]] = this.pools[rows[at]].signals[this.numbers[rows[at]]];
    }
    for (let at = 0; at < sums.length; at++) {
      mover.sums[sums[at]] = level.states[slot];
      mover.nextSums[sums[at]] = level.states[slot++];
    }
  }

  /** Adds a row's bound to `rest`. One that says nothing counts as 0 in the ranking, and stops all pruning. */
  private withBound(rest: number, row: number, signal: unknown, position: number): number {
    const sum = this.mover.addBound(rest, row, signal, position);
    if (sum > -Infinity) return sum;
    this.isGuess = true;
    return rest;
  }

  /** Makes every move from one state. */
  private expand(stage: number, from: number, resting: readonly number[]): void {
    const { course, mover, level, next, state, numbers } = this;
    const { keep, ceiling } = this.options;
    const { indices, rows, sums } = course.cuts[stage + 1];
    const steps = course.stages[stage].rows;
    this.load(stage, from);
    let carried = 0;
    for (let at = 0; at < resting.length; at++)
      carried = this.withBound(carried, resting[at], mover.signals[resting[at]], this.positions[resting[at]]);
    const fixedRest =
      indices.length + sums.length === 0 ? boundAt(course, this.relaxations, stage + 1, state, Infinity) : undefined;
    const candidates = mover.candidates(stage);
    const { length } = candidates;
    this.moves += (length + 1) * this.moveWeight;
    for (let candidate = 0; candidate < length; candidate++) {
      const value = candidates[candidate];
      if (!mover.move(stage, value)) continue;
      const low = addDown(level.low[from], mover.cost.low);
      let promise = addDown(low, carried);
      for (let at = 0; at < steps.length; at++) {
        const { row, to } = steps[at];
        if (to < course.network.rows[row].over.length)
          promise = this.withBound(promise, row, mover.nextSignals[row], to);
      }
      for (let at = 0; at < indices.length; at++) state[at] = mover.values[indices[at]];
      for (let at = 0; at < sums.length; at++) state[indices.length + rows.length + at] = mover.nextSums[sums[at]];
      const enough = this.isGuess ? Infinity : ceiling - promise;
      const rest = fixedRest ?? boundAt(course, this.relaxations, stage + 1, state, enough);
      // Whole costs add up to a whole number, but the fraction is what tells states apart.
      const least = addDown(promise, this.isWhole ? Math.ceil(rest) : rest);
      if (!(least < Infinity)) continue;
      if (!this.isGuess && (least > ceiling || (least === ceiling && keep === "one"))) continue;
      promise = addDown(promise, rest);
      if (this.cutoffHolds && promise >= this.cutoff) {
        this.lose(least);
        continue;
      }
      for (let at = 0; at < rows.length; at++) {
        const pool = this.nextPools[rows[at]];
        const isMoved = pool !== this.pools[rows[at]];
        state[indices.length + at] = isMoved ? pool.numberOf(mover.nextSignals[rows[at]]) : numbers[rows[at]];
      }
      const to = next.numberOf(state);
      if (keep !== "all" && (low > next.high[to] || (low === next.high[to] && keep === "one"))) continue;
      next.low[to] = Math.min(next.low[to], low);
      next.high[to] = Math.min(next.high[to], addUp(level.high[from], mover.cost.high));
      next.promise[to] = Math.min(next.promise[to], promise);
      this.edges.push(from, value, to, mover.cost.low);
    }
    for (let at = 0; from < checkedStates && at < steps.length; at++)
      this.pools[steps[at].row].checkUnchanged(numbers[steps[at].row], steps[at].from);
    if (next.count > this.tightenAt) this.tighten();
  }

  private tighten(): void {
    const { promise, count } = this.next;
    this.cutoff = ranked(promise.subarray(0, count), this.options.width) as number;
    this.cutoffHolds = true;
    this.tightenAt = count + this.options.width / 2;
  }

  private lose(least: number): void {
    this.lost = Math.min(this.lost, this.isGuess ? -Infinity : least);
  }

  /** Drops the states that are dominated or too many, and gives the bound that the level proves. */
  private thin(cut: number): number {
    const { course, next } = this;
    const { keep, width } = this.options;
    const { sums } = course.cuts[cut];
    const oneSided = sums.findIndex((sum) => course.sums[sum].min === -Infinity || course.sums[sum].max === Infinity);
    if (keep !== "all" && oneSided >= 0 && next.count > 1) {
      const direction = course.sums[sums[oneSided]].min === -Infinity ? 1 : -1;
      dropDominated(next, next.slots - sums.length + oneSided, direction, keep === "one");
    }
    const dropped = keepBest(next, width);
    if (dropped !== undefined) this.lose(dropped);
    let least = this.lost;
    for (let state = 0; state < next.count; state++) if (next.promise[state] < least) least = next.promise[state];
    if (this.isGuess) return -Infinity;
    return this.isWhole && course.network.rows.length === 0 ? Math.ceil(least) : least;
  }

  /** The edges into states that were kept, without those that a cheaper way has overtaken since. */
  private usefulEdges(): Edges {
    const { edges, level, next } = this;
    const { keep } = this.options;
    const { from, value, to, cost, count } = edges;
    edges.count = 0;
    for (let edge = 0; edge < count; edge++) {
      if (Number.isNaN(next.promise[to[edge]])) continue;
      if (keep !== "all" && addDown(level.low[from[edge]], cost[edge]) > next.high[to[edge]]) continue;
      edges.push(from[edge], value[edge], to[edge], cost[edge]);
    }
    return edges.take();
  }

  private reasonToStop(kept: number): Pass["stopped"] {
    const { memory, moves, deadline } = this.options;
    const pools = [...new Set([...this.pools, ...this.nextPools])].reduce((sum, { bytes }) => sum + bytes, 0);
    // What grows is copied into twice the room, and signals on the heap leave garbage behind.
    if (kept + this.level.bytes + 2 * (pools + this.next.bytes + this.edges.bytes) > memory) return "memory";
    if (this.moves > moves) return "moves";
    return performance.now() > deadline ? "deadline" : undefined;
  }
}

/** Runs one pass. */
export function forwardPass(course: Course, relaxations: readonly Relaxation[], options: PassOptions): Work<Pass> {
  return new Sweep(course, relaxations, options).run();
}
