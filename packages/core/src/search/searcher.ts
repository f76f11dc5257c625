// What the solver asks of the search: the engine's three questions about optima, however wide the network is.
import { bestSeconds } from "../chain/best.js";
import type { AnyChain, Values } from "../packed/chain.js";
import type { PackedNetwork } from "../packed/network.js";
import { cheapestAssignment, countCheapest } from "../passes/cheapest.js";
import { isChain, type Subject } from "../passes/passes.js";
import { type Ranking, rankAssignments } from "../passes/ranking.js";
import { formatBytes, resolveLimits } from "../support/limits.js";
import type { Work } from "../support/work.js";
import { contextOf } from "./context.js";
import { chainGuess } from "./find/chain-guess.js";
import { cheapestIn, countIn, type Finish, listed, optimaIn, topIn } from "./part.js";
import { Race, type RaceOptions } from "./race.js";
import { Standing } from "./standing.js";

/** Most of the search's memory is on the heap of JavaScript, which ends at some gigabytes. */
const largestHeap = 2 ** 31;

/** A chain is swept without a guess beforehand if the time until the deadline is this many times the estimate. */
const ampleTime = 8;

/** The k cheapest assignments. The margin that holds them is not known beforehand, but any k that are found give one. */
function* widening(race: Race<Int32Array[]>, standing: Standing, k: number): Work<Ranking | undefined> {
  for (let [margin, round] = [0, 0]; ; round++) {
    const found = yield* race.run(margin);
    if (found.length === 0) return undefined;
    if (race.isWhole) return listed(found);
    const needed = found.length < k ? Infinity : standing.spread(found[0], found[k - 1]);
    if (margin >= Math.min(needed, standing.range)) return listed(found);
    // A wide margin is dear, so it grows slowly at first. But costs may lie any number of digits apart.
    const growth = 3 ** (2 ** Math.min(9, Math.max(0, round - 4)));
    margin = Math.min(needed, standing.range, Math.max(growth * margin, standing.typicalCost / 16));
  }
}

/**
 * One question about the cheapest assignments of a subject, answered by contraction, by search or by both. A chain is
 * always contracted. Each question throws a `LimitError` if it has no answer within the limits.
 */
export class Searcher {
  /** What is known so far, also after the work was stopped. A better assignment is another array. */
  readonly known: Readonly<Pick<Standing, "assignment" | "bound"> & Partial<Pick<Standing, "lackedBytes">>>;

  constructor(
    private readonly subject: Subject,
    private readonly options: RaceOptions,
  ) {
    const context = contextOf(options.seed ?? 0, Math.min(resolveLimits(options).memory, largestHeap) / 2, options);
    this.known = isChain(subject)
      ? { assignment: undefined, bound: -Infinity }
      : new Standing(subject, options.variables, context);
  }

  /** Why the bound is a weak one, if the search had no room to work on it. */
  get notes(): string[] {
    const { lackedBytes } = this.known;
    if (lackedBytes === undefined) return [];
    const remedy =
      2 * lackedBytes <= largestHeap ? `; a memory limit of ${formatBytes(2.1 * lackedBytes)} would do` : "";
    return [
      `there is no room for the search's tables, so it only annealed, and the bound is the sum of each term's best${remedy}`,
    ];
  }

  /** An assignment of least cost, or `undefined` if all are forbidden. */
  cheapest(): Work<Values | undefined> {
    return isChain(this.subject) ? this.sweep(this.subject) : this.racing(cheapestIn, (race) => race.run(undefined));
  }

  /** The number of assignments of least cost, and one of them. */
  count(): Work<{ count: bigint; assignment: Values } | undefined> {
    return isChain(this.subject)
      ? countCheapest(this.subject, this.options)
      : this.racing(countIn, (race) => race.run(0));
  }

  /** The k cheapest assignments in order, or without k all of least cost. */
  rank(k: number | undefined): Work<Ranking | undefined> {
    if (isChain(this.subject)) return rankAssignments(this.subject, k, this.options);
    if (k === undefined) return this.racing(optimaIn, (race) => race.run(0));
    return this.racing(
      (parts, options) => topIn(parts, k, options),
      (race) => widening(race, this.known as Standing, k),
    );
  }

  private *racing<T, Answer>(finish: Finish<T>, run: (race: Race<T>) => Work<Answer>): Work<Answer> {
    const race = new Race(this.subject as PackedNetwork, this.known as Standing, finish, this.options);
    try {
      return yield* run(race);
    } finally {
      race.stop();
    }
  }

  private *sweep(chain: AnyChain): Work<Values | undefined> {
    const { deadline = Infinity } = this.options;
    if (performance.now() + 1000 * ampleTime * bestSeconds(chain) > deadline) {
      // No site costs less than minus the largest magnitude. The factor covers the rounding of both.
      const bound = -chain.length * chain.largest * (1 + 2 ** -40);
      Object.assign(this.known, { bound, assignment: yield* chainGuess(chain) });
    }
    return yield* cheapestAssignment(chain, this.options);
  }
}
