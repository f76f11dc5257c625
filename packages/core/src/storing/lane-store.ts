import { forbiddenIn, type Lanes, type Product } from "../backends/backend.js";
import { type Spreads, spreadsOf } from "../deciding/lanes.js";
import type { Contraction } from "../deciding/program.js";
import { storedKinds } from "../packed/network.js";
import { minPlus } from "../semirings/numbers.js";
import { ArenaStore } from "./arena-store.js";
import { gatherLeaf } from "./leaf.js";
import { denseDecision, type Options, type Scaled } from "./store.js";

/**
 * Whole costs in min-plus, in narrow lanes. A slot holds its costs less a floor of its own. `laneType` has shown that
 * the operands of every step fit once each has lost its least entry, which is taken out only when they might not.
 */
export class LaneStore extends ArenaStore<number, Lanes> {
  private readonly floors: Float64Array;
  /** A bound on each slot's largest entry that is not forbidden. */
  private readonly ceilings: Float64Array;
  private readonly spreads: Spreads;
  private readonly forbidden: number;

  constructor(contraction: Contraction<unknown>, bytes: number, Type: Uint16ArrayConstructor | Uint32ArrayConstructor) {
    super(contraction, minPlus, bytes, Type);
    this.floors = new Float64Array(this.tree.root + 1);
    this.ceilings = new Float64Array(this.tree.root + 1);
    this.spreads = spreadsOf(this.network) as Spreads;
    this.forbidden = forbiddenIn(Type);
  }

  load(tensor: number, assignment: Int32Array): void {
    const { network, forbidden } = this;
    const least = this.spreads.least[tensor];
    const lift =
      storedKinds[network.kinds[tensor]] === "ones"
        ? (mark: number): number => (mark === 0 ? forbidden : 0)
        : (cost: number): number => (cost === Infinity ? forbidden : cost - least);
    gatherLeaf(network, this.tree, tensor, assignment, lift, this.allocate(tensor));
    this.floors[tensor] = least;
    this.ceilings[tensor] = this.spreads.spread[tensor];
  }

  setOne(slot: number): void {
    this.allocate(slot)[0] = 0;
  }

  override multiply(result: number, left: number, right: number): void {
    const { floors, ceilings } = this;
    this.makeRoom(left, right);
    super.multiply(result, left, right);
    floors[result] = floors[left] + floors[right];
    ceilings[result] = ceilings[left] + ceilings[right];
  }

  read(slot: number): Scaled<number> {
    const data = new Float64Array(this.tree.entries(slot));
    this.workspace.widen(this.view(slot), this.floors[slot], data);
    return { data, exponent: 0 };
  }

  decide(step: number): (assignment: Int32Array) => Options<number> {
    const { tree, forbidden } = this;
    const [left, right] = [this.view(tree.left(step)), this.view(tree.right(step))];
    return denseDecision(tree, step, minPlus, (a, b) =>
      left[a] === forbidden || right[b] === forbidden ? Infinity : left[a] + right[b],
    );
  }

  protected arithmetic(): Pick<Product, "type"> {
    return { type: this.elementBytes === 2 ? "minPlus16" : "minPlus32" };
  }

  private makeRoom(left: number, right: number): void {
    const { floors, ceilings } = this;
    for (const slot of ceilings[left] > ceilings[right] ? [left, right] : [right, left]) {
      if (ceilings[left] + ceilings[right] < this.forbidden) return;
      const { least, largest } = this.workspace.lower(this.view(slot));
      floors[slot] += least;
      ceilings[slot] = largest - least;
    }
    if (ceilings[left] + ceilings[right] >= this.forbidden)
      throw new RangeError("costs spread further than their bound allows");
  }
}
