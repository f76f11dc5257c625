import type { Work } from "../support/work.js";
import { type Diagram, diagramOf } from "./diagram.js";
import type { DemandNetwork } from "./network.js";
import { clearestFirst, followingRows } from "./order.js";
import { bestPrices, pricesAround } from "./prices.js";
import { rearranged, Walker } from "./rearranging.js";
import { type Relaxation, type Relaxer, relaxer } from "./relaxation.js";
import { type Course, courseOf, log2Width } from "./stages.js";
import { forwardPass, type Pass, type PassOptions } from "./sweep.js";

/** The most totals that are listed for the tails of all sums. */
const mostTails = 2 ** 22;

/** A network laid out, and the prices at which it is relaxed. */
interface Prepared {
  readonly course: Course;
  readonly ladder: readonly (readonly number[])[];
  readonly relax: Relaxer;
}

/** Contracts a network whose rows and sums are made on demand, in as many passes as its caller asks for. */
export class DemandSweeper {
  /** The log2 of the most combinations that the given tensors alone send across a cut. */
  readonly log2Width: number;
  private readonly order: Int32Array;
  private prepared: Prepared | undefined;
  /** One for each of the first prices. */
  private readonly relaxations: Relaxation[] = [];

  /** Without `hasCeiling`, no pass will be given one, and nothing is spent on bounds. */
  constructor(
    private readonly network: DemandNetwork,
    private readonly hasCeiling: boolean,
  ) {
    const orders = [network.line, network.line.toSorted()].map((line) => followingRows({ ...network, line }));
    const widths = orders.map((order) => log2Width(network, order));
    this.log2Width = Math.min(...widths);
    this.order = orders[widths.indexOf(this.log2Width)];
  }

  /** One forward and one backward pass. The diagram is absent if no way was found. */
  *pass(options: PassOptions): Work<Omit<Pass, "stages"> & { readonly diagram: Diagram | undefined }> {
    const { course, ladder, relax } = this.prepared ?? (yield* this.prepare());
    const { relaxations } = this;
    // Each relaxation takes about as long as a pass of a few states, so a narrow pass does without most.
    for (const prices of ladder.slice(relaxations.length, Math.max(1, options.width / 8)))
      relaxations.push(relax(prices, true));
    const tails = Math.min(mostTails, options.memory / 64, options.moves / 8, 4 * options.width);
    for (const sum of course.sums) sum.listTails(tails / course.sums.length);
    const pass = yield* forwardPass(course, relaxations, options);
    const limit = options.keep === "all" ? options.ceiling : Math.min(options.ceiling, pass.best);
    const { stages: _, ...outcome } = pass;
    return { ...outcome, diagram: yield* diagramOf(course, pass, limit) };
  }

  /** The high end of the cost of an assignment that a pass has found. */
  costOf(values: ArrayLike<number>): number {
    const { course } = this.prepared as { course: Course };
    const line = Int32Array.from(course.stages, ({ variable }) => values[variable]);
    return new Walker(course).costOf(line, 0, false);
  }

  /** Looks near an assignment that a pass has found for a cheaper one, in about so many moves. */
  improve(values: Int32Array, moves: number, deadline: number): Work<Int32Array> {
    return rearranged((this.prepared as { course: Course }).course, values, moves, deadline);
  }

  private *prepare(): Work<Prepared> {
    const first = courseOf(this.network, this.order);
    const relax = relaxer(first);
    const prices = this.hasCeiling ? yield* bestPrices(first, relax) : undefined;
    const better = clearestFirst(first, prices);
    const course = better ? courseOf(this.network, better) : first;
    const free = course.sums.map(() => 0);
    // Even without a ceiling, an infinite bound shows a dead end.
    const ladder = prices ? pricesAround(course, prices) : [free];
    this.prepared = { course, ladder, relax: better ? relaxer(course) : relax };
    return this.prepared;
  }
}
