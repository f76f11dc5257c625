// What comments and titles say about the costs. Tools keep an offset or a scale there, where the format has no place.
import { InputError } from "@melocoton/core";
import { show } from "@melocoton/core/internal";
import { parseNumber } from "./numbers.js";
import { lineAt } from "./text.js";

/** Something that a file states, and where. */
export interface Statement<Value> {
  readonly value: Value;
  readonly place: string;
}

const kind = "(?:(?:objective|obj\\.?|energy|constant|qubo|ising)[ _]?)?";
const ofTheCost = "(?: (?:of|in) (?:the )?(?:objective(?: function)?|energy|cost|qubo|hamiltonian))?";
const offsetKey = `${kind}(?:offset|const(?:ant)?(?:[ _]term)?|(?<=energy[ _]?)shift)${ofTheCost}`;
const number = "[-+\\u2212]?[\\d.](?:[\\d.e+\\u2212-]|,(?=\\d))*";

const amountPattern = "([-+\\u2212]?\\.?\\d[\\d.e]*)";

/** A comment that is a key and a value, and perhaps a remark in brackets. */
const whole = (key: string, value: string): RegExp =>
  new RegExp(`^[\\s"*#%]*${key}[\\s"]*[:=,;\\s][\\s",;]*(${value})[\\s"*\\\\,;]*(?:\\(.*\\))?$`, "i");

const patterns = {
  offset: whole(offsetKey, `${number}|nan|-?inf`),
  scale: whole(`${kind}scal(?:e|ing)(?:[ _]factor)?`, `${number}|nan|-?inf`),
  sense: whole(`(?:${kind}sense|objective|goal)`, "m(?:in|ax)(?:imi[sz]e)?"),
  type: /vartype[ \t]*[:=][ \t]*"?(?:vartype\.)?([\w.-]*)/i,
  /** One of several pairs, as in "n=4, offset=2.5". */
  listed: new RegExp(`[^a-z\\s]\\s*\\b(?:${offsetKey}|(scale))"?\\s*[:=]\\s*(${number})`, "i"),
  /** A number soon after such a word. A constant is that of the cost unless a word says otherwise, as "coupling" does. */
  prose: new RegExp(
    `(?:offset|(?:^|[^a-z\\s]|\\b(?:a|the|with|plus|and|additive|dropped|total))\\s?${kind}constant)\\b[^\\d,;]{0,40}?(?<![\\w.])${amountPattern}`,
    "i",
  ),
  /** What has been done to the weights already, which therefore stand as they are. */
  history: /\b(?:(?:re)?scaled|multiplied|divided|shifted) (?:\w+ )?by\b|scal(?:e|ing)[ _]factor/i,
  maximising: /\bmaximi[sz](?:e|ed|ation)\b/i,
};

/** The statements of one file. */
export class Stated {
  offset?: Statement<number>;
  scale?: Statement<number>;
  sense?: Statement<"min" | "max">;
  type?: Statement<"spin" | "binary">;
  /** Words about an offset that may or may not be one of the cost. */
  doubt?: Statement<string>;
  /** Words about how the weights came from others. */
  history?: Statement<string>;
  /** Words about maximising, which are as often about the problem from which a negated one was made. */
  maximising?: Statement<string>;

  /** `readsProse` is for formats without a constant of their own, whose users have no fixed way to note one. */
  constructor(private readonly readsProse: boolean) {}

  /** Hears every comment of a text. `marker` finds where the comment of a line starts. */
  scan(text: string, marker: RegExp): void {
    const keyword = /offset|const|shift|scal|multiplied|divided|sense|goal|objective|maximi|vartype/gi;
    const ending = /[\r\n]|$/g;
    let [counted, line] = [0, 1];
    for (let found = keyword.exec(text); found; found = keyword.exec(text)) {
      let start = found.index;
      while (start > 0 && text[start - 1] !== "\n" && text[start - 1] !== "\r") start--;
      ending.lastIndex = found.index;
      keyword.lastIndex = ending.exec(text)?.index ?? text.length;
      const row = text.slice(start, keyword.lastIndex);
      const mark = marker.exec(row);
      if (!mark) continue;
      [counted, line] = [start, line + lineAt(text.slice(counted, start)) - 1];
      this.hear(row.slice(mark.index + mark[0].length), line);
    }
  }

  /** Hears one comment or title. */
  hear(said: string, line: number): void {
    const comment = said.slice(0, 500).replace(/\s+/g, " ");
    const place = `line ${line}`;
    const state = <Value>(earlier: Statement<Value> | undefined, value: Value, what: string): Statement<Value> => {
      if (!earlier || earlier.value === value) return earlier ?? { value, place };
      throw new InputError(`${place}: expected the same ${what} as on ${earlier.place}, found ${show(value)}`);
    };
    const amount = (key: "offset" | "scale", text: string): void => {
      const value = /,\d{3}$/.test(text) ? Number.NaN : parseNumber(text.replace(",", ".").replace(/\.$/, ""));
      if (!Number.isFinite(value))
        throw new InputError(`${place}: expected a number as the ${key}, found ${show(text)}`);
      this[key] = state(this[key], value, key);
    };
    const [offset, scale, sense, type] = (["offset", "scale", "sense", "type"] as const).map(
      (key) => patterns[key].exec(comment)?.[1],
    );
    if (offset) amount("offset", offset);
    if (scale) amount("scale", scale);
    if (sense && (this.readsProse || /sense/i.test(comment)))
      this.sense = state(this.sense, /^max/i.test(sense) ? "max" : "min", "sense");
    if (type !== undefined) {
      if (!/^(spin|binary)$/i.test(type))
        throw new InputError(`${place}: expected the variable type SPIN or BINARY, found ${show(type)}`);
      state(this.type && { ...this.type, value: this.type.value.toUpperCase() }, type.toUpperCase(), "variable type");
      this.type ??= { value: /spin/i.test(type) ? "spin" : "binary", place };
    }
    if (offset || scale || sense || !this.readsProse) return;
    const listed = [...`,${comment}`.matchAll(new RegExp(patterns.listed, "gi"))];
    for (const [, isScale, value] of listed) amount(isScale ? "scale" : "offset", value);
    const remark = { value: comment.trim(), place };
    if (Number.parseFloat(patterns.prose.exec(comment)?.[1] ?? "0") !== 0) this.doubt ??= remark;
    if (patterns.history.test(comment)) this.history ??= remark;
    if (patterns.maximising.test(comment)) this.maximising ??= remark;
  }
}
