import { InputError } from "@melocoton/core";
import { checkFileSize } from "./limits.js";

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second > 0) ? "utf-16be" : "utf-8";
}

function decodeBytes(content: Uint8Array, onFallback?: () => void): string {
  const encoding = encodingOf(content);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(content);
  } catch {
    if (encoding !== "utf-8")
      throw new InputError(`the file starts like ${encoding.toUpperCase()} text, but is not valid as such`);
    onFallback?.();
    // Streaming avoids a shortcut in some Node releases that decodes this code page as Latin-1.
    return new TextDecoder("windows-1252").decode(content, { stream: true });
  }
}

/**
 * The text of a file in UTF-8, UTF-16 or, failing those, Windows-1252, without byte-order marks or the Ctrl-Z with
 * which DOS tools end a file. `onFallback` hears when Windows-1252 is taken, which nothing in a file can confirm.
 */
export function decodeText(content: Uint8Array | string, onFallback?: () => void): string {
  checkFileSize(content.length);
  const text = (typeof content === "string" ? content : decodeBytes(content, onFallback)).replace(/^\uFEFF+/, "");
  return text.endsWith("\u001a") ? text.slice(0, -1) : text;
}

/** The lines of a text, which end in LF, CRLF or CR. */
export function* linesOf(text: string): Generator<string, void, undefined> {
  const ending = /\r?\n|\r/g;
  for (let start = 0; start < text.length; ) {
    const found = ending.exec(text);
    yield text.slice(start, found?.index);
    start = found ? ending.lastIndex : text.length;
  }
}

/** The number of the line on which a text ends. */
export function lineAt(text: string): number {
  const ending = /\r\n?|\n/g;
  let line = 1;
  while (ending.test(text)) line++;
  return line;
}

/** The line and column of a place in a text, for error messages. */
export function lineAndColumn(text: string, offset: number): string {
  const before = text.slice(0, offset);
  return `line ${lineAt(before)}, column ${before.length - Math.max(before.lastIndexOf("\n"), before.lastIndexOf("\r"))}`;
}

/** A count with its noun. */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}
