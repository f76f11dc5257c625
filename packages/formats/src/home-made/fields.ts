// The role of each key in people's own JSON. A key without one is passed over, unless it sounds like part of the cost.
import { InputError } from "@melocoton/core";
import { show } from "@melocoton/core/internal";
import { isRecord } from "../json.js";
import { columnsOf, plainName } from "./columns.js";
import { partsOf } from "./keys.js";

/** What a key is for. */
export type Role = "quadratic" | "linear" | "offset" | "type" | "sense" | "labels" | "size";

const roles: Readonly<Record<Role, RegExp>> = {
  quadratic:
    /^((q|qubo|ising|j)(_?(matrix|dict|terms|entries|coefficients|sparse|data))?|quad(ratic)?(_(terms|biases|coeffs|coefficients))?|matrix|couplings?|couplers|interactions|coefficients|terms|entries|edges|links)$/,
  linear: /^(h|lin(ear)?(_(terms|biases|coeffs|coefficients))?|(local_)?fields|biases)$/,
  offset: /^((qubo|ising|energy|constant|objective)_)?(offset|const(ant)?(_term)?)$/,
  type: /^(var_?type|variable_(type|domain)|domain)$/,
  sense: /^((objective_)?sense|direction|maximi[sz]e|minimi[sz]e)$/,
  labels: /^(variables|vars|labels|nodes|vertices|(var|variable)_(names|labels|order))$/,
  size: /^(n|size|(n|num|number_of)_?(binary_)?(variables|vars|qubits|spins|bits|nodes|vertices))$/,
};

/** A value, and its path for errors. */
export interface Field {
  readonly path: string;
  readonly value: unknown;
}

/** The keys of a file. */
export interface Fields {
  /** The fields of each role. */
  readonly found: Readonly<Record<Role, Field[]>>;
  readonly unused: Field[];
  /** The keys and descriptions that may name the type of the variables. */
  readonly words: string[];
}

const roleOf = (key: string): Role | undefined =>
  (Object.keys(roles) as Role[]).find((role) => roles[role].test(plainName(key)));

/** Whether a value is an object whose keys are the pairs themselves. */
export function isPairMap(value: unknown): value is Record<string, unknown> {
  if (!isRecord(value)) return false;
  const keys: string[] = [];
  for (const key in value) if (roleOf(key) !== "offset" && keys.push(key) === 5) break;
  const isTerm = (key: string): boolean =>
    /^\(/.test(key) || partsOf(key).length === (/,/.test(key) || /^\d/.test(key) ? 2 : -1);
  return keys.length > 0 && keys.every((key) => isTerm(key) && (typeof value[key] !== "object" || !value[key]));
}

/** The lists of first ends, second ends and weights, if an object holds a sparse matrix in SciPy's way. */
export function parallelLists(value: unknown): unknown[][] | undefined {
  if (!isRecord(value) || isPairMap(value)) return undefined;
  const keys = Object.keys(value).filter((key) => !/^(shape|nnz|format|dtype)$/.test(key));
  if (keys.length !== 3) return undefined;
  const lists = Object.values(columnsOf(keys)).map((at) => value[keys[at]]);
  return lists.every(Array.isArray) ? lists : undefined;
}

/** Whether an object is the terms and nothing else: by pairs, as three lists, or by rows and columns that are numbered. */
export function isTermMap(value: unknown): value is Record<string, unknown> {
  if (isPairMap(value) || parallelLists(value)) return true;
  const isNumbered = (object: unknown): object is object =>
    isRecord(object) && Object.keys(object).every((key) => /^\d+$/.test(key));
  if (!isNumbered(value)) return false;
  const rows = Object.values(value);
  return rows.every(isNumbered) && rows.some((row) => typeof Object.values(row)[0] === "number");
}

/** Whether a value is an object with a key for terms. */
export function holdsTerms(value: unknown, depth = 0): value is Record<string, unknown> {
  if (!isRecord(value) || isPairMap(value)) return false;
  return Object.entries(value).some(
    ([key, inner]) =>
      (roleOf(key) === "quadratic" && typeof inner === "object" && inner !== null) ||
      (depth < 2 &&
        /^(problem|model|bqm|data|instance|objective|hamiltonian)$/.test(plainName(key)) &&
        holdsTerms(inner, depth + 1)),
  );
}

const isEmpty = (value: unknown): boolean => !value || (typeof value === "object" && Object.keys(value).length === 0);

function couldChangeCost(name: string, value: unknown): boolean {
  if (isEmpty(value)) return false;
  if (typeof value === "number")
    return (
      /offset|(^|_)(const(ant)?|shift|c0?)$/.test(name) || (/(^|_)scal(e|ing)(_factor)?$/.test(name) && value !== 1)
    );
  return (
    typeof value === "object" &&
    /constraint|bounds|fixed|cubic|higher|linear|quadratic|bias|coupl|field|^[abcpw](_(eq|ub|vector))?$/.test(name)
  );
}

/** Sorts the keys of an object, and of those within it that only wrap the problem. */
export function fieldsOf(record: Record<string, unknown>): Fields {
  const found = Object.fromEntries(Object.keys(roles).map((role) => [role, []])) as unknown as Fields["found"];
  const fields: Fields = { found, unused: [], words: [] };
  const sort = (object: Record<string, unknown>, prefix: string): void => {
    for (const [key, value] of Object.entries(object)) {
      const field = { path: prefix + show(key).slice(1, -1), value };
      const role = roleOf(key);
      const name = plainName(key);
      const isWrapper =
        /^(qubo|ising|problem|model|bqm|data|instance|objective|hamiltonian)$/.test(name) && holdsTerms(value);
      if (role || isWrapper) fields.words.push(name);
      if (/^(type|format|kind|model|problem|(problem|model)_type)$/.test(name) && typeof value === "string")
        fields.words.push(plainName(value));
      if (isWrapper) sort(value as Record<string, unknown>, `${field.path}.`);
      else if (value === null) continue;
      else if (role === "labels" && typeof value === "number") found.size.push(field);
      else if (role && (typeof value === "object") === /quadratic|linear|labels/.test(role)) found[role].push(field);
      else fields.unused.push(field);
    }
  };
  sort(record, "");
  const inner = fields.unused.flatMap(({ path, value }) =>
    isRecord(value)
      ? Object.entries(value).map(([key, each]) => ({ path: `${path}.${show(key).slice(1, -1)}`, value: each }))
      : [],
  );
  const doubtful = [...fields.unused, ...inner.filter(({ value }) => typeof value === "number")].find(
    ({ path, value }) =>
      couldChangeCost(plainName(path.replace(/.*\./, "")), value) &&
      !found.offset.some((offset) => offset.value === value),
  );
  if (doubtful)
    throw new InputError(
      `${doubtful.path}: this may be part of the problem, and is not read; fold it into the terms or "offset", or delete it`,
    );
  return fields;
}
