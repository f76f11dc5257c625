import type { Contraction } from "../deciding/program.js";
import { allocate, type Elements } from "../semirings/semiring.js";
import { asPartOf, type Work } from "../support/work.js";
import { addPartials, BatchRunner, type PartialSum, runBatches } from "./batches.js";
import { type Chooser, groupWalkers } from "./chooser.js";
import { Machine, scalarOf } from "./machine.js";
import type { Marginals, Tape } from "./tape.js";
import type { Ties } from "./ties.js";

/** The tape of a network. If it is sliced, a walker first picks a batch and a slice in it, by their values. */
class NetworkTape<T> implements Tape<T> {
  value: T;
  private readonly batchValues: Elements<T>;
  private readonly sliceValues = new Map<number, Elements<T>>();
  private machine: Machine<T> | undefined;
  private loaded = -1;

  constructor(private readonly contraction: Contraction<T>) {
    const { program, semiring } = contraction;
    this.value = semiring.zero;
    this.batchValues = allocate(semiring, program.batches);
  }

  get seconds(): number {
    return this.contraction.program.seconds();
  }

  *fill(): Work<void> {
    const { program, semiring } = this.contraction;
    if (program.slices === 1) {
      this.value = yield* this.load(0);
      return;
    }
    yield* runBatches(this.contraction, 0, (batch, { value }) => {
      this.batchValues[batch] = scalarOf(value);
      this.value = semiring.add(this.value, this.batchValues[batch]);
    });
  }

  *walk(walkers: number, chooser: Chooser<T>): Work<Int32Array[]> {
    const { program } = this.contraction;
    const assignments = Array.from({ length: walkers }, () => new Int32Array(this.contraction.network.fixed.length));
    const slices = new Float64Array(walkers);
    if (program.slices > 1) {
      chooser.prepare(this.batchValues, program.batches);
      const batches = slices.map((_, walker) => chooser.pick(walker));
      for (const [batch, group] of groupWalkers(walkers, (walker) => batches[walker])) {
        const values = yield* asPartOf(this.valuesIn(batch), "decoding", 0, 0);
        chooser.prepare(values, values.length);
        for (const walker of group) slices[walker] = program.range(batch)[0] + chooser.pick(walker);
      }
    }
    let done = 0;
    for (const [slice, group] of groupWalkers(walkers, (walker) => slices[walker])) {
      const [from, to] = [done / walkers, (done + group.length) / walkers];
      const middle = slice === this.loaded ? from : (from + to) / 2;
      if (slice !== this.loaded) yield* asPartOf(this.load(slice), "decoding", from, middle);
      yield* asPartOf((this.machine as Machine<T>).walk(group, assignments, chooser), "decoding", middle, to);
      done += group.length;
    }
    return assignments;
  }

  *branch(ties: Ties): Work<void> {
    const { network, program } = this.contraction;
    const numbers = (values: Elements<T>): Elements<number> => values as Elements<unknown> as Elements<number>;
    const [slices, values]: number[][] = program.slices > 1 ? [[], []] : [[0], [0]];
    const sliceSeconds = program.seconds() / program.slices;
    for (const batch of program.slices > 1 ? ties.select(0, numbers(this.batchValues), program.batches) : []) {
      const [from, to] = program.range(batch);
      ties.spend((to - from) * sliceSeconds);
      if (ties.hasGivenUp) return;
      const own = numbers(yield* asPartOf(this.valuesIn(batch), "decoding", 0, 0));
      for (let slice = from; slice < to; slice++)
        [slices[slices.length], values[values.length]] = [slice, own[slice - from]];
    }
    const roots = ties.select(0, values, values.length).map((option) => {
      const assignment = program.valuesOf(slices[option], network.fixed);
      for (const index of program.settings.sliced) ties.set(index, assignment[index]);
      const node = ties.reach(option);
      ties.add(node, -1, 0n);
      return { slice: slices[option], node };
    });
    ties.spend((roots.length - 1) * sliceSeconds);
    for (const [done, { slice, node }] of roots.entries()) {
      if (ties.hasGivenUp) return;
      const [from, to] = [done / roots.length, (done + 1) / roots.length];
      if (slice !== this.loaded) yield* asPartOf(this.load(slice), "decoding", from, from);
      yield* asPartOf((this.machine as Machine<T>).branch(network, ties, node), "decoding", from, to);
    }
  }

  release(): void {
    this.machine?.release();
    this.machine = undefined;
    this.loaded = -1;
  }

  private *load(slice: number): Work<T> {
    const { network, program } = this.contraction;
    this.machine ??= new Machine(this.contraction, program.schedule);
    this.loaded = slice;
    return scalarOf(yield* this.machine.contract(program.valuesOf(slice, network.fixed)));
  }

  /** The value of each slice of a batch. */
  private *valuesIn(batch: number): Work<Elements<T>> {
    const { program } = this.contraction;
    const [from, to] = program.range(batch);
    const known = this.sliceValues.get(batch);
    if (known) return known;
    const values = allocate(this.contraction.semiring, to - from, this.batchValues[batch]);
    this.sliceValues.set(batch, values);
    if (to - from === 1) return values;
    // The two machines would not fit side by side.
    this.release();
    const runner = new BatchRunner(this.contraction, 0);
    try {
      for (let slice = from; slice < to; slice++) values[slice - from] = scalarOf((yield* runner.slice(slice)).value);
    } finally {
      runner.release();
    }
    return values;
  }
}

/** Runs a contraction for walks, keeping what the backward pass needs. */
export function* recordNetwork<T>(contraction: Contraction<T>): Work<Tape<T>> {
  const tape = new NetworkTape(contraction);
  yield* tape.fill();
  return tape;
}

/** Runs a contraction for the marginals of its first `count` indices. */
export function* runMarginals<T>(contraction: Contraction<T>, count: number): Work<Marginals<T>> {
  let sum: PartialSum<T> | undefined;
  yield* runBatches(contraction, count, (_, partial) => {
    sum = addPartials(contraction.semiring, sum, partial);
  });
  const { value, marginals } = sum as PartialSum<T>;
  return { value: scalarOf(value), marginals };
}
