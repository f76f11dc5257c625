import {
  type ChoiceTable,
  choiceWidth,
  dimAt,
  largestDim,
  type PackedChain,
  pairwiseStarts,
  type QuadraticChain,
  type TableChain,
  unaryStarts,
  type Values,
  valuesType,
} from "../../packed/chain.js";
import { Meter, type Work } from "../../support/work.js";
import type { Stretch, Sweeper } from "../backend.js";
import { firstFreeAddress, type Kernels } from "./kernels.js";

/** Doubles per block: copied in and swept while they are still in the processor's first cache. */
const blockLength = 4096;

/** Sites per block of the backward pass, at most. */
const followLength = 4096;

/** The backward pass needs only one entry of a row, which does not repay copying a longer one. */
const longestCopiedRow = 64;

/** Streams a chain through the WebAssembly kernels in blocks, so that its length is not bound by their memory. */
export class KernelSweeper implements Sweeper {
  readonly width: number;
  private readonly choiceBytes: number;
  private readonly unaryStart: (site: number) => number;
  private readonly pairwiseStart: (site: number) => number;
  private readonly address: Record<"vector" | "spare" | "data" | "dims" | "choices", number>;
  private readonly choices: ChoiceTable;
  /** The address after the data copied in for the current block. */
  private top = 0;

