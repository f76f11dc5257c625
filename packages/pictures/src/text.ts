// Text in a picture: made safe for XML, measured without a font, and cut to fit.
import { escapeControls } from "@melocoton/networks/wording";

/** A stretch of text in one style. */
export interface Run {
  readonly text: string;
  readonly script?: "super" | "sub";
  /** Default: the ink. */
  readonly colour?: string;
  /** The space before it, in pixels. */
  readonly gap?: number;
}

/** The size of a superscript or a subscript, relative to its line. */
export const scriptScale = 0.72;

/** A user's text, with a visible escape for each character that XML forbids or that would reorder its neighbours. */
export function printable(text: string | number): string {
  return escapeControls(text).replace(
    /[\p{Cs}\u2028\u2029\ufffe\uffff]/gu,
    (unit) => `\\u${unit.charCodeAt(0).toString(16)}`,
  );
}

/** Widths in ems, a little above those of Helvetica and of the usual fallbacks. The first match counts. */
const widths: readonly (readonly [RegExp, number])[] = [
  [/[ !',./:;I[\\\]fijlt|]/, 0.3],
  [/["()*\-`r{}]/, 0.39],
  [/[%@MWmw…]/, 1.02],
  [/[&A-Z]/, 0.76],
  [/[ -~]/, 0.58],
  // Not nothing, or a heap of accents would never be cut.
  [/[\p{Mn}\p{Cf}]/u, 0.15],
  [/[\p{Script=Hebrew}\u0600-\u06ff]/u, 0.72],
  [/[\u00a0-\u052f]/, 0.9],
  [/[\u2e3a\u2e3b\ufdfd\p{Script=Cuneiform}]/u, 4],
  [/[\u2e80-\ud7ff\uff00-\uffef]/, 1.05],
];

function emsOf(text: string): number {
  let ems = 0;
  for (const character of text) ems += widths.find(([pattern]) => pattern.test(character))?.[1] ?? 1.3;
  return ems;
}

/** The width of a line in pixels. It is an estimate, since the reader's fonts are unknown. */
export function widthOf(runs: readonly Run[], fontSize: number): number {
  return runs.reduce(
    (sum, { text, script, gap = 0 }) => sum + gap + emsOf(text) * fontSize * (script ? scriptScale : 1),
    0,
  );
}

/** Printable text of at most `ems`. It is cut in the middle, since names in a series differ at their ends. */
export function shortened(label: string | number, ems = 12): string {
  const text = String(label);
  // More than this many code points never fit, and a label may have millions.
  const reach = 16 * ems;
  const characters = [...(text.length > 4 * reach ? text.slice(0, 2 * reach) + text.slice(-2 * reach) : text)].map(
    printable,
  );
  if (emsOf(characters.join("")) <= ems) return characters.join("");
  const take = (from: string[], room: number): string[] => {
    let used = 0;
    return from.filter((character) => {
      used += emsOf(character);
      return used <= room;
    });
  };
  const tail = take(characters.toReversed(), (ems - 1) / 3).reverse();
  return `${take(characters, (2 * (ems - 1)) / 3).join("")}…${tail.join("")}`;
}

/** A name as a tooltip gives it: whole, unless it is longer than anyone would read. */
export function fullName(name: string | number): string {
  const text = String(name);
  return printable(text.length > 1000 ? `${text.slice(0, 700)}…${text.slice(-300)}` : text);
}

/** A label within a sentence. Right-to-left text is isolated, or it would carry off the numbers beside it. */
export function isolated(text: string): string {
  return /[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u.test(text)
    ? `\u2068${text}\u2069`
    : text;
}

/** A count with its thousands set apart, in every locale alike. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** A grouped count with its noun. */
export function amount(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}
