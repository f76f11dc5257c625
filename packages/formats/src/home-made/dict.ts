// People's own JSON and printed Python dicts: pairs as keys, or keys such as Q, linear, quadratic and offset.
import { InputError } from "@melocoton/core";
import { checkWhole, show } from "@melocoton/core/internal";
import type { Label } from "@melocoton/networks";
import { isRecord } from "../json.js";
import { checkLimit } from "../limits.js";
import { parseNumber } from "../numbers.js";
import type { Claim, Format, Found, Reading } from "../reading.js";
import type { Source } from "../source.js";
import { columnsOf, plainName } from "./columns.js";
import { isLikeMatrix } from "./edges.js";
import { type Field, type Fields, fieldsOf, holdsTerms, isPairMap } from "./fields.js";
import { labelFrom, partsOf } from "./keys.js";
import { parsePython } from "./python.js";
import { LabelledTerms } from "./terms.js";

/** Reads the terms of fields, in whichever of the usual shapes they come. */
class TermReader {
  /** The field being read, and the key or the position in it. */
  path = "";
  private key: string | number | undefined;
  readonly terms = new LabelledTerms(() => this.place());
  /** The weights on the diagonal of a matrix. */
  diagonal: number[] = [];

  /** `names` are those that the file lists. Terms may give their positions in place of them. */
  constructor(
    private readonly names: readonly Label[] | undefined,
    private readonly size: number | undefined,
  ) {
    for (const name of names ?? []) this.terms.declare(name);
  }

  private place(): string {
    return this.key === undefined ? this.path : `${this.path}[${show(this.key)}]`;
  }

  fail(reason: string): never {
    throw new InputError(`${this.place()}: ${reason}`);
  }

  weight(value: unknown): number {
    const weight = typeof value === "string" ? parseNumber(value) : value;
    return Number.isFinite(weight) ? (weight as number) : this.fail(`expected a finite number, found ${show(value)}`);
  }

  private add(parts: readonly unknown[], value: unknown): void {
    if (parts.length > 2)
      this.fail(`a term of ${parts.length} variables is not read here; our JSON holds it, with the type "hobo"`);
    const [u, v] = parts.map((part) => {
      const label = labelFrom(part) ?? this.fail(`expected a variable's name or number, found ${show(part)}`);
      const isPosition = typeof label === "number" && this.names !== undefined && !this.hasNumbers;
      return isPosition
        ? (this.names?.[label] ??
            this.fail(`there are only ${this.names?.length} variables, so there is no variable ${label}`))
        : label;
    });
    if (u === undefined) this.terms.constants.push(this.weight(value));
    else this.terms.add(this.weight(value), u, v);
  }

  private get hasNumbers(): boolean {
    this.numbered ??= this.names?.some((name) => typeof name === "number") ?? false;
    return this.numbered;
  }
  private numbered: boolean | undefined;

  /** The variable at a position of a list or a matrix, which has `length` of them. */
  private nameAt(position: number, length: number): Label {
    if (this.names && this.names.length !== length)
      this.fail(`expected entries for ${this.names.length} variables, found ${length}`);
    return this.names?.[position] ?? position;
  }

  private forEach({ path, value }: Field, visit: (item: unknown, key: string | number) => void): void {
    const keys = Array.isArray(value) ? value.keys() : Object.keys(value as object);
    this.path = path;
    for (const key of keys) {
      this.key = key;
      visit((value as Record<string | number, unknown>)[key], key);
    }
    this.key = undefined;
  }

  linear(field: Field): void {
    this.forEach(field, (item, key) => {
      if (typeof key === "string") this.add([key], item);
      else if (Array.isArray(item) && item.length === 2) this.add([item[0]], item[1]);
      else if (isRecord(item)) {
        const [names, values] = [Object.keys(item), Object.values(item)];
        const { w } = columnsOf(names.map((name) => (/^h(_?i)?$/.test(name) ? "value" : name)));
        if (names.length !== 2 || w < 0) this.fail("expected the keys of a variable and of a value");
        this.add([values[1 - w]], values[w]);
      } else this.terms.add(this.weight(item), this.nameAt(key, (field.value as unknown[]).length));
    });
  }

  quadratic(field: Field): void {
    const rows = this.rowsOf(field);
    if (rows) this.matrix({ path: field.path, value: rows }, rows.length);
    else this.forEach(field, (item, key) => (typeof key === "string" ? this.keyed(key, item) : this.listed(item)));
  }

