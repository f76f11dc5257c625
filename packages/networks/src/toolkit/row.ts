import { InputError } from "@melocoton/core";
import { checkKeys, type Row, type SignalPool, show } from "@melocoton/core/internal";
import type { LayerDefinition } from "./layer-definition.js";
import { SignalNumbers } from "./signal-numbers.js";
import { positionsByValue } from "./variables.js";

/** Returns a cost that a user's function gave, if it is one. */
export function checkCost(cost: unknown, place: () => string): number {
  if (typeof cost === "number" && cost > -Infinity) return cost;
  throw new InputError(`${place()}: expected a finite cost, or Infinity to forbid, found ${show(cost)}`);
}

/** At each position, this many transitions are searched for a misspelt key, which would be dropped. */
const checkedTransitions = 64;

/** A user's layer as the engine takes it: it calls their functions with their own values, and checks what they give. */
export class LayerRow<Signal = unknown, Value = unknown> implements Row<Signal> {
  readonly name: string;
  readonly place: string;
  readonly start: Signal;
  readonly key: ((signal: Signal) => unknown) | undefined;
  readonly maxSignals: number;
  sent: Signal;
  /** A remark on a step that gave `cost: undefined`, once one has. */
  note: string | undefined;
  private readonly checked: Int32Array;

  /** `over` has the numbers of the definition's variables. */
  constructor(
    readonly definition: LayerDefinition<Signal, Value>,
    readonly over: readonly number[],
    place = `the layer ${show(definition.name)}`,
  ) {
    this.name = definition.name;
    this.place = place;
    this.start = definition.start;
    this.sent = definition.start;
    this.key = definition.key;
    this.maxSignals = definition.maxSignals ?? Infinity;
    this.checked = new Int32Array(definition.over.length);
  }

  /** Names a step in an error. */
  where(position: number): string {
    const variable = this.definition.over[position];
    return variable ? `${this.place} at ${show(variable.name)}` : this.place;
  }

  listed(signal: Signal, position: number): number[] | undefined {
    const { values, over } = this.definition;
    if (!values) return undefined;
    const given = values(signal, position);
    if (typeof given?.[Symbol.iterator] !== "function")
      throw new InputError(`${this.where(position)}: values must give a list of values, not ${show(given)}`);
    const positionsOf = positionsByValue(over[position]);
    const listed: number[] = [];
    let isRising = true;
    for (const value of given) {
      const positions = positionsOf.get(value);
      // One list may serve variables with different values, but a value that none of them has is a slip.
      if (!positions && !over.some((variable) => positionsByValue(variable).has(value)))
        throw new InputError(`${this.where(position)}: values gave ${show(value)}, which none of its variables has`);
      for (let at = 0; positions && at < positions.length; at++) {
        isRising &&= listed.length === 0 || listed[listed.length - 1] < positions[at];
        listed.push(positions[at]);
      }
    }
    return isRising ? listed : inRisingOrder(listed);
  }

  step(signal: Signal, value: number, position: number): number {
    const { definition } = this;
    const transition = definition.step(signal, definition.over[position].values[value], position);
    if (transition === undefined) return Infinity;
    if (typeof transition !== "object" || transition === null || !("signal" in transition)) {
      throw new InputError(
        `${this.where(position)}: a step returns { signal, cost }, or undefined to reject, not ${show(transition)}`,
      );
    }
    if (this.checked[position] < checkedTransitions) this.checkFields(transition, position);
    const { cost } = transition;
    this.sent = transition.signal;
    if (Number.isNaN(this.sent) && !this.key)
      throw new InputError(`${this.where(position)}: the step gave the signal NaN`);
    if (typeof cost === "number" && cost > -Infinity) return cost;
    if (cost !== undefined) return this.checkedCost(cost, position);
    if (this.note === undefined && "cost" in transition) {
      const taken = show(definition.over[position].values[value]);
      this.note = `${this.where(position)} = ${taken} gave cost: undefined, which counts as 0; is a look-up out of range?`;
    }
    return 0;
  }

  follow(signal: Signal, value: number, position: number): number {
    return this.listed(signal, position)?.includes(value) === false ? Infinity : this.step(signal, value, position);
  }

  end(signal: Signal): number {
    const verdict = this.definition.end ? this.definition.end(signal) : true;
    return typeof verdict === "boolean"
      ? verdict
        ? 0
        : Infinity
      : checkCost(verdict, () => `the end of ${this.place}`);
  }

  bound(signal: Signal, position: number): number | undefined {
    if (!this.definition.bound) return undefined;
    const bound = this.definition.bound(signal, position);
    if (typeof bound === "number" && !Number.isNaN(bound)) return bound;
    throw new InputError(`${this.where(position)}: bound must give a number, not ${show(bound)}`);
  }

  newPool(expected: number): SignalPool<Signal> {
    return new SignalNumbers(this, expected);
  }

  unsteady(): Error {
    return new InputError(
      `${this.place} rejected a step that it had accepted; its functions must depend on their arguments alone, and its key must tell apart signals that go on differently`,
    );
  }

  /** The signal before each step and the cost of each step and of the end, as far as the layer accepts an assignment. */
  walk(positions: ArrayLike<number>): { signals: Signal[]; costs: number[] } {
    const [signals, costs] = [[this.start], [] as number[]];
    for (const [position, variable] of this.over.entries()) {
      costs.push(this.follow(signals[position], positions[variable], position));
      if (costs[position] === Infinity) return { signals, costs };
      signals.push(this.sent);
    }
    costs.push(this.end(signals[this.over.length]));
    return { signals, costs };
  }

  /** Throws if the layer does better on an assignment than its bound allows. `sign` is −1 when maximising. */
  checkBound(positions: ArrayLike<number>, sign: number): void {
    const { signals, costs } = this.walk(positions);
    if (costs.includes(Infinity)) return;
    let [rest, magnitude] = [costs[this.over.length], Math.abs(costs[this.over.length])];
    for (let position = this.over.length - 1; position >= 0; position--) {
      rest += costs[position];
      magnitude += Math.abs(costs[position]);
      const bound = this.bound(signals[position], position);
      if (bound === undefined || sign * (bound - rest) <= 1e-12 * magnitude) continue;
      throw new InputError(
        `${this.where(position)}: its bound is ${bound}, but there is a way on that adds ${rest}; a bound must be ${sign > 0 ? "at most" : "at least"} what any way adds`,
      );
    }
  }

  private checkFields(transition: object, position: number): void {
    this.checked[position]++;
    for (const key in transition)
      if (key !== "signal" && key !== "cost") checkKeys(transition, ["signal", "cost"], this.where(position));
  }

  /** Kept apart from `step`, where the closure would be made on every call. */
  private checkedCost(cost: unknown, position: number): number {
    return checkCost(cost, () => this.where(position));
  }
}

/** Sorts without repeats. Most lists have a few entries, on which the built-in sort is slow. */
function inRisingOrder(list: number[]): number[] {
  if (list.length > 32) return [...new Set(Int32Array.from(list).sort())];
  const sorted: number[] = [];
  for (const entry of list) {
    if (sorted.includes(entry)) continue;
    let at = sorted.length;
    for (; at > 0 && sorted[at - 1] > entry; at--) sorted[at] = sorted[at - 1];
    sorted[at] = entry;
  }
  return sorted;
}
