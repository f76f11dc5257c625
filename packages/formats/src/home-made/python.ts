// Python's printed values, as JSON would hold them. A key that is a tuple stays as its text, as people put it in JSON.
import { show } from "@melocoton/core/internal";
import { Scanner } from "../scanner.js";

const tokens = {
  gap: /\s+|#.*/y,
  string: /u?(?:'[^'\\\r\n]*(?:\\.[^'\\\r\n]*){0,999}'|"[^"\\\r\n]*(?:\\.[^"\\\r\n]*){0,999}")/y,
  /** Also what `repr` makes of a class or a function. */
  name: /[A-Za-z_][\w.]*|<(?:class|function) [^\r\n]{0,200}?>(?=,)/y,
  assignment: /[A-Za-z_][\w ]{0,40}\s*[:=](?!=)/y,
  ...{ brace: /\{/y, bracket: /\[/y, round: /\(/y, colon: /:/y, comma: /,/y },
};
const closers = { "}": /\}/y, "]": /\]/y, ")": /\)/y };

/** Calls that only wrap their contents: NumPy's numbers and arrays, and the kinds of dict. */
const wrapper = /(^|\.)(u?int\d*|float\d*|str_?|array|matrix|defaultdict|OrderedDict|Counter|dict)$/;

const escapes: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r" };

function unquoted(token: string): string {
  return token
    .slice(token[0] === "u" ? 2 : 1, -1)
    .replace(/\\(x[\da-f]{2}|u[\da-f]{4}|.)/gi, (_, code: string) =>
      code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (escapes[code] ?? code),
    );
}

class Python extends Scanner {
  private depth = 0;

  value(): unknown {
    const { at } = this;
    const sign = this.sign();
    const number = this.number();
    // A whole number that a double would round may be a label, so it keeps its digits.
    if (number !== undefined)
      return typeof number === "bigint" ? String(sign < 0 ? -number : number) : (sign || 1) * number + 0;
    if (sign !== 0) this.expected("a finite number");
    const string = this.take(tokens.string);
    if (string) return unquoted(string);
    if (this.take(tokens.brace)) return this.dict();
    if (this.take(tokens.bracket)) return this.list("]");
    if (this.take(tokens.round)) return this.list(")");
    const name = this.need(tokens.name, "a value");
    if (!this.take(tokens.round))
      return /^(None|null)$/.test(name) ? null : /^(true|false)$/i.test(name) ? /t/i.test(name) : name;
    const values = this.list(")");
    if (/(BinaryQuadraticModel|BQM)$/.test(name))
      return { linear: values[0], quadratic: values[1], offset: values[2], vartype: values[3] };
    if (!wrapper.test(name)) this.fail(`expected a value, found a call of ${show(name)}`, at);
    return values[/defaultdict$/.test(name) ? 1 : 0];
  }

  private items(closer: keyof typeof closers, readItem: () => void): void {
    if (++this.depth > 50) this.fail("the value is nested too deeply");
    while (!this.take(closers[closer])) {
      readItem();
      if (!this.take(tokens.comma) && !this.peek(closers[closer])) this.expected(`a comma or ${closer}`);
    }
    this.depth--;
  }

  private list(closer: "]" | ")"): unknown[] {
    const list: unknown[] = [];
    this.items(closer, () => {
      // NumPy adds dtype=… to an array.
      if (closer === ")" && this.take(/dtype\s*=/y)) this.value();
      else list.push(this.value());
    });
    return list;
  }

  private dict(): Record<string, unknown> {
    const dict: Record<string, unknown> = Object.create(null);
    this.items("}", () => {
      const { at } = this;
      const value = this.value();
      const key = Array.isArray(value)
        ? this.text.slice(at, this.end)
        : String(typeof value === "object" && value ? this.fail("a dict is no key", at) : value);
      if (key in dict) this.fail(`the key ${show(key)} appears twice`, at);
      this.need(tokens.colon, "a colon");
      dict[key] = this.value();
    });
    return dict;
  }
}

/** The one value in a text, or an object of the values that it assigns to names. */
export function parsePython(text: string): unknown {
  const python: Python = new Python(text, tokens.gap);
  const assigned: Record<string, unknown> = Object.create(null);
  for (let name = python.take(tokens.assignment); name; name = python.take(tokens.assignment)) {
    const key = name.slice(0, -1).trim();
    if (key in assigned) python.fail(`${show(key)} is assigned twice`);
    assigned[key] = python.value();
  }
  const values = Object.values(assigned);
  const value = values.length === 0 ? python.value() : assigned;
  if (!python.isDone) python.expected("the end of the file");
  return value;
}
