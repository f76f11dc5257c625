import { type Path, type Structure, tensorCount } from "../packed/structure.js";
import { balancedPath } from "./balanced.js";
import type { Effort, Pausable } from "./effort.js";
import { eliminate } from "./elimination.js";
import { type Incumbent, mostWorkFor } from "./incumbent.js";
import { minFillOrder } from "./min-fill.js";
import { identityOrder } from "./packed-lists.js";
import { neverSummed, sweepAround, without } from "./sweeps.js";

/** The work of one sweep per index on a tensor, up to and including its judgement. */
const WORK_PER_LEG = 400;

/**
 * Offers the plain elimination orders while the allowance lasts; the first is always tried. Returns the best path,
 * or one that is merely valid if every order proved hopeless, in which case the incumbent stays empty.
 */
export function* tryFirstOrders(incumbent: Incumbent, effort: Effort): Pausable<Path> {
  const { structure } = incumbent;
  const count = structure.sizes.length;
  const affordable = (): boolean => effort.remaining() > WORK_PER_LEG * structure.indices.length;
  const attempt = function* (order: Int32Array | undefined, isSweep: boolean): Pausable<void> {
    if (order) yield* incumbent.offer(yield* eliminate(structure, order, incumbent.score, effort), isSweep);
  };
  const sweepWithout = function* (ignored: Uint8Array): Pausable<Int32Array> {
    const order = sweepAround(structure, ignored);
    if (effort.spend(1e4 + 100 * structure.indices.length)) yield;
    return order;
  };
  const minFillWithout = function* (ignored: Uint8Array): Pausable<void> {
    const mostWork = Math.min(effort.remaining(), effort.isTimed() ? Infinity : 0.6 * mostWorkFor(structure));
    const rule = { stages: new Int32Array(ignored) };
    yield* attempt(yield* minFillOrder(without(structure, ignored), rule, mostWork, effort), false);
  };

  const unsummed = neverSummed(structure);
  // Open indices stay in the graph of min-fill, since they widen the tensors that they are on.
  const trivial = unsummed.map((flag, index) => flag & Number(structure.sizes[index] === 1));
  const sweep = yield* sweepWithout(unsummed);
  yield* attempt(sweep, true);

  const hubs = hubsOf(structure);
  if (hubs.includes(1) && hubs.includes(0)) {
    const ignored = hubs.map((hub, index) => hub | unsummed[index]);
    if (affordable() || !incumbent.tree) yield* attempt(yield* sweepWithout(ignored), true);
    if (affordable()) yield* minFillWithout(hubs.map((hub, index) => hub | trivial[index]));
  }
  if (affordable() && incumbent.tree) yield* attempt(sweep.toReversed(), true);
  if (affordable()) yield* attempt(identityOrder(count), true);
  if (affordable()) yield* minFillWithout(trivial);
  if (!incumbent.tree) return balancedPath(structure, sweep);
  if (affordable()) yield* attempt(identityOrder(count).reverse(), true);
  return incumbent.tree.path;
}

/** Flags the indices on so many tensors that they hide the shape of the rest, as the hub of a wheel hides its rim. */
function hubsOf(structure: Structure): Uint8Array {
  const holders = new Int32Array(structure.sizes.length);
  for (let at = 0; at < structure.indices.length; at++) holders[structure.indices[at]]++;
  const most = Math.max(32, 2 * Math.sqrt(tensorCount(structure)));
  return new Uint8Array(holders.map((count) => Number(count > most)));
}
