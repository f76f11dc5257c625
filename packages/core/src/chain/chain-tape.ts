import { dimAt, largestDim, unaryStarts } from "../packed/chain.js";
import { type Chooser, groupWalkers } from "../running/chooser.js";
import { divideBySum, type Tape } from "../running/tape.js";
import type { Ties } from "../running/ties.js";
import { allocate, bytesPerElement, type Elements } from "../semirings/semiring.js";
import { LimitError } from "../support/errors.js";
import { formatBytes } from "../support/limits.js";
import { asPartOf, Meter, type Work } from "../support/work.js";
import type { ChainStepper } from "./stepper.js";
import { sweep, sweepSeconds } from "./sweep.js";

/**
 * How many sites' records to keep at a time: all if they fit, and otherwise the number that takes the least memory
 * together with one checkpoint per segment.
 */
export function segmentLength(sites: number, recordBytes: number, checkpointBytes: number, memory: number): number {
  if (sites * recordBytes <= memory) return sites;
  const length = Math.ceil(Math.sqrt((sites * checkpointBytes) / recordBytes));
  const need = Math.min(sites * recordBytes, length * recordBytes + Math.ceil(sites / length) * checkpointBytes);
  if (need <= memory) return length;
  throw new LimitError(`the chain needs ${formatBytes(need)} of memory; the limit is ${formatBytes(memory)}`, "memory");
}

function copy<T>(source: Elements<T>, from: number, target: Elements<T>, to: number, count: number): void {
  if (count > 32 && source instanceof Float64Array && target instanceof Float64Array)
    target.set(source.subarray(from, from + count), to);
  else for (let at = 0; at < count; at++) target[to + at] = source[from + at];
}

/** The partial vectors of a chain. Those of one segment are kept; the others are swept again from checkpoints. */
export class ChainTape<T> implements Tape<T> {
  value: T;
  private readonly segment: number;
  /** The vectors after each site of the current segment, and after the last site of each segment. */
  private readonly vectors: Elements<T>;
  private readonly checkpoints: Elements<T>;
  private loaded = 0;
  private readonly right: Elements<T>;

  /** Use `recordChain`, which also fills the tape. */
  constructor(
    private readonly stepper: ChainStepper<T>,
    private readonly normalize: boolean | "relative",
    memory: number,
  ) {
    const { chain, semiring, width } = stepper;
    const bytes = width * bytesPerElement(semiring);
    this.segment = segmentLength(chain.length, bytes, bytes, memory);
    this.vectors = allocate(semiring, this.segment * width, semiring.one);
    this.checkpoints = allocate(semiring, Math.ceil(chain.length / this.segment) * width, semiring.one);
    this.right = stepper.unit();
    this.value = semiring.one;
  }

  get seconds(): number {
    return sweepSeconds(this.stepper);
  }

  /** The forward pass. */
  *fill(): Work<void> {
    const { stepper, segment, normalize } = this;
    const { semiring, width } = stepper;
    const first = yield* sweep(stepper, {
      normalize: !!normalize,
      visit: (site, vector, factor) => {
        if (normalize === true) this.value = semiring.multiply(this.value, factor);
        if (site === 0) return;
        if (site % segment === 0) copy(vector, 0, this.checkpoints, (site / segment - 1) * width, width);
        if (site <= segment) copy(vector, 0, this.vectors, (site - 1) * width, width);
      },
    });
    this.value = semiring.multiply(this.value, first[0]);
  }

  /** Calls `visit` for each site in turn, with the vector after it. */
  *forEachSite(operationsPerSite: number, visit: (site: number, right: Elements<T>) => void): Work<void> {
    const { chain, width } = this.stepper;
    const meter = new Meter("decoding", operationsPerSite * chain.length);
    for (let site = 0; site < chain.length; site++) {
      if (site % this.segment === 0 && site !== this.loaded) {
        yield* asPartOf(this.load(site), "decoding", site / chain.length, site / chain.length);
      }
      copy(this.vectors, (site - this.loaded) * width, this.right, 0, width);
      visit(site, this.right);
      if (meter.add(operationsPerSite)) yield meter.progress;
    }
  }

