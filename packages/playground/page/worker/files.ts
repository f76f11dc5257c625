// What the page offers for download.
import { type CsvResult, writeCsv } from "@melocoton/formats";
import { answerFields, flagWording, writeWithWording } from "@melocoton/formats/internal";
import type { Context, Nothing } from "./context.js";
import { weigh } from "./solving.js";

/** The contents of a file, and what they leave out. */
export interface Download {
  readonly blob: Blob;
  readonly notes: readonly string[];
}

/** The forms of an answer. */
export type AnswerFormat = "json" | "csv";

/** An answer as the command prints it with `--json` or `--csv`. */
export function resultFile(
  { problem, notes = [] }: Context,
  { result, format }: { result: object; format: AnswerFormat },
): Download {
  if (format === "csv")
    return { blob: new Blob([...writeCsv(problem, result as CsvResult)], { type: "text/csv" }), notes: [] };
  const { notes: own = [] } = result as { notes?: readonly string[] };
  const text = JSON.stringify(answerFields(problem, result, [...notes, ...own]), (_key, value) =>
    ArrayBuffer.isView(value) ? Array.from(value as Int32Array) : value,
  );
  return { blob: new Blob([text, "\n"], { type: "application/json" }), notes: [] };
}

/** All the marginals, of which the page itself holds only bins. */
export async function marginalsFile(context: Context, input: { tau: number; format: AnswerFormat }): Promise<Download> {
  const { logZ, marginals } = await weigh(context, input.tau);
  return resultFile(context, { result: { logZ, marginals }, format: input.format });
}

/** The problem in our JSON. */
export function problemFile({ problem, upperBound }: Context, _input: Nothing): Download {
  const notes: string[] = [];
  const pieces = writeWithWording(
    problem,
    { upperBound, adapt: true, onNote: (note) => notes.push(note) },
    flagWording,
  );
  return { blob: new Blob([...pieces], { type: "application/json" }), notes };
}

/** A text area with more than this would stall the page. */
const longestText = 100_000;

/** The problem in our JSON, if that is short enough to edit. */
export async function problemText(
  context: Context,
  input: Nothing,
): Promise<{ text: string; notes: readonly string[] }> {
  const { blob, notes } = problemFile(context, input);
  if (blob.size <= longestText) return { text: await blob.text(), notes };
  return { text: "", notes: ["this problem is too long to show as text; edit its weights above, or download it"] };
}
