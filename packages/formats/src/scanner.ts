import { InputError } from "@melocoton/core";
import { show } from "@melocoton/core/internal";
import { parseNumber } from "./numbers.js";
import { lineAndColumn } from "./text.js";

const unsigned = /(?:\d+\.?\d*|\.\d+)(?:e[-+\u2212]?\d+)?/iy;
const sign = /[+\u2212\u2013]|-(?!>)/y;

/** Reads a language whose tokens need no spaces between them. All patterns are sticky. */
export class Scanner {
  /** Where the next token starts. */
  at = 0;
  /** Where the last token ends. */
  end = 0;

  /** `gap` matches white space or one comment. */
  constructor(
    readonly text: string,
    private readonly gap: RegExp,
  ) {
    this.skip();
  }

  /** Whether no token is left. */
  get isDone(): boolean {
    return this.at >= this.text.length;
  }

  /** Whether the next token is the first of its line. */
  get startsLine(): boolean {
    for (let at = this.end; at < this.at; at++) if (this.text[at] === "\n" || this.text[at] === "\r") return true;
    return this.end === 0;
  }

  /** Throws an error about a place in the text. */
  fail(reason: string, at: number = this.at): never {
    throw new InputError(`${lineAndColumn(this.text, at)}: ${reason}`);
  }

  /** Throws the error that the next token is not what was expected. */
  expected(what: string): never {
    const found = this.text.slice(this.at, this.at + 50).split(/\s/)[0];
    return this.fail(`expected ${what}, ${this.isDone ? "but the file ends" : `found ${show(found)}`}`);
  }

  /** The next token if it fits a pattern, without moving on. */
  peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.test(this.text) ? this.text.slice(this.at, pattern.lastIndex) : undefined;
  }

  /** The next token if it fits a pattern. */
  take(pattern: RegExp): string | undefined {
    const token = this.peek(pattern);
    if (token === undefined) return undefined;
    this.at += token.length;
    this.end = this.at;
    this.skip();
    return token;
  }

  /** The next token, which must fit a pattern. */
  need(pattern: RegExp, what: string): string {
    return this.take(pattern) ?? this.expected(what);
  }

  /** The product of the signs that come next, or 0 if none does. */
  sign(): number {
    let product = 0;
    for (let token = this.take(sign); token; token = this.take(sign))
      product = (product || 1) * (token === "+" ? 1 : -1);
    return product;
  }

  /** The number without a sign that comes next, if one does. A whole one that a double would round is a `bigint`. */
  number(): number | bigint | undefined {
    const start = this.at;
    const token = this.take(unsigned);
    if (token === undefined) return undefined;
    const value = parseNumber(token);
    if (value === Infinity) this.fail(`${show(token)} is too large`, start);
    return value > Number.MAX_SAFE_INTEGER && /^\d+$/.test(token) ? BigInt(token) : value;
  }

  private skip(): void {
    for (this.gap.lastIndex = this.at; this.gap.test(this.text); ) this.at = this.gap.lastIndex;
  }
}
