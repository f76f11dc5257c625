// What neither a table of modest size nor a linear constraint can hold becomes a layer, whose signals are not variables.
import { LimitError } from "@melocoton/core";
import { dimAt } from "@melocoton/core/internal";
import { formulate, type Layer, layer, linearConstraint, type Problem, type Variable } from "@melocoton/networks";
import { type Literal, scopeOf, type Term, variableOf } from "./polynomial.js";

/** A cost that follows from the value of a polynomial. `Infinity` forbids. */
export interface Judged {
  readonly terms: readonly Term<bigint>[];
  readonly cost: (sum: bigint) => number;
  /** Where it stands in the file, for errors. */
  readonly place: () => string;
}

/** The most work for one layer, in parts of signals: a few seconds. */
const mostWork = 3e6;

/** What is left of a product: a literal, and the number of the rest. Number 0 is the empty product. */
type Tail = readonly [literal: Literal, rest: number];

/** The signal is the polynomial that the values so far leave of the terms that have begun: a weight for each tail. */
function polynomialLayer({ terms, cost, place }: Judged, variables: readonly Variable<number>[]): Layer {
  const scope = scopeOf(terms);
  const tails: Tail[] = [[Number.NaN, 0]];
  const numbers = new Map<string, number>();
  const beginning = new Map<number, [tail: number, weight: bigint][]>(scope.map((variable) => [variable, []]));
  const start = new Map<number, bigint>();
  for (const { weight, literals } of terms) {
    let tail = 0;
    for (const literal of literals.toSorted((a, b) => variableOf(b) - variableOf(a))) {
      const key = `${literal} ${tail}`;
      if (!numbers.has(key)) numbers.set(key, tails.push([literal, tail]) - 1);
      tail = numbers.get(key) as number;
    }
    if (tail === 0) start.set(0, (start.get(0) ?? 0n) + weight);
    else beginning.get(variableOf(tails[tail][0]))?.push([tail, weight]);
  }
  let work = -4 * (terms.length + tails.length);
  return layer({
    name: "polynomial",
    over: scope.map((variable) => variables[variable]),
    start,
    step(pending, value, position) {
      const signal = new Map<number, bigint>();
      for (let [tail, weight] of [...pending, ...(beginning.get(scope[position]) ?? [])]) {
        for (; tail !== 0 && variableOf(tails[tail][0]) === scope[position]; tail = tails[tail][1])
          weight *= BigInt(tails[tail][0] < 0 ? 1 - value : value);
        const sum = (signal.get(tail) ?? 0n) + weight;
        if (sum === 0n) signal.delete(tail);
        else signal.set(tail, sum);
      }
      work += 1 + signal.size;
      if (work > mostWork)
        throw new LimitError(
          `${place()}: this expression over ${scope.length} variables has too many partial sums to follow exactly`,
        );
      return { signal };
    },
    end(signal) {
      const paid = cost(signal.get(0) ?? 0n);
      return paid === Infinity ? false : paid === 0 || paid;
    },
    key: (signal) => String([...signal].sort(([a], [b]) => a - b)),
    maxSignals: mostWork,
  });
}

/** A problem with further costs. Its constraints, which speak of the variables' own values, become layers too. */
export function withLayers(problem: Problem, judged: readonly Judged[]): Problem {
  if (judged.length === 0) return problem;
  const { constraints = [], ...rest } = problem;
  const lists = new Map<string, number[]>();
  const variables = Array.from({ length: problem.n }, (_, variable): Variable<number> => {
    const [length, lowest] = [dimAt(problem.dims, variable), problem.lowest?.[variable] ?? 0];
    const key = `${length} ${lowest}`;
    if (!lists.has(key))
      lists.set(
        key,
        Array.from({ length }, (_, position) => lowest + position),
      );
    return { name: String(problem.labels?.[variable] ?? variable), values: lists.get(key) as number[] };
  });
  const sums = constraints.map(({ terms, min, max }) =>
    linearConstraint(
      terms.map(([variable]) => variables[variable]),
      terms.map(([, coefficient]) => coefficient),
      { min, max },
    ),
  );
  const { layered } = formulate({
    variables,
    layers: [...sums, ...judged.map((each) => polynomialLayer(each, variables))],
  });
  return { ...rest, layered };
}
