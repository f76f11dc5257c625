// Our own JSON.
import { createProblem, type ProblemDefinition } from "@melocoton/networks";
import { isRecord, withPlainKeywords } from "../json.js";
import type { Format } from "../reading.js";
import type { Source } from "../source.js";

const isRounded = (label: unknown): boolean => Number.isInteger(label) && !Number.isSafeInteger(label);

function definitionIn(source: Source): ProblemDefinition {
  const { json } = source;
  const hasLongLabel = isRecord(json) && Array.isArray(json.labels) && json.labels.some(isRounded);
  const { labels } = (hasLongLabel ? source.exactJson : {}) as { labels?: unknown };
  return withPlainKeywords(hasLongLabel ? { ...json, labels } : json) as ProblemDefinition;
}

/** The format `json`. */
export const json: Format = {
  title: "Melocoton's own JSON",
  recognise(source) {
    const { record, longProblem } = source;
    if (longProblem) return "signature";
    if (!record) return undefined;
    const type = typeof record.type === "string" ? record.type : "";
    const isKnown = /^(qubo|ising|qudo|tensor-qudo|hobo)$/i.test(type);
    const hasSize = "n" in record || "dims" in record;
    const hasBody = "terms" in record || "tables" in record;
    // People's own files may have a type too, beside other keys than ours.
    if (hasSize && hasBody && (type !== "" || "dims" in record)) return "signature";
    return isKnown || (hasSize && hasBody) ? "hint" : undefined;
  },
  read(source) {
    const long = source.longProblem;
    return { problem: long && !long.labels?.some(isRounded) ? long : createProblem(definitionIn(source)) };
  },
};
