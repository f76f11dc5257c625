// Finds good assignments: anneals, joins the best pieces of the outcomes by contraction, and solves windows of the best.
import type { Pausable } from "../../planning/effort.js";
import type { Best } from "../best.js";
import type { Context } from "../context.js";
import { everything, type Restriction } from "../restriction.js";
import type { Survey } from "../survey.js";
import { combinations, costOf, workToRead } from "../tables.js";
import type { Annealer } from "./annealer.js";
import { flatten } from "./flat-tables.js";
import { between, Windows } from "./neighbourhoods.js";
import { SpinAnnealer } from "./spin-annealing.js";
import { suitsAnnealing, TableAnnealer } from "./table-annealing.js";
import { bestWithin } from "./within.js";

/** One way of looking. It gets work in proportion to how much it has lately helped. */
interface Method {
  readonly run: () => Pausable<void>;
  /** Its work, each piece divided by the weight at the time. */
  used: number;
  weight: number;
  readonly leastWeight: number;
}

const mostParents = 30;

/** The annealer that suits a network, if any does. */
function* annealerFor({ network, glass, conflicts }: Survey, context: Context): Pausable<Annealer | undefined> {
  if (glass) return new SpinAnnealer(glass, context);
  if (!suitsAnnealing(network, context.memory)) return undefined;
  const entries = network.tables.reduce((sum, { scope }) => sum + combinations(network.sizes, scope), 0);
  // Among conflicts most changes cost a penalty, but the way to a better choice leads through giving up a gain.
  const gains = conflicts?.gains.filter((gain) => gain > 0).sort();
  const typical = gains?.length ? 0.4 * gains[gains.length >> 1] : undefined;
  return new TableAnnealer(yield* flatten(network, network.tables, entries, context.effort), context, typical);
}

/** The search for good assignments of one network. It proves nothing. */
export class Finder {
  /** How many runs from scratch have ended at the best cost. */
  confirmations = 0;
  /** An assignment to start from, such as one that a bound suggests. */
  hint: Int32Array | undefined;
  /** The length of the next runs of annealing. */
  sweeps = 30;
  private windows: Windows | undefined;
  private confirmedCost = Infinity;
  /** How many assignments can be joined at once. */
  private parents = 4;
  private windowSize = 12;
  private attempts = 0;
  private readonly readingWork: number;

  constructor(
    private readonly survey: Survey,
    private readonly best: Best,
    private readonly context: Context,
  ) {
    this.readingWork = workToRead(survey.network);
  }

  /** Looks without end. */
  *run(): Pausable<void> {
    const { effort } = this.context;
    const { best } = this;
    const annealer = yield* annealerFor(this.survey, this.context);
    const methods: Method[] = [
      { run: () => this.solveWindow(), used: 1, weight: 0.2, leastWeight: this.survey.glass ? 0.03 : 0.5 },
    ];
    if (annealer)
      methods.push({
        run: () => this.annealAndJoin(annealer),
        used: 0,
        weight: 1,
        leastWeight: this.survey.glass ? 1 : 0.5,
      });
    for (;;) {
      const { hint } = this;
      this.hint = undefined;
      if (hint && annealer) this.offer(yield* annealer.anneal(0, hint));
      const method = methods.reduce((a, b) => (a.used <= b.used ? a : b));
      const [began, before] = [effort.own, best.cost];
      yield* method.run();
      method.used += (effort.own - began) / method.weight;
      method.weight = best.cost < before ? 1 : Math.max(method.leastWeight, 0.8 * method.weight);
      if (effort.spend(1000)) yield;
    }
  }

  private offer(values: Int32Array | undefined): number {
    if (!values) return Infinity;
    const cost = costOf(this.survey.network, values);
    this.context.effort.spent += this.readingWork / 4;
    this.best.offer(cost, values);
    return cost;
  }

  private *annealAndJoin(annealer: Annealer): Pausable<void> {
    const { best } = this;
    const { effort } = this.context;
    const began = effort.own;
    const count = Math.max(1, this.parents - 1);
    const recent: Int32Array[] = [];
    for (let run = 0; run < count; run++) {
      const values = yield* annealer.anneal(Math.round(this.sweeps));
      const cost = this.offer(values);
      if (best.cost < this.confirmedCost) [this.confirmedCost, this.confirmations] = [best.cost, 0];
      if (cost === best.cost && cost < Infinity) this.confirmations++;
      recent.push(values);
    }
    // Short runs that never agree are of little use, and a deadline may be near.
    this.sweeps *= this.sweeps < 400 && this.confirmations < 2 ? 2 : 1.3;
    const parents = best.values ? [best.values, ...recent] : recent;
    const work = Math.max(2e6, (effort.own - began) * 0.3);
    const isComplete = yield* this.lookWithin(between(this.survey.network, this.survey.glass, parents), work);
    this.parents = Math.max(2, Math.min(mostParents, this.parents + (isComplete ? 1 : -1)));
  }

  private *solveWindow(): Pausable<void> {
    const { network } = this.survey;
    const { values } = this.best;
    // Most attempts are short, and one in 2^k is 2^k times as long.
    const length = ++this.attempts & -this.attempts;
    if (!values) {
      yield* this.lookWithin(everything(network.sizes), length * (2e6 + 50 * this.readingWork));
      return;
    }
    this.windows ??= new Windows(network, this.context.random);
    const window = this.windows.around(values, this.windowSize);
    this.context.effort.spent += 100 * values.length;
    const isComplete = yield* this.lookWithin(window, 3e6 + 10 * this.readingWork + 2e4 * this.attempts);
    this.windowSize = Math.max(2, Math.min(values.length, this.windowSize * (isComplete ? 1.12 : 0.8)));
  }

  /** Looks for an assignment that is no worse than the best. Tells whether it saw everything. */
  private *lookWithin(restriction: Restriction, work: number): Pausable<boolean> {
    const { network, grain } = this.survey;
    const { values, isComplete } = yield* bestWithin(network, restriction, this.best.cost - grain, work, this.context);
    this.offer(values);
    return isComplete;
  }
}