  /** The rows of a field that is a matrix, and no list of terms. */
  private rowsOf({ path, value }: Field): unknown[][] | undefined {
    if (!Array.isArray(value) || value.length === 0) return undefined;
    const { size = this.names?.length } = this;
    if (size && value.length === size * size && typeof value[0] === "number")
      return Array.from({ length: size }, (_, row) => value.slice(row * size, (row + 1) * size));
    const isPlain = (row: unknown): row is unknown[] =>
      Array.isArray(row) && row.every((cell) => typeof cell === "number");
    if (!value.every(isPlain)) return undefined;
    const name = plainName(path.replace(/.*\./, ""));
    if (value.some((row) => row.length !== 3)) return value;
    if (/terms|entries|edges|sparse|couplers|interactions/.test(name)) return undefined;
    if (/matrix/.test(name)) return value;
    const couldList = value.every((row) =>
      row.slice(0, 2).every((end) => Number.isInteger(end) && (end as number) >= 0),
    );
    if (value.length !== 3) return couldList ? undefined : value;
    if (!couldList || isLikeMatrix(value) || name === "q") return value;
    this.path = path;
    return this.fail('this is ambiguous: three terms [i, j, w], or a 3×3 matrix; name the key "terms" or "matrix"');
  }

  private matrix(field: Field, n: number): void {
    checkLimit(n * n, "entries", () => field.path);
    for (let row = 0; row < n; row++) this.terms.declare(this.nameAt(row, n));
    this.forEach(field, (cells, row) => {
      const entries = cells as unknown[];
      if (entries.length !== n)
        this.fail(`a matrix must be square, but it has ${n} rows, and this one ${entries.length} entries`);
      this.diagonal.push(this.weight(entries[row as number]));
      entries.forEach((entry, column) => {
        if (entry !== 0) this.terms.add(this.weight(entry), this.nameAt(row as number, n), this.nameAt(column, n));
      });
    });
  }

