import { InputError } from "@melocoton/core";
import { checkWhole, show } from "@melocoton/core/internal";
import type { Label } from "@melocoton/networks";
import { isRecord } from "../json.js";
import { checkLimit } from "../limits.js";
import { parseNumber } from "../numbers.js";
import { columnsOf, plainName } from "./columns.js";
import { isLikeMatrix } from "./edges.js";
import { type Field, parallelLists } from "./fields.js";
import { labelFrom, partsOf } from "./keys.js";
import { LabelledTerms } from "./terms.js";

/** Reads the terms of fields, in whichever of the usual shapes they come. */
export class TermReader {
  /** The field being read, and the key or the position in it. */
  path = "";
  private key: string | number | undefined;
  readonly terms: LabelledTerms = new LabelledTerms(() => this.place());
  /** The weights on the diagonal of a matrix. */
  diagonal: number[] = [];
  /** Whether some terms have no weight, so that they are the edges of a graph. */
  hasBareEdges = false;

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
    const [rows, lists] = [this.rowsOf(field), parallelLists(field.value)];
    if (lists) this.zipped(field, lists);
    else if (rows) this.matrix({ path: field.path, value: rows }, rows.length);
    else this.forEach(field, (item, key) => (typeof key === "string" ? this.keyed(key, item) : this.listed(item)));
  }

  private zipped({ path, value }: Field, [firsts, seconds, weights]: unknown[][]): void {
    const { shape } = value as { shape?: unknown };
    this.path = path;
    if (firsts.length !== weights.length || seconds.length !== weights.length)
      this.fail("expected three lists of the same length");
    this.forEach({ path, value: weights }, (weight, at) =>
      this.add([firsts[at as number], seconds[at as number]], weight),
    );
    if (Array.isArray(shape)) this.terms.fillUp(checkWhole(shape[0], `${path}.shape`, 1));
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
    if (/edges|links/.test(name)) return undefined;
    if (value.some((row) => row.length !== 3)) return value;
    if (/terms|entries|sparse|couplers|interactions/.test(name)) return undefined;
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
      const written = partsOf(key);
      const parts = written.length === 1 ? (this.joinedNames(key) ?? written) : written;
      if (parts.length === 1 && !/^[([]/.test(key)) this.fail('expected a key that names two variables, such as "a,b"');
      this.add(parts, item);
    }
  }

  /** The two known variables that a key such as "x_0_x_1" or "a-b" joins, if it can be split in only one way. */
  private joinedNames(key: string): string[] | undefined {
    const splits = Array.from(key.matchAll(/[-_:]/g), ({ index }) => [
      key.slice(0, index),
      key.slice(index + 1),
    ]).filter((names) => names.every((name) => this.terms.has(name)));
    return splits.length === 1 ? splits[0] : undefined;
  }

  private addEdge(ends: readonly unknown[]): void {
    this.hasBareEdges = true;
    this.add(ends, 1);
  }

  private listed(item: unknown): void {
    const isEdge = /edges$|links$/i.test(this.path);
    if (Array.isArray(item) && item.length === 2 && Array.isArray(item[0])) this.add(item[0], item[1]);
    else if (Array.isArray(item) && item.length === 2 && isEdge) this.addEdge(item);
    else if (Array.isArray(item) && item.length === 3) this.add(item.slice(0, 2), item[2]);
    else if (isRecord(item)) {
      const [names, values] = [Object.keys(item), Object.values(item)];
      const { u, v, w } = columnsOf(names);
      // Azure Quantum writes {"c": weight, "ids": variables}.
      const list = values.findIndex(Array.isArray);
      if (names.length === 2 && list >= 0) this.add(values[list] as unknown[], values[1 - list]);
      else if (names.length === 2 && u >= 0 && isEdge) this.addEdge(values);
      else if (u >= 0 && w >= 0 && values.every((value, at) => [u, v, w].includes(at) || typeof value === "string"))
        this.add([values[u], values[v]], values[w]);
      else this.fail(`expected keys such as i, j and value, found ${names.slice(0, 8).map(show).join(", ")}`);
    } else this.fail(`expected a term such as [i, j, weight], found ${show(item)}`);
  }
}
