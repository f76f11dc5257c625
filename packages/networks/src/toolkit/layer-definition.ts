import type { Variable } from "./variables.js";

/** What a step passes on. */
export interface Transition<Signal> {
  /** The outgoing signal. */
  readonly signal: Signal;
  /** What the step adds to the objective. Default 0. */
  readonly cost?: number;
}

/** A layer that passes a signal along some variables, as the S layer passes each value to its neighbour. */
export interface LayerDefinition<Signal, Value> {
  /** Names the layer in errors and reports. */
  readonly name: string;
  /** The variables, in the order in which the signal meets them. */
  readonly over: readonly Variable<Value>[];
  /** The signal that enters the first variable. */
  readonly start: Signal;
  /**
   * Given the incoming signal and the value of `over[position]`, gives the outgoing signal and a cost, or `undefined`
   * to reject. It must leave the incoming signal unchanged.
   */
  readonly step: (signal: Signal, value: Value, position: number) => Transition<NoInfer<Signal>> | undefined;
  /** Accepts or rejects the last signal, or accepts it at a cost. Default: accepts all. */
  readonly end?: (signal: Signal) => boolean | number;
  /**
   * Signals with equal keys count as one. By default primitives, arrays, plain objects, sets and maps are compared by
   * their contents; anything else needs a key.
   */
  readonly key?: (signal: Signal) => string | number | bigint;
  /**
   * The most signals at any one place, beyond which the layer is taken to have run away. Default 1,000,000; for signals
   * that are made on demand, as many as `memory` holds.
   */
  readonly maxSignals?: number;
  /** The only values that `step` could accept here. It is not asked about the others, which are rejected. */
  readonly values?: (signal: Signal, position: number) => Iterable<NoInfer<Value>>;
  /** `formulate` does not unroll the layer. Its signals are made as the contraction reaches them. */
  readonly onDemand?: boolean;
  /**
   * The best that this layer can still add, from before `position` to its end, in the formulation's sense: no way on
   * may do better. It prunes the signals of an `onDemand` layer, the more the closer it is.
   */
  readonly bound?: (signal: Signal, position: number) => number;
}
