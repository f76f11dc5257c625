import { type Complex, log, minPlus, real, type Semiring } from "@melocoton/core";
import { complexOver, wide } from "@melocoton/core/internal";
import { ArithmeticError } from "../errors.js";

/** The numbers in which weights at a finite τ are held. `decimals` from `melocoton/solver/decimals` makes one. */
export interface Arithmetic<T = unknown> {
  /** Their algebra, which also serves any other network. */
  readonly semiring: Semiring<T>;
  /**
   * The natural logarithm of a weight's magnitude.
   * @internal
   */
  logOf(weight: T): number;
  /**
   * A weight as a trace shows it.
   * @internal
   */
  display(weight: T): number | string;
  /**
   * What the shown numbers are.
   * @internal
   */
  readonly scale: "log" | "linear" | "cost";
}

const smallestNormal = 2 ** -1022;

function outOfRange(what: string): never {
  throw new ArithmeticError(
    `plain doubles ${what} at this tau; use the arithmetic log, which cannot, or decimal, or a lower tau, or normalize`,
  );
}

function inRange(result: number, isTrulyZero: boolean): number {
  const size = Math.abs(result);
  if (size === Infinity) outOfRange("overflow");
  return size >= smallestNormal || isTrulyZero ? result : outOfRange("underflow");
}

/** Doubles that never lose a weight in silence. Even a tiny one can decide, once later factors have multiplied it. */
const checkedReal: Semiring<number> = {
  ...real,
  name: "plain doubles",
  add: (a, b) => inRange(a + b, true),
  multiply: (a, b) => inRange(a * b, a === 0 || b === 0),
  divide: (a, b) => inRange(a / b, a === 0),
  fromCost: (cost) => inRange(Math.exp(-cost), false),
};

type Wide = typeof wide.one;

const logOfDouble = (weight: number): number => Math.log(Math.abs(weight));
const logOfWide = ({ mantissa, exponent }: Wide): number => logOfDouble(mantissa) + exponent * Math.LN2;

const limit: Arithmetic<number> = { semiring: minPlus, logOf: (cost) => -cost, display: (cost) => cost, scale: "cost" };
const logarithms: Arithmetic<number> = {
  semiring: log,
  logOf: (weight) => weight,
  display: (weight) => weight,
  scale: "log",
};
const doubles: Arithmetic<number> = {
  semiring: checkedReal,
  logOf: logOfDouble,
  display: (weight) => weight,
  scale: "linear",
};
const signedLogarithms: Arithmetic<Wide> = { semiring: wide, logOf: logOfWide, display: logOfWide, scale: "log" };

/** Complex weights over a signed arithmetic. A trace shows the logarithms of their moduli. */
function withPhases<T>(parts: Arithmetic<T>): Arithmetic<Complex<T>> {
  const logOf = ({ re, im }: Complex<T>): number => log.add(2 * parts.logOf(re), 2 * parts.logOf(im)) / 2;
  const semiring = complexOver(parts.semiring);
  // A comparison squares the smaller part beside the larger, where an underflow loses nothing.
  const lenient = parts === (doubles as Arithmetic) ? (complexOver(real) as Semiring<unknown>) : semiring;
  return { semiring: { ...semiring, compare: lenient.compare }, logOf, display: logOf, scale: "log" };
}

/** The arithmetic that the options call for. */
export function arithmeticOf(options: {
  tau?: number;
  arithmetic?: "log" | "float" | Arithmetic;
  humbucker?: boolean;
}): Arithmetic {
  const { tau, arithmetic = "log", humbucker } = options;
  if (tau === undefined) return limit as Arithmetic;
  const plain = (
    arithmetic === "log" ? (humbucker ? signedLogarithms : logarithms) : arithmetic === "float" ? doubles : arithmetic
  ) as Arithmetic;
  return humbucker ? (withPhases(plain) as Arithmetic) : plain;
}
