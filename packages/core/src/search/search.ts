import type { Pausable } from "../planning/effort.js";
import type { Leaf } from "./best.js";
import { contractIfCheap } from "./branch/contraction.js";
import { Contest } from "./contest.js";
import type { Context } from "./context.js";
import { type Component, componentsOf } from "./reduce/components.js";
import { type Reduction, reduce } from "./reduce/reduce.js";
import { everything, pointAt, type Restriction, RestrictionWriter } from "./restriction.js";
import { rangeOf, shapeOf, type Tables } from "./tables.js";

/** A component, with its optimum if it was contracted at once, or else with its search. */
interface Piece extends Component {
  readonly solved?: { readonly cost: number; readonly values?: Int32Array };
  readonly contest?: Contest;
}

/**
 * The search on a network of the grid. It reduces the network, and then works on its components in turn. It keeps every
 * assignment within `margin` of the optimum, or one optimum if that is negative.
 */
export class Search {
  /** The searches that have not ended. */
  running: Contest[] = [];
  private reduction: Reduction | undefined;
  private pieces: Piece[] = [];
  private floor: number;

  constructor(
    private readonly network: Tables,
    readonly margin: number,
    private readonly context: Context,
  ) {
    this.floor = rangeOf(network).floor;
  }

  /** The cost of `assignment`. */
  get cost(): number {
    const constant = this.reduction?.network.constant ?? Infinity;
    return this.pieces.reduce(
      (sum, { solved, contest }) => sum + ((solved ?? contest?.best)?.cost as number),
      constant,
    );
  }

  /** No assignment costs less. */
  get bound(): number {
    if (!this.reduction) return this.floor;
    const { constant } = this.reduction.network;
    const sum = this.pieces.reduce(
      (sum, { solved, contest }) => sum + ((solved?.cost ?? contest?.bound) as number),
      constant,
    );
    return Math.max(this.floor, sum);
  }

  /** The best assignment so far. */
  assignment(): Int32Array | undefined {
    if (!this.reduction || this.cost === Infinity) return undefined;
    const values = new Int32Array(this.reduction.network.sizes.length);
    for (const { variables, solved, contest } of this.pieces) {
      const own = (solved ?? contest?.best)?.values as Int32Array;
      for (let at = 0; at < variables.length; at++) values[variables[at]] = own[at];
    }
    return this.reduction.assignment(values);
  }

  /** Searches to the end. */
  *run(): Pausable<void> {
    const { margin, context } = this;
    const reduction = yield* reduce(this.network, margin, context.effort);
    if (!reduction) this.floor = Infinity;
    if (!reduction) return;
    const components = componentsOf(reduction.network);
    const pieces: Piece[] = [];
    const entries = reduction.network.own.length;
    for (const component of components) {
      const { network } = component;
      const solved = yield* contractIfCheap(network, shapeOf(network), context.cheapWork, context);
      const memory = (context.memory * network.own.length) / entries;
      pieces.push(
        solved
          ? { ...component, solved }
          : { ...component, contest: new Contest(network, margin, { ...context, memory }) },
      );
      if (context.effort.spend(0)) yield;
    }
    this.reduction = reduction;
    this.pieces = pieces;
    this.running = pieces.flatMap(({ contest }) => contest ?? []);
    try {
      while (this.running.length > 0 && this.bound < Infinity) {
        for (const contest of this.running) {
          contest.step();
          yield;
        }
        this.running = this.running.filter(({ isDone }) => !isDone);
      }
    } finally {
      for (const contest of this.running) contest.stop();
    }
  }

  /** There are no more `parts` than this. */
  get mostParts(): number {
    return this.pieces.reduce((count, { contest }) => count * (contest?.best.leaves.length || 1), 1);
  }

  /** The memory that the kept parts take. */
  get leafBytes(): number {
    return this.pieces.reduce((bytes, { contest }) => bytes + (contest?.best.leafBytes ?? 0), 0);
  }

  /**
   * Disjoint parts that hold all that is to be kept. A component whose search has not ended is in them as a whole, less
   * what its root has ruled out. With a negative margin they need hold only what beats `assignment`.
   */
  *parts(): Generator<Restriction> {
    const { reduction, margin } = this;
    if (this.bound === Infinity) return;
    if (!reduction) {
      yield everything(this.network.sizes);
      return;
    }
    const options = this.pieces.map((piece) => this.leavesOf(piece));
    const chosen = options.map(() => 0);
    const varying = options.flatMap((leaves, at) => (leaves.length > 1 ? [at] : []));
    const excess = (): number =>
      varying.reduce((sum, at) => sum + options[at][chosen[at]].cost - options[at][0].cost, 0);
    for (let place = 0; place >= 0; ) {
      yield reduction.restriction(this.joined(options.map((leaves, at) => leaves[chosen[at]].restriction)));
      // An odometer, in which a wheel ends where the parts together pass the margin.
      for (place = varying.length - 1; place >= 0; place--) {
        const at = varying[place];
        if (++chosen[at] < options[at].length && excess() <= margin) break;
        chosen[at] = 0;
      }
    }
  }

  /** The parts of one component, cheapest first. */
  private leavesOf({ network, solved, contest }: Piece): Leaf[] {
    const isStrict = this.margin < 0;
    if (contest && !contest.isDone) {
      // A strict root may have ruled out its own optimum, which an improvement in another component would need.
      const remainder = isStrict && this.running.length > 1 ? undefined : contest.tree.remainder;
      return [{ restriction: remainder ?? everything(network.sizes), cost: 0 }];
    }
    if (isStrict) return [{ restriction: pointAt((solved ?? contest?.best)?.values as Int32Array), cost: 0 }];
    return (
      contest?.best.leaves.toSorted((a, b) => a.cost - b.cost) ?? [{ restriction: everything(network.sizes), cost: 0 }]
    );
  }

  /** One restriction of the reduced network from one of each component. */
  private joined(restrictions: readonly Restriction[]): Restriction {
    const count = (this.reduction as Reduction).network.sizes.length;
    const [pieceOf, placeOf] = [new Int32Array(count), new Int32Array(count)];
    this.pieces.forEach(({ variables }, piece) => {
      variables.forEach((variable, place) => {
        pieceOf[variable] = piece;
        placeOf[variable] = place;
      });
    });
    const renamed = restrictions.map(({ sizes }) => new Int32Array(sizes.length).fill(-1));
    const writer = new RestrictionWriter();
    for (let variable = 0; variable < count; variable++) {
      const { leaders, starts, values } = restrictions[pieceOf[variable]];
      const [place, names] = [placeOf[variable], renamed[pieceOf[variable]]];
      const own = values.subarray(starts[place], starts[place + 1]);
      if (leaders[place] < 0) writer.fix(own[0]);
      else if (names[leaders[place]] < 0) names[leaders[place]] = writer.keep(own);
      else writer.follow(names[leaders[place]], own);
    }
    return writer.finish();
  }
}
