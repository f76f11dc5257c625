// Contracting a network as it is races against the search, which may end first or make the network narrower.
import { type EngineOptions, givenOrder } from "../deciding/choose.js";
import type { PackedNetwork } from "../packed/network.js";
import { tensorCount } from "../packed/structure.js";
import { Effort, type Pausable } from "../planning/effort.js";
import { LimitError } from "../support/errors.js";
import { formatBytes, resolveLimits } from "../support/limits.js";
import type { Work } from "../support/work.js";
import { narrowOrder } from "./branch/width.js";
import type { Budgets } from "./context.js";
import { entriesOf } from "./packed.js";
import { type Finish, Part } from "./part.js";
import { Rival } from "./rival.js";
import { Round } from "./sharing.js";
import type { Standing } from "./standing.js";
import { refusalByWidth } from "./too-wide.js";

/** What the search is told beyond the engine's options. */
export interface RaceOptions extends EngineOptions, Partial<Budgets> {
  /** The indices from this one on are signals, which follow from the others. */
  readonly variables: number;
  /** The time, as from `performance.now()`, at which the caller will stop the work. It is then never given up before. */
  readonly deadline?: number;
  /** For tests: the search runs to its end, however narrow the network is. */
  readonly isForced?: boolean;
}

/** The seconds for which the search goes on before a refusal. */
const patience = 5;

/** Work of this much is over before the search has warmed up, and each tensor and entry that it takes in adds to that. */
const warmingWork = 1.5e8;
const workPerTensor = 1.5e4;
const workPerEntry = 200;

/** The remainder of a search is planned once it is this much narrower in bits, if it has at most so many parts. */
const narrower = 0.8;
const mostPlannedParts = 8;

/** One question about one network. */
export class Race<T> {
  private readonly began = performance.now();
  /** The network as it is, and the narrowest that is known to hold all that is wanted. */
  private readonly whole: Rival<T>;
  private rival: Rival<T>;
  private round: Round | undefined;
  private searchBegan: number | undefined;

  constructor(
    private readonly network: PackedNetwork,
    private readonly standing: Standing,
    private readonly finish: Finish<T>,
    private readonly options: RaceOptions,
  ) {
    this.whole = new Rival([new Part(network)], finish, this.engine(true));
    this.rival = this.whole;
  }

  /** Whether the answer came from the whole network, and so rests on no margin. */
  get isWhole(): boolean {
    return this.whole.answer !== undefined;
  }

  /**
   * Finishes on parts that hold every assignment within `margin` of the optimum, or without a margin one optimum.
   * @throws LimitError if neither way comes to an end within the limits.
   */
  *run(margin: number | undefined): Work<T> {
    const { options, standing, whole } = this;
    if (options.deadline !== undefined) for (const _ of standing.guessWell()) yield { phase: "searching", fraction: 0 };
    if (this.searchBegan === undefined && !options.isForced) yield* this.tryAtOnce();
    if (whole.answer) return whole.answer.value;
    this.searchBegan ??= performance.now();
    standing.guess();
    const steps = standing.run(margin, options.deadline !== undefined);
    try {
      const answer = yield* this.race(steps);
      if (answer) return answer.value;
    } finally {
      steps.return();
      this.endRound();
      this.follow(whole);
    }
    const answer = margin ? undefined : yield* this.tryInstead();
    return answer ? answer.value : yield* this.finish(this.parts(), { ...options, plan: undefined });
  }

  /** Lets go of a contraction that is still waiting. */
  stop(): void {
    this.whole.stop();
  }

  /** Contracts the whole network if that is quick, or if the caller has given a plan and no deadline. */
  private *tryAtOnce(): Work<void> {
    const { options, whole, network } = this;
    const { structure } = network;
    if (options.deadline === undefined && givenOrder(network, options)) {
      yield* this.advance(() => true);
      if (whole.refusal) throw whole.refusal;
      return;
    }
    // A sparse network may well be narrow, and is not held up by a look at its width.
    const isDense = structure.indices.length > 8 * structure.sizes.length;
    if (isDense) whole.refusal = refusalByWidth(network, this.engine(true));
    const quick = warmingWork + workPerTensor * tensorCount(structure);
    yield* this.advance(() => !whole.isPlanned && whole.work < quick / 2);
    // Where even a crude order is nearly quick enough, the planner is left to finish.
    if (!whole.isPlanned && narrowOrder(structure, 30 * quick, new Effort(Infinity)))
      yield* this.advance(() => !whole.isPlanned);
    if (!whole.isPlanned && !isDense) whole.refusal = refusalByWidth(network, this.engine(true));
    // A search would still have to read every entry, and then to end before the contraction does.
    const searching = 2 * quick + workPerEntry * entriesOf(network);
    yield* this.advance(() => 1e9 * (whole.seconds ?? Infinity) <= searching);
  }

  /** A search may end with very many parts that tie. Contracts the whole network if that is quicker than those. */
  private *tryInstead(): Work<{ readonly value: T } | undefined> {
    const { standing, whole, network } = this;
    const parts = standing.search?.mostParts ?? 0;
    const seconds = (parts * workPerTensor * tensorCount(network.structure)) / 1e9;
    if (parts <= mostPlannedParts || seconds < 1) return undefined;
    yield* this.advance(() => !whole.isPlanned || (whole.seconds as number) < seconds);
    if (whole.refusal && seconds > resolveLimits(this.options).timeLimit) throw whole.refusal;
    return whole.answer;
  }

