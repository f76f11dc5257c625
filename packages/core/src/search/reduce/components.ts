import { startsOf, type Table, type Tables } from "../tables.js";

/** A part of a network that shares no table with the rest. */
export interface Component {
  /** Its variables in the whole, in rising order. */
  readonly variables: readonly number[];
  /** Its own network, without the constant. */
  readonly network: Tables;
}

/** Splits a network into its connected parts. */
export function componentsOf(whole: Tables): Component[] {
  const parents = whole.sizes.map((_, variable) => variable);
  const rootOf = (variable: number): number => {
    let root = variable;
    for (; parents[root] !== root; root = parents[root]) parents[root] = parents[parents[root]];
    return root;
  };
  for (const { scope } of whole.tables) for (const variable of scope) parents[rootOf(variable)] = rootOf(scope[0]);
  const parts = new Map<number, { variables: number[]; tables: Table[] }>();
  const places = parents.map((_, variable) => {
    const part = parts.get(rootOf(variable)) ?? { variables: [], tables: [] };
    parts.set(rootOf(variable), part);
    return part.variables.push(variable) - 1;
  });
  if (parts.size === 1) return [{ variables: [...places], network: { ...whole, constant: 0 } }];
  for (const table of whole.tables) {
    parts
      .get(rootOf(table.scope[0]))
      ?.tables.push({ ...table, scope: table.scope.map((variable) => places[variable]) });
  }
  return Array.from(parts.values(), ({ variables, tables }) => {
    const sizes = Int32Array.from(variables, (variable) => whole.sizes[variable]);
    const starts = startsOf(sizes);
    const own = new Float64Array(starts[sizes.length]);
    variables.forEach((variable, at) => {
      own.set(whole.own.subarray(whole.starts[variable], whole.starts[variable + 1]), starts[at]);
    });
    const isSignal = Uint8Array.from(variables, (variable) => whole.isSignal[variable]);
    return { variables, network: { sizes, starts, own, tables, constant: 0, isSignal } };
  });
}
