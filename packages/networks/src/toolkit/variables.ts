import { InputError } from "@melocoton/core";
import { checkList, checkSize, checkWhole, show } from "@melocoton/core/internal";

/** A named variable of a formulation, with the user's own values. */
export interface Variable<Value = unknown> {
  /** Its name, which becomes its label. */
  readonly name: string;
  /** The values that it can take. A solution holds the position in this list. */
  readonly values: readonly Value[];
}

/** The values of a list of variables, each with its own type. */
export type ValuesOf<Variables extends readonly Variable[]> = {
  -readonly [At in keyof Variables]: Variables[At] extends Variable<infer Value> ? Value : never;
};

function valueList<Value>(values: number | readonly Value[], name: string): readonly (Value | number)[] {
  const place = `the values of ${show(name)}`;
  const count = checkSize(
    checkWhole(typeof values === "number" ? values : checkList(values, place).length, place, 1),
    "dimension",
    place,
  );
  return typeof values === "number" ? Array.from({ length: count }, (_, value) => value) : [...values];
}

/** A variable with the given values, or with the numbers from 0 up to one below a count. */
export function variable<const Value = number>(name: string, values: number | readonly Value[]): Variable<Value> {
  if (typeof name !== "string") throw new InputError(`the name of a variable must be a string, not ${show(name)}`);
  return { name, values: valueList(values, name) as readonly Value[] };
}

/** `count` variables with the same values, named `name0`, `name1` and so on. */
export function variables<const Value = number>(
  name: string,
  count: number,
  values: number | readonly Value[],
): Variable<Value>[] {
  const first = variable(name, values);
  checkSize(checkWhole(count, `the count of ${show(name)}`, 0), "variables", name);
  return Array.from({ length: count }, (_, at) => ({ name: `${name}${at}`, values: first.values }));
}

const known = new WeakMap<readonly unknown[], ReadonlyMap<unknown, readonly number[]>>();

/** The positions at which a variable has each of its values. */
export function positionsByValue({ values }: Variable): ReadonlyMap<unknown, readonly number[]> {
  const found = known.get(values);
  if (found) return found;
  const positions = new Map<unknown, number[]>();
  values.forEach((value, position) => {
    if (!positions.get(value)?.push(position)) positions.set(value, [position]);
  });
  known.set(values, positions);
  return positions;
}