  /** Searches and plans by turns. Gives the answer if a contraction came first, and nothing if the search has ended. */
  private *race(steps: Pausable<void>): Work<{ readonly value: T } | undefined> {
    const { standing, options } = this;
    const { effort, memory } = standing.context;
    const start = effort.spent;
    for (let [planned, nextLook] = [0, warmingWork]; !this.rival.answer; ) {
      const { rival } = this;
      const searched = effort.spent - start;
      const isStuck = standing.isTooLarge || (standing.search?.leafBytes ?? 0) > memory;
      const isOver = isStuck || this.isOutOfPatience;
      // The planner soon gives up where it has no hope, so it gets a good share once the search is past its start.
      const planningShare = searched < 2 * warmingWork ? 0.3 : this.isClosing ? 1 : 2.5;
      if (!rival.hasEnded && rival.seconds !== undefined && (isOver || this.isDue(rival.seconds, searched))) {
        this.endRound();
        yield* this.advance(() => true);
      } else if (isOver && rival.refusal) {
        if (!isStuck || standing.isTooLarge) throw this.whole.refusal ?? rival.refusal;
        throw new LimitError(`the search needs more than ${formatBytes(2 * memory)} to list what ties`, "memory");
      } else if (!rival.isPlanned && (isOver || (!options.isForced && planned < planningShare * searched))) {
        const before = rival.work;
        const pause = rival.step();
        if (pause instanceof Promise) yield pause;
        planned += rival.work - before;
      } else if (this.round?.isDue) {
        if (yield* this.round.collect()) this.endRound();
      } else if (steps.next().done) {
        if (!standing.isTooLarge) return undefined;
      } else if (!this.round && searched > 2 * warmingWork) this.startRound(searched);

      // What has gone into planning would be lost, so the planner first gets a fair chance.
      const mayTurn = !rival.answer && !options.isForced && (rival.isPlanned || rival.work > 3 * warmingWork);
      if (searched > nextLook && standing.search && mayTurn) {
        nextLook = 2 * searched;
        this.narrow();
      }
      yield { phase: "searching", fraction: Math.min(1, this.elapsed / this.allowance) };
    }
    return this.rival.answer;
  }

  /** Lets the rival work alone. */
  private *advance(goesOn: () => boolean): Work<void> {
    while (!this.rival.hasEnded && goesOn()) {
      const pause = this.rival.step();
      if (pause) yield pause;
    }
  }

  /** Whether it is time for a contraction of so many seconds. */
  private isDue(seconds: number, searched: number): boolean {
    const { secondsLeft } = this;
    if (secondsLeft < 2 * seconds) return secondsLeft > seconds;
    // A search that closes its gap gets half of what the contraction would take, and any other much less.
    return searched >= (this.isClosing ? 0.5 : 0.15) * 1e9 * seconds;
  }

  private get isClosing(): boolean {
    return this.standing.search?.running.every((contest) => contest.isClosing) ?? true;
  }

  /** Whether the search has to make way for the contraction, or to give up. */
  private get isOutOfPatience(): boolean {
    const { options, elapsed, rival } = this;
    if (options.deadline !== undefined || options.isForced || elapsed < this.allowance) return false;
    return !!rival.refusal || rival.seconds === undefined || elapsed + rival.seconds > resolveLimits(options).timeLimit;
  }

  private *parts(): Generator<Part> {
    for (const restriction of this.standing.parts()) yield new Part(this.network, restriction);
  }

  private get elapsed(): number {
    return (performance.now() - this.began) / 1000;
  }

  private get secondsLeft(): number {
    return ((this.options.deadline ?? Infinity) - performance.now()) / 1000;
  }

  /** The seconds until the deadline, or until a refusal. */
  private get allowance(): number {
    const { deadline } = this.options;
    if (deadline !== undefined) return Math.max(1e-3, (deadline - this.began) / 1000);
    const planning = ((this.searchBegan as number) - this.began) / 1000;
    return Math.min(planning + patience, resolveLimits(this.options).timeLimit);
  }

  /** The engine's options. A contraction that would end after the deadline is of no use. */
  private engine(isWhole: boolean): EngineOptions {
    const timeLimit = Math.min(Math.max(1e-3, this.secondsLeft), resolveLimits(this.options).timeLimit);
    return { ...this.options, timeLimit, plan: isWhole ? this.options.plan : undefined };
  }

  /** Turns to what the search has left so far, if that is much less than what is being planned. */
  private narrow(): void {
    const parts: Part[] = [];
    for (const part of this.parts()) if (parts.push(part) > mostPlannedParts) return;
    if (parts.length === 0 || parts.some(({ space }) => space >= narrower * this.rival.space)) return;
    this.follow(new Rival(parts, this.finish, this.engine(false)));
    for (const { network } of parts) this.rival.refusal ??= refusalByWidth(network, this.engine(false));
  }

  private follow(rival: Rival<T>): void {
    if (this.rival !== this.whole) this.rival.stop();
    this.rival = rival;
  }

  private startRound(searched: number): void {
    const { executor } = this.options;
    const running = this.standing.search?.running ?? [];
    if (executor) this.round = Round.start(running, executor, this.standing.context, searched, this.secondsLeft);
  }

  private endRound(): void {
    this.round?.stop();
    this.round = undefined;
  }
}
