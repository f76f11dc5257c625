// The exact passes over the parts that a search leaves. The engine decides every tie; here its answers are only merged.
import type { EngineOptions } from "../deciding/choose.js";
import type { PackedNetwork } from "../packed/network.js";
import { cheapestAssignment, countCheapest } from "../passes/cheapest.js";
import { type Ranking, rankAssignments } from "../passes/ranking.js";
import { exactTotal } from "../passes/ties.js";
import type { Work } from "../support/work.js";
import { restrictPacked } from "./packed.js";
import { expand, type Restriction } from "./restriction.js";

/** Some of the assignments of a network, or all of them. */
export class Part {
  private restricted: PackedNetwork | undefined;

  constructor(
    readonly whole: PackedNetwork,
    readonly restriction: Restriction | undefined = undefined,
  ) {}

  /** Its own network, for the engine. */
  get network(): PackedNetwork {
    this.restricted ??= this.restriction ? restrictPacked(this.whole, this.restriction) : this.whole;
    return this.restricted;
  }

  /** log2 of the number of its assignments. */
  get space(): number {
    return (this.restriction ?? this.whole.structure).sizes.reduce((sum, size) => sum + Math.log2(size), 0);
  }

  /** Its only assignment, if it has no free index. The search has seen that nothing forbids it. */
  get point(): Int32Array | undefined {
    return this.restriction?.sizes.length === 0 ? expand(this.restriction, []) : undefined;
  }

  /** An assignment of its own network as one of the whole. */
  lift(assignment: ArrayLike<number>): Int32Array {
    return this.restriction ? expand(this.restriction, assignment) : Int32Array.from(assignment);
  }
}

/** The last step of a question: the engine's exact passes over disjoint parts. */
export type Finish<T> = (parts: Iterable<Part>, options: EngineOptions) => Work<T>;

/** An assignment of the whole network. Its exact cost is worked out only if there is another to compare it with. */
class Candidate {
  private total: bigint | undefined;

  constructor(
    private readonly part: Part,
    readonly assignment: Int32Array,
  ) {}

  compare(other: Candidate | undefined): number {
    if (!other) return -1;
    for (const one of [this, other]) one.total ??= exactTotal(one.part.whole, one.assignment);
    return Math.sign(Number((this.total as bigint) - (other.total as bigint)));
  }
}

const pause = { phase: "contracting", fraction: 0 } as const;

function* cheapestOf(part: Part, options: EngineOptions): Work<Candidate | undefined> {
  const { point } = part;
  if (part.restriction) yield pause;
  const own = point ? undefined : yield* cheapestAssignment(part.network, options);
  return point || own ? new Candidate(part, point ?? part.lift(own as Int32Array)) : undefined;
}

/** An assignment of least cost. */
export function* cheapestIn(parts: Iterable<Part>, options: EngineOptions): Work<Int32Array | undefined> {
  let best: Candidate | undefined;
  for (const part of parts) {
    const found = yield* cheapestOf(part, options);
    if (found && found.compare(best) < 0) best = found;
  }
  return best?.assignment;
}

/** The number of assignments of least cost, and one of them. */
export function* countIn(
  parts: Iterable<Part>,
  options: EngineOptions,
): Work<{ count: bigint; assignment: Int32Array } | undefined> {
  let [best, count]: [Candidate | undefined, bigint] = [undefined, 0n];
  for (const part of parts) {
    const { point } = part;
    if (part.restriction) yield pause;
    const own = point ? { count: 1n, assignment: [] } : yield* countCheapest(part.network, options);
    if (!own) continue;
    const found = new Candidate(part, part.lift(own.assignment));
    const order = found.compare(best);
    if (order < 0) [best, count] = [found, 0n];
    if (order <= 0) count += own.count;
  }
  return best && { count, assignment: best.assignment };
}

function* rankOf(part: Part, k: number | undefined, options: EngineOptions): Work<Ranking | undefined> {
  const { point } = part;
  if (point) return listed([point]);
  const ranking = yield* rankAssignments(part.network, k, options);
  if (!ranking || !part.restriction) return ranking;
  return {
    *next() {
      const own = yield* ranking.next();
      return own && part.lift(own);
    },
    release: ranking.release,
  };
}

/** A ranking of assignments that are known already. */
export function listed(assignments: readonly Int32Array[]): Ranking {
  let at = 0;
  return {
    *next() {
      yield { phase: "decoding", fraction: at / assignments.length };
      return assignments[at++];
    },
    release: () => undefined,
  };
}

/** Every assignment of least cost. Each part is contracted again when its turn comes, on the calling thread. */
export function* optimaIn(parts: Iterable<Part>, options: EngineOptions): Work<Ranking | undefined> {
  let tied = [...parts];
  if (tied.length > 1) {
    let best: Candidate | undefined;
    for (const { whole, restriction } of tied.splice(0)) {
      const found = yield* cheapestOf(new Part(whole, restriction), options);
      const order = found?.compare(best) ?? 1;
      if (order < 0) [best, tied] = [found, []];
      if (order <= 0) tied.push(new Part(whole, restriction));
    }
  }
  let ranking = tied.length > 0 ? yield* rankOf(tied.pop() as Part, undefined, options) : undefined;
  return (
    ranking && {
      *next() {
        let found = ranking && (yield* ranking.next());
        while (!found && tied.length > 0) {
          ranking?.release();
          ranking = undefined;
          ranking = yield* rankOf(tied.pop() as Part, undefined, { ...options, executor: undefined });
          found = ranking && (yield* ranking.next());
        }
        return found;
      },
      release: () => ranking?.release(),
    }
  );
}

/** The k cheapest assignments, in order. */
export function* topIn(parts: Iterable<Part>, k: number, options: EngineOptions): Work<Int32Array[]> {
  let best: Candidate[] = [];
  for (const part of parts) {
    const ranking = yield* rankOf(part, k, options);
    const [earlier, last] = [best.length, best[k - 1]];
    try {
      for (let next = ranking && (yield* ranking.next()); next; next = ranking && (yield* ranking.next())) {
        const found = new Candidate(part, next);
        if (found.compare(last) >= 0) break;
        best.push(found);
      }
    } finally {
      ranking?.release();
    }
    if (earlier > 0) best = best.sort((a, b) => a.compare(b)).slice(0, k);
  }
  return best.map(({ assignment }) => assignment);
}
