import { type Costs, roomFor } from "../deciding/costs.js";
import type { Contraction } from "../deciding/program.js";
import { operations, type Schedule } from "../deciding/schedule.js";
import type { SlotTree } from "../deciding/slot-tree.js";
import type { PackedNetwork } from "../packed/network.js";
import { allocate, type Elements, type Semiring } from "../semirings/semiring.js";
import { timesPowerOfTwo } from "../semirings/wide.js";
import type { Scaled, Store } from "../storing/store.js";
import { createStore } from "../storing/stores.js";
import { Meter, type Progress, type Work } from "../support/work.js";
import { Brancher } from "./brancher.js";
import { type Chooser, groupWalkers } from "./chooser.js";
import { divideBySum } from "./tape.js";
import type { Ties } from "./ties.js";

/** The first element of a result, with its exponent applied. */
export function scalarOf<T>({ data, exponent, inPlanes }: Scaled<T>): T {
  const at = (position: number): number => timesPowerOfTwo(data[position] as number, exponent);
  if (inPlanes) return { re: at(0), im: at(data.length / 2) } as T;
  return exponent === 0 ? data[0] : (at(0) as T);
}

const log2FewOptions = 4;

/** Runs a schedule on one slice of a network at a time. */
export class Machine<T> {
  private readonly store: Store<T>;
  /** The values of the indices of size 1 in the current slice. */
  private slice: Int32Array;
  /** Whether the slots are as the forward pass left them. */
  private ready = false;
  private dirty = false;
  private readonly tree: SlotTree;
  private readonly costs: Costs;
  private readonly semiring: Semiring<T>;

  constructor(
    contraction: Contraction<T>,
    private readonly schedule: Schedule,
  ) {
    const { network, program, semiring } = contraction;
    [this.tree, this.costs, this.semiring, this.slice] = [program.tree, program.costs, semiring, network.fixed];
    this.store = createStore(contraction, roomFor(schedule.peak));
  }

  /** The forward pass over a slice. */
  *contract(slice: Int32Array): Work<Scaled<T>> {
    if (this.dirty) this.store.clear();
    this.slice = slice;
    this.dirty = true;
    this.ready = false;
    yield* this.run(this.schedule.forward, "contracting", this.schedule.forwardSeconds, true, () => undefined);
    this.ready = true;
    return this.store.read(this.tree.root);
  }

  /** The backward pass over the last slice: completes the assignments of the given walkers, from the root down. */
  *walk(walkers: readonly number[], assignments: readonly Int32Array[], chooser: Chooser<T>): Work<void> {
    const { tree, store } = this;
    const { sizes } = tree.structure;
    for (const walker of walkers) assignments[walker].set(this.slice);
    yield* this.backward(!this.schedule.keepsAll, (step) => {
      if (!tree.sums(step)) return;
      this.withOperands(step, () => {
        const optionsAt = store.decide(step);
        const legs = tree.legs(tree.inputs + step);
        const { log2StepCosts, log2Entries } = tree;
        const log2Cases = log2Entries[tree.inputs + step];
        // Walkers that seldom face the same few options are quicker served one by one than grouped.
        if (log2StepCosts[step] - log2Cases <= log2FewOptions && 2 ** log2Cases > 16 * walkers.length) {
          for (const walker of walkers) {
            const options = optionsAt(assignments[walker]);
            chooser.prepare(options.weights, options.count);
            options.assign(chooser.pick(walker), assignments[walker]);
          }
          return;
        }
        const isSmall = tree.entries(tree.inputs + step) < 2 ** 53;
        const keyOf = (member: number): number | string => {
          const values = assignments[walkers[member]];
          if (!isSmall) return legs.map((leg) => values[leg]).join();
          let key = 0;
          for (let at = 0; at < legs.length; at++) key = key * sizes[legs[at]] + values[legs[at]];
          return key;
        };
        for (const [, group] of groupWalkers(walkers.length, keyOf)) {
          const options = optionsAt(assignments[walkers[group[0]]]);
          chooser.prepare(options.weights, options.count);
          for (const member of group) options.assign(chooser.pick(walkers[member]), assignments[walkers[member]]);
        }
      });
    });
  }

  /** The backward pass over the last slice, in min-plus, along all ties from the node `root` on. */
  *branch(network: PackedNetwork, ties: Ties, root: number): Work<void> {
    const brancher = new Brancher(network, this.tree, ties, this.slice, root);
    const store = this.store as Store<unknown> as Store<number>;
    yield* this.backward(!this.schedule.keepsAll, (step) => {
      if (ties.hasGivenUp) return;
      if (this.tree.sums(step)) this.withOperands(step, () => brancher.visit(step, store.decide(step)));
      else brancher.visit(step);
    });
  }