  *walk(walkers: number, chooser: Chooser<T>): Work<Int32Array[]> {
    const { stepper } = this;
    const { length, dims } = stepper.chain;
    const assignments = Array.from({ length: walkers }, () => new Int32Array(length));
    const states = new Int32Array(walkers);
    const weights = allocate(stepper.semiring, largestDim(dims));
    const stateOf = (walker: number): number => states[walker];
    yield* this.forEachSite(16 * walkers * weights.length, (site, right) => {
      for (const [state, group] of groupWalkers(walkers, stateOf)) {
        stepper.weigh(site, state, right, weights);
        chooser.prepare(weights, dimAt(dims, site));
        const successor = stepper.successor(site, state);
        for (const walker of group) {
          assignments[walker][site] = chooser.pick(walker);
          states[walker] = successor + assignments[walker][site];
        }
      }
    });
    return assignments;
  }

  *branch(ties: Ties): Work<void> {
    const { stepper } = this;
    const { dims, length } = stepper.chain;
    const weights = new Float64Array(largestDim(dims));
    let nodes = new Map([[0, 0]]);
    yield* this.forEachSite(256 * weights.length, (site, right) => {
      const next = new Map<number, number>();
      const dim = dimAt(dims, site);
      for (const [state, node] of ties.hasGivenUp ? [] : nodes) {
        stepper.weigh(site, state, right, weights as Elements<unknown> as Elements<T>);
        const selected = ties.select(node, weights, dim);
        // What every assignment pays decides nothing.
        const isShared = nodes.size === 1 && selected.length === 1;
        for (const value of selected) {
          const after = stepper.successor(site, state) + value;
          if (site < length - 1) next.set(after, ties.reach(value, next.get(after)));
          ties.set(site, value);
          ties.add(next.get(after) ?? -1, -1, (!isShared && ties.rounding?.exactCost(site, state * dim + value)) || 0n);
        }
      }
      nodes = next;
    });
  }

  /** The marginals of every site, as in `Marginals`. */
  *marginals(): Work<Elements<T>> {
    const { stepper } = this;
    const { chain, semiring, reader } = stepper;
    const startOf = unaryStarts(chain.length, chain.dims);
    const marginals = allocate(semiring, startOf(chain.length));
    let [before, after] = [stepper.unit(), stepper.unit()];
    yield* this.forEachSite((8 * stepper.entries) / chain.length, (site, right) => {
      stepper.pushOn(site, before, after);
      if (this.normalize) stepper.normalize(site + 1, after);
      const dim = dimAt(chain.dims, site);
      const start = startOf(site);
      for (let state = 0, states = reader.states(site + 1); state < states; state++) {
        const at = start + (state % dim);
        marginals[at] = semiring.add(marginals[at], semiring.multiply(after[state], right[state]));
      }
      divideBySum(semiring, marginals, start, dim);
      [before, after] = [after, before];
    });
    return marginals;
  }

  release(): void {
    // Everything here is on the ordinary heap.
  }

  private *load(start: number): Work<void> {
    const { stepper, segment, normalize } = this;
    const { chain, width } = stepper;
    const end = Math.min(chain.length, start + segment);
    const right = stepper.unit();
    copy(this.checkpoints, (start / segment) * width, right, 0, width);
    const keep = (site: number, vector: Elements<T>): void =>
      copy(vector, 0, this.vectors, (site - 1 - start) * width, width);
    keep(end, right);
    this.loaded = start;
    yield* sweep(stepper, { from: start + 1, to: end, right, normalize: !!normalize, visit: keep });
  }
}

/**
 * Contracts a chain from the right, keeping what the backward pass needs within `memory` bytes. With `"relative"`, the
 * factors taken out by normalising are dropped, since their product may overflow: the value then only tells zero apart.
 */
export function* recordChain<T>(
  stepper: ChainStepper<T>,
  normalize: boolean | "relative",
  memory: number,
): Work<ChainTape<T>> {
  const tape = new ChainTape(stepper, normalize, memory);
  yield* tape.fill();
  return tape;
}
