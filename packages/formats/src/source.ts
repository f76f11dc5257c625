import { InputError } from "@melocoton/core";
import type { Problem } from "@melocoton/networks";
import { isRecord, parseJson, quoteLongIntegers } from "./json.js";
import { readLongJson } from "./long-json.js";
import { parseNumber } from "./numbers.js";
import { decodeText, linesOf } from "./text.js";

/** The extension of a file's name in lower case, without any `.gz` or `.xz`. */
export function extensionOf(name: string): string {
  return /\.(\w+)$/.exec(name.toLowerCase().replace(/\.[gx]z$/, ""))?.[1] ?? "";
}

/** The unpacked contents of a file. They are decoded and parsed at most once, for recognition and reading together. */
export class Source {
  /** Whether the text was not Unicode, and was taken to be Windows-1252. */
  isCodePage = false;
  readonly extension: string;
  private decoded: string | undefined;
  private parsed: { readonly value?: unknown; readonly error?: InputError } | undefined;
  private long: { readonly problem: Problem | undefined } | undefined;
  private numbers: number[][] | undefined;

  constructor(
    readonly content: Uint8Array | string,
    name = "",
  ) {
    this.extension = extensionOf(name);
  }

  /** The contents as text, which is not empty. */
  get text(): string {
    if (this.decoded !== undefined) return this.decoded;
    const text = decodeText(this.content, () => {
      this.isCodePage = true;
    });
    if (!/\S/.test(text)) throw new InputError("the file is empty");
    if (text.slice(0, 4096).includes("\0"))
      throw new InputError("the file holds binary data of no format that is read");
    this.decoded = text;
    return text;
  }

  /** As much of the text as recognition looks at. */
  get head(): string {
    return this.text.slice(0, 2 ** 20);
  }

  /** The first lines that are neither blank nor comments, trimmed. */
  firstLines(count: number, comment: RegExp): string[] {
    const lines: string[] = [];
    for (const line of linesOf(this.head)) {
      const row = line.trim();
      if (row !== "" && !comment.test(row) && lines.push(row) === count) break;
    }
    return lines;
  }

  /** The first few words of the first few lines, as numbers or NaN. Comments start at `#`. */
  get firstNumbers(): readonly (readonly number[])[] {
    this.numbers ??= this.firstLines(5, /^#/).map((line) =>
      line
        .slice(0, 1000)
        .split(/\s#/)[0]
        .trim()
        .split(/\s+/, 8)
        .map((word) => parseNumber(word)),
    );
    return this.numbers;
  }

  /** The problem, if the contents are a long one in our own JSON, which is read without `json`. */
  get longProblem(): Problem | undefined {
    this.long ??= { problem: this.isBraced ? readLongJson(this.text) : undefined };
    return this.long.problem;
  }

  /** The contents as JSON. */
  get json(): unknown {
    const { value, error } = this.parse();
    if (error) throw error;
    return value;
  }

  /** The same, with whole numbers that a double would round as strings of their digits: for names, not for weights. */
  get exactJson(): unknown {
    const { json, text } = this;
    const quoted = quoteLongIntegers(text);
    return quoted === text ? json : JSON.parse(quoted);
  }

  /** The contents if they are a JSON object other than a long problem of ours. */
  get record(): Record<string, unknown> | undefined {
    const value = this.isBraced && !this.longProblem ? this.parse().value : undefined;
    return isRecord(value) ? value : undefined;
  }

  /** Refuses contents that start like JSON and are none. */
  checkJson(): void {
    if (/^\s*\{\s*"/.test(this.head) && this.parse().error) throw this.parse().error;
  }

  private get isBraced(): boolean {
    return /^\s*\{/.test(this.head);
  }

  private parse(): { readonly value?: unknown; readonly error?: InputError } {
    try {
      this.parsed ??= { value: parseJson(this.text) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.parsed = { error };
    }
    return this.parsed;
  }
}
