import type { Backend } from "../backends/backend.js";
import { multiplyOnHeap } from "../backends/heap-product.js";
import { secondsPerJoinedPair } from "../deciding/costs.js";
import type { Contraction } from "../deciding/program.js";
import type { SlotTree } from "../deciding/slot-tree.js";
import { forEachIteration, iterations, type Loop } from "../packed/loops.js";
import type { PackedNetwork, SparseEntries } from "../packed/network.js";
import { algebraOf } from "../semirings/algebra.js";
import { allocate, bytesPerElement, type Elements, type Semiring } from "../semirings/semiring.js";
import { LimitError } from "../support/errors.js";
import { formatBytes, formatSeconds } from "../support/limits.js";
import { type JoinGuard, joinProduct } from "./join.js";
import { joinDecision } from "./join-decision.js";
import { gatherLeaf, leafLifter } from "./leaf.js";
import { countNonZero, type HeapTensor, type SparseTensor, toDense, toSparse } from "./sparse.js";
import { denseDecision, type Options, type Scaled, type Store } from "./store.js";

/** A dense tensor is listed entry by entry once no more than this share of it is non-zero. */
const sparseShare = 1 / 8;

function plainProduct<T>(
  loops: readonly Loop[],
  left: Elements<T>,
  right: Elements<T>,
  result: Elements<T>,
  { add, multiply, zero }: Semiring<T>,
): void {
  forEachIteration(loops, (a, b, c) => {
    // Skipping keeps the zero itself in the result, where it can be recognised; NaN must still come through.
    if (typeof zero !== "number" && (left[a] === zero || right[b] === zero)) return;
    const term = multiply(left[a], right[b]);
    result[c] = result[c] === zero ? term : add(result[c], term);
  });
}

/** Has the back end multiply two tensors. Returns false where that is not possible or not worth it. */
function borrowedProduct<T>(
  backend: Backend,
  loops: readonly Loop[],
  tensors: readonly Elements<T>[],
  semiring: Semiring<T>,
): boolean {
  const [left, right, result] = tensors;
  const bytes = 8 * (left.length + right.length + result.length);
  if (iterations(loops) < 1024 || bytes > backend.largestWorkspace) return false;
  const type = algebraOf(semiring)?.name;
  if (!type || !(left instanceof Float64Array && right instanceof Float64Array && result instanceof Float64Array))
    return false;
  multiplyOnHeap(backend, { type, loops, left, right, result });
  return true;
}

/** Dense and sparse tensors on the ordinary heap, in any semiring. */
export class HeapStore<T> implements Store<T> {
  private readonly tensors = new Map<number, HeapTensor<T>>();
  private bytes = 0;
  private readonly guard: JoinGuard;
  private readonly network: PackedNetwork;
  private readonly tree: SlotTree;
  private readonly backend: Backend;

  constructor(
    { network, program, timeLimit }: Contraction<unknown>,
    public semiring: Semiring<T>,
  ) {
    [this.network, this.tree, this.backend] = [network, program.tree, program.costs.backend];
    const { memory } = program.settings;
    this.guard = {
      pairs: (count) => {
        if (count * secondsPerJoinedPair <= timeLimit) return;
        const need = `${count} pairs of entries, about ${formatSeconds(count * secondsPerJoinedPair)}`;
        throw new LimitError(`a sparse step would join ${need}; the limit is ${formatSeconds(timeLimit)}`, "timeLimit");
      },
      entries: (count, legs) => {
        if (network.sparse.size === 0 || this.bytes + count * (bytesPerElement(semiring) + 4 * legs) <= memory) return;
        throw new LimitError(
          `sparse tensors filled in beyond the estimate, past the limit of ${formatBytes(memory)}`,
          "memory",
        );
      },
    };
  }

  load(tensor: number, assignment: Int32Array): void {
    const { network, tree, semiring } = this;
    const lift = leafLifter(network, tensor, semiring);
    const entries = network.sparse.get(tensor);
    if (entries) {
      this.put(tensor, this.sparseLeaf(tensor, entries, assignment, lift));
      return;
    }
    const values = allocate(semiring, tree.entries(tensor));
    gatherLeaf(network, tree, tensor, assignment, lift, values);
    this.put(tensor, { legs: tree.legs(tensor), values });
  }

  setOne(slot: number): void {
    this.put(slot, { legs: this.tree.legs(slot), values: allocate(this.semiring, 1, this.semiring.one) });
  }

