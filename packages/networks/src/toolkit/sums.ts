// Linear constraints, of formulations and of problem files alike. The signal is the sum so far.
import { InputError, LimitError } from "@melocoton/core";
import { RunningSum, type Sum, show, type Work } from "@melocoton/core/internal";
import { LayerRow } from "./row.js";
import { mostSteps, type Unrolled, unroll } from "./unroll.js";
import type { Variable } from "./variables.js";

/** A sum before its variables have numbers. */
export interface SumDefinition extends Omit<Sum, "over"> {
  readonly name: string;
  readonly variables: readonly Variable[];
  /** No more steps than this come of unrolling it. */
  readonly steps: number;
}

/** A sum of a problem. */
export interface NamedSum extends Sum, SumDefinition {
  /** Whether it is among those of {@link heavyAmong}. */
  readonly isHeavy: boolean;
}

/** Unrolling more steps than this takes longer than setting up a pruned sweep. */
const lightSteps = 2e4;

/**
 * The sums that are better left to the question, which may need few of their signals: those with many steps, and those
 * that run side by side over most of the variables, so that their signals multiply to many.
 */
export function heavyAmong(sums: readonly SumDefinition[], variables: number): Set<SumDefinition> {
  const broad = sums.filter((sum) => 2 * sum.variables.length > variables);
  const valuesOf = ({ addends }: SumDefinition): number => addends.reduce((count, own) => count + own.length, 0);
  const together = broad.reduce((steps, sum, at) => steps * (sum.steps / (at > 0 ? valuesOf(sum) : 1)), 1);
  return new Set([...sums.filter(({ steps }) => steps > lightSteps), ...(together > lightSteps ? broad : [])]);
}

/** Checks that a sum is of whole numbers, which doubles add exactly. */
export function defineSum<Value>(
  name: string,
  variables: readonly Variable<Value>[],
  addend: (value: Value, position: number) => number,
  { min = -Infinity, max = Infinity }: { readonly min?: number; readonly max?: number },
): SumDefinition {
  let reach = 0;
  const addends = variables.map((variable, position) => {
    const amounts = variable.values.map((value) => addend(value, position));
    const broken = amounts.findIndex((amount) => !Number.isInteger(amount));
    if (broken >= 0) {
      throw new InputError(
        `${name}: the value ${show(variable.values[broken])} of ${show(variable.name)} adds ${amounts[broken]}, which is not a whole number; scale the constraint`,
      );
    }
    reach += amounts.reduce((most, amount) => Math.max(most, Math.abs(amount)), 0);
    return amounts;
  });
  if (reach > Number.MAX_SAFE_INTEGER)
    throw new InputError(`${name}: its sums pass 2^53, beyond which they are not exact`);
  return { name, variables, addends, min, max, steps: new RunningSum(addends, min, max).pairs() };
}

/** A sum as a layer. It rejects as soon as the rest cannot reach the bounds. */
class SumRow extends LayerRow<number> {
  private readonly running: RunningSum;

  constructor(private readonly sum: NamedSum) {
    const { name, variables, over, addends, min, max } = sum;
    const end = (total: number): boolean => over.length > 0 || (total >= min && total <= max);
    // Only the limit on steps applies, since a file cannot raise maxSignals.
    super({ name, over: variables, start: 0, step: () => undefined, end, maxSignals: Infinity }, over, name);
    this.running = new RunningSum(addends, min, max);
  }

  override step(total: number, value: number, position: number): number {
    this.sent = this.running.signalOf(total + this.sum.addends[position][value], position + 1);
    return Number.isNaN(this.sent) ? Infinity : 0;
  }
}

/** A sum whose estimate is past the limit may still have few steps, and gets this many tries to show it. */
const trialCalls = 4e6;

/** Unrolls a sum, or refuses within a second or so if it has far too many steps. */
export function* unrollSum(sum: NamedSum, mostCalls: number = Infinity): Work<Unrolled> {
  try {
    return yield* unroll(
      new SumRow(sum) as LayerRow,
      sum.steps <= mostSteps ? mostCalls : Math.min(mostCalls, trialCalls),
    );
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    throw new LimitError(
      `${sum.name} has too many different sums to list them all: up to ${sum.steps.toPrecision(2)} steps, where the limit is ${mostSteps}`,
    );
  }
}
