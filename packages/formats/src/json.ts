import { InputError } from "@melocoton/core";
import { show } from "@melocoton/core/internal";
import { printParseErrorCode, visit } from "jsonc-parser";
import { lineAndColumn } from "./text.js";

const reasons: Record<string, string> = {
  PropertyNameExpected: "expected a key in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: "expected a colon",
  CommaExpected: "expected a comma",
  CloseBraceExpected: "expected }",
  CloseBracketExpected: "expected ]",
  EndOfFileExpected: "expected the end of the file",
  InvalidCommentToken: "JSON has no comments",
  InvalidNumberFormat: "this is not a number",
  UnexpectedEndOfNumber: "a number breaks off",
  UnexpectedEndOfString: "a string is not closed",
};

function pathText(path: readonly (string | number)[]): string {
  const text = path
    .slice(0, 8)
    .map((step) => (typeof step === "number" ? `[${step}]` : `.${show(step).slice(1, -1)}`))
    .join("");
  return text === "" ? "" : ` (in ${text.replace(/^\./, "")})`;
}

/** Goes through the text with a parser that knows where it is, and throws at the first mistake or repeated key. */
function locateMistake(text: string): never {
  const keys: (Set<string> | undefined)[] = [];
  const path: (string | number)[] = [];
  const fail = (offset: number, reason: string, at: readonly (string | number)[] = path): never => {
    throw new InputError(`${lineAndColumn(text, offset)}${pathText(at)}: ${reason}`);
  };
  const enter = (offset: number, own: Set<string> | undefined): void => {
    if (keys.push(own) > 200) fail(offset, "the JSON is nested too deeply", []);
    path.push(own ? "" : 0);
  };
  const leave = (): void => {
    keys.pop();
    path.pop();
  };
  visit(
    text,
    {
      onObjectBegin: (offset) => enter(offset, new Set()),
      onArrayBegin: (offset) => enter(offset, undefined),
      onObjectEnd: leave,
      onArrayEnd: leave,
      onSeparator: (separator) => {
        if (separator === "," && !keys.at(-1)) (path[path.length - 1] as number)++;
      },
      onObjectProperty: (key, offset) => {
        if (keys.at(-1)?.has(key)) fail(offset, `the key ${show(key)} appears twice`, path.slice(0, -1));
        keys.at(-1)?.add(key);
        path[path.length - 1] = key;
      },
      onError: (code, offset, length) => {
        const name = printParseErrorCode(code);
        const reason =
          offset >= text.trimEnd().length
            ? "the file ends too early"
            : (reasons[name] ?? `unexpected ${show(text.slice(offset, offset + length))}`);
        fail(
          offset,
          `broken JSON: ${reason}`,
          path.filter((step) => step !== ""),
        );
      },
    },
    { disallowComments: true },
  );
  throw new InputError("broken JSON");
}

/** The number of keys written in valid JSON. */
function keysWritten(text: string): number {
  let count = 0;
  for (let open = text.indexOf('"'); open >= 0; ) {
    let close = open + 1;
    while (text.charCodeAt(close) !== 34) close += text.charCodeAt(close) === 92 ? 2 : 1;
    let next = close + 1;
    while (text.charCodeAt(next) <= 32) next++;
    if (text.charCodeAt(next) === 58) count++;
    open = text.indexOf('"', close + 1);
  }
  return count;
}

function keysKept(value: unknown): number {
  let count = 0;
  const pending = [value];
  while (pending.length > 0) {
    const item = pending.pop();
    if (typeof item !== "object" || item === null) continue;
    const children = Array.isArray(item) ? item : Object.values(item);
    if (children !== item) count += children.length;
    for (const child of children) if (typeof child === "object") pending.push(child);
  }
  return count;
}

/** `JSON.parse` that tells where a mistake is, and refuses a repeated key, whose first value would be dropped. */
export function parseJson(text: string): unknown {
  if (text.trim() === "") throw new InputError("the file is empty");
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    locateMistake(text);
  }
  return keysWritten(text) === keysKept(value) ? value : locateMistake(text);
}

/** Whether a parsed value is an object, and no list. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Valid JSON, with quotes around each whole number that a double would round. */
export function quoteLongIntegers(text: string): string {
  if (!/[\s,:[-]\d{16,}[\s,\]}]/.test(text)) return text;
  let isInString = false;
  return text.replace(/\\.|"|(?<![\w.+-])-?\d{16,}(?![\w.])/g, (token) => {
    if (token === '"') isInString = !isInString;
    return isInString || !/\d$/.test(token) || Number.isSafeInteger(Number(token)) ? token : `"${token}"`;
  });
}

/** A problem in our JSON, with its keywords in lower case. */
export function withPlainKeywords(definition: unknown): unknown {
  if (!isRecord(definition)) return definition;
  const plain = { ...definition };
  for (const key of ["type", "sense"]) if (typeof plain[key] === "string") plain[key] = plain[key].toLowerCase();
  return plain;
}
