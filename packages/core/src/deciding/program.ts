import type { PackedNetwork } from "../packed/network.js";
import { type Order, sliceStructure } from "../packed/structure.js";
import { bytesPerElement, type Semiring } from "../semirings/semiring.js";
import type { OpenExecutor } from "../support/executor.js";
import { type Costs, costsOf, roomFor } from "./costs.js";
import { chooseSchedule, type Purpose, type Schedule, scheduleSeconds } from "./schedule.js";
import { SlotTree } from "./slot-tree.js";

/** All that a program is made from, as plain data: an order, and what it is run for. */
export interface Settings extends Order {
  readonly purpose: Purpose;
  /** The bytes that one thread may use. */
  readonly memory: number;
  /** How many backward passes are expected. */
  readonly passes: number;
  /** By default it follows the estimated time, which differs between back ends. */
  readonly slicesPerBatch?: number;
}

/** A batch of slices should outweigh the cost of sending it, and there should be few enough to keep a value for each. */
const leastBatchSeconds = 0.05;
const mostBatches = 16384;

/** Arrays of objects end well before typed arrays do. */
const longestArray = 2 ** 25;

/** An order worked out for a network and a semiring: its tree, its slices, its schedule, and what it will take. */
export class Program {
  readonly tree: SlotTree;
  readonly costs: Costs;
  /** The schedule of one slice, for its purpose. */
  readonly schedule: Schedule;
  /** The schedule that the batches run. An assignment needs the values of all slices, but the backward pass of one. */
  readonly batchSchedule: Schedule;
  readonly slices: number;
  /** Slices with the same values of the sliced output indices make one block of the result. */
  readonly blocks: number;
  readonly batchesPerBlock: number;
  /** The memory of one thread, and that of the result. */
  readonly threadBytes: number;
  readonly resultBytes: number;
  /** The sliced indices, those of the output last: the first runs fastest. */
  private readonly order: number[];
  readonly slicesPerBatch: number;

  constructor(
    /** With a network's entries, and not only its structure, whole costs get narrow lanes. */
    readonly network: Pick<PackedNetwork, "structure"> | PackedNetwork,
    readonly settings: Settings,
    private readonly semiring: Semiring<unknown>,
  ) {
    const { structure } = network;
    const { path, sliced, purpose, memory, passes } = settings;
    const { sizes, output } = structure;
    const product = (indices: Iterable<number>): number =>
      [...indices].reduce((count, index) => count * sizes[index], 1);
    const open = sliced.filter((index) => output.includes(index));
    this.order = [...sliced.filter((index) => !open.includes(index)), ...open];
    this.slices = product(sliced);
    this.blocks = product(open);
    this.tree = new SlotTree(sliceStructure(structure, sliced), path);
    this.costs = costsOf(this.tree, semiring, "buffers" in network && purpose !== "marginals" ? network : undefined);
    this.resultBytes = product(output) * bytesPerElement(semiring);
    const budget = this.costs.type ? Math.min(memory, this.costs.backend.largestWorkspace / 1.07) : memory;
    this.schedule = chooseSchedule(this.tree, this.costs, purpose, (budget - roomFor(0)) / 1.07, passes);
    this.batchSchedule =
      purpose === "walk" && this.slices > 1 ? chooseSchedule(this.tree, this.costs, "value", budget, 1) : this.schedule;
    // Slices are summed through a copy of each one's block and the running sum of its batch.
    this.threadBytes = roomFor(this.schedule.peak) + (this.slices > 1 ? (2 * this.resultBytes) / this.blocks : 0);
    const { forwardSeconds, backwardSeconds } = this.batchSchedule;
    const perBlock = this.slices / this.blocks;
    this.slicesPerBatch =
      settings.slicesPerBatch ??
      Math.ceil(Math.max(leastBatchSeconds / (forwardSeconds + backwardSeconds), perBlock / mostBatches));
    this.batchesPerBlock = Math.ceil(perBlock / this.slicesPerBatch);
  }

  /** The program of the same network and semiring under other settings. */
  with(changes: Partial<Settings>): Program {
    return new Program(this.network, { ...this.settings, ...changes }, this.semiring);
  }

  /** Whether one thread stays within its memory, and within what the runtime can address. */
  get fits(): boolean {
    const { costs, settings, threadBytes, tree } = this;
    if (costs.type)
      return threadBytes <= settings.memory && roomFor(this.schedule.peak) <= costs.backend.largestWorkspace;
    return threadBytes <= settings.memory && 2 ** tree.log2Size <= (costs.elementBytes === 8 ? 2 ** 30 : longestArray);
  }

  /** The memory of a thread that only runs batches. */
  get batchBytes(): number {
    return this.threadBytes - roomFor(this.schedule.peak) + roomFor(this.batchSchedule.peak);
  }

  get batches(): number {
    return this.blocks * this.batchesPerBlock;
  }

  /** log2 of the number of multiplications of a forward pass over all slices. */
  get log2Cost(): number {
    return this.tree.log2Cost + Math.log2(this.slices);
  }

  /** The time on one thread if memory cost nothing, and nothing were computed twice. */
  get leastSeconds(): number {
    const forward = this.schedule.forwardSeconds - this.costs.uncachedSeconds;
    return this.slices * forward * (this.settings.purpose === "marginals" ? 3 : 1);
  }

  /** The estimated time from start to answer. */
  seconds(threads = 1): number {
    const { purpose, passes } = this.settings;
    if (this.slices === 1) return scheduleSeconds(this.schedule, this.costs, passes);
    const { forwardSeconds, backwardSeconds, peak } = this.batchSchedule;
    const inTurn = Math.min(
      this.slices,
      Math.ceil(this.batches / threads) * Math.min(this.slicesPerBatch, this.slices / this.blocks),
    );
    const batches = inTurn * (forwardSeconds + backwardSeconds) + peak * this.costs.backend.secondsPerFreshByte;
    return batches + (purpose === "walk" ? passes * scheduleSeconds(this.schedule, this.costs, 1) : 0);
  }

  /** The numbers of the slices of a batch: from the first up to one before the second. */
  range(batch: number): [number, number] {
    const perBlock = this.slices / this.blocks;
    const start = Math.floor(batch / this.batchesPerBlock) * perBlock;
    const from = (batch % this.batchesPerBlock) * this.slicesPerBatch;
    return [start + from, start + Math.min(perBlock, from + this.slicesPerBatch)];
  }

  /** `fixed`, with the sliced indices at their values in a slice. */
  valuesOf(slice: number, fixed: Int32Array): Int32Array {
    const values = fixed.slice();
    let rest = slice;
    for (const index of this.order) {
      values[index] = rest % this.network.structure.sizes[index];
      rest = Math.floor(rest / this.network.structure.sizes[index]);
    }
    return values;
  }
}

/** A network with its program: all that it takes to run. */
export interface Contraction<T> {
  readonly network: PackedNetwork;
  readonly program: Program;
  readonly semiring: Semiring<T>;
  /** How full sparse tensors get is known only by computing them, so the limit is also checked while they grow. */
  readonly timeLimit: number;
  /** Where the batches go. Absent if they run on the calling thread. */
  readonly executor?: OpenExecutor;
}
