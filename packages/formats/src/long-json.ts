// A long file in our own JSON, parsed a piece at a time. Its millions of little arrays then die young, where together
// they would take ten times the file's size and keep the garbage collector busy.
import { InputError } from "@melocoton/core";
import type { Problem, ProblemDefinition } from "@melocoton/networks";
import { createInPieces } from "@melocoton/networks/internal";
import { parseJson, withPlainKeywords } from "./json.js";

/** Characters in a piece, at least. */
const pieceLength = 2 ** 16;

/** Stands in for the list, to show that the text that was cut out belongs to a key at the top. */
const placeholder = "\u0000list";

/** JSON's own white space, which is narrower than `\s`. */
const space = "[ \\t\\r\\n]*";

interface Match {
  readonly start: number;
  readonly end: number;
}

function search(text: string, pattern: string, from: number): Match | undefined {
  const expression = new RegExp(pattern, "g");
  expression.lastIndex = from;
  const match = expression.exec(text);
  return match ? { start: match.index, end: expression.lastIndex } : undefined;
}

/** The items from `start` to `closing`. A cut in the wrong place leaves a piece that is not valid JSON. */
function* piecesOf(text: string, start: number, closer: string, closing: Match): Iterable<unknown[]> {
  for (let from = start; from <= closing.start; ) {
    const next = search(text, `${closer}${space},`, from + pieceLength);
    const cut = next && next.start < closing.start ? next : closing;
    yield parseJson(`[${text.slice(from, cut.start + 1)}]`) as unknown[];
    from = cut.end;
  }
}

/**
 * Reads a long and faultless problem in our format. For any other text it gives `undefined`, since only parsing the
 * whole can tell what that is, or where its mistake lies.
 */
export function readLongJson(text: string): Problem | undefined {
  const opening = text.length > 2 * pieceLength && search(text, `"(terms|tables)"${space}:${space}\\[`, 0);
  if (!opening) return undefined;
  const [key, closer] = text.startsWith('"terms"', opening.start) ? ["terms", "\\]"] : ["tables", "\\}"];
  const closing = search(text, `${closer}${space}\\]`, opening.end);
  if (!closing) return undefined;
  try {
    const outline = text.slice(0, opening.end - 1) + JSON.stringify(placeholder) + text.slice(closing.end);
    const rest = parseJson(outline) as Record<string, unknown>;
    if (rest[key] !== placeholder) return undefined;
    const definition = withPlainKeywords({ ...rest, [key]: [] }) as ProblemDefinition;
    return createInPieces(definition, piecesOf(text, opening.end, closer, closing));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
