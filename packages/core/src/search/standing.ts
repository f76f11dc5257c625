import type { PackedNetwork } from "../packed/network.js";
import { errorAt } from "../packed/rounding.js";
import { tensorCount } from "../packed/structure.js";
import type { Pausable } from "../planning/effort.js";
import type { Context } from "./context.js";
import { denseCost, firstGuess } from "./find/first-guess.js";
import { annealAsItIs } from "./find/large-annealing.js";
import { costBelow, type Grid, onGrid } from "./grid.js";
import { entriesOf, freeIndices, readTables } from "./packed.js";
import { compose, expand, pointAt, type Restriction } from "./restriction.js";
import { Search } from "./search.js";
import { costOf, entryOf, greatestOf, leastOf, type Tables } from "./tables.js";

/** A grid is made anew when the best assignment shows that it could be this many times finer. */
const finerGrid = 2 ** 10;

/** What the search's copies of a network take, with its bound and its annealer, for each tensor and each entry. */
const [bytesPerTensor, bytesPerEntry] = [1500, 64];

/** From this many tensors on, planning or setting the search up takes so long that a deadline wants some annealing first. */
const manyTensors = 5e4;

/** By how much an assignment costs more than the least entries of all tables, near enough. */
function excessOf({ sizes, tables }: Tables, values: Int32Array): number {
  return tables.reduce(
    (sum, table) => sum + (entryOf(sizes, table, values) - leastOf(table.costs, 0, table.costs.length)),
    0,
  );
}

/** The search on a packed network, and what it has established in that network's own terms. */
export class Standing {
  /** The best assignment so far. A better one is another array. */
  assignment: Int32Array | undefined;
  /** No assignment truly costs less. */
  bound: number = -Infinity;
  /** The present search. */
  search: Search | undefined;
  /** No two assignments differ by more than this. */
  range: number = Infinity;
  /** Whether the search's own copies of the network would pass its memory, so that it has ended without a proof. */
  isTooLarge = false;
  /** What those copies would have taken, once it only anneals for that reason. */
  lackedBytes: number | undefined;
  private cost = Infinity;
  private raw: Tables | undefined;
  private free: Restriction | undefined;

  /** The indices from `variables` on are signals. */
  constructor(
    private readonly network: PackedNetwork,
    private readonly variables: number,
    readonly context: Context,
  ) {}

  /** Takes a first answer, at the price of reading the network once. */
  guess(): void {
    if (this.bound > -Infinity) return;
    const { assignment, bound } = firstGuess(this.network);
    this.assignment = assignment;
    this.raise(bound);
  }

  /** Takes a first answer that is good enough to end on. */
  *guessWell(): Pausable<void> {
    this.guess();
    if (tensorCount(this.network.structure) > manyTensors) yield* this.anneal(70);
  }

  /**
   * Searches to the end, for every assignment within `margin` of the optimum, or without it for one optimum. If it
   * `isTimed`, solutions are wanted even where no proof can come.
   */
  *run(margin: number | undefined, isTimed: boolean): Pausable<void> {
    const { effort } = this.context;
    this.search = undefined;
    const bytes = bytesPerTensor * tensorCount(this.network.structure) + bytesPerEntry * entriesOf(this.network);
    const fits = bytes <= this.context.memory;
    if (isTimed && !fits) {
      this.lackedBytes = bytes;
      yield* this.anneal(Infinity);
    }
    this.isTooLarge = !fits;
    if (this.isTooLarge) return;
    this.raw ??= yield* readTables(this.network, this.variables, effort);
    this.free ??= freeIndices(this.network);
    const { raw, free } = this;
    if (this.assignment) this.cost = this.costOf(this.assignment);
    for (let cap = Infinity; ; ) {
      const grid: Grid = yield* onGrid(raw, cap, effort);
      const floor = costBelow(grid, 0);
      // The optimum, and so all that is wanted, lies between these two costs.
      const error = this.errorAt(Math.max(Math.abs(floor), Math.abs(floor + Math.min(cap, grid.range))));
      const isStrict = margin === undefined && error === 0 && grid.loss === 0;
      const slack = Math.ceil(((margin ?? 0) + 2 * error) * grid.scale * (1 + 2 ** -40));
      const search = new Search(grid.network, isStrict ? -1 : grid.loss + Math.min(2 ** 48, slack), this.context);
      this.search = search;
      if (cap === Infinity) this.range = 2 * (grid.range + error);
      const steps = search.run();
      try {
        for (let seen = Infinity; ; yield) {
          const { done } = steps.next();
          this.raise(costBelow(grid, search.bound));
          if (search.cost < seen) {
            seen = search.cost;
            const values = search.assignment() as Int32Array;
            const cost = costOf(raw, values);
            if (cost < this.cost) [this.cost, this.assignment] = [cost, expand(free, values)];
            // Penalties that no good assignment pays would otherwise use up the digits of the grid.
            const enough = 2 * (excessOf(raw, values) + (margin ?? 0) + 2 * this.errorAt(cost));
            if (grid.loss > 0 && enough * raw.tables.length * finerGrid < grid.range) {
              cap = enough;
              break;
            }
          }
          if (done) return;
        }
      } finally {
        steps.return();
      }
    }
  }

  /** Disjoint parts of the network that hold all that is wanted, as far as the search has narrowed them. */
  *parts(): Generator<Restriction> {
    const [search, free] = [this.search as Search, this.free as Restriction];
    const best = search.margin < 0 ? search.assignment() : undefined;
    if (best) yield pointAt(expand(free, best));
    if (best && search.bound >= search.cost) return;
    for (const part of search.parts()) yield compose(free, part);
  }

  /** At least as much as one assignment truly costs more than another. */
  spread(cheaper: Int32Array, dearer: Int32Array): number {
    const [low, high] = [this.costOf(cheaper), this.costOf(dearer)];
    return high - low + 2 * (this.errorAt(low) + this.errorAt(high));
  }

  /** The median of the ranges of the tables that have costs. */
  get typicalCost(): number {
    const ranges = Float64Array.from(
      (this.raw as Tables).tables,
      ({ costs }) => greatestOf(costs, 0, costs.length) - leastOf(costs, 0, costs.length),
    );
    const sorted = ranges.filter((range) => range > 0).sort();
    return sorted[sorted.length >> 1] ?? Infinity;
  }

  private anneal(mostSweeps: number): Pausable<void> {
    const { network } = this;
    const totalOf = (assignment: Int32Array | undefined): number =>
      assignment ? network.kinds.reduce((sum, _, tensor) => sum + denseCost(network, tensor, assignment), 0) : Infinity;
    let least: number | undefined;
    return annealAsItIs(network, mostSweeps, this.context, (assignment) => {
      const total = totalOf(assignment);
      least ??= totalOf(this.assignment);
      if (total < least) [least, this.assignment] = [total, assignment];
    });
  }

  private costOf(assignment: Int32Array): number {
    const { leaders } = this.free as Restriction;
    return costOf(
      this.raw as Tables,
      assignment.filter((_, index) => leaders[index] >= 0),
    );
  }

  private errorAt(cost: number): number {
    return this.network.rounding ? errorAt(this.network.rounding, cost) : 0;
  }

  /** Takes a bound on the sum of the stored entries. The true cost may lie a little below that. */
  private raise(bound: number): void {
    const error = bound < Infinity ? this.errorAt(bound) : 0;
    this.bound = Math.max(this.bound, error > 0 ? bound - error - Math.abs(bound) * 2 ** -51 : bound);
  }
}
