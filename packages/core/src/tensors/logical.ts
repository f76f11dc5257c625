import { checkKeys, checkWhole, show } from "../support/checks.js";
import { InputError } from "../support/errors.js";

/** The position on each axis of a tensor, by the axis's name. */
export type Position<Axis extends string = string> = Readonly<Record<Axis, number>>;

/**
 * Fixes a dependent axis: the name of an axis to copy, or a function of the free axes and of the dependent ones listed
 * before it. The function returns `undefined` where the tensor has no entry.
 */
export type Rule<Axis extends string = string> = Axis | ((position: Position<Axis>) => number | undefined);

/** A tensor in the sparse logical notation: a shape, rules, and a value on the entries that obey the rules. */
export interface LogicalDefinition<Axis extends string = string, T = number> {
  /** The size of each axis, in the order of the axes. */
  readonly shape: Readonly<Record<Axis, number>>;
  /** The rule of each dependent axis. The other axes are free. */
  readonly rules?: { readonly [Dependent in NoInfer<Axis>]?: Rule<NoInfer<Axis>> };
  /** The entry at a position that obeys the rules. Default: the semiring's one. All other entries are its zero. */
  readonly value?: (position: Position<NoInfer<Axis>>) => T;
}

/** A tensor that stores no entries. Contracting it takes work in proportion to its free axes, not its shape. */
export interface LogicalTensor<T = number> {
  /** Tells logical tensors from dense ones. */
  readonly kind: "logical";
  /** The names of the axes. */
  readonly axes: readonly string[];
  /** The sizes of the axes. */
  readonly shape: readonly number[];
  /** The rules of the dependent axes, in the order in which they apply. */
  readonly rules: Readonly<Record<string, Rule>>;
  /** The entry at a position that obeys the rules; the semiring's one if absent. */
  readonly value?: (position: Position) => T;
  /**
   * The entries of a sparse matrix, which no rules describe. All others are the semiring's zero.
   * @internal
   */
  readonly listed?: { readonly count: number; readonly forEach: (visit: EntryVisitor<T>) => void };
}

/** Sees one entry of a tensor. `coordinates` is overwritten between calls. */
export type EntryVisitor<T> = (coordinates: Int32Array, value: T | undefined) => void;

/** The largest size of an index. */
export const largestIndexSize: number = 2 ** 31 - 1;

/**
 * Defines a sparse-logical tensor.
 *
 * @example The S tensor of a chain: the value i leaves on both outputs.
 * ```ts
 * logical({ shape: { i: 3, j: 2, mu: 3, nu: 3 }, rules: { mu: "i", nu: "i" }, value: ({ i, j }) => i * j });
 * ```
 */
export function logical<Axis extends string, T = number>(definition: LogicalDefinition<Axis, T>): LogicalTensor<T> {
  checkKeys(definition, ["shape", "rules", "value"], "logical");
  const { shape, value } = definition;
  if (typeof shape !== "object" || shape === null || Array.isArray(shape)) {
    throw new InputError(`shape: expected the axes' sizes by name, such as { i: 2, j: 3 }, found ${show(shape)}`);
  }
  const axes = Object.keys(shape) as Axis[];
  for (const axis of axes) {
    // JavaScript would sort such keys, and with them the axes.
    if (/^\d+$/.test(axis)) throw new InputError(`shape: the axis name ${show(axis)} must not be a number`);
    checkWhole(shape[axis], `shape.${axis}`, 0, largestIndexSize);
  }
  const rules = { ...definition.rules } as Record<string, Rule>;
  checkKeys(rules, axes, "rules");
  const known = new Set<string>(axes.filter((axis) => !Object.hasOwn(rules, axis)));
  for (const [axis, rule] of Object.entries(rules)) {
    if (typeof rule !== "function" && !known.has(rule)) {
      throw new InputError(
        `rules.${axis}: expected a function, or a free or earlier axis to copy, found ${show(rule)}`,
      );
    }
    if (typeof rule === "string" && shape[rule as Axis] > shape[axis as Axis]) {
      throw new InputError(`rules.${axis}: an axis of size ${shape[axis as Axis]} cannot copy the larger axis ${rule}`);
    }
    known.add(axis);
  }
  if (value !== undefined && typeof value !== "function") {
    throw new InputError(`value: expected a function, found ${show(value)}`);
  }
  return {
    kind: "logical",
    axes,
    shape: axes.map((axis) => shape[axis]),
    rules,
    value: value as LogicalTensor<T>["value"],
  };
}

/** Whether an operand is a logical tensor. */
export function isLogical<T>(tensor: unknown): tensor is LogicalTensor<T> {
  return (tensor as LogicalTensor<T> | undefined)?.kind === "logical";
}

/** The number of positions of the free axes: the most entries that the tensor can have. */
export function freePositions<T>(tensor: LogicalTensor<T>): number {
  const { axes, shape, rules, listed } = tensor;
  if (listed) return listed.count;
  return axes.reduce((product, axis, at) => (Object.hasOwn(rules, axis) ? product : product * shape[at]), 1);
}

/** Visits the entries that obey the rules. */
export function forEachEntry<T>(tensor: LogicalTensor<T>, place: string, visit: EntryVisitor<T>): void {
  const { axes, shape, value, listed } = tensor;
  if (listed) {
    listed.forEach(visit);
    return;
  }
  const rules = Object.entries(tensor.rules).map(([axis, rule]) => ({ at: axes.indexOf(axis), axis, rule }));
  const free = axes.flatMap((axis, at) => (Object.hasOwn(tensor.rules, axis) ? [] : [at])).reverse();
  const coordinates = new Int32Array(axes.length);
  // Dependent axes start as NaN, so that a rule which reads a later one is caught.
  const start = Object.fromEntries(axes.map((axis) => [axis, Number.NaN]));
  for (let left = freePositions(tensor); left > 0; left--) {
    const position = { ...start };
    for (const at of free) position[axes[at]] = coordinates[at];
    const obeys = rules.every(({ at, axis, rule }) => {
      const result = typeof rule === "string" ? position[rule] : rule(position);
      if (result === undefined) return false;
      if (!(Number.isInteger(result) && result >= 0 && result < shape[at])) {
        const where = free.toReversed().map((other) => `${axes[other]} = ${coordinates[other]}`);
        throw new InputError(
          `${place}: at ${where.join(", ")} the rule for ${axis} gives ${show(result)}; ` +
            `expected a whole number below ${shape[at]}, or undefined for no entry`,
        );
      }
      position[axis] = result;
      coordinates[at] = result;
      return true;
    });
    if (obeys) visit(coordinates, value?.(position));
    for (const at of free) {
      if (++coordinates[at] < shape[at]) break;
      coordinates[at] = 0;
    }
  }
}
