import { blockBytes, type Numbers, type Product, type Range, type Workspace } from "../backends/backend.js";
import type { Contraction } from "../deciding/program.js";
import type { SlotTree } from "../deciding/slot-tree.js";
import { type PackedNetwork, storedKinds } from "../packed/network.js";
import { type Algebra, algebraOf } from "../semirings/algebra.js";
import type { Semiring } from "../semirings/semiring.js";
import { Arena } from "./arena.js";
import { gatherLeaf, leafLifter } from "./leaf.js";
import { denseDecision, type NumberStore, type Options, type Scaled, type Store } from "./store.js";

/** Dense tensors that stay in a back end's workspace from their first step to their last. */
export abstract class ArenaStore<T, Stored extends Numbers = Float64Array> implements Store<T> {
  protected readonly workspace: Workspace;
  protected readonly network: PackedNetwork;
  protected readonly tree: SlotTree;
  private readonly arena: Arena;
  protected readonly elementBytes: number;

  /** All tensors together take at most `bytes`. */
  constructor(
    { network, program }: Contraction<unknown>,
    public semiring: Semiring<T>,
    bytes: number,
    private readonly Type: {
      new (buffer: ArrayBuffer, offset: number, length: number): Numbers;
      BYTES_PER_ELEMENT: number;
    } = Float64Array,
  ) {
    [this.network, this.tree, this.elementBytes] = [network, program.tree, program.costs.elementBytes];
    this.workspace = program.costs.backend.open(bytes);
    const { doubles } = this.workspace;
    this.arena = new Arena(this.tree.slots, doubles.length, (to, from, length) =>
      doubles.copyWithin(to, from, from + length),
    );
  }

  abstract load(tensor: number, assignment: Int32Array): void;
  abstract setOne(slot: number): void;
  abstract read(slot: number): Scaled<T>;
  abstract decide(step: number): (assignment: Int32Array) => Options<T>;
  protected abstract arithmetic(): Pick<Product, "type" | "modulus">;

  multiply(result: number, left: number, right: number): void {
    const { tree } = this;
    const { type, modulus } = this.arithmetic();
    // Making room may move the operands.
    const target = this.allocate(result, tree.entries(left) >= tree.entries(right) ? left : right);
    this.workspace.multiply({
      type,
      modulus,
      loops: tree.loops(result, left, right),
      left: this.view(left),
      right: this.view(right),
      result: target,
    });
  }

  /** The stored numbers themselves, valid until the next operation. */
  view(slot: number): Stored {
    const {
      Type,
      workspace: { doubles },
    } = this;
    const length = (this.tree.entries(slot) * this.elementBytes) / Type.BYTES_PER_ELEMENT;
    return new Type(doubles.buffer as ArrayBuffer, doubles.byteOffset + 8 * this.arena.offsets[slot], length) as Stored;
  }

  /** Where the numbers are doubles: the range of the magnitudes that are not zero. */
  positiveRange(slot: number): Range {
    return this.workspace.positiveRange(this.view(slot) as Float64Array);
  }

  free(slot: number): void {
    this.arena.free(slot);
  }

  clear(): void {
    this.arena.clear();
  }

  release(): void {
    this.workspace.release();
  }

  protected allocate(slot: number, awayFrom?: number): Stored {
    this.arena.allocate(slot, blockBytes(this.tree.entries(slot) * this.elementBytes) / 8, awayFrom);
    return this.view(slot);
  }
}

/** The store for reals, logarithms and min-plus. */
export class DoubleStore extends ArenaStore<number> implements NumberStore {
  private readonly known = new Map<Semiring<number>, Pick<Product, "type">>();

  load(tensor: number, assignment: Int32Array): void {
    const { network, semiring } = this;
    const kind = storedKinds[network.kinds[tensor]];
    const asStored =
      kind === "elements" ||
      (kind === "costs" && this.arithmetic().type === "minPlus" && (semiring.costScale ?? 1) === 1);
    const lift = asStored ? undefined : leafLifter(network, tensor, semiring);
    gatherLeaf(network, this.tree, tensor, assignment, lift, this.allocate(tensor), this.workspace);
  }

  setOne(slot: number): void {
    this.allocate(slot)[0] = this.semiring.one;
  }

  read(slot: number): Scaled<number> {
    return { data: this.view(slot).slice(), exponent: 0 };
  }

  decide(step: number): (assignment: Int32Array) => Options<number> {
    const [left, right] = [this.view(this.tree.left(step)), this.view(this.tree.right(step))];
    const isReal = this.arithmetic().type === "real";
    return denseDecision(this.tree, step, this.semiring, (a, b) => (isReal ? left[a] * right[b] : left[a] + right[b]));
  }

  protected arithmetic(): Pick<Product, "type"> {
    const arithmetic = this.known.get(this.semiring) ?? { type: (algebraOf(this.semiring) as Algebra).name };
    this.known.set(this.semiring, arithmetic);
    return arithmetic;
  }
}

/** The store for complex numbers and tallies, whose two `fields` each make a plane of doubles. */
export class PairStore<Field extends string> extends ArenaStore<Record<Field, number>> {
  private readonly algebra = algebraOf(this.semiring) as Algebra;

  constructor(
    contraction: Contraction<unknown>,
    semiring: Semiring<Record<Field, number>>,
    bytes: number,
    private readonly fields: readonly [Field, Field],
  ) {
    super(contraction, semiring, bytes);
  }

  load(tensor: number, assignment: Int32Array): void {
    const { network, tree } = this;
    const lift = leafLifter(network, tensor, this.semiring);
    const planes = this.allocate(tensor);
    this.fields.forEach((field, plane) => {
      gatherLeaf(
        network,
        tree,
        tensor,
        assignment,
        (entry, position) => lift(entry, position)[field],
        planes.subarray((plane * planes.length) / 2),
      );
    });
  }

  setOne(slot: number): void {
    this.allocate(slot).set(this.fields.map((field) => this.semiring.one[field]));
  }

  read(slot: number): Scaled<Record<Field, number>> {
    const element = this.elementsOf(slot);
    return { data: Array.from({ length: this.tree.entries(slot) }, (_, at) => element(at)), exponent: 0 };
  }

  decide(step: number): (assignment: Int32Array) => Options<Record<Field, number>> {
    const [left, right] = [this.elementsOf(this.tree.left(step)), this.elementsOf(this.tree.right(step))];
    return denseDecision(this.tree, step, this.semiring, (a, b) => this.semiring.multiply(left(a), right(b)));
  }

  protected arithmetic(): Pick<Product, "type" | "modulus"> {
    return { type: this.algebra.name, modulus: this.algebra.modulus };
  }

  private elementsOf(slot: number): (at: number) => Record<Field, number> {
    const planes = this.view(slot);
    const [first, second] = this.fields;
    return (at) => {
      const element = { ...this.semiring.one };
      element[first] = planes[at];
      element[second] = planes[planes.length / 2 + at];
      return element;
    };
  }
}