  /**
   * The backward pass over the last slice with whole tensors: each operand gets the contraction of all the rest, and an
   * input times that gives the marginals of its indices. Those of index i start at `starts[i]`.
   */
  *marginals(starts: Float64Array): Work<Elements<T>> {
    const { tree, store, semiring } = this;
    const count = starts.length - 1;
    const marginals = allocate(semiring, starts[count]);
    const hosts = this.hosts(count);
    const wanted = new Uint8Array(tree.root + 1);
    hosts.forEach((host, index) => {
      if (host < 0)
        marginals[starts[index] + (starts[index + 1] - starts[index] > 1 ? this.slice[index] : 0)] = semiring.one;
      else wanted[host] = 1;
    });
    yield* this.descend(wanted, (tensor, adjoint) => {
      for (const index of tree.legs(tensor)) {
        if (hosts[index] !== tensor) continue;
        const slot = tree.marginalSlot(index);
        store.multiply(slot, tensor, adjoint);
        const { data } = store.read(slot, true);
        for (let value = 0; value < data.length; value++) marginals[starts[index] + value] = data[value];
        divideBySum(semiring, marginals, starts[index], data.length);
        store.free(slot);
      }
    });
    return marginals;
  }

  /** The same backward pass, which hands out the contraction of all the rest for each of the first `count` inputs. */
  *adjoints(count: number, receive: (tensor: number, adjoint: Scaled<T>) => void): Work<void> {
    const wanted = new Uint8Array(this.tree.root + 1).fill(1, 0, count);
    yield* this.descend(wanted, (tensor, adjoint) => receive(tensor, this.store.read(adjoint)));
  }

  /** Hands the machine's memory back. */
  release(): void {
    this.store.release();
  }

  /** Computes adjoints from the root down to the inputs that are `wanted`, and visits those with their adjoints' slots. */
  private *descend(wanted: Uint8Array, visit: (tensor: number, adjoint: number) => void): Work<void> {
    const { tree, store } = this;
    for (let step = 0; step < tree.steps; step++)
      wanted[tree.inputs + step] = wanted[tree.left(step)] | wanted[tree.right(step)];
    const passOn = (outside: number, tensor: number, other: number): void => {
      if (!wanted[tensor]) return;
      const adjoint = tree.adjointSlot(tensor);
      store.multiply(adjoint, other, outside);
      if (tensor >= tree.inputs) return;
      visit(tensor, adjoint);
      store.free(adjoint);
    };
    yield* this.backward(true, (step) => {
      const result = tree.inputs + step;
      if (!wanted[result]) return;
      const outside = tree.adjointSlot(result);
      if (result === tree.root) store.setOne(outside);
      this.withOperands(step, () => {
        passOn(outside, tree.left(step), tree.right(step));
        passOn(outside, tree.right(step), tree.left(step));
      });
      store.free(outside);
    });
  }

  /** For each of the first indices, the smallest input that has it as a leg, or −1. */
  private hosts(count: number): Int32Array {
    const { tree } = this;
    const { log2Entries } = tree;
    const hosts = new Int32Array(count).fill(-1);
    for (let tensor = 0; tensor < tree.inputs; tensor++) {
      for (const index of tree.legs(tensor)) {
        if (index < count && (hosts[index] < 0 || log2Entries[tensor] < log2Entries[hosts[index]]))
          hosts[index] = tensor;
      }
    }
    return hosts;
  }

  private *backward(consumes: boolean, visit: (step: number) => void): Work<void> {
    if (!this.ready) yield* this.contract(this.slice);
    this.ready = !consumes;
    const { backward, forwardSeconds, backwardSeconds } = this.schedule;
    yield* this.run(backward, "decoding", forwardSeconds + backwardSeconds, consumes, visit);
  }

  private *run(
    instructions: Int32Array,
    phase: Progress["phase"],
    seconds: number,
    frees: boolean,
    visit: (step: number) => void,
  ): Work<void> {
    const { tree, store } = this;
    const meter = new Meter(phase, seconds * 1e9);
    for (let at = 0; at < instructions.length; at++) {
      const operand = instructions[at] >> 2;
      const operation = instructions[at] & 3;
      if (operation === operations.free) {
        if (frees) store.free(operand);
        continue;
      }
      if (operation === operations.visit) visit(operand);
      else
        this.withOperands(operand, () =>
          store.multiply(tree.inputs + operand, tree.left(operand), tree.right(operand)),
        );
      if (meter.add(this.costs.seconds[operand] * 1e9)) yield meter.progress;
    }
  }

  /** Loads the operands of a step that are inputs, for the length of `action`. */
  private withOperands(step: number, action: () => void): void {
    const { tree, store } = this;
    const [left, right] = [tree.left(step), tree.right(step)];
    for (const operand of [left, right]) {
      if (operand < tree.stored) store.load(operand, this.slice);
      else if (operand < tree.inputs) store.setOne(operand);
    }
    action();
    if (left < tree.inputs) store.free(left);
    if (right < tree.inputs) store.free(right);
  }
}
