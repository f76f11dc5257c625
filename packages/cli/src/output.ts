import type { Values } from "@melocoton/core";
import { answerFields, escapeControls } from "@melocoton/formats/internal";
import { namedValues, type Problem } from "@melocoton/networks";
import { type Command, Option } from "commander";
import { writeTo } from "./files.js";

/** The flags that choose the form of an answer. */
export interface OutputFlags {
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly full?: boolean;
  readonly output?: string;
}

/** Adds those flags. */
export function withOutput(command: Command): Command {
  return command
    .optionsGroup("Output:")
    .option("--json", "print one JSON object, with nothing left out")
    .addOption(new Option("--csv", "print a table for a spreadsheet").conflicts("json"))
    .option("--full", "print long answers for people whole")
    .option("-o, --output <file>", "write the answer to a file (default: standard output)");
}

/** Tells the user something beside the answer. */
export function note(text: string): void {
  process.stderr.write(`note: ${escapeControls(text)}\n`);
}

/** Lays an answer out for people, and shortens long lists. */
export class Page {
  /** Whether anything was left out. */
  shortened = false;

  constructor(
    readonly problem: Problem,
    private readonly full: boolean,
  ) {}

  /** The first `most` of `count` items, and a mark for the rest. */
  some(count: number, most: number, item: (at: number) => string): string[] {
    const shown = this.full ? count : Math.min(count, most);
    this.shortened ||= shown < count;
    return [
      ...Array.from({ length: shown }, (_, at) => item(at)),
      ...(shown < count ? [`… (${count - shown} more)`] : []),
    ];
  }

  /** The name of a variable. */
  name(variable: number): string {
    return escapeControls(this.problem.labels?.[variable] ?? variable);
  }

  /** A solution on one line. */
  solution(solution: ArrayLike<number>, most = 100): string {
    const { labels, valueNames } = this.problem;
    const values = valueNames ? namedValues(this.problem, solution) : solution;
    return this.some(
      values.length,
      most,
      (at) => `${labels ? `${this.name(at)}=` : ""}${escapeControls(values[at])}`,
    ).join(" ");
  }

  /** Rows with their first cells padded to one width. */
  table(count: number, most: number, row: (at: number) => [string, string]): string[] {
    const rows = Array.from({ length: this.full ? count : Math.min(count, most) }, (_, at) => row(at));
    const width = rows.reduce((widest, [head]) => Math.max(widest, head.length), 0);
    return this.some(count, most, (at) => `${rows[at][0].padEnd(width)}  ${rows[at][1]}`);
  }
}

/** An answer in each of its forms. */
export interface Answer {
  readonly json: Record<string, unknown>;
  readonly csv: () => Iterable<string>;
  /** What the CSV has no place for. It goes to standard error. */
  readonly besideCsv?: string;
  readonly notes?: readonly string[];
  readonly lines: (page: Page) => string[];
}

const itemsPerPiece = 4096;

function isValues(value: unknown): value is Values {
  return value instanceof Int8Array || value instanceof Int32Array;
}

function asJson(_key: string, value: unknown): unknown {
  if (isValues(value)) return Array.from(value);
  // JSON has no infinity, and null would lose its sign.
  return typeof value === "bigint" || value === Infinity || value === -Infinity ? String(value) : value;
}

/** JSON in pieces, since a whole answer may be longer than a string can be. */
function* jsonPieces(value: unknown): Generator<string> {
  if (isValues(value)) {
    for (let at = 0; at < value.length; at += itemsPerPiece)
      yield `${at > 0 ? "," : "["}${value.subarray(at, at + itemsPerPiece).join(",")}`;
    yield "]";
  } else if (Array.isArray(value) && value.length > 0) {
    const batch = Math.ceil(value.length / Math.max(64, value.length / itemsPerPiece));
    for (let at = 0; at < value.length; at += batch)
      yield `${at > 0 ? "," : "["}${JSON.stringify(value.slice(at, at + batch), asJson).slice(1, -1)}`;
    yield "]";
  } else yield JSON.stringify(value, asJson);
}

/** Prints one JSON object, or writes it to a file. */
export function printJson(fields: Record<string, unknown>, path?: string): Promise<void> {
  function* pieces(): Generator<string> {
    let separator = "{";
    for (const [key, value] of Object.entries(fields)) {
      if (value === undefined) continue;
      yield `${separator}${JSON.stringify(key)}:`;
      yield* jsonPieces(value);
      separator = ",";
    }
    yield "}\n";
  }
  return writeTo(path, pieces());
}

/** Prints an answer in the form that the flags ask for. The notes from reading have been shown, and join the JSON. */
export async function printAnswer(
  problem: Problem,
  answer: Answer,
  flags: OutputFlags,
  read: readonly string[],
): Promise<void> {
  const { json, csv, besideCsv, notes, lines } = answer;
  notes?.forEach(note);
  if (flags.json) return printJson(answerFields(problem, json, [...read, ...(notes ?? [])]), flags.output);
  if (flags.csv && besideCsv) note(besideCsv);
  if (flags.csv) return writeTo(flags.output, csv());
  const page = new Page(problem, !!flags.full);
  await writeTo(flags.output, [`${lines(page).join("\n")}\n`]);
  if (page.shortened) note("the answer was shortened; --full or --json gives all of it");
}