  private keyed(key: string, item: unknown): void {
    if (isRecord(item)) for (const [other, weight] of Object.entries(item)) this.add([key, other], weight);
    else if (/^(offset|const(ant)?)$/i.test(key)) this.add([], item);
    else {
      const parts = partsOf(key);
      if (parts.length === 1 && !/^[([]/.test(key)) this.fail('expected a key that names two variables, such as "a,b"');
      this.add(parts, item);
    }
  }

  private listed(item: unknown): void {
    if (Array.isArray(item) && item.length === 2 && Array.isArray(item[0])) this.add(item[0], item[1]);
    else if (Array.isArray(item) && item.length === 3) this.add(item.slice(0, 2), item[2]);
    else if (isRecord(item)) {
      const [names, values] = [Object.keys(item), Object.values(item)];
      const { u, v, w } = columnsOf(names);
      // Azure Quantum writes {"c": weight, "ids": variables}.
      const list = values.findIndex(Array.isArray);
      if (names.length === 2 && list >= 0) this.add(values[list] as unknown[], values[1 - list]);
      else if (u >= 0 && w >= 0 && values.every((value, at) => [u, v, w].includes(at) || typeof value === "string"))
        this.add([values[u], values[v]], values[w]);
      else this.fail(`expected keys such as i, j and value, found ${names.slice(0, 8).map(show).join(", ")}`);
    } else this.fail(`expected a term such as [i, j, weight], found ${show(item)}`);
  }
}

function only({ found }: Fields, role: keyof Fields["found"]): Field | undefined {
  const [first, second] = found[role];
  if (second && (typeof first.value === "object" || found[role].some(({ value }) => value !== first.value)))
    throw new InputError(
      `both ${first.path} and ${second.path} give the ${role === "quadratic" ? "terms" : role}; delete one`,
    );
  return first;
}

function namesOf(field: Field | undefined): Label[] | undefined {
  // An object here describes the variables, or maps them to numbers in either direction.
  if (!Array.isArray(field?.value) || field.value.some(isRecord)) return undefined;
  const names = field.value.map(labelFrom);
  if (names.includes(undefined) || new Set(names).size < names.length)
    throw new InputError(`${field.path}: expected distinct names or numbers`);
  return names as Label[];
}

/** The type that the file states: by a key for it, or else by the words "QUBO", "binary", "Ising" or "spin". */
function typeOf(fields: Fields): "spin" | "binary" | undefined {
  const field = only(fields, "type");
  const words = (field ? [plainName(String(field.value))] : fields.words).join("_");
  // dimod calls a model of spins binary too.
  const [isBinary, isSpin] = [/qubo|bool|binary(?!_?quadratic)/.test(words), /ising|spin/.test(words)];
  if (isBinary !== isSpin) return isSpin ? "spin" : "binary";
  if (field && /type/i.test(field.path))
    throw new InputError(`${field.path}: expected SPIN or BINARY, found ${show(field.value)}`);
  return undefined;
}

function senseOf(field: Field | undefined): "min" | "max" {
  if (!field) return "min";
  const { path, value } = field;
  if (typeof value === "boolean" && /imi[sz]e$/i.test(path)) return /max\w+$/i.test(path) === value ? "max" : "min";
  if (typeof value === "string" && /^m(in|ax)/i.test(value)) return /^max/i.test(value) ? "max" : "min";
  throw new InputError(`${path}: expected "minimize" or "maximize", found ${show(value)}`);
}

/** The object that a value stands for. pyqubo and dimod return (Q, offset) and (h, J, offset). */
function recordOf(value: unknown): Record<string, unknown> {
  if (isPairMap(value)) return { terms: value };
  if (holdsTerms(value)) return value;
  const items = isRecord(value) ? Object.values(value) : Array.isArray(value) ? value : [];
  if (items.length === 1 && isPairMap(items[0])) return { terms: items[0] };
  if (Array.isArray(value) && value.length === 2 && isPairMap(value[0]) && typeof value[1] === "number")
    return { terms: value[0], offset: value[1] };
  if (Array.isArray(value) && value.length <= 3 && isRecord(value[0]) && isPairMap(value[1]))
    return { linear: value[0], quadratic: value[1], offset: value[2] ?? 0 };
  if (Array.isArray(value) && isRecord(value[0])) return { terms: value };
  throw new InputError('expected pairs as keys, such as (0, 1), or a key such as "Q" or "quadratic"');
}

function readDict(source: Source, reading: Reading): Found {
  const fields = fieldsOf(recordOf(source.record ? source.exactJson : parsePython(source.text)));
  const [quadratic, linear, offset, size] = (["quadratic", "linear", "offset", "size"] as const).map((role) =>
    only(fields, role),
  );
  const names = namesOf(only(fields, "labels"));
  const n = size && checkWhole(size.value, size.path, 1);
  const reader: TermReader = new TermReader(names, n);
  const { terms } = reader;
  if (linear && !Array.isArray(linear.value)) reader.linear(linear);
  if (quadratic) reader.quadratic(quadratic);
  if (linear && Array.isArray(linear.value)) reader.linear(linear);
  if (linear && reader.diagonal.some(Boolean)) {
    if (String(Object.values(linear.value as object)) === String(reader.diagonal))
      throw new InputError(
        `${linear.path} repeats the diagonal of ${quadratic?.path}, so it may be meant to count once or twice; delete one`,
      );
    reading.note(`both ${linear.path} and the diagonal of ${quadratic?.path} count`);
  }
  reader.path = offset?.path ?? "";
  if (offset) terms.constants.push(reader.weight(offset.value));
  reader.path = size?.path ?? "";
  if (names && terms.labels.length > names.length)
    throw new InputError(`the terms have the variable ${show(terms.labels[names.length])}, which is not listed`);
  if (n) terms.fillUp(n);
  const type = typeOf(fields);
  const options = { ...reading.options, ...(type && { spin: type === "spin", binary: type === "binary" }) };
  const problem = terms.problem({ ...reading, options }, senseOf(only(fields, "sense")));
  if (fields.unused.length > 0)
    reading.note(
      `these keys are not used: ${fields.unused
        .slice(0, 20)
        .map(({ path }) => path)
        .join(", ")}`,
    );
  return { problem };
}

function recognise(source: Source): Claim | undefined {
  const { record, longProblem } = source;
  if (longProblem) return undefined;
  if (record) return isPairMap(record) || (holdsTerms(record) && /\d/.test(source.head)) ? "shape" : undefined;
  const start = source.firstLines(20, /^#/).join(" ").slice(0, 100_000);
  const opening = /^(\w+\s*=\s*)?([\w.]*\(\s*(<[^,]*>,\s*)?)?[{[]/.test(start);
  const hasPair = /[{,]\s*\([^{}:]{0,300},[^{}:]{0,300}\)\s*:\s*(np\.\w+\()?[-+\u2212]?[\d.]/.test(start);
  const hasKey =
    /^(\{\s*('[^']*'.*)?'(Q|J|qubo|quadratic)'\s*:|(h\s*=.*\s)?(Q|J|qubo|quadratic)\s*=)\s*([\w.]+\()?[{[]/.test(start);
  const names = /^\[\s*\{([^{}]{0,300})\}/.exec(start)?.[1].match(/\w+(?=["']\s*:)/g) ?? [];
  return (opening && (hasPair || hasKey)) || Math.min(...Object.values(columnsOf(names))) >= 0 ? "shape" : undefined;
}

/** The format `dict`. */
export const dict: Format = {
  title: "a printed Python dict, or JSON with pairs as keys or with keys such as Q, linear and quadratic",
  comment: /^\s*#/,
  lacksConstant: true,
  recognise,
  read: readDict,
};