  constructor(
    private readonly chain: PackedChain,
    private readonly kernels: Kernels,
  ) {
    const { length, dims } = chain;
    this.width = largestDim(dims);
    this.choiceBytes = choiceWidth(chain);
    this.unaryStart = unaryStarts(length, dims);
    this.pairwiseStart = pairwiseStarts(length, dims);
    const vectorBytes = 16 * Math.ceil(this.width / 2 + 1);
    const vector = firstFreeAddress;
    const spare = vector + vectorBytes;
    const data = spare + 2 * vectorBytes;
    const dimsAddress = data + 8 * (blockLength + 64) + vectorBytes;
    const choices = dimsAddress + 4 * (Math.max(blockLength, followLength) + 4);
    const choiceCount = 8 * blockLength + this.width;
    this.address = { vector, spare, data, dims: dimsAddress, choices };
    this.kernels.reserve(choices + 4 * choiceCount);
    const View = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array }[choiceWidth(chain)];
    this.choices = new View(this.kernels.doubles.buffer as ArrayBuffer, choices, choiceCount);
  }

  *sweep([from, to]: Stretch, vector: Float64Array, table: ChoiceTable, closeness = 0): Work<number> {
    const { chain, kernels, address, unaryStart } = this;
    const load = (first: number, end: number): number =>
      chain.kind === "tables"
        ? unaryStart(end) - unaryStart(first) + this.pairwiseStart(end) - this.pairwiseStart(first)
        : (chain.handicap ? 3 : 2) * (end - first) +
          Math.max(end - first, this.choiceCount(first, end) / 8) +
          (chain.unary ? unaryStart(end) - unaryStart(first) : 0);
    const weight = chain.kind === "tables" ? 1 : 16;
    const meter = new Meter("contracting", weight * load(from, to));
    kernels.doubles.set(vector, address.vector / 8);
    kernels.run.watchGaps(closeness);
    // Heights are at most twice a site's largest cost, so with this added they all have one exponent.
    const grid = closeness > 0 ? 6 * 2 ** Math.ceil(Math.log2(1.01 * chain.largest)) : 0;
    kernels.run.describeEnvelope(grid, (chain.kind === "quadratic" && chain.handicap?.cost) || 0);
    for (let end = to; end > from; ) {
      const sites = longestFit(end - from, (count) => load(end - count, end) <= blockLength);
      const first = end - sites;
      const choices = this.choiceCount(first, end);
      this.top = address.data;
      if (chain.kind === "quadratic") this.sweepQuadratic(chain, first, end, choices);
      else if (load(first, end) <= blockLength) this.sweepTables(chain, first, end, choices);
      else this.sweepLargeTable(chain, first);
      table.set(this.choices.subarray(0, choices), this.choiceCount(from, first));
      if (meter.add(weight * load(first, end))) yield meter.progress;
      end = first;
    }
    vector.set(kernels.doubles.subarray(address.vector / 8, address.vector / 8 + vector.length));
    return kernels.run.leastGap();
  }

  follow([from, to]: Stretch, table: ChoiceTable, firstState: number, values: Values): number {
    const { kernels, address } = this;
    const { dims } = this.chain;
    let state = firstState;
    for (let first = from; first < to; ) {
      const start = this.choiceCount(from, first);
      const sites = dimAt(dims, first - 1) > longestCopiedRow ? 1 : this.sitesToFollow(first, to);
      if (sites === 1) {
        state = table[start + state];
        values[first++] = state;
        continue;
      }
      this.choices.set(table.subarray(start, start + this.choiceCount(first, first + sites)));
      const dimStep = this.putDims(first, first + sites);
      state = kernels.run.followChoices(
        sites,
        address.dims,
        dimStep,
        address.choices,
        this.choiceBytes,
        state,
        address.data,
      );
      values.set(new (valuesType(dims))(kernels.doubles.buffer as ArrayBuffer, address.data, sites), first);
      first += sites;
    }
    return state;
  }

  release(): void {
    this.kernels.release();
  }

  private sitesToFollow(first: number, to: number): number {
    const fits = (count: number): boolean =>
      this.choiceCount(first, first + count) <= Math.min(8 * blockLength, longestCopiedRow * count);
    return longestFit(Math.min(followLength, to - first), fits);
  }

  private choiceCount(first: number, end: number): number {
    return this.unaryStart(end - 1) - this.unaryStart(first - 1);
  }

  /** Copies numbers in, zeros for an absent list, and returns their address. */
  private put(source: Float64Array | undefined, from: number, to: number): number {
    const start = this.top;
    if (source) this.kernels.doubles.set(source.subarray(from, to), start / 8);
    else this.kernels.doubles.fill(0, start / 8, start / 8 + to - from);
    this.top += 16 * Math.ceil((to - from) / 2);
    return start;
  }

  /** Copies in the dimensions of a block and of the site before it, and returns the step between them. */
  private putDims(first: number, end: number): number {
    const { dims } = this.chain;
    if (typeof dims === "number") this.kernels.integers[this.address.dims / 4] = dims;
    else this.kernels.integers.set(dims.subarray(first - 1, end), this.address.dims / 4);
    return typeof dims === "number" ? 0 : 1;
  }

  private sweepTables(chain: TableChain, first: number, end: number, choices: number): void {
    const { kernels, address, choiceBytes } = this;
    const [unaryFrom, unaryTo] = [this.unaryStart(first), this.unaryStart(end)];
    const [pairwiseFrom, pairwiseTo] = [this.pairwiseStart(first), this.pairwiseStart(end)];
    const pairwise = this.put(chain.pairwise, pairwiseFrom, pairwiseTo);
    const unary = this.put(chain.unary, unaryFrom, unaryTo);
    if (chain.dims === 2) {
      kernels.run.sweepBinaryTables(end - first, unary, pairwise, address.vector, address.choices);
      return;
    }
    kernels.run.sweepTables(
      end - first,
      address.dims,
      this.putDims(first, end),
      unary + 8 * (unaryTo - unaryFrom),
      pairwise + 8 * (pairwiseTo - pairwiseFrom),
      address.vector,
      address.spare,
      address.choices + choices * choiceBytes,
      choiceBytes,
    );
  }

  /** A table that is larger than a block goes through some rows at a time. */
  private sweepLargeTable(chain: TableChain, site: number): void {
    const { kernels, address, choiceBytes } = this;
    const rows = dimAt(chain.dims, site - 1);
    const columns = dimAt(chain.dims, site);
    const unary = this.put(chain.unary, this.unaryStart(site), this.unaryStart(site + 1));
    kernels.run.prepareVector(columns, address.vector, unary, address.spare, true);
    const batch = Math.max(1, Math.floor(blockLength / columns));
    for (let row = 0, start = this.pairwiseStart(site); row < rows; row += batch) {
      const count = Math.min(batch, rows - row);
      this.top = address.data;
      const matrix = this.put(chain.pairwise, start + row * columns, start + (row + count) * columns);
      kernels.run.minPlusRows(
        count,
        columns,
        matrix,
        address.spare,
        address.vector + 8 * row,
        address.choices + row * choiceBytes,
        choiceBytes,
      );
    }
  }

  private sweepQuadratic(chain: QuadraticChain, first: number, end: number, choices: number): void {
    const { kernels, address, choiceBytes } = this;
    const coupling = this.put(chain.coupling, first - 1, end - 1);
    if (chain.dims === 2 && !chain.unary && !(chain.diagonal && chain.linear)) {
      const linear = this.put(chain.linear ?? chain.diagonal, first, end);
      kernels.run.sweepBinaryQuadratic(
        end - first,
        chain.spins ? -1 : 0,
        linear,
        coupling,
        address.vector,
        address.choices,
      );
      return;
    }
    const square = this.put(chain.diagonal, first, end);
    const linear = this.put(chain.linear, first, end);
    const [unaryFrom, unaryTo] = [this.unaryStart(first), this.unaryStart(end)];
    const unaryEnd = chain.unary ? this.put(chain.unary, unaryFrom, unaryTo) + 8 * (unaryTo - unaryFrom) : 0;
    if (chain.handicap) kernels.integers.set(chain.handicap.values.subarray(first, end), this.top / 4);
    kernels.run.sweepEnvelope(
      end - first,
      address.dims,
      this.putDims(first, end),
      square,
      linear,
      coupling,
      unaryEnd,
      chain.handicap ? this.top : 0,
      address.vector,
      address.spare,
      address.choices + choices * choiceBytes,
      choiceBytes,
    );
  }
}

/** The largest count up to `most` that fits, found by bisection; 1 if none does. */
function longestFit(most: number, fits: (count: number) => boolean): number {
  if (most === 1 || !fits(2)) return 1;
  let low = 2;
  let high = Math.min(most, blockLength);
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (fits(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}
