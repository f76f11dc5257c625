// The cost of an assignment is the optimum plus the regret of each of its decisions: how much worse its option is than
// the best there. So the next best assignment always differs from one already found by a single further detour.

import Heap from "tinyqueue";
import type { EngineOptions } from "../deciding/choose.js";
import type { Chooser } from "../running/chooser.js";
import type { Tape } from "../running/tape.js";
import { exactMinPlus, minus, plus, type Whole } from "../semirings/exact.js";
import { ascending, minPlus } from "../semirings/numbers.js";
import { weightiest } from "../semirings/semiring.js";
import { LimitError } from "../support/errors.js";
import { formatBytes, type Limits, resolveLimits } from "../support/limits.js";
import { asPartOf, type Work } from "../support/work.js";
import { isChain, type Subject, tapeOf } from "./passes.js";
import { exactTape, toleranceOf, type Walkable } from "./ties.js";

/** Assignments in the order of their costs. */
export interface Ranking {
  /** The next one, from a backward pass of its own, or `undefined` after the last. */
  next(): Work<Int32Array | undefined>;
  /** Hands the memory back. */
  release(): void;
}

/** Goes through the ties like an odometer: each walk takes the next peak at the last decision that has one. */
function* tiedWalks(): Generator<Chooser<Whole>> {
  /** Which of its tied options each decision takes, where that is not the first. */
  const turns = new Map<number, number>();
  for (let lastOpen = 0; lastOpen >= 0; ) {
    let [decision, taken] = [0, 0];
    lastOpen = -1;
    yield {
      prepare(weights, count) {
        const least = weights[weightiest(weights, count, ascending)];
        let skip = turns.get(decision) ?? 0;
        for (let option = 0; option < count && skip >= -1; option++) {
          if (weights[option] !== least) continue;
          if (skip === 0) taken = option;
          else if (skip < 0) lastOpen = decision;
          skip--;
        }
        decision++;
      },
      pick: () => taken,
    };
    for (const later of turns.keys()) if (later > lastOpen) turns.delete(later);
    turns.set(lastOpen, (turns.get(lastOpen) ?? 0) + 1);
  }
}

/** The assignment that follows `parent` up to `decision`, takes `option` there, and the best option from then on. */
interface Detour {
  readonly parent: Detour | undefined;
  readonly decision: number;
  readonly option: number;
  readonly regret: Whole;
}

/** Walks one detour, and offers those that branch off from it. */
function follower(
  detour: Detour,
  zero: Whole,
  offer: (parent: Detour | undefined, decision: number, option: number, regret: Whole) => void,
): Chooser<Whole> {
  const forced = new Map<number, number>();
  for (let step: Detour | undefined = detour; step; step = step.parent) forced.set(step.decision, step.option);
  let decision = 0;
  let taken = 0;
  return {
    prepare(weights, count) {
      const best = weightiest(weights, count, ascending);
      taken = forced.get(decision) ?? best;
      if (decision >= detour.decision) {
        // Options are ordered by weight and then by number; only the one after the option taken need be offered.
        let next = -1;
        for (let option = 0; option < count; option++) {
          const isLater = weights[option] > weights[taken] || (weights[option] === weights[taken] && option > taken);
          if (isLater && weights[option] < (next < 0 ? Infinity : weights[next])) next = option;
        }
        const parent = decision === detour.decision ? detour.parent : detour;
        if (next >= 0) offer(parent, decision, next, plus(parent?.regret ?? zero, minus(weights[next], weights[best])));
      }
      decision++;
    },
    pick: () => taken,
  };
}

/** The walks of the `k` best assignments, in costs of the kind of `zero`. It returns the regret of the last. */
function* detours(k: number, zero: Whole): Generator<Chooser<Whole>, Whole> {
  const byRegret = (a: Detour, b: Detour): number => ascending(a.regret, b.regret);
  let queue = new Heap<Detour>([{ parent: undefined, decision: -1, option: 0, regret: zero }], byRegret);
  let worstUseful: Whole = Infinity;
  const offer = (parent: Detour | undefined, decision: number, option: number, regret: Whole): void => {
    if (regret >= worstUseful) return;
    queue.push({ parent, decision, option, regret });
    if (queue.length < 2 * k + 64) return;
    const useful = queue.data.sort(byRegret).slice(0, k);
    worstUseful = useful[k - 1].regret;
    queue = new Heap(useful, byRegret);
  };
  let regret = zero;
  for (let found = 0; found < k && queue.length > 0; found++) {
    const detour = queue.pop() as Detour;
    regret = detour.regret;
    yield follower(detour, zero, offer);
  }
  return regret;
}

/** Refuses an answer of so many assignments that it alone would pass the memory limit. */
export function checkAnswerSize(subject: Subject, assignments: number, limits: Limits): void {
  const bytes = assignments * (4 * (isChain(subject) ? subject.length : subject.fixed.length) + 256);
  const { memory } = resolveLimits(limits);
  if (bytes > memory)
    throw new LimitError(
      `${assignments} solutions need ${formatBytes(bytes)}; the limit is ${formatBytes(memory)}`,
      "memory",
    );
}

function rankingOf(
  subject: Subject,
  tape: Walkable<Whole>,
  walks: Iterator<Chooser<Whole>, unknown>,
  k: number | undefined,
  limits: Limits,
): Ranking {
  let found = 0;
  return {
    *next() {
      const step = walks.next();
      if (step.done) return undefined;
      if (k === undefined) return (yield* tape.walk(1, step.value))[0];
      checkAnswerSize(subject, ++found, limits);
      const [assignment] = yield* asPartOf(tape.walk(1, step.value), "decoding", (found - 1) / k, found / k);
      yield { phase: "decoding", fraction: found / k };
      return assignment;
    },
    release: () => tape.release(),
  };
}

/** The regret of the k-th best assignment in doubles, or of the worst if there are fewer. */
function* lastRegret(subject: Subject, tape: Tape<number>, k: number, limits: Limits): Work<number> {
  const walks = detours(k, 0);
  for (let found = 1, step = walks.next(); ; found++, step = walks.next()) {
    if (step.done) return step.value as number;
    checkAnswerSize(subject, found, limits);
    yield* asPartOf(tape.walk(1, step.value), "contracting", 1, 1);
    yield { phase: "contracting", fraction: 1 };
  }
}

/** How many of the optima a caller is expected to ask for. */
export const passesForOptima = 8;

/** Ranks the `k` best assignments, or without `k` all that tie for the best. `undefined` if all are forbidden. */
export function* rankAssignments(
  subject: Subject,
  k: number | undefined,
  given: EngineOptions,
): Work<Ranking | undefined> {
  const options = { ...given, passes: Math.min(k ?? passesForOptima, 64) };
  const walks = (zero: Whole): Iterator<Chooser<Whole>, unknown> => (k === undefined ? tiedWalks() : detours(k, zero));
  const tape = yield* tapeOf(subject, minPlus, options);
  if (tape.value === Infinity) return void tape.release();
  if (k === undefined ? toleranceOf(subject, tape.value) === 0 : !subject.rounding)
    return rankingOf(subject, tape, walks(0), k, options);
  try {
    const regret = k === undefined ? 0 : yield* lastRegret(subject, tape, k, options);
    return rankingOf(subject, yield* exactTape(subject, tape, exactMinPlus, options, regret), walks(0n), k, options);
  } finally {
    tape.release();
  }
}
