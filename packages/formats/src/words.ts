import { InputError } from "@melocoton/core";
import { show } from "@melocoton/core/internal";
import { parseNumber } from "./numbers.js";

const [tab, lineFeed, carriageReturn, space, hash] = [9, 10, 13, 32, 35];

function isBlank(code: number): boolean {
  if (code > space) return code >= 0xa0 && /\s/.test(String.fromCharCode(code));
  return code === space || (code >= tab && code <= carriageReturn);
}

/**
 * Reads the words of a text in one pass, without a string per word, and knows the line for errors. Comments run from
 * `#` to the end of the line. Each method takes what it expects, in words that fit "expected …".
 */
export class Words {
  /** The line of the word that was read last, or that is next after `more`. */
  line = 1;
  private start = 0;
  private at = 0;

  /** In a `"lines"` layout a word is never looked for past the end of the line: `more` moves on. */
  constructor(
    private readonly text: string,
    private readonly layout: "lines" | "stream",
  ) {}

  /** The current line, for errors. */
  readonly place = (): string => `line ${this.line}`;

  /** Throws an error about the current line. */
  fail(reason: string): never {
    throw new InputError(`${this.place()}: ${reason}`);
  }

  /** Moves to the next word on any line, and tells whether there is one. */
  more(): boolean {
    let { line } = this;
    while (!this.moreOnLine()) {
      if (this.at >= this.text.length) return false;
      const code = this.text.charCodeAt(this.at++);
      if (code === lineFeed || this.text.charCodeAt(this.at) !== lineFeed) line++;
    }
    this.line = line;
    return true;
  }

  /** `more`, passing over each line that starts with one of some characters, or its rest from a word that does. */
  morePast(marks: string): boolean {
    while (this.more()) {
      if (!marks.includes(this.peek())) return true;
      this.skipLine();
    }
    return false;
  }

  /** Moves to the next word on this line, and tells whether there is one. */
  moreOnLine(): boolean {
    for (; this.at < this.text.length; this.at++) {
      const code = this.text.charCodeAt(this.at);
      if (code === hash) this.skipLine();
      if (code === hash || code === lineFeed || code === carriageReturn) return false;
      if (!isBlank(code)) return true;
    }
    return false;
  }

  /** The first character of the word that `more` has found. */
  peek(): string {
    return this.text[this.at];
  }

  /** Passes over the rest of the line. */
  skipLine(): void {
    for (; this.at < this.text.length; this.at++) {
      const code = this.text.charCodeAt(this.at);
      if (code === lineFeed || code === carriageReturn) return;
    }
  }

  /** Refuses anything more on this line. */
  endLine(after: string): void {
    if (this.moreOnLine()) this.fail(`expected the end of the line after ${after}, found ${show(this.word(""))}`);
  }

  /** Refuses anything more in the file. */
  endFile(after: string): void {
    if (this.more()) this.fail(`expected the end of the file after ${after}, found ${show(this.word(""))}`);
  }

  /** The word that was read last. */
  last(): string {
    return this.text.slice(this.start, this.at);
  }

  /** The next word. */
  word(expected: string): string {
    this.advance(expected);
    return this.last();
  }

  /** The next word, which must be a finite number. */
  number(expected: string): number {
    this.advance(expected);
    const value = parseNumber(this.text, this.start, this.at);
    if (Number.isFinite(value)) return value;
    const hint = /^\S{0,20}\d,\d/.test(this.last()) ? "; this format takes a decimal point, and no commas" : "";
    return this.fail(
      `expected ${expected}, found ${show(this.last())}${Number.isNaN(value) ? hint : ", which is too large"}`,
    );
  }

  /** The same, but a whole number that a double would round is a `bigint`. */
  exact(expected: string): number | bigint {
    const value = this.number(expected);
    return Number.isSafeInteger(value) || !/^\d+$/.test(this.last()) ? value : BigInt(this.last());
  }

  /** The next word, which must be a whole number in a range. */
  whole(expected: string, least = 0, most: number = Infinity): number {
    const value = this.number(expected);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const range = most < Infinity ? ` from ${least} to ${most}` : least > -Infinity ? ` of at least ${least}` : "";
    return this.fail(`expected ${expected}, a whole number${range}, found ${show(this.last())}`);
  }

  /** Refuses a claim of more words than the rest of the text has room for, before anything is allocated for them. */
  expectRoom(words: number, claim: string): void {
    if (2 * words > this.text.length - this.at) this.fail(`the file ends too early to hold ${claim}`);
  }

  private advance(expected: string): void {
    if (!(this.layout === "stream" ? this.more() : this.moreOnLine()))
      this.fail(`expected ${expected}, but the ${this.at < this.text.length ? "line" : "file"} ends`);
    const { text } = this;
    let at = this.at;
    this.start = at;
    while (at < text.length && !isBlank(text.charCodeAt(at))) at++;
    this.at = at;
  }
}