  multiply(result: number, left: number, right: number): void {
    const { tree, semiring } = this;
    const { sizes } = tree.structure;
    const legs = tree.legs(result);
    const [a, b] = [this.get(left), this.get(right)];
    if (a.columns || b.columns) {
      // An adjoint can have a leg that neither operand has, along which it is constant.
      const missing = legs.filter((leg) => !a.legs.includes(leg) && !b.legs.includes(leg));
      let other = this.sparse(right);
      if (missing.length > 0) {
        const ones = {
          legs: missing,
          values: allocate(
            semiring,
            missing.reduce((product, leg) => product * sizes[leg], 1),
            semiring.one,
          ),
        };
        const widened = joinProduct(
          Int32Array.of(...b.legs, ...missing),
          other,
          toSparse(ones, sizes, semiring),
          sizes,
          semiring,
          this.guard,
        );
        other = toSparse(widened, sizes, semiring);
      }
      this.put(result, this.thinned(joinProduct(legs, this.sparse(left), other, sizes, semiring, this.guard)));
      return;
    }
    this.guard.entries(tree.entries(result), 0);
    const values = allocate(semiring, tree.entries(result));
    const loops = tree.loops(result, left, right);
    if (!borrowedProduct(this.backend, loops, [a.values, b.values, values], semiring))
      plainProduct(loops, a.values, b.values, values, semiring);
    this.put(result, this.thinned({ legs, values }));
  }

  /** The stored entries themselves, where they are numbers. */
  view(slot: number): Float64Array {
    return this.get(slot).values as Elements<number> as Float64Array;
  }

  read(slot: number): Scaled<T> {
    return { data: toDense(this.get(slot), this.tree.structure.sizes, this.semiring), exponent: 0 };
  }

  decide(step: number): (assignment: Int32Array) => Options<T> {
    const { tree, semiring } = this;
    const [left, right] = [tree.left(step), tree.right(step)];
    const [a, b] = [this.get(left), this.get(right)];
    if (!a.columns && !b.columns)
      return denseDecision(tree, step, semiring, (i, j) => semiring.multiply(a.values[i], b.values[j]));
    return joinDecision(
      tree.legs(tree.inputs + step),
      this.sparse(left),
      this.sparse(right),
      tree.structure.sizes,
      semiring,
    );
  }

  free(slot: number): void {
    this.bytes -= this.bytesOf(this.get(slot));
    this.tensors.delete(slot);
  }

  clear(): void {
    this.tensors.clear();
    this.bytes = 0;
  }

  release(): void {
    this.clear();
  }

  private get(slot: number): HeapTensor<T> {
    return this.tensors.get(slot) as HeapTensor<T>;
  }

  private put(slot: number, tensor: HeapTensor<T>): void {
    this.tensors.set(slot, tensor);
    this.bytes += this.bytesOf(tensor);
  }

  private bytesOf({ values, columns }: HeapTensor<T>): number {
    return values.length * (bytesPerElement(this.semiring) + 4 * (columns?.length ?? 0));
  }

  private sparse(slot: number): SparseTensor<T> {
    return toSparse(this.get(slot), this.tree.structure.sizes, this.semiring);
  }

  /** In a network with sparse tensors, the plan counts on results that are mostly zero being kept sparse. */
  private thinned(tensor: HeapTensor<T>): HeapTensor<T> {
    const { columns, values } = tensor;
    if (columns || this.network.sparse.size === 0 || values.length < 64) return tensor;
    const isThin = countNonZero(values, this.semiring) <= sparseShare * values.length;
    return isThin ? toSparse(tensor, this.tree.structure.sizes, this.semiring) : tensor;
  }

  private sparseLeaf(
    tensor: number,
    { count, columns }: SparseEntries,
    assignment: Int32Array,
    lift: (entry: number, position: number) => T,
  ): SparseTensor<T> {
    const { network, tree } = this;
    const { starts, indices, sizes } = tree.structure;
    const own = indices.subarray(starts[tensor], starts[tensor + 1]);
    const source = network.buffers[network.bufferOf[tensor]] as ArrayLike<number>;
    let kept: Int32Array | undefined;
    own.forEach((index, axis) => {
      if (sizes[index] > 1) return;
      kept = (kept ?? new Int32Array(count).map((_, entry) => entry)).filter(
        (entry) => columns[axis][entry] === assignment[index],
      );
    });
    const values = allocate(this.semiring, kept?.length ?? count);
    for (let entry = 0; entry < values.length; entry++) {
      const position = kept ? kept[entry] : entry;
      values[entry] = lift(source.length === 0 ? 1 : source[position], position);
    }
    const legs = tree.legs(tensor);
    const columnOf = (leg: number): Int32Array => {
      const column = columns[own.indexOf(leg)];
      return kept ? kept.map((entry) => column[entry]) : column;
    };
    return { legs, values, columns: Array.from(legs, columnOf) };
  }
}
