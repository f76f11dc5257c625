import { InputError, LimitError } from "./errors.js";

/** What a contraction may use. Work that cannot stay within them is refused with a `LimitError` before it starts. */
export interface Limits {
  /** Bytes for tensors, beyond the inputs and shared among the threads. Default 2 GiB. */
  readonly memory?: number;
  /** The longest estimated running time to accept, in seconds. Default 600; `Infinity` lifts it. */
  readonly timeLimit?: number;
}

/** The limits with their defaults filled in. */
export function resolveLimits({ memory = 2 ** 31, timeLimit = 600 }: Limits): Required<Limits> {
  if (!(typeof memory === "number" && memory > 0)) {
    throw new InputError(`memory must be a positive number of bytes, not ${memory}`);
  }
  if (!(typeof timeLimit === "number" && timeLimit > 0)) {
    throw new InputError(`timeLimit must be a positive number of seconds, not ${timeLimit}`);
  }
  return { memory, timeLimit };
}

function inUnits(amount: number, units: readonly (readonly [string, number])[]): string {
  if (amount === Infinity) return `over 1e300 ${units[units.length - 1][0]}`;
  const [unit, size] = units.findLast(([, size]) => amount >= size) ?? units[0];
  const scaled = amount / size;
  return `${scaled >= 1e5 ? scaled.toExponential(1) : Number(scaled.toPrecision(3))} ${unit}`;
}

/** A number of bytes, for people. */
export function formatBytes(bytes: number): string {
  return inUnits(
    bytes,
    ["B", "KiB", "MiB", "GiB", "TiB"].map((unit, power) => [unit, 1024 ** power]),
  );
}

/** A duration, for people. */
export function formatSeconds(seconds: number): string {
  return inUnits(seconds, [
    ["ms", 1e-3],
    ["s", 1],
    ["minutes", 60],
    ["hours", 3600],
    ["days", 86400],
    ["years", 31557600],
  ]);
}

/** Refuses work that is estimated to pass the time limit. */
export function checkTime(what: string, seconds: number, timeLimit: number): void {
  if (seconds <= timeLimit) return;
  throw new LimitError(
    `${what} would take about ${formatSeconds(seconds)}; the time limit is ${formatSeconds(timeLimit)}`,
    "timeLimit",
  );
}

/** How far a cost may be from the optimum, for people: the distance to the bound, and its share of the cost. */
export function formatGap(cost: number, bound: number): string {
  const gap = Math.abs(cost - bound);
  const share = (100 * gap) / Math.abs(cost);
  return `${Number(gap.toPrecision(6))}${Number.isFinite(share) ? ` (${Number(share.toPrecision(3))}%)` : ""}`;
}
